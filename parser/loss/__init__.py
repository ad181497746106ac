"""The LOSS card of any kind of deck, the Hazus tables, and the HAZUS deck."""
