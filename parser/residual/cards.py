"""The cards of a RESIDUAL deck."""

from parser.cards.declaration import CardType, Field, integer, real, text
from solver.residual.survey import CATEGORIES, CLASS_NAMES

MAX_STORIES = 200
MAX_COUNT = 1_000_000

_CATEGORY = text(
    "category",
    "Kind of member",
    choices={name: category.description for name, category in CATEGORIES.items()},
)
_NAME = text("name", "Name of the member")
_DEPTH = real("depth", "Depth of the section, D", "mm", low=10, high=1e5)
_CLEAR_HEIGHT = real("clear_height", "Clear height, h0", "mm", low=10, high=1e5)
_ANGLE = real("angle", "Shear cracks from the horizontal", "degrees", default=45.0, low=1, high=90)


def _width(name: str, meaning: str, blank: str = "") -> Field:
    return real(name, meaning, "mm", default=None if blank else 0.0, blank=blank, low=0, high=1000)


RESIDUAL = CardType("RESIDUAL", "Starts a job that rates a damaged concrete building.")
TITLE = CardType("TITLE", "The job's title.", (text("title", "Any text"),), form="line")
STORY = CardType(
    "STORY",
    "Starts the survey of one story in one direction.",
    (
        integer("story", "Story, from 1 at the ground upward", low=-20, high=MAX_STORIES),
        text("direction", "Direction, such as X or NS"),
        integer("collapsed", "Whether it has collapsed", default=0, choices={0: "no", 1: "yes"}),
    ),
    optional=True,
)
COUNTS = CardType(
    "COUNTS",
    "How many members of one category are in each damage class. Gives the approximate R.",
    (
        _CATEGORY,
        *(
            integer(f"class_{name}", f"Members in class {name}", default=0, low=0, high=MAX_COUNT)
            for name in CLASS_NAMES
        ),
    ),
    when="after STORY, one a category",
    optional=True,
    repeats=True,
)
MEMBERS = CardType(
    "MEMBERS",
    "One vertical member. List them all, undamaged ones too. Strengths give the precise R.",
    (
        _NAME,
        _CATEGORY,
        text("damage_class", "0, I to V, or 1 to 5", default=None, blank="from the crack"),
        _width("crack_width", "Widest residual crack", "the class is given"),
        real(
            "strength",
            "Lateral strength",
            "kN",
            default=None,
            blank="approximate R only",
            positive=True,
        ),
        real(
            "ductility_index",
            "Ductility index F",
            default=None,
            blank="1, if no member of the story gives one",
            positive=True,
            high=10,
        ),
    ),
    when="after STORY, one a member",
    optional=True,
    repeats=True,
)
SEISMIC_INDEX = CardType(
    "SEISMIC INDEX",
    "Asks for the story's Is = E0 x SD x T, before and after damage.",
    (
        integer("stories", "Stories of the building, n", low=1, high=MAX_STORIES),
        real("weight", "Weight of all that the story carries", "kN", positive=True),
        real("irregularity", "Irregularity index SD", default=1.0, positive=True, high=1.2),
        real("age", "Time index T", default=1.0, positive=True, high=1),
    ),
    when="after STORY, where the members have strengths",
    optional=True,
)
CRACK_MODEL = CardType(
    "CRACK MODEL",
    "The widest cracks from a member's residual drift, or the drift from its widest crack.",
    (
        _NAME,
        text(
            "behaviour",
            "Chooses alpha, nf and ns",
            choices={"DUCTILE": "(3/4, 2, 4)", "BRITTLE": "(1/2, 2, 2)"},
        ),
        _DEPTH,
        _CLEAR_HEIGHT,
        real(
            "drift", "Residual drift", "rad", default=None, blank="from the crack", low=0, high=0.2
        ),
        _width("crack_width", "Widest residual crack", "from the drift"),
        real(
            "flexural_share",
            "Flexure's share of the drift, alpha",
            default=None,
            blank="by behaviour",
            low=0,
            high=1,
        ),
        *(
            real(
                f"{kind}_cracks",
                f"Sum of the {kind} crack widths over the widest, n{kind[0]}",
                default=None,
                blank="by behaviour",
                low=1,
                high=1000,
            )
            for kind in ("flexural", "shear")
        ),
        _ANGLE,
    ),
    optional=True,
    repeats=True,
)
CRACK_SUMS = CardType(
    "CRACK SUMS",
    "A member's residual drift from all its cracks.",
    (
        _NAME,
        _DEPTH,
        _CLEAR_HEIGHT,
        _width("flexural", "Sum of the flexural crack widths"),
        _width("shear", "Sum of the shear crack widths"),
        _ANGLE,
    ),
    optional=True,
    repeats=True,
)
CURVE = CardType(
    "CURVE",
    "Starts a measured force-displacement envelope, from which eta = Er / Et is found.",
    (
        text("name", "Name of the specimen"),
        real(
            "ultimate_strength",
            "Force at ultimate over the greatest force",
            default=0.8,
            low=0,
            high=0.999,
        ),
    ),
    optional=True,
)
POINTS = CardType(
    "POINTS",
    "One point of the envelope. The origin is added if it is left out.",
    (
        real("displacement", "Displacement, rising", "mm", low=0),
        real("force", "Force", "kN", low=0),
    ),
    when="after CURVE, one a point",
    optional=True,
    repeats=True,
)
DAMAGED_AT = CardType(
    "DAMAGED AT",
    "A state of damage at which eta is wanted. With none, eta is found at every point.",
    (
        real("peak", "Largest displacement reached", "mm", low=0),
        real(
            "residual",
            "Displacement left at zero force",
            "mm",
            default=None,
            blank="unload along the first slope",
            low=0,
        ),
    ),
    when="after POINTS",
    optional=True,
    repeats=True,
)
CARDS = (
    RESIDUAL,
    TITLE,
    STORY,
    COUNTS,
    MEMBERS,
    SEISMIC_INDEX,
    CRACK_MODEL,
    CRACK_SUMS,
    CURVE,
    POINTS,
    DAMAGED_AT,
)
