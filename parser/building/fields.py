"""Fields and limits that several DAMAGE cards share."""

from collections.abc import Mapping
from typing import Any

from parser.cards.declaration import Field, Values, integer, real

MAX_STORIES = 300

Latest = Mapping[str, Values]


def consecutive(what: str, limit: int) -> Field:
    return integer("count", f"N, how many consecutive {what}", default=1, low=1, high=limit)


def if_used(name: str, meaning: str, unit: str, blank: str, **rules: Any) -> Field:
    """A field that only some jobs use. The cross-checks require it where it is used."""
    return real(name, meaning, unit, default=None, blank=blank, low=0, **rules)
