"""The cards of a DAMAGE deck. The 1980 manual is lost: this layout is a reconstruction."""

from typing import Any

from parser.cards.declaration import (
    CardType,
    CountError,
    Field,
    OptionalCount,
    Values,
    integer,
    real,
    text,
)
from parser.damage1980.frame_cards import FRAME_CARDS, MAX_STORIES, Latest, consecutive, if_used
from solver.damage1980.construction import FRAMES, WALLS
from solver.damage1980.model import ORIGINAL_RULES
from solver.damage1980.units import FORCES, LENGTHS
from solver.damage1980.wind import PressureCoefficients
from solver.units import METRES, NEWTONS

MAX_FRAMES, MAX_SPECTRUM_POINTS = 200, 1000
DETAILED, STORY_STIFFNESS, EMPIRICAL = 1, 2, 3

_QUALITIES = {1: "poor", 2: "average", 3: "good"}
_USUAL = PressureCoefficients()


def _switch(name: str) -> Field:
    return integer(name, f"{name} hazard", default=0, choices={0: "left out", 1: "included"})


def _computed(name: str, meaning: str, unit: str, high: float) -> Field:
    return real(name, meaning, unit, default=None, blank="computed", positive=True, high=high)


def _coefficient(name: str, where: str) -> Field:
    meaning = f"pressure coefficient {where}"
    return real(name, meaning, default=getattr(_USUAL, name), low=-10, high=10)


def _capacity(name: str, meaning: str, unit: str = "", **rules: Any) -> Field:
    return real(name, meaning, unit, default=None, blank="the report's value", **rules)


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
    if control["wind"] or control["tornado"]:
        return structure | {"WIND_RESPONSE": OptionalCount(1), "WINDOW": stories}
    return structure | {"WIND_RESPONSE": 0, "WINDOW": OptionalCount(stories)}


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
RULES = CardType(
    "RULES",
    "The original program's arithmetic, faults included, for a comparison with a 1980 printout.",
    (integer("rules", "whose rules", choices={ORIGINAL_RULES: "the original program"}),),
    when="optional, after the title and any UNITS",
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
        if_used(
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
        if_used("sds", "SDS, short-period acceleration", "g", "with points", high=10),
        if_used("sd1", "SD1, acceleration at 1 s", "g", "with points", high=10),
        if_used("long_period", "TL, long-period transition", "s", "with points", high=100),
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
        if_used("return_period", "return period, for the annual probability", "years", ""),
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
        if_used("width", "width of the face that the wind loads", "in", "only without wind"),
        if_used("length", "length, echoed", "in", ""),
        real("parapet", "parapet height, echoed", "in", default=0.0, low=0),
        integer("frames", "FRAME cards (model 1)", default=0, low=0, high=MAX_FRAMES),
        if_used("period", "fundamental period (model 3)", "s", "from the stories", high=100),
        real(
            "participation",
            "participation factor (model 3)",
            default=None,
            blank="1.05, or the mode's own if that is less or under *RULES",
            low=0.1,
            high=10,
            gives_way=True,
        ),
    ),
    sets=_building_counts,
)
FLOOR_WEIGHT = CardType(
    "FLOOR WEIGHT",
    "Floor weights, from the roof.",
    (consecutive("floors", MAX_STORIES), real("weight", "besides the framing", "kips", low=0)),
    when="model 1, after the frames, until all floors",
    covers="count",
)
STORY = CardType(
    "STORY",
    "Stories, from the top.",
    (
        consecutive("stories", MAX_STORIES),
        real("height", "story height", "in", positive=True),
        real("weight", "weight of the floor above", "kips", positive=True),
        if_used("stiffness", "story stiffness (model 2)", "kips/in", "in model 3"),
    ),
    when="models 2 and 3, until all stories",
    covers="count",
)
WIND_RESPONSE = CardType(
    "WIND RESPONSE",
    "How the wind presses on the walls. The coefficients are for a wind square to wall 1.",
    (
        _coefficient("windward", "on the windward wall"),
        _coefficient("leeward", "on the leeward wall"),
        _coefficient("sides", "on the side walls"),
        _coefficient("corners", "at the corners"),
        real(
            "open_area_ratio",
            "open over solid area of the wall with openings",
            default=0.0,
            low=0,
            high=1,
        ),
        integer(
            "wall_code", "which wall has the openings, 1 to 4; 0 for all", default=0, low=0, high=99
        ),
        _coefficient("internal", "inside, with no openings"),
        integer(
            "shape_code",
            "building shape code: 25 or 0, a rectangle",
            default=0,
            low=0,
            high=999,
            gives_way=True,
        ),
        integer(
            "direction_code",
            "wind direction code: 1 or 0, measured from wall 1",
            default=0,
            low=0,
            high=999,
            gives_way=True,
        ),
        real(
            "direction",
            "wind direction from the normal of wall 1, toward wall 3",
            "degrees",
            default=0.0,
            low=-360,
            high=360,
            gives_way=True,
        ),
    ),
    when="wind or tornado is included; it may be left out for its defaults",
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
        _capacity("drift_to_yield", "drift to yield", "in/in", positive=True, high=0.1),
        _capacity("ductility_to_failure", "ductility to failure", low=1, high=1000),
        _capacity("threshold_damage", "damage at the threshold", "percent", low=0.001, high=25),
        _capacity("threshold_ductility", "ductility at the threshold", low=0.01, high=0.9),
    ),
    when="optional, after DAMAGE",
    optional=True,
)
WINDOW = CardType(
    "WINDOW",
    "Window panes, from the top story.",
    (
        consecutive("stories", MAX_STORIES),
        if_used("height", "pane height", "in", "only without wind"),
        if_used("width", "pane width", "in", "only without wind"),
        if_used("thickness", "pane thickness", "in", "only without wind"),
        real("breaking_stress", "mean breaking stress", "psi", default=5000.0, positive=True),
    ),
    when="until all stories; a job with no wind or tornado may leave them all out",
    covers="count",
)

CARDS = (
    *(TITLE, UNITS, RULES, CONTROL, EARTHQUAKE, SPECTRUM, SPECTRUM_POINT, WIND, TORNADO, BUILDING),
    *FRAME_CARDS,
    *(FLOOR_WEIGHT, STORY, WIND_RESPONSE, DAMAGE, CAPACITY, WINDOW),
)
