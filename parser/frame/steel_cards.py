"""Declares and reads the cards of the steel member (type 21)."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from parser.cards.card import Card, Group
from parser.cards.declaration import Field, integer, real
from parser.frame.context import Context
from parser.frame.deck import FrameDeck
from parser.frame.declaration import ELEMENT_FIELDS, data_card, label
from parser.frame.element_cards import NUMBER, RIGID_END, count_field
from parser.frame.extension import ElementReader, Place
from parser.frame.gravity import deck_units
from solver.frame.elements.contract import Behaviour
from solver.frame.elements.steel import GivenHinge, SteelMember, WideFlange, settled
from solver.frame.gravity_forces import first_gravity
from solver.frame.model import Frame

_BEAM, _COLUMN = 1, 2


def _field(place: int, name: str, meaning: str, unit: str = "", **rules: Any) -> Field:
    """Declare a real in the ten-column field `place`, 1 to 7, after the card's number."""
    rules = rules if "low" in rules else {"positive": True} | rules
    rules = {"default": None} | rules if "blank" in rules else rules
    return real(name, meaning, unit, columns=(10 * place - 4, 10 * place + 5), **rules)


STEEL_CONTROL = data_card(
    "STEEL CONTROL",
    "Follows the group card of type 21, which is not DRAIN-2DX's and needs *UNITS. The cards that "
    "it counts follow in this order.",
    count_field("sections", "Number of section cards", 1),
    count_field("properties", "Number of property cards", 6, low=0),
    count_field("rigid_ends", "Number of rigid-end cards", 11, low=0),
    count_field("hinges", "Number of hinge cards", 16, low=0),
    counted=True,
    sets=lambda values, _: {
        "STEEL_SECTION": values["sections"],
        "STEEL_PROPERTY": values["properties"],
        "RIGID_END": values["rigid_ends"],
        "STEEL_HINGE": values["hinges"],
    },
)
STEEL_SECTION = data_card(
    "STEEL SECTION",
    "A wide flange, bent about its strong axis.",
    NUMBER,
    _field(1, "depth", "Overall depth", "length"),
    _field(2, "width", "Width of the flanges", "length"),
    _field(3, "flange", "Thickness of a flange", "length"),
    _field(4, "web", "Thickness of the web", "length"),
    _field(5, "yield_stress", "Expected yield stress", "stress"),
    _field(6, "modulus", "Young's modulus", "stress", blank="200 GPa"),
    counted=True,
)
_PLATES = "that of the three plates"
STEEL_PROPERTY = data_card(
    "STEEL PROPERTY",
    "Overrules the properties that a section's dimensions give, which leave out its fillets.",
    label("number", "The section card that it overrules", (1, 5)),
    _field(1, "area", "Area", "length2", blank=_PLATES),
    _field(2, "inertia", "Moment of inertia", "length4", blank=_PLATES),
    _field(3, "plastic_modulus", "Plastic section modulus, Z", "length3", blank=_PLATES),
    _field(4, "weak_radius", "Radius of gyration about the weak axis", "length", blank=_PLATES),
    _field(5, "web_depth", "Clear depth of the web, h", "length", blank="between the flanges"),
    counted=True,
)
_FITTED = "by the regressions"
STEEL_HINGE = data_card(
    "STEEL HINGE",
    "Overrules any of a hinge's constants, or the lengths that they are found from.",
    NUMBER,
    _field(1, "yield_moment", "Yield moment", "moment", blank="Z Fy, less for a column's load"),
    _field(2, "peak", "Moment at the cap over the yield moment", low=1, high=3, blank=_FITTED),
    _field(3, "to_cap", "Plastic rotation to the cap, in radians", high=1, blank=_FITTED),
    _field(4, "to_zero", "Rotation from the cap to no strength, in radians", blank=_FITTED),
    _field(5, "residual", "Residual moment over the yield moment", low=0, high=1, blank=_FITTED),
    _field(6, "shear_span", "A beam's shear span", "length", blank="half its length"),
    _field(7, "unbraced_length", "A column's unbraced length", "length", blank="its length"),
    counted=True,
)
STEEL_ELEMENT = data_card(
    "STEEL ELEMENT",
    "A steel beam or column, with a hinge at each end that hardens, passes a cap and falls.",
    *ELEMENT_FIELDS,
    label("section", "Section card", (36, 40)),
    label("rigid_ends", "Rigid-end card, or 0", (41, 45), low=0, default=0),
    label("hinge_i", "Hinge card at I, or 0", (46, 50), low=0, default=0),
    label("hinge_j", "Hinge card at J, or 0", (51, 55), low=0, default=None, blank="as at I"),
    integer(
        "role",
        "Whose regressions it takes",
        default=0,
        choices={0: "a column's if steeper than 45 degrees", _BEAM: "beam", _COLUMN: "column"},
        columns=(56, 60),
    ),
    real(
        "gravity_load",
        "A column's compression under gravity",
        "force",
        default=None,
        blank="from *GRAV",
        low=0,
        columns=(61, 70),
    ),
)


