"""Converts card declarations to the units of a *UNITS card, and values to the solver's."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from parser.cards.card import Card, Group
from parser.cards.declaration import LARGEST, CardType, Field, Values
from parser.damage1980.cards import CARDS
from parser.damage1980.frame_cards import STEEL
from solver.damage1980.units import BuildingUnits, Unit, building_units
from solver.units import Units

_DECLARED = {card.terminal: card for card in CARDS}


def stated_units(values: Values | None) -> Units | None:
    """Return the units on a UNITS card, or None if the card is absent or faulty."""
    if values and values.get("force") and values.get("length"):
        return Units(values["force"], values["length"])
    return None


def units_of(job: Group) -> Units | None:
    card = job.optional("UNITS")
    return stated_units(card.values if card else None)


def restate(card_type: CardType, latest: Mapping[str, Values]) -> CardType:
    """Convert a card type to the job's units. Motion and loss cards keep their own units."""
    if "UNITS" not in latest or card_type.terminal not in _DECLARED:
        return card_type
    units = stated_units(latest["UNITS"])
    return card_in_units(card_type, units) if units else card_type


@lru_cache(maxsize=1024)  # Card types compare by identity, so each is converted only once.
def card_in_units(card_type: CardType, units: Units | None) -> CardType:
    """Convert each field's unit, default and range to the deck's units."""
    table = building_units(units)
    fields = tuple(_field_in(table.in_place_of(each.unit), each) for each in card_type.fields)
    return card_type if fields == card_type.fields else replace(card_type, fields=fields)


def _field_in(unit: Unit, field: Field) -> Field:
    if unit.size == 1:
        return replace(field, unit=unit.symbol)
    # A field with no limit of its own keeps the wider of LARGEST and its converted value.
    high = field.high / unit.size
    return replace(
        field,
        unit=unit.symbol,
        default=unit.from_solver(field.default)
        if isinstance(field.default, float)
        else field.default,
        low=field.low if field.low == -LARGEST else unit.from_solver(field.low),
        high=max(high, LARGEST) if field.high == LARGEST else float(f"{high:.10g}"),
    )


def in_solver_units(group: Group, units: BuildingUnits) -> Group:
    """Copy a job's cards with their values converted to the solver's units."""
    is_steel = group.rule == "frame" and group.card("FRAME")["option"] == STEEL
    children = [
        in_solver_units(child, units) if isinstance(child, Group) else _card(child, units, is_steel)
        for child in group.children
    ]
    return Group(group.rule, children)


def _card(card: Card, units: BuildingUnits, is_steel: bool) -> Card:
    declared = _DECLARED.get(card.type.terminal)
    if declared is None or declared.form != "fields" or card.faulty_fields:
        return card
    values = dict(card.values)
    for field, punched in zip(declared.fields, card.punched, strict=True):
        if field.kind == "real":
            unit = unit_of_field(field, units, is_steel)
            values[field.name] = field.default if punched is None else unit.to_solver(punched)
    return replace(card, type=declared, parsed=values)


def unit_of_field(declared: Field, units: BuildingUnits, is_steel: bool) -> Unit:
    """A section's last field is a weight in a steel frame, and a pure number in any other."""
    if declared.name == "weight_or_form" and is_steel:
        return units.stiffness
    return units.in_place_of(declared.unit)
