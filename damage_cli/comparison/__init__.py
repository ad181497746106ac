"""Compares two printouts by section, table, row and column.

Throughout this package, `ours` belongs to the reference and `theirs` to the candidate.
The caches and shortcuts are deliberate: without them a comparison takes over 1.5 times as long.
"""
