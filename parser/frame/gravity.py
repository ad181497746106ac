"""The deck's units and its g, which *UNITS, *MASSES and *RECORD can each state."""

import math
from typing import NamedTuple

from parser.cards.card import Card
from parser.cards.declaration import text
from parser.frame.context import Context, only
from parser.frame.declaration import data_card
from solver.units import METRES, NEWTONS, STANDARD_GRAVITY, Units

UNITS = data_card(
    "UNITS NAMES",
    "The units of the whole deck. Time is in seconds.",
    text(
        "force", "Force", choices={k: f"({v:.6g} N)" for k, v in NEWTONS.items()}, columns=(1, 10)
    ),
    text(
        "length", "Length", choices={k: f"({v:g} m)" for k, v in METRES.items()}, columns=(11, 20)
    ),
)


NO_GRAVITY = "the motions are in g, and the deck gives no one g; expected a *UNITS block"
_GRAVITY_TOLERANCE = 0.03  # This accepts 10 m/s2 and 32 ft/s2 as g.


class _StatedG(NamedTuple):
    card: Card
    field: str
    what: str

    @property
    def value(self) -> float:
        return float(self.card[self.field])


def deck_units(context: Context) -> Units | None:
    cards = context.cards("units", UNITS.terminal)
    return Units(cards[0]["force"], cards[0]["length"]) if cards else None


def deck_gravity(context: Context) -> float | None:
    """Return g in the deck's units, or None if the deck states none or two that differ."""
    if units := deck_units(context):
        return units.gravity
    values = [each.value for each in _statements(context)]
    if values and _unit_of_g(values[0]) and all(_agree(each, values[0]) for each in values):
        return values[0]
    return None


def check_gravity(context: Context) -> None:
    """A g that contradicts *UNITS is an error. Without *UNITS, two that differ get a warning."""
    with context.blaming(context.tree.card("STOP")):
        only(context, "units", UNITS)
    units, stated = deck_units(context), _statements(context)
    for each in stated:
        said = f"{each.what} is {_described(each.value)}"
        if units and not _agree(each.value, units.gravity):
            expected = f"expected {units.gravity:.6g}"
            if each.field == "divisor":
                expected += " for weights, or 1 for masses"
            problem = f"{said}, but *UNITS gives lengths in {units.length}; {expected}"
            context.error(each.card, each.field, problem)
        elif not units and not _agree(each.value, stated[0].value):
            other = f"{stated[0].what} on line {stated[0].card.line.number}"
            doubt = f"the two g differ: {said}, and {other} is {_described(stated[0].value)}"
            context.note(each.card, each.field, doubt, warning=True)
        elif not units and each.field == "gravity" and not _unit_of_g(each.value):
            doubt = f"{said}, which is g in none of {', '.join(METRES)}"
            context.note(each.card, each.field, doubt, warning=True)


def _statements(context: Context) -> list[_StatedG]:
    """List the fields that state g. A mass divisor of 1 says nothing about g."""
    records = context.cards("any_record", "RECORD_CONTROL")
    masses = [c for c in context.cards("masses", "MASSES_S") if c["divisor"] not in (None, 0, 1)]
    return [
        *(_StatedG(card, "gravity", "the record's g") for card in records),
        *(_StatedG(card, "divisor", "the mass divisor") for card in masses),
    ]


def _agree(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_GRAVITY_TOLERANCE)


def _unit_of_g(gravity: float) -> str | None:
    """Return the unit of length in which g has this value, if there is one."""
    return next((n for n, size in METRES.items() if _agree(gravity, STANDARD_GRAVITY / size)), None)


def _described(gravity: float) -> str:
    length = _unit_of_g(gravity)
    return f"{gravity:g} (g in {length.lower()}/s2)" if length else f"{gravity:g}"
