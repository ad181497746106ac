"""The cards of a DAMAGE deck. The 1980 manual is lost: this layout is a reconstruction."""

from collections.abc import Mapping
from typing import Any

from parser.cards.declaration import CardType, CountError, Field, Values, integer, real, text
from parser.loss.cards import LOSS_CARDS
from solver.building.units import FORCES, LENGTHS
from solver.damageability.systems import FRAMES, WALLS
from solver.hazards.wind import PressureCoefficients
from solver.units import METRES, NEWTONS

MAX_STORIES, MAX_BAYS, MAX_FRAMES, MAX_TYPES, MAX_SPECTRUM_POINTS = 300, 100, 200, 999, 1000
MAX_JOINTS = 250_000
DETAILED, STORY_STIFFNESS, EMPIRICAL = 1, 2, 3
STEEL, GENERAL = 1, 2
LEFT_END, RIGHT_END = 1, 2  # their sum is both

Latest = Mapping[str, Values]

_QUALITIES = {1: "poor", 2: "average", 3: "good"}
_USUAL = PressureCoefficients()


def _switch(name: str) -> Field:
    return integer(name, f"{name} hazard", default=0, choices={0: "left out", 1: "included"})


def _consecutive(what: str, limit: int) -> Field:
    return integer("count", f"N, how many consecutive {what}", default=1, low=1, high=limit)


def _if_used(name: str, meaning: str, unit: str, blank: str, **rules: Any) -> Field:
    """A field that only some jobs use. The cross-checks require it where it is used."""
    return real(name, meaning, unit, default=None, blank=blank, low=0, **rules)


def _computed(name: str, meaning: str, unit: str, high: float) -> Field:
    return real(name, meaning, unit, default=None, blank="computed", positive=True, high=high)


def _rigid(name: str, where: str) -> Field:
    return real(name, f"rigid length at {where}", "in", default=0.0, low=0)


def _coefficient(name: str, where: str) -> Field:
    meaning = f"pressure coefficient {where}"
    return real(name, meaning, default=getattr(_USUAL, name), low=-10, high=10)


def _own(name: str, meaning: str, unit: str = "", **rules: Any) -> Field:
    return real(name, meaning, unit, default=None, blank="the report's value", **rules)


def _span(what: str, limit: int) -> tuple[Field, Field]:
    rules: dict[str, Any] = {"default": None, "low": 1, "high": limit}
    return (
        integer("first", f"first {what}, from the left", blank="all, if both are blank", **rules),
        integer("last", f"last {what}", blank="the first alone", **rules),
    )


def spanned(card: Values, count: int) -> range:
    """The bays or column lines, from 1, that a card of pins names, where the frame has `count`."""
    if card["first"] is None:
        return range(1, (card["last"] or count) + 1)
    return range(card["first"], (card["last"] or card["first"]) + 1)


def _control_counts(control: Values, _: Latest) -> dict[str, int]:
    return {name.upper(): control[name] for name in ("earthquake", "wind", "tornado")}


def _building_counts(building: Values, latest: Latest) -> dict[str, int]:
    control, stories = latest["CONTROL"], building["stories"]
    if control["model"] != DETAILED:
        structure = {"STORY": stories}
    elif building["frames"]:
        structure = {"FRAME": building["frames"], "FLOOR_WEIGHT": stories}
    else:
        raise CountError("frames", "the detailed model has no frames; expected at least 1")
    storm = control["wind"] or control["tornado"]
    return structure | {"WIND_RESPONSE": storm, "WINDOW": stories}


def _frame_counts(frame: Values, latest: Latest) -> dict[str, int]:
    stories = latest["BUILDING"]["stories"]
    if (frame["stories"] or 0) > stories:
        raise CountError("stories", f"the frame is too tall; expected at most {stories} stories")
    if frame["braced_bays"] > frame["bays"]:
        raise CountError("braced_bays", f"too many braced bays; expected at most {frame['bays']}")
    return {
        "BEAM_TYPE": frame["beam_types"],
        "COLUMN_TYPE": frame["column_types"],
        "BAY": frame["bays"],
        "FRAME_STORY": frame["stories"] or stories,
    }


def _story_counts(_: Values, latest: Latest) -> dict[str, int]:
    frame = latest["FRAME"]
    return {"BEAMS": frame["bays"], "COLUMNS": frame["bays"] + 1, "BRACE": frame["braced_bays"]}


