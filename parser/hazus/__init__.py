"""The HAZUS deck, the LOSS card and Hazus's tables."""
