"""The cards that ask for analyses and for histories."""

from parser.cards.declaration import Field, integer, real
from parser.frame.declaration import (
    UNVERIFIED,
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
from parser.frame.model_cards import DIRECTIONS
from solver.frame.analyses import MAX_MODES

OUTPUT_SWITCHES = ("output", "post_processing", "printout")
_SWITCHES = tuple(
    switch(field, f"Any of columns 8-10 asks for the history: {field.replace('_', '-')}", 8 + at)
    for at, field in enumerate(OUTPUT_SWITCHES)
)
_PURPOSES = {
    "save": "saved states. Not used",
    "post": "rows of history",
    "print": "rows of history",
    "envelope_save": "saved envelopes. Not used",
    "envelope_print": "printed envelopes. Not used",
}


def _steps(purpose: str, start: int) -> Field:
    meaning = f"Steps between {_PURPOSES[purpose]}"
    return integer(f"{purpose}_steps", meaning, default=0, low=0, columns=(start, start + 4))


def _seconds(purpose: str, start: int) -> Field:
    meaning = f"Time between {_PURPOSES[purpose]}"
    return real(f"{purpose}_time", meaning, "s", default=0.0, low=0, columns=(start, start + 9))


def _optional(field: str, meaning: str, start: int, unit: str = "") -> Field:
    return real(field, meaning, unit, default=0.0, low=0, columns=(start, start + 9))


_CENTRE = f"the centre of the ground's rotation. Not used: it does not rotate{UNVERIFIED}"
_PATTERN = (name("pattern", (7, 10)), real("scale", "Scale", default=1.0, columns=(11, 20)))

ANALYSIS_CARDS = (
    separator("RESULTS", "Opens the histories to keep, for all analyses. Later cards overrule."),
    data_card("RESULTS NSD", "Of nodes.", *_SWITCHES, *run("node", 11, 10, True), key="NSD"),
    data_card(
        "RESULTS E",
        "Of elements.",
        *_SWITCHES,
        optional_label("group", "Group", (11, 15), "all"),
        *run("element", 16, 5, True),
        key="E",
    ),
    data_card(
        "RESULTS GD",
        "Of generalized displacements, counted in the order of the deck.",
        *_SWITCHES,
        *run("displacement", 11, 10, True),
        key="GD",
    ),
    data_card(
        "RESULTS FLR",
        "Prints the floors' peak accelerations and velocities and the residual drifts, of every "
        "time history and every run of a study. This line is not DRAIN-2DX's.",
        key="FLR",
    ),
    separator("PARAMETERS", "Opens the controls of the analyses that follow."),
    data_card(
        "PARAMETERS OS",
        "Output intervals in statics. The shortest in the deck is used; with none, every step.",
        *(unverified(_steps(purpose, 6 + 5 * at)) for at, purpose in enumerate(_PURPOSES)),
        key="OS",
    ),
    data_card(
        "PARAMETERS OD",
        "Output intervals in dynamics. The shortest in the deck is used; with none, every step.",
        *(
            field
            for at, purpose in enumerate(_PURPOSES)
            for field in (_steps(purpose, 6 + 15 * at), _seconds(purpose, 11 + 15 * at))
        ),
        key="OD",
    ),
    data_card(
        "PARAMETERS DT",
        "Time steps. With none, the record's is divided to 1/100 of the first period.",
        unverified(_optional("constant", "Step, with step option 1", 6, "s")),
        unverified(_optional("initial", "Step, with step option 2", 16, "s")),
        _optional("largest", "Largest step, with step option 2", 26, "s"),
        _optional("smallest", "Smallest step. Not used", 36, "s"),
        key="DT",
    ),
    data_card(
        "PARAMETERS DA",
        "DRAIN-2DX's automatic stepping. Not used: a step is cut when it does not converge.",
        _optional("upper_static", "Upper tolerance", 6),
        _optional("upper_inertial", "Upper tolerance", 16),
        _optional("reduction", "Step reduction factor", 26),
        _optional("lower_static", "Lower tolerance", 36),
        _optional("lower_inertial", "Lower tolerance", 46),
        integer("count", "Steps before growth", default=0, low=0, columns=(56, 60)),
        _optional("growth", "Step growth factor", 61),
        key="DA",
    ),
    data_card(
        "PARAMETERS DC",
        "Controls of DRAIN-2DX's own solver, which cannot change an iterated answer. Not read.",
        key="DC",
        ignored=((3, 80),),
    ),
    data_card(
        "PARAMETERS F",
        "Scales of the overshoot tolerances. Not used: yield is found exactly.",
        optional_label("group", "Group", (2, 5), "all"),
        _optional("static", "Scale in statics", 6),
        _optional("dynamic", "Scale in dynamics", 16),
        key="F",
    ),
    separator("GRAV", "Applies load patterns, which then stay. Members may yield.", title()),
    data_card("GRAV E", "A pattern of *ELEMLOAD.", *_PATTERN, key="E"),
    data_card("GRAV N", "A pattern of *NODALOAD.", *_PATTERN, key="N"),
    separator("MODE", "Finds the modes of the tangent stiffness as it now is.", title()),
    data_card(
        "MODE CONTROL",
        "May be left out. The print switches after the count are not read.",
        integer("count", "Number of modes", default=5, low=1, high=MAX_MODES, columns=(1, 5)),
        ignored=((7, 80),),  # a digit in column 6 is the count, shifted
        unverified=True,
    ),
    separator("STAT", "A pushover. Each L or D card is one analysis; its load stays.", title()),
    data_card("STAT N", "A pattern of *NODALOAD.", *_PATTERN, key="N"),
    data_card(
        "STAT L",
        "Load control.",
        real("step", "Step in load factor", columns=(2, 10)),
        real("total", "Load factor to add", default=1.0, columns=(11, 20)),
        key="L",
        unverified=True,
    ),
    data_card(
        "STAT D",
        "Displacement control.",
        label("node", "Node", (2, 10)),
        optional_label("reference", "Node to measure from", (11, 20), "the ground"),
        integer("direction", "Direction", choices=DIRECTIONS, columns=(21, 25)),
        real("step", "Step", "length", columns=(26, 35)),
        real("total", "Displacement to add", "length", columns=(36, 45)),
        key="D",
        unverified=True,
    ),
    separator("ACCN", "A time history.", title()),
    data_card(
        "ACCN CONTROL",
        "How long it runs. After the record's end the ground is still.",
        real(
            "duration",
            "Duration",
            "s",
            default=None,
            blank="the record's",
            positive=True,
            columns=(1, 10),
        ),
        optional_label("step_limit", "Limit on steps. Not used", (11, 15), "none"),
        switch(
            "option",
            "Which step of the DT card",
            20,
            default=1,
            choices={0: "as 1", 1: "the constant", 2: "the initial"},
        ),
        _optional("dt", "Time step; 0 for that of the DT card", 21, "s"),
        real("centre_x", f"X of {_CENTRE}", "length", default=0.0, columns=(31, 40)),
        real("centre_y", f"Y of {_CENTRE}", "length", default=0.0, columns=(41, 50)),
        counted=True,
    ),
    data_card(
        "ACCN RECORD",
        "The ground's motion in one direction.",
        integer("direction", "Direction", choices={1: "X", 2: "Y (unverified)"}, columns=(1, 1)),
        name("record", (7, 10)),
        real("scale", "Acceleration scale", default=1.0, columns=(11, 20)),
        real("time_scale", "Time scale", default=1.0, positive=True, columns=(21, 30)),
    ),
    separator("STOP", "Ends the deck."),
)
