"""The cards of units, materials, sections, hinge rules and concrete members (type 20)."""

from parser.cards.declaration import Field, integer, real
from parser.frame.declaration import (
    ELEMENT_FIELDS,
    constant,
    data_card,
    label,
    optional_label,
    separator,
    slot,
)
from solver.concrete.materials import Steel
from solver.concrete.model import RULE_LIMITS, HingeRules
from solver.concrete.section import MOST_HOOP_RATIO, MOST_SIDE_LAYERS, Section
from solver.frame.model import MAX_MEMBERS


def size(place: int, name: str, meaning: str, unit: str = "", blank: str = "") -> Field:
    """A real above 0, required unless `blank` says what stands in for it."""
    optional = {"default": None, "blank": blank} if blank else {}
    return slot(place, name, meaning, unit, positive=True, **optional)


def _rule(place: int, name: str, meaning: str) -> Field:
    low, high = RULE_LIMITS[name]
    return constant(HingeRules, place, name, meaning, low=low, high=high)


_NUMBER = label("number", "Its number", (2, 5))

CONCRETE = data_card(
    "MATERIALS C",
    "A concrete, of 10 to 130 MPa.",
    _NUMBER,
    size(2, "strength", "Cylinder strength f'c", "stress"),
    key="C",
)
STEEL = data_card(
    "MATERIALS S",
    "A reinforcing steel: elastic to yield, then straight to its tensile strength at rupture.",
    _NUMBER,
    size(2, "yield_strength", "Yield strength fy", "stress"),
    size(3, "modulus", "Young's modulus", "stress", blank="200 GPa"),
    constant(Steel, 4, "strength_ratio", "Tensile over yield strength", low=1, high=2),
    constant(Steel, 5, "rupture_strain", "Strain at rupture", positive=True, high=0.5),
    key="S",
)
RECTANGLE = data_card(
    "RCSECTION R",
    "A rectangular section. The top is a beam's upper face, and a column's left face.",
    _NUMBER,
    label("concrete", "Concrete", (6, 8)),
    label("steel", "Steel", (9, 10)),
    size(2, "width", "Width", "length"),
    size(3, "depth", "Depth, in the plane of the frame", "length"),
    size(4, "cover", "From each face to the centre of its steel", "length"),
    size(5, "top_steel", "Top steel", "length2"),
    size(6, "bottom_steel", "Bottom steel", "length2"),
    slot(7, "hoop_ratio", "Volume of the hoops over that of the core", low=0, high=MOST_HOOP_RATIO),
    slot(
        8,
        "axial_load",
        "Gravity axial load, compression positive. *GRAV's replaces a blank, or one far from it",
        "force",
        default=0.0,
    ),
    key="R",
)
HOOPS = data_card(
    "RCSECTION H",
    "More about the hoops of the section above.",
    size(2, "hoop_spacing", "Spacing", "length", blank="a quarter of the effective depth"),
    size(3, "hoop_cover", "From each face to their outside", "length", blank="0.6 of the cover"),
    size(4, "hoop_strength", "Yield strength", "stress", blank="that of the section's steel"),
    size(5, "hoop_diameter", "Diameter", "length", blank="the hoop ratio gives their area"),
    size(6, "hoop_legs", "Legs in the plane of the frame, with the diameter", blank="2"),
    key="H",
)
BARS = data_card(
    "RCSECTION B",
    "More about the main bars of the section above.",
    size(2, "bar_diameter", "Diameter", "length", blank="the depth over 25"),
    slot(3, "side_steel", "All the steel between top and bottom", "length2", default=0.0, low=0),
    integer(
        "side_layers",
        "Evenly spaced layers that it lies in",
        default=Section.side_layers,
        low=1,
        high=MOST_SIDE_LAYERS,
        columns=(31, 40),
    ),
    key="B",
)
GIVEN = data_card(
    "RCSECTION P",
    "A section given by its points, on two POINTS cards: sagging, then hogging.",
    _NUMBER,
    size(2, "depth", "Depth, for the hinge length", "length"),
    size(3, "effective_depth", "Effective depth, for the pinching", "length"),
    size(4, "axial_stiffness", "EA", "force"),
    key="P",
)
POINTS = data_card(
    "RCSECTION POINTS",
    "First yield and failure for one sign of bending, all given as positive.",
    real("yield_curvature", "Curvature at first yield", "1/length", positive=True, columns=(1, 10)),
    size(2, "yield_moment", "Moment at first yield", "moment"),
    size(3, "failure_curvature", "Curvature at failure", "1/length"),
    size(4, "ultimate_moment", "The section's moment at that curvature", "moment"),
    counted=True,
)
HYSTERESIS = data_card(
    "HINGERULES H",
    "The constants of every hinge's cycles.",
    _rule(1, "failure_moment_ratio", "Mf over the backbone's peak moment: below 1"),
    _rule(2, "strength_drop_exponent", "Exponent in the strength drop dM"),
    _rule(3, "strength_loss_limit", "Most strength that cycles take, over My"),
    _rule(4, "unloading_exponent", "Unloading stiffness is K / ductility to this power (fitted)"),
    _rule(5, "pinching_slope", "The pinching factor is this times a/d, less the offset (fitted)"),
    _rule(6, "pinching_offset", "That offset (fitted)"),
    _rule(7, "least_pinching_factor", "Least pinching factor; 1 makes reloading straight"),
    _rule(8, "least_hardening", "Least stiffness after yield, over K"),
    key="H",
)
BACKBONE = data_card(
    "HINGERULES B",
    "The backbone of every hinge whose section is given by its sizes and steel.",
    _rule(1, "stiffness_factor", "Factor on the effective EI (fitted)"),
    _rule(2, "strength_factor", "My over the section's nominal moment (fitted)"),
    _rule(3, "peak_strength", "Peak moment over My (fitted)"),
    _rule(4, "rotation_factor", "Plastic rotation at failure, over Haselton's at the cap (fitted)"),
    _rule(5, "hinge_length_factor", "Factor on Paulay and Priestley's hinge length"),
    key="B",
)
SOFTENING = data_card(
    "HINGERULES S",
    "How every hinge loses strength, and how full its loops may be.",
    _rule(1, "peak_share", "Share of the way from yield to failure at which strength peaks"),
    _rule(2, "residual_strength", "Residual moment over My"),
    _rule(3, "strength_loss_factor", "Strength that a cycle takes, over its dM (fitted)"),
    _rule(4, "greatest_pinching_factor", "Greatest pinching factor"),
    key="S",
)
COUNTING = data_card(
    "HINGERULES D",
    "The assumed constants of the damage indices.",
    _rule(1, "counting_moment_ratio", "Not used: a cycle counts by its range of curvature"),
    _rule(2, "level_tolerance", "A cycle joins the last level if within this share of it"),
    _rule(3, "park_ang_beta", "Park and Ang's beta"),
    key="D",
)
RULE_CARDS = (HYSTERESIS, BACKBONE, SOFTENING, COUNTING)
REINFORCE = data_card(
    "REINFORCE MEMBER",
    "One member's steel, in place of its sections'.",
    label("group", "Group", (1, 5)),
    label("element", "Element", (6, 10)),
    size(2, "top_i", "Top steel at I", "length2"),
    size(3, "bottom_i", "Bottom steel at I", "length2"),
    size(4, "top_j", "Top steel at J", "length2", blank="as at I"),
    size(5, "bottom_j", "Bottom steel at J", "length2", blank="as at I"),
    slot(
        6,
        "hoop_ratio",
        "Hoop ratio at both ends. Hoops of a given size are spaced to match",
        default=None,
        blank="the sections'",
        low=0,
        high=MOST_HOOP_RATIO,
    ),
)
CONTROL = data_card(
    "CONCRETE CONTROL",
    "Follows the group card of type 20.",
    integer("rigid_ends", "Number of rigid-end cards", low=0, high=MAX_MEMBERS, columns=(1, 5)),
    counted=True,
    sets=lambda values, _: {"RIGID_END": values["rigid_ends"]},
)
ELEMENT = data_card(
    "CONCRETE ELEMENT",
    "A concrete member: a beam if it is nearer level than upright, and else a column.",
    *ELEMENT_FIELDS,
    label("section_i", "Section at I", (36, 40)),
    optional_label("rigid_ends", "Rigid-end card", (41, 45), "none"),
    optional_label("section_j", "Section at J", (46, 50), "as at I"),
    size(
        6,
        "hinge_length",
        "Length of each hinge",
        "length",
        blank="0.08 a + 0.022 db fy in MPa; for given points, half the depth",
    ),
    size(
        7,
        "shear_span",
        "Shear span a",
        "length",
        blank="half the whole member; all of a cantilever",
    ),
)

MEMBER_CARDS = (
    separator("MATERIALS", "Opens the concretes and steels."),
    CONCRETE,
    STEEL,
    separator("RCSECTION", "Opens the sections of concrete members."),
    RECTANGLE,
    HOOPS,
    BARS,
    GIVEN,
    POINTS,
    separator("HINGERULES", "Opens changes to the rules of the concrete hinges."),
    *RULE_CARDS,
    separator("REINFORCE", "Opens steel given member by member, as a final design has it."),
    REINFORCE,
)
