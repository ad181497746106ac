"""Declares and reads the cards of the truss (type 1) and the beam-column (type 2)."""

from collections.abc import Callable
from dataclasses import replace

from parser.cards.card import Card, Group
from parser.cards.declaration import Field, integer, real
from parser.errors import Columns
from parser.frame.context import Context
from parser.frame.declaration import ELEMENT_FIELDS, data_card, label, switch
from parser.frame.extension import ElementReader, Place
from solver.frame.elements.beam_column import BeamColumn, Interaction, YieldSurface
from solver.frame.elements.contract import Behaviour
from solver.frame.elements.truss import Truss
from solver.frame.model import MAX_MEMBERS

NUMBER = label("number", "Number of this card", (1, 5))
_MODULUS = real("modulus", "Young's modulus", "stress", positive=True, columns=(6, 15))
HARDENING = real(
    "hardening",
    "Stiffness after yield over that before",
    default=0.0,
    low=0,
    high=1,
    columns=(16, 25),
)
_AREA = real("area", "Area", "length2", positive=True, columns=(26, 35))


def count_field(name: str, meaning: str, start: int, low: int = 1) -> Field:
    rules = {} if low else {"default": 0}
    return integer(name, meaning, low=low, high=MAX_MEMBERS, columns=(start, start + 4), **rules)


def overshoot_field(columns: Columns) -> Field:
    meaning = "Overshoot tolerance. Not used: yield is found exactly"
    return real("overshoot", meaning, default=0.0, low=0, columns=columns)


def size_field(name: str, meaning: str, unit: str, start: int, **rules: float) -> Field:
    return real(name, f"{meaning}; its sign is ignored", unit, columns=(start, start + 9), **rules)


def _ratio(name: str, meaning: str, start: int, default: float) -> Field:
    return real(name, meaning, default=default, low=0, columns=(start, start + 4))


TRUSS_CONTROL = data_card(
    "TRUSS CONTROL",
    "Follows the group card of type 1.",
    count_field("properties", "Number of property cards", 1),
    counted=True,
    sets=lambda values, _: {"TRUSS_PROPERTY": values["properties"]},
)
TRUSS_PROPERTY = data_card(
    "TRUSS PROPERTY",
    "A bar's section and material.",
    NUMBER,
    _MODULUS,
    HARDENING,
    _AREA,
    real("tension_yield", "Yield stress in tension", "stress", positive=True, columns=(36, 45)),
    size_field("compression_yield", "Yield or buckling stress in compression", "stress", 46),
    switch("buckling", "In compression", 60, choices={0: "yields", 1: "buckles elastically"}),
    overshoot_field((61, 70)),
    counted=True,
)
TRUSS_ELEMENT = data_card(
    "TRUSS ELEMENT", "A bar.", *ELEMENT_FIELDS, label("property", "Property card", (36, 40))
)

