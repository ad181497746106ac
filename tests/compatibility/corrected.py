"""Results of release 1 that were wrong. Only these may differ, and docs/upgrade.md lists each."""

from typing import NamedTuple


class Correction(NamedTuple):
    heading: str
    """Words that stand on the upgrade page."""
    decks: tuple[str, ...]
    json_paths: str
    """A pattern for the values that changed. Their keys must stay."""
    printout_places: str
    """A pattern for the lines of `damage compare` that report them."""


CORRECTIONS = ()
