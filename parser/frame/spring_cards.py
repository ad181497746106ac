"""Declares and reads the cards of the spring (type 4)."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from parser.cards.card import Card, Group
from parser.cards.declaration import Field, integer, real
from parser.frame.context import Context
from parser.frame.declaration import DIRECTIONS, ELEMENT_FIELDS, data_card, label, switch
from parser.frame.element_cards import HARDENING, NUMBER, count_field, overshoot_field, size_field
from parser.frame.extension import ElementReader, Place
from solver.frame.elements.contract import Behaviour
from solver.frame.elements.spring import Cap, Spring, Unloading
from solver.frame.model import Direction

_CAP_FIELDS: tuple[tuple[str, str, dict[str, Any]], ...] = (
    ("to_cap", "Deformation from yield to the cap", {"low": 0}),
    ("to_zero", "Deformation in which the falling branch would reach 0", {"positive": True}),
    ("residual", "Residual strength over the yield strength", {"low": 0, "high": 1}),
)


def _cap_fields() -> list[Field]:
    positive, negative = [], []
    for at, (name, meaning, limits) in enumerate(_CAP_FIELDS):
        start = 6 + 10 * at
        positive.append(real(name, meaning, columns=(start, start + 9), **limits))
        negative.append(
            real(
                f"negative_{name}",
                f"{meaning}, on the negative side",
                default=None,
                blank="as on the positive side",
                columns=(start + 30, start + 39),
                **limits,
            )
        )
    return positive + negative


SPRING_CONTROL = data_card(
    "SPRING CONTROL",
    "Follows the group card of type 4. The cards that it counts follow in this order.",
    count_field("properties", "Number of property cards", 1),
    count_field("caps", "Number of cap cards. This field is not DRAIN-2DX's", 6, low=0),
    counted=True,
    unverified=True,
    sets=lambda values, _: {"SPRING_PROPERTY": values["properties"], "SPRING_CAP": values["caps"]},
)
SPRING_PROPERTY = data_card(
    "SPRING PROPERTY",
    "A spring's law. Its deformation is node J's displacement less node I's.",
    NUMBER,
    real("stiffness", "Force or moment for a unit deformation", positive=True, columns=(6, 15)),
    HARDENING,
    real("positive_yield", "Positive yield force or moment", positive=True, columns=(26, 35)),
    size_field("negative_yield", "Negative yield force or moment", "", 36),
    overshoot_field((46, 55)),
    integer("direction", "Direction", choices=DIRECTIONS, columns=(56, 60)),
    switch("unloading", "Unloading", 65, choices={0: "inelastic", 1: "elastic", 2: "with a gap"}),
    counted=True,
    unverified=True,
)
SPRING_CAP = data_card(
    "SPRING CAP",
    "Lets a spring that unloads inelastically lose strength. This card is not DRAIN-2DX's.",
    label("number", "The property card that it caps", (1, 5)),
    *_cap_fields(),
    counted=True,
)
SPRING_ELEMENT = data_card(
    "SPRING ELEMENT",
    "A spring between two nodes at one place.",
    *ELEMENT_FIELDS,
    label("property", "Property card", (36, 40)),
    unverified=True,
)


def _uncapped(card: Card) -> Spring:
    return Spring(
        Direction(card["direction"] - 1),
        card["stiffness"],
        card["positive_yield"],
        abs(card["negative_yield"]),
        card["hardening"],
        Unloading(card["unloading"]),
    )


def _capped(spring: Spring, card: Card) -> Spring:
    positive = [card[name] for name, _, _ in _CAP_FIELDS]
    given = [card[f"negative_{name}"] for name, _, _ in _CAP_FIELDS]
    negative = [same if own is None else own for own, same in zip(given, positive, strict=True)]
    return replace(spring, positive_cap=Cap(*positive), negative_cap=Cap(*negative))


def _springs(group: Group, context: Context) -> Callable[[Card, Place], Behaviour]:
    find = context.numbered(group, SPRING_PROPERTY, _uncapped)
    find_capped = context.numbered(group, SPRING_CAP, lambda c: _capped(find(c, "number"), c))
    capped = {card["number"] for card in group.cards(SPRING_CAP.terminal)}
    control = group.card("ELEMENTGROUP_CONTROL")
    if control["beta"]:
        doubt = "a spring's damper keeps its initial stiffness, and goes on resisting after yield"
        context.note(control, "beta", f"{doubt}: give stiff springs a beta of 0")

    def spring(element: Card, place: Place) -> Spring:
        found = (find_capped if element["property"] in capped else find)(element, "property")
        run, rise = place.node_j.x - place.node_i.x, place.node_j.y - place.node_i.y
        if {Direction.X: rise, Direction.Y: run}.get(found.direction):
            doubt = "the nodes are not in line with the spring: the couple of its forces is lost"
            context.note(element, "node_j", doubt, warning=True)
        return found

    return spring


SPRINGS = ElementReader(
    4,
    "spring",
    (SPRING_CONTROL, SPRING_PROPERTY, SPRING_CAP),
    SPRING_ELEMENT,
    _springs,
    has_length=False,
)
