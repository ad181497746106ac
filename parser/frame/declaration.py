"""Helpers that declare DRAIN-2DX cards, and the fields that many cards share."""

from dataclasses import dataclass, replace
from typing import Any

from parser.cards.declaration import CardType, Field, integer, real, text
from parser.errors import Columns

UNVERIFIED = " (unverified)"
"""This suffix marks a field that no available DRAIN-2DX deck confirms."""
LARGEST_NUMBER = 999_999_999
DIRECTIONS = {1: "X", 2: "Y", 3: "rotation"}


@dataclass(frozen=True, eq=False)
class DrainCard(CardType):
    free_field = False
    unverified: bool = False


def separator(name: str, summary: str, *fields: Field, **rules: Any) -> DrainCard:
    """Declare the `*NAME` line that opens a block. Text after the name is a remark or title."""
    return DrainCard(name, summary, fields, key=f"*{name}", **rules)


def data_card(label: str, summary: str, *fields: Field, key: str = "", **rules: Any) -> DrainCard:
    if key:
        summary = f"{summary} The line starts with {key}."
    if rules.get("unverified"):
        summary = f"{summary} Its layout is unverified."
    return DrainCard(label, summary, fields, key=key, **rules)


def unverified(field: Field) -> Field:
    return replace(field, meaning=field.meaning + UNVERIFIED)


def title() -> Field:
    return text("title", "Title", default="", columns=(41, 80))


def name(what: str, columns: Columns = (2, 5)) -> Field:
    return text("name", f"Name of the {what}", columns=columns)


def label(field: str, meaning: str, columns: Columns, **rules: Any) -> Field:
    """Declare a field for the number of a node, an element or a property card."""
    return integer(field, meaning, columns=columns, **{"low": 1, "high": LARGEST_NUMBER} | rules)


def optional_label(field: str, meaning: str, columns: Columns, blank: str) -> Field:
    return label(field, f"{meaning}; 0 is as blank", columns, low=0, default=None, blank=blank)


def switch(field: str, meaning: str, column: int, **rules: Any) -> Field:
    rules = {"choices": {0: "no", 1: "yes"}, "default": 0} | rules
    return integer(field, meaning, columns=(column, column), **rules)


def p_delta(where: str, column: int) -> Field:
    meaning = f"P-delta, {where}. *IDA and *AFTERSHOCK take a blank as 1"
    return switch("p_delta", meaning, column, choices={0: "no", 1: "yes", 2: "yes"})


def directions(meaning: str) -> tuple[Field, ...]:
    ways = (("x", "X"), ("y", "Y"), ("rotation", "rotation"))
    return tuple(switch(way, f"{meaning} in {said}", 3 + at) for at, (way, said) in enumerate(ways))


def run(what: str, start: int, width: int, all_if_blank: bool = False) -> tuple[Field, ...]:
    """Declare the first, last and step fields that select a run of numbered items."""
    first, last, step = ((at, at + width - 1) for at in range(start, start + 3 * width, width))
    return (
        optional_label("first", f"First {what}", first, "all")
        if all_if_blank
        else label("first", f"First {what}", first),
        optional_label("last", f"Last {what}", last, "the first only"),
        optional_label("step", "Step in number", step, f"every {what} between"),
    )


ELEMENT_FIELDS = (
    label("element", "Element number. Skipped numbers are generated from this card", (1, 5)),
    label("node_i", "Node at end I", (6, 15)),
    label("node_j", "Node at end J", (16, 25)),
    integer(
        "node_step",
        "Added to both nodes for each generated element; 0 means 1",
        default=1,
        columns=(26, 35),
    ),
)


def slot(place: int, name: str, meaning: str, unit: str = "", **rules: Any) -> Field:
    """Declare a real in the ten-column field `place`, 1 to 8. Column 1 is left for the key."""
    return real(name, meaning, unit, columns=(max(10 * place - 9, 2), 10 * place), **rules)


def constant(owner: type, place: int, name: str, meaning: str, **rules: Any) -> Field:
    """Declare a field that sets the attribute `name` of `owner`, with the same default."""
    return slot(place, name, meaning, default=getattr(owner, name), **rules)
