"""The cards of one plane frame of a DAMAGE deck."""

from collections.abc import Mapping
from typing import Any

from parser.cards.declaration import CardType, CountError, Field, Values, integer, real

Latest = Mapping[str, Values]

MAX_STORIES = 300
MAX_BAYS, MAX_TYPES, MAX_JOINTS = 100, 999, 250_000
STEEL, GENERAL = 1, 2
LEFT_END, RIGHT_END = 1, 2  # Their sum means both ends.


def consecutive(what: str, limit: int) -> Field:
    return integer("count", f"N, how many consecutive {what}", default=1, low=1, high=limit)


def if_used(name: str, meaning: str, unit: str, blank: str, **rules: Any) -> Field:
    """A field that only some jobs use. The cross-checks require it where it is used."""
    return real(name, meaning, unit, default=None, blank=blank, low=0, **rules)


def _rigid(name: str, where: str) -> Field:
    return real(name, f"rigid length at {where}", "in", default=0.0, low=0)


def _span(what: str, limit: int) -> tuple[Field, Field]:
    rules: dict[str, Any] = {"default": None, "low": 1, "high": limit}
    return (
        integer("first", f"first {what}, from the left", blank="all, if both are blank", **rules),
        integer("last", f"last {what}", blank="the first alone", **rules),
    )


def spanned(card: Values, count: int) -> range:
    """Return the bays or column lines, from 1 to `count`, that a PINNED card names."""
    if card["first"] is None:
        return range(1, (card["last"] or count) + 1)
    return range(card["first"], (card["last"] or card["first"]) + 1)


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
        if_used("beam_modulus", "beam E; in a steel frame, every member's", "ksi", "if unused"),
        if_used("beam_shear_modulus", "beam G", "ksi", "if unused"),
        if_used("beam_unit_weight", "beam unit weight", "lb/ft3", "if unused"),
        if_used("column_modulus", "column and brace E", "ksi", "if unused"),
        if_used("column_shear_modulus", "column G", "ksi", "if unused"),
        if_used("column_unit_weight", "column unit weight", "lb/ft3", "if unused"),
    ),
)
_SECTION = (
    integer("number", "type number", low=1, high=99_999),
    real("area", "area", "in2", positive=True),
    real("inertia", "moment of inertia", "in4", positive=True),
    if_used(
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
        consecutive("bays", MAX_BAYS),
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
        consecutive("stories", MAX_STORIES),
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

FRAME_CARDS = (
    *(FRAME, MATERIAL, BEAM_TYPE, COLUMN_TYPE, BAY, FRAME_STORY, BEAMS, COLUMNS, BRACE),
    *(PINNED_BEAMS, PINNED_BASES),
)
