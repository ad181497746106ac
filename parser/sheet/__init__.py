"""The one reader of tables: inventories, scenarios, surveys and histories, as CSV or workbooks."""
