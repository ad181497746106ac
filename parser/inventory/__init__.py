"""An inventory: a spreadsheet of buildings that fills a deck template."""
