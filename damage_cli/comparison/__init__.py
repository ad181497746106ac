"""Compares two printouts by section, table, row and column.

Throughout this package, `ours` belongs to the reference and `theirs` to the candidate.
"""