TITLE = CardType(
    "TITLE",
    "The run identification.",
    (text("title", "any text", default=""),),
    form="line",
)
UNITS = CardType(
    "UNITS",
    "The units of the job's other cards and of its results. Every field is then in this force, "
    "this length and seconds: moduli, unit weights, glass stress and ground velocity too. With a "
    "metric length, distance is in km and wind speed in m/s. Accelerations stay in g. Defaults "
    "and ranges, which this manual gives without the card, are converted.",
    (
        text("force", "force", choices={name: f"({NEWTONS[name]:.6g} N)" for name in FORCES}),
        text("length", "length", choices={name: f"({METRES[name]:g} m)" for name in LENGTHS}),
    ),
    when="optional, after the title",
    optional=True,
)
CONTROL = CardType(
    "CONTROL",
    "Which hazards and which model.",
    (
        _switch("earthquake"),
        _switch("wind"),
        _switch("tornado"),
        integer(
            "model",
            "model of the structure",
            choices={1: "detailed frame", 2: "story stiffness", 3: "empirical"},
        ),
        real(
            "latitude",
            "site latitude",
            "degrees",
            default=None,
            blank="none; a tornado needs it",
            low=-90,
            high=90,
        ),
        real("longitude", "site longitude, echoed", "degrees", default=None, low=-360, high=360),
    ),
    sets=_control_counts,
)
EARTHQUAKE = CardType(
    "EARTHQUAKE",
    "The earthquake, and the peak motion of the ground at the site.",
    (
        real("magnitude", "Richter magnitude", positive=True, high=10),
        _if_used(
            "distance",
            "hypocentral distance",
            "miles",
            "only with the next three, or a spectrum",
            high=12_500,
        ),
        _computed("acceleration", "site acceleration", "g", 5),
        _computed("velocity", "site velocity", "in/s", 500),
        _computed("displacement", "site displacement", "in", 1000),
    ),
    when="earthquake is included",
)
SPECTRUM = CardType(
    "SPECTRUM",
    "A 5 % design spectrum in place of the ground's: SDS, SD1 and TL, or else a count of points.",
    (
        _if_used("sds", "SDS, short-period acceleration", "g", "with points", high=10),
        _if_used("sd1", "SD1, acceleration at 1 s", "g", "with points", high=10),
        _if_used("long_period", "TL, long-period transition", "s", "with points", high=100),
        integer("points", "SPECTRUM POINT cards", default=0, low=0, high=MAX_SPECTRUM_POINTS),
    ),
    when="optional, after EARTHQUAKE",
    optional=True,
    sets=lambda spectrum, _: {"SPECTRUM_POINT": spectrum["points"]},
)
SPECTRUM_POINT = CardType(
    "SPECTRUM POINT",
    "One point of the spectrum. Periods rise, and straight lines join the points.",
    (
        real("period", "period", "s", low=0, high=100),
        real("acceleration", "spectral acceleration", "g", positive=True, high=10),
    ),
    when="each point",
)
WIND = CardType(
    "WIND",
    "The wind at the site.",
    (
        integer("terrain", "terrain", choices={1: "city centre", 2: "suburban", 3: "open"}),
        real("speed", "fastest-mile speed at 30 ft", "mph", positive=True, high=500),
        _if_used("return_period", "return period, echoed", "years", ""),
        _computed("gust_factor", "gust factor at every height", "", 10),
    ),
    when="wind is included",
)
TORNADO = CardType(
    "TORNADO",
    "Tornadoes at the site.",
    (
        real("yearly_count", "tornadoes a year in the site's one-degree square", low=0, high=1000),
        real("speed", "wind speed", "mph", default=200.0, positive=True, high=500),
    ),
    when="tornado is included",
)
BUILDING = CardType(
    "BUILDING",
    "The size of the building.",
    (
        integer("stories", "stories", low=1, high=MAX_STORIES),
        _if_used("width", "width of the face that the wind loads", "in", "only without wind"),
        _if_used("length", "length, echoed", "in", ""),
        real("parapet", "parapet height, echoed", "in", default=0.0, low=0),
        integer("frames", "FRAME cards (model 1)", default=0, low=0, high=MAX_FRAMES),
        _if_used("period", "fundamental period (model 3)", "s", "from the stories", high=100),
        real(
            "participation",
            "participation factor (model 3); 1.05 fits the report's measured buildings",
            default=None,
            blank="the mode's own, 1 to 1.5",
            low=0.1,
            high=10,
        ),
    ),
    sets=_building_counts,
)
FRAME = CardType(
    "FRAME",
    "A plane frame, and how many of each card describe it.",
    (
        integer("option", "kind of frame", choices={STEEL: "steel", GENERAL: "general"}),
        integer("bays", "bays; 0 is a lone column or wall", low=0, high=MAX_BAYS),
        integer(
            "stories",
            "stories, counted from the ground",
            default=None,
            blank="all",
            low=1,
            high=MAX_STORIES,
        ),
        integer("beam_types", "BEAM TYPE cards", default=0, low=0, high=MAX_TYPES),
        integer("column_types", "COLUMN TYPE cards", low=1, high=MAX_TYPES),
        integer("braced_bays", "BRACE cards in each story", default=0, low=0, high=MAX_BAYS),
        integer("copies", "identical copies", default=1, low=1, high=1000),
    ),
    when="model 1, each frame",
    sets=_frame_counts,
)
MATERIAL = CardType(
    "MATERIAL",
    "The frame's materials. A steel frame gives the first field alone.",
    (
        _if_used("beam_modulus", "beam E; in a steel frame, every member's", "ksi", "if unused"),
        _if_used("beam_shear_modulus", "beam G", "ksi", "if unused"),
        _if_used("beam_unit_weight", "beam unit weight", "lb/ft3", "if unused"),
        _if_used("column_modulus", "column and brace E", "ksi", "if unused"),
        _if_used("column_shear_modulus", "column G", "ksi", "if unused"),
        _if_used("column_unit_weight", "column unit weight", "lb/ft3", "if unused"),
    ),
)
_SECTION = (
    integer("number", "type number", low=1, high=99_999),
    real("area", "area", "in2", positive=True),
    real("inertia", "moment of inertia", "in4", positive=True),
    _if_used(
        "weight_or_form",
        "steel frame: weight per length (kips/in); "
        "general frame: shear form factor, 0 for no shear strain",
        "",
        "general frame: 0",
    ),
)
BEAM_TYPE = CardType("BEAM TYPE", "A beam section.", _SECTION, when="each type")
COLUMN_TYPE = CardType(
    "COLUMN TYPE",
    "A column section. A shear wall is a column of a general frame, with rigid beam ends by it.",
    _SECTION,
    when="each type",
)
BAY = CardType(
    "BAY",
    "Bays, from the left.",
    (
        _consecutive("bays", MAX_BAYS),
        real("width", "width between column lines", "in", positive=True),
        _rigid("rigid_left", "each beam's left end"),
        _rigid("rigid_right", "each beam's right end"),
    ),
    when="until all bays",
    covers="count",
)
FRAME_STORY = CardType(
    "STORY",
    "Stories of a frame, from its own top. BEAMS, COLUMNS and BRACE cards follow each.",
    (
        _consecutive("stories", MAX_STORIES),
        real("height", "story height", "in", positive=True),
        _rigid("rigid_top", "each column's top"),
        _rigid("rigid_bottom", "each column's bottom; ignored at the ground"),
    ),
    when="model 1, until all the frame's stories",
    terminal="FRAME_STORY",
    covers="count",
    sets=_story_counts,
)
BEAMS = CardType(
    "BEAMS",
    "The beams over the story, ten a card.",
    (integer("type", "beam type of each bay, 0 for none", low=0, high=99_999),),
    form="list",
)
COLUMNS = CardType(
    "COLUMNS",
    "The columns of the story, ten a card.",
    (integer("type", "column type of each line, 0 for none", low=0, high=99_999),),
    form="list",
)
BRACE = CardType(
    "BRACE",
    "The bracing of one bay in the story.",
    (
        integer("bay", "bay, from the left", low=1, high=MAX_BAYS),
        real("area", "area of a diagonal, 0 for none", "in2", low=0),
        integer(
            "pattern",
            "pattern",
            default=1,
            choices={1: "rising to the right", 2: "rising to the left", 3: "crossed"},
        ),
    ),
    when="each braced bay",
)
PINNED_BEAMS = CardType(
    "PINNED BEAMS",
    "Beam ends that carry no moment, in each story of the STORY card before it. A pin is where "
    "the beam's rigid length ends. Repeat the label and the card for other bays.",
    (
        *_span("bay", MAX_BAYS),
        integer("ends", "pinned ends", default=3, choices={1: "left", 2: "right", 3: "both"}),
    ),
    when="optional, after a story's COLUMNS and BRACE cards",
    optional=True,
)
PINNED_BASES = CardType(
    "PINNED BASES",
    "Columns that are pinned at the ground. Repeat the label and the card for other lines.",
    _span("column line", MAX_BAYS + 1),
    when="optional, after a frame's last story",
    optional=True,
)
FLOOR_WEIGHT = CardType(
    "FLOOR WEIGHT",
    "Floor weights, from the roof.",
    (_consecutive("floors", MAX_STORIES), real("weight", "besides the framing", "kips", low=0)),
    when="model 1, after the frames, until all floors",
    covers="count",
)
STORY = CardType(
    "STORY",
    "Stories, from the top.",
    (
        _consecutive("stories", MAX_STORIES),
        real("height", "story height", "in", positive=True),
        real("weight", "weight of the floor above", "kips", positive=True),
        _if_used("stiffness", "story stiffness (model 2)", "kips/in", "in model 3"),
    ),
    when="models 2 and 3, until all stories",
    covers="count",
)
WIND_RESPONSE = CardType(
    "WIND RESPONSE",
    "How the wind presses on the walls.",
    (
        _coefficient("windward", "on the windward wall"),
        _coefficient("leeward", "on the leeward wall"),
        _coefficient("sides", "on the side walls"),
        _coefficient("corners", "at the corners"),
        real("open_area_ratio", "open area ratio, echoed", default=0.0, low=0, high=1),
        integer("wall_code", "wall code, echoed", default=0, low=0, high=99),
        _coefficient("internal", "inside"),
        integer("shape_code", "building shape code, echoed", default=0, low=0, high=999),
        integer("direction_code", "wind direction code, echoed", default=0, low=0, high=999),
        real(
            "direction",
            "wind direction from the normal of wall 1, echoed",
            "degrees",
            default=0.0,
            low=-360,
            high=360,
        ),
    ),
    when="wind or tornado is included",
)
DAMAGE = CardType(
    "DAMAGE",
    "What the building is made of, and how well.",
    (
        integer(
            "quality",
            "overall quality; in the report's data, poor is before 1933 and average 1933 to 1971",
            default=2,
            choices=_QUALITIES,
        ),
        *(
            integer(
                name,
                name.replace("_", " "),
                default=0,
                choices={code: s.value if s else "none" for code, s in enumerate(systems)},
            )
            for name, systems in (("frame_type", FRAMES), ("wall_type", WALLS))
        ),
        integer(
            "classified_by",
            "which classifies the building; required when it has both",
            default=0,
            choices={0: "the only one", 1: "frame", 2: "wall"},
        ),
        integer("nonstructural_quality", "echoed", default=2, choices=_QUALITIES),
    ),
)
CAPACITY = CardType(
    "CAPACITY",
    "The building's own capacity, in place of Table 2-12 for its class and overall quality.",
    (
        _own("drift_to_yield", "drift to yield", "in/in", positive=True, high=0.1),
        _own("ductility_to_failure", "ductility to failure", low=1, high=1000),
        _own("threshold_damage", "damage at the threshold", "percent", low=0.001, high=25),
        _own("threshold_ductility", "ductility at the threshold", low=0.01, high=0.9),
    ),
    when="optional, after DAMAGE",
    optional=True,
)
WINDOW = CardType(
    "WINDOW",
    "Window panes, from the top story.",
    (
        _consecutive("stories", MAX_STORIES),
        _if_used("height", "pane height", "in", "only without wind"),
        _if_used("width", "pane width", "in", "only without wind"),
        _if_used("thickness", "pane thickness", "in", "only without wind"),
        real("breaking_stress", "mean breaking stress", "psi", default=5000.0, positive=True),
    ),
    when="until all stories",
    covers="count",
)

CARDS = (
    *(TITLE, UNITS, CONTROL, EARTHQUAKE, SPECTRUM, SPECTRUM_POINT, WIND, TORNADO, BUILDING),
    *(FRAME, MATERIAL, BEAM_TYPE, COLUMN_TYPE, BAY, FRAME_STORY, BEAMS, COLUMNS, BRACE),
    *(PINNED_BEAMS, PINNED_BASES),
    *(FLOOR_WEIGHT, STORY, WIND_RESPONSE, DAMAGE, CAPACITY, *LOSS_CARDS, WINDOW),
)