def _dimensions(card: Card) -> dict[str, Any]:
    return {name: value for name, value in card.values.items() if name != "number"}


def _steel_members(group: Group, context: Context) -> Callable[[Card, Place], Behaviour]:
    units = deck_units(context)
    if units is None:
        problem = "the regressions for steel hinges need mm and MPa; expected a *UNITS block"
        raise group.card(STEEL_CONTROL.terminal).fault(None, problem)

    def possible(card: Card, section: WideFlange) -> WideFlange:
        if impossible := section.impossible(units):
            raise card.fault(*impossible)
        return section

    def overruled_section(card: Card) -> WideFlange:
        return possible(card, replace(find_plain(card, "number"), **_dimensions(card)))

    find_plain = context.numbered(
        group, STEEL_SECTION, lambda card: possible(card, WideFlange(**_dimensions(card)))
    )
    find_overruled = context.numbered(group, STEEL_PROPERTY, overruled_section)
    overruled = {card["number"] for card in group.cards(STEEL_PROPERTY.terminal)}
    find_hinge = context.numbered(group, STEEL_HINGE, lambda card: GivenHinge(**_dimensions(card)))

    def member(card: Card, place: Place) -> SteelMember:
        section = (find_overruled if card["section"] in overruled else find_plain)(card, "section")
        at_i, at_j = (
            find_hinge(card, end) if card[end] else GivenHinge()
            for end in ("hinge_i", "hinge_i" if card["hinge_j"] is None else "hinge_j")
        )
        is_steep = abs(place.node_j.y - place.node_i.y) > abs(place.node_j.x - place.node_i.x)
        is_column = card["role"] == _COLUMN if card["role"] else is_steep
        if card["gravity_load"] and not is_column:
            problem = "a beam's hinges take no account of axial load; expected a blank, or role 2"
            raise card.fault("gravity_load", problem)
        return SteelMember(
            section, units, place.length, is_column, (at_i, at_j), card["gravity_load"]
        )

    return member


def _settle(context: Context, deck: FrameDeck) -> Frame:
    frame = settled(deck.frame, first_gravity(deck.analyses))
    for block, group in zip(context.tree.groups("element_group"), frame.groups, strict=True):
        cards, warned = block.cards(STEEL_ELEMENT.terminal), set()
        for member in group.members:
            if not isinstance(steel := member.behaviour, SteelMember):
                break
            card = cards[bisect_right(cards, member.number, key=lambda c: c["element"]) - 1]
            if steel.is_column and steel.gravity_load is None:
                doubt = "no *GRAV comes first, so the steel columns' hinges have no gravity load"
                context.note(card, "gravity_load", doubt)
            # Each warning is given once for a section, at its first element.
            for quantity, doubt in steel.doubts().items():
                if (card["section"], quantity) not in warned:
                    warned.add((card["section"], quantity))
                    text = f"section {card['section']} in element {member.number}: {doubt}"
                    context.note(card, "section", text, warning=True)
    return frame


STEEL_MEMBERS = ElementReader(
    21,
    "steel member",
    (STEEL_CONTROL, STEEL_SECTION, STEEL_PROPERTY, RIGID_END, STEEL_HINGE),
    STEEL_ELEMENT,
    _steel_members,
    settle=_settle,
)
