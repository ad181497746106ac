"""Compares two printouts by section, table, row and column."""
