"""The cards of load patterns and ground motions."""

from parser.cards.declaration import Field, integer, real, text
from parser.frame.declaration import (
    data_card,
    label,
    name,
    optional_label,
    run,
    separator,
    switch,
    title,
    unverified,
)
from solver.motion.model import LONGEST_STEP, MAX_POINTS, SHORTEST_STEP
from solver.units import IN_G

SET_PAIRS = range(1, 5)


def _force(field: str, meaning: str, unit: str, start: int) -> Field:
    return real(field, meaning, unit, default=0.0, columns=(start, start + 9))


def _set_pair(number: int) -> tuple[Field, ...]:
    start = 1 + 15 * number
    scale = real(f"scale_{number}", "Its scale", default=1.0, columns=(start + 5, start + 14))
    if number == 1:
        return label("set_1", "Load set", (start, start + 4)), scale
    another = optional_label(f"set_{number}", "Another load set", (start, start + 4), "none")
    return unverified(another), scale


LOAD_SET = data_card(
    "ELEMLOAD SET",
    "The forces on a member's ends that hold them fixed. Moments are counterclockwise, so a "
    "downward load on a beam drawn from left to right has Vi, Mi and Vj positive.",
    label("number", "Number of the set", (1, 5)),
    integer("axes", "Axes", default=0, choices={0: "local", 1: "global"}, columns=(6, 10)),
    real(
        "reduction",
        "Live-load reduction factor",
        default=1.0,
        choices={1: "(no reduction: scale the set instead)"},
        columns=(11, 20),
    ),
    _force("axial_i", "Pi: from I to J, or in X", "force", 21),
    _force("shear_i", "Vi: to the left of that, or in Y", "force", 31),
    _force("moment_i", "Mi", "moment", 41),
    _force("axial_j", "Pj", "force", 51),
    _force("shear_j", "Vj", "force", 61),
    _force("moment_j", "Mj", "moment", 71),
    counted=True,
)
BLANK = data_card("ELEMLOAD END", "A blank line, which ends a group's elements.", terminal="BLANK")

LOAD_CARDS = (
    separator("NODALOAD", "Opens a pattern of nodal loads."),
    data_card("NODALOAD NAME", "Names the pattern.", name("pattern"), title(), counted=True),
    data_card(
        "NODALOAD S",
        "Adds a load to each of a run of nodes.",
        real("x", "Force in X", "force", default=0.0, columns=(2, 10)),
        _force("y", "Force in Y", "force", 11),
        _force("moment", "Moment, counterclockwise", "moment", 21),
        *run("node", 31, 10),
        key="S",
    ),
    separator("ELEMLOAD", "Opens a pattern of loads along members."),
    data_card("ELEMLOAD NAME", "Names the pattern.", name("pattern"), title(), counted=True),
    data_card(
        "ELEMLOAD G",
        "Opens the loads of one group.",
        label("group", "Group, counted in the order of the deck", (2, 5)),
        label("sets", "Number of load sets", (6, 10)),
        key="G",
        sets=lambda values, _: {"ELEMLOAD_SET": values["sets"]},
    ),
    LOAD_SET,
    data_card(
        "ELEMLOAD ELEMENTS",
        "Adds load sets to each of a run of elements.",
        *run("element", 1, 5),
        *(field for number in SET_PAIRS for field in _set_pair(number)),
    ),
    BLANK,
    separator("ACCNREC", "Opens a ground motion that is read from a file under a FORTRAN FORMAT."),
    data_card(
        "ACCNREC NAME",
        "Names the record and its file.",
        name("record"),
        text("file", "The file, found beside the deck", columns=(6, 20), reads="file"),
        text("format", "Such as (8F10.5); or * for numbers parted by blanks", columns=(21, 40)),
        title(),
        counted=True,
    ),
    data_card(
        "ACCNREC CONTROL",
        "The record's size and scales. Scaled here and in *ACCN, it must be in the deck's units.",
        integer("count", "Number of values", low=2, high=MAX_POINTS, columns=(1, 5)),
        integer("per_line", "Values on a line", low=1, columns=(6, 10)),
        switch("data", "Data", 15, choices={0: "accelerations only (for pairs, use *RECORD)"}),
        switch("print", "Print switch. Not used", 20, choices={}, low=0),
        real("time_scale", "Time scale", default=1.0, positive=True, columns=(21, 30)),
        real("scale", "Acceleration scale", default=1.0, columns=(31, 40)),
        real("dt", "Interval", "s", positive=True, columns=(41, 50)),
        unverified(
            real("start", "Time of the first value", "s", default=0.0, low=0, columns=(51, 60))
        ),
        counted=True,
    ),
    separator(
        "RECORD",
        "Opens a ground motion in any layout that `damage record` reads. This block is not "
        "DRAIN-2DX's.",
    ),
    data_card(
        "RECORD NAME",
        "Names the record and its file.",
        name("record"),
        text("file", "The file, found beside the deck", columns=(6, 80), reads="file"),
        counted=True,
    ),
    data_card(
        "RECORD CONTROL",
        "Puts the record in the deck's units, and gives what its file does not state.",
        real("gravity", "g in the deck's units", "length/s2", positive=True, columns=(1, 10)),
        optional_label("channel", "Channel, from 1", (11, 15), "the only one"),
        real("factor", "Factor", default=None, blank="1, or to the peak", columns=(16, 25)),
        real(
            "peak",
            "Peak to scale to",
            "g",
            default=None,
            blank="by the factor",
            positive=True,
            high=10,
            columns=(26, 35),
        ),
        text(
            "units",
            "Units of the file",
            default=None,
            blank="as the file states",
            choices={unit.upper(): f"({IN_G[unit]:.4g} g)" for unit in IN_G},
            columns=(36, 45),
        ),
        real(
            "dt",
            "Interval",
            "s",
            default=None,
            blank="as the file states",
            low=SHORTEST_STEP,
            high=LONGEST_STEP,
            columns=(46, 55),
        ),
        integer("skip", "Title lines before columns or cards", default=0, low=0, columns=(56, 60)),
        text(
            "format",
            "FORTRAN FORMAT of card images, or SIDE BY SIDE for a channel a column",
            default=None,
            blank="told by content",
            columns=(61, 80),
        ),
        counted=True,
    ),
)
