"""What all reports share: pages, tables, plots, templates and HTML."""