BEAM_CONTROL = data_card(
    "BEAM CONTROL",
    "Follows the group card of type 2. The cards that it counts follow in this order.",
    count_field("stiffnesses", "Number of stiffness cards", 1),
    count_field("rigid_ends", "Number of rigid-end cards", 6, low=0),
    count_field("surfaces", "Number of yield cards", 11),
    counted=True,
    sets=lambda values, _: {
        "BEAM_STIFFNESS": values["stiffnesses"],
        "RIGID_END": values["rigid_ends"],
        "BEAM_YIELD": values["surfaces"],
    },
)
BEAM_STIFFNESS = data_card(
    "BEAM STIFFNESS",
    "A beam-column's section and material.",
    NUMBER,
    _MODULUS,
    HARDENING,
    _AREA,
    real("inertia", "Moment of inertia", "length4", positive=True, columns=(36, 45)),
    real("kii", "Flexural factor: 4 if prismatic, 0 if pinned at I", low=0, columns=(46, 50)),
    real("kjj", "Flexural factor: 4 if prismatic, 0 if pinned at J", low=0, columns=(51, 55)),
    real("kij", "Flexural factor: 2 if prismatic, 0 if pinned", columns=(56, 60)),
    real(
        "shear_area",
        "Shear area; 0 for no shear deformation",
        "length2",
        default=0.0,
        low=0,
        columns=(61, 70),
    ),
    real("poisson", "Poisson's ratio", default=0.0, low=0, columns=(71, 75)),
    overshoot_field((76, 80)),
    counted=True,
)
RIGID_END = data_card(
    "RIGID END",
    "Offsets from the nodes to the ends of the flexible part.",
    NUMBER,
    real("x_i", "X offset at I", "length", default=0.0, columns=(6, 15)),
    real("x_j", "X offset at J", "length", default=0.0, columns=(16, 25)),
    real("y_i", "Y offset at I", "length", default=0.0, columns=(26, 35)),
    real("y_j", "Y offset at J", "length", default=0.0, columns=(36, 45)),
    counted=True,
    unverified=True,
)
BEAM_YIELD = data_card(
    "BEAM YIELD",
    "A yield surface. A positive moment sags, with the top on the left looking from I to J.",
    NUMBER,
    integer(
        "shape",
        "Shape",
        default=1,
        choices={0: "as 1", 1: "no axial interaction", 2: "steel", 3: "concrete column"},
        columns=(6, 10),
    ),
    real("positive_moment", "Yield moment My+", "moment", positive=True, columns=(11, 20)),
    size_field("negative_moment", "Yield moment My-", "moment", 21),
    size_field("compression", "Axial yield force Pc", "force", 31, default=0.0),
    size_field("tension", "Axial yield force Pt", "force", 41, default=0.0),
    _ratio("positive_corner_moment", "Corner on the positive side: M / My+", 51, 1.0),
    _ratio("positive_corner_force", "Corner on the positive side: P / Pc", 56, 0.0),
    _ratio("negative_corner_moment", "Corner on the negative side: M / My-", 61, 1.0),
    _ratio("negative_corner_force", "Corner on the negative side: P / Pc", 66, 0.0),
    counted=True,
)
BEAM_ELEMENT = data_card(
    "BEAM ELEMENT",
    "A beam or a column.",
    *ELEMENT_FIELDS,
    label("stiffness", "Stiffness card", (36, 40)),
    label("rigid_ends", "Rigid-end card, or 0", (41, 45), low=0, default=0),
    label("yield_i", "Yield card at I", (46, 50)),
    label("yield_j", "Yield card at J", (51, 55)),
)


def _trusses(group: Group, context: Context) -> Callable[[Card, Place], Behaviour]:
    def truss(card: Card) -> Truss:
        return Truss(
            card["modulus"],
            card["area"],
            card["tension_yield"],
            abs(card["compression_yield"]),
            card["hardening"],
            bool(card["buckling"]),
        )

    find = context.numbered(group, TRUSS_PROPERTY, truss)
    return lambda element, _: find(element, "property")


def _beam_columns(group: Group, context: Context) -> Callable[[Card, Place], Behaviour]:
    def section(card: Card) -> BeamColumn:
        return BeamColumn(
            card["modulus"],
            card["area"],
            card["inertia"],
            hardening=card["hardening"],
            flexural_factors=(card["kii"], card["kjj"], card["kij"]),
            shear_area=card["shear_area"],
            poisson=card["poisson"],
        )

    def surface(card: Card) -> YieldSurface:
        return YieldSurface(
            card["positive_moment"],
            abs(card["negative_moment"]),
            Interaction(card["shape"] or 1),
            abs(card["compression"]),
            abs(card["tension"]),
            (card["positive_corner_moment"], card["positive_corner_force"]),
            (card["negative_corner_moment"], card["negative_corner_force"]),
        )

    find_section = context.numbered(group, BEAM_STIFFNESS, section)
    find_surface = context.numbered(group, BEAM_YIELD, surface)
    return lambda element, _: replace(
        find_section(element, "stiffness"),
        yield_i=find_surface(element, "yield_i"),
        yield_j=find_surface(element, "yield_j"),
    )


TRUSSES = ElementReader(1, "truss", (TRUSS_CONTROL, TRUSS_PROPERTY), TRUSS_ELEMENT, _trusses)
BEAM_COLUMNS = ElementReader(
    2,
    "beam-column",
    (BEAM_CONTROL, BEAM_STIFFNESS, RIGID_END, BEAM_YIELD),
    BEAM_ELEMENT,
    _beam_columns,
)
