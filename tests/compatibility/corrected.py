"""Results of release 1 that were wrong. Only these may differ, and docs/upgrade.md lists each."""

import json
from pathlib import Path
from typing import NamedTuple


class Correction(NamedTuple):
    heading: str
    """Words that stand on the upgrade page."""
    decks: list[str]
    json_paths: str
    """A pattern for the values that changed. Their keys must stay."""
    printout_places: str
    """A pattern for the lines of `damage compare` that report them."""


CORRECTIONS = [
    Correction(**each)
    for path in sorted(Path(__file__).with_name("corrections").glob("*.json"))
    for each in json.loads(path.read_text())
]
