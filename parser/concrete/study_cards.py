"""The cards of the ensemble, the parameter and scaling studies, the design and the repair cost."""

from parser.cards.declaration import Field, integer, real, text
from parser.concrete.member_cards import constant, slot
from parser.drain.declaration import (
    DrainCard,
    data_card,
    label,
    name,
    optional_label,
    run,
    separator,
    switch,
)
from solver.concrete.study import MAX_MOTIONS, Parameter
from solver.damageability.systems import Quality, System
from solver.design.brief import MAX_ITERATIONS, Brief
from solver.motion.kanai_tajimi import KanaiTajimi
from solver.motion.model import LONGEST_STEP, SHORTEST_STEP

SYSTEMS = dict(enumerate(System, start=1))
PEAKS = tuple(f"peak_{number}" for number in range(1, 8))
MOST_PEAK_G = 10


def _peak(place: int, field: str, meaning: str, blank: str) -> Field:
    rules = {"default": None, "blank": blank} if blank else {}
    return slot(place, field, meaning, "g", positive=True, high=MOST_PEAK_G, **rules)


def _process(place: int, field: str, meaning: str, unit: str, low: float, high: float) -> Field:
    return constant(KanaiTajimi, place, field, meaning, unit=unit, low=low, high=high)


def _brief(place: int, field: str, meaning: str, low: float, high: float) -> Field:
    return constant(Brief, place, field, meaning, low=low, high=high)


def _variation(parameter: Parameter, percent: float) -> DrainCard:
    return data_card(
        f"INFLUENCE {parameter.name}",
        f"Changes the {parameter.value} of each of a run of members, one member at a time.",
        slot(2, "change", "The change", "percent", default=percent, low=-90, high=200),
        optional_label("group", "Group", (21, 25), "every concrete member"),
        *run("element", 26, 5, all_if_blank=True),
        switch("together", "Change them all at once instead", 45),
        key=parameter.name,
    )


_PEAK_FIELDS = (
    _peak(2, PEAKS[0], "A peak to scale it to", ""),
    *(_peak(place, field, "Another", "none") for place, field in enumerate(PEAKS[1:], start=3)),
)

SHAKING = separator(
    "SHAKING",
    "Opens the time step of *ENSEMBLE and *SCALING.",
    sets=lambda *_: {"SHAKING_CONTROL": 1},
)
SHAKING_CONTROL = data_card(
    "SHAKING CONTROL",
    "One time step serves every run, unless a motion's own is shorter.",
    real(
        "time_step",
        "Time step",
        "s",
        default=None,
        blank="the longest of .01, .005, .002, .001 and .0005 within 1/100 of the period",
        low=SHORTEST_STEP,
        high=LONGEST_STEP,
        columns=(1, 10),
    ),
    slot(2, "quiet_time", "Free vibration after each motion", "s", default=0.0, low=0, high=1000),
    counted=True,
)
ARTIFICIAL = data_card(
    "ENSEMBLE K",
    "Artificial earthquakes with the Kanai-Tajimi spectrum. They are not rescaled.",
    integer("seed", "Fixes the samples", default=1, low=0, high=99_999_999, columns=(2, 10)),
    integer("samples", "How many", default=10, low=1, high=MAX_MOTIONS, columns=(11, 20)),
    _process(3, "peak_g", "Nominal peak", "g", 1e-4, MOST_PEAK_G),
    _process(4, "duration", "Duration", "s", 0.1, 1000),
    _process(5, "ground_frequency", "Frequency of the ground", "rad/s", 0.1, 1000),
    _process(6, "ground_damping", "Damping of the ground, as a fraction of critical", "", 0.05, 2),
    _process(7, "peak_factor", "Nominal peak over standard deviation", "", 1, 10),
    key="K",
)
ENVELOPE = data_card(
    "ENSEMBLE T",
    "The trapezoid and the sampling of the artificial earthquakes above.",
    _process(1, "rise_end", "Share of the duration at which the rise ends", "", 0, 1),
    _process(2, "decay_start", "Share of the duration at which the decay starts", "", 0, 1),
    _process(3, "cutoff_hz", "Highest frequency", "Hz", 0.1, 1000),
    _process(4, "dt", "Interval between points", "s", 1e-4, LONGEST_STEP),
    key="T",
)
RECORDED = data_card(
    "ENSEMBLE R",
    "A recorded motion, from *RECORD or *ACCNREC.",
    name("record", (7, 10)),
    slot(
        2, "factor", "Factor; a negative one reverses it", default=None, blank="1, or to the peak"
    ),
    _peak(3, "peak", "Peak to scale it to", "by the factor"),
    key="R",
)
VARIATIONS = {
    _variation(parameter, percent): parameter
    for parameter, percent in zip(Parameter, (5.0, 30.0, 5.0), strict=True)
}
SCALED_RECORD = data_card(
    "SCALING R",
    "Scales a record to up to seven peaks.",
    name("record", (7, 10)),
    *_PEAK_FIELDS,
    key="R",
)
SCALED_MOTION = data_card(
    "SCALING M",
    "Scales a motion of the ensemble to up to seven peaks.",
    label("motion", "Its place in the ensemble", (2, 10)),
    *_PEAK_FIELDS,
    key="M",
)
CRITERIA = data_card(
    "DESIGN C",
    "The criteria of acceptance.",
    _brief(1, "target", "Target for the beams' mean damage", 1e-3, 1),
    _brief(2, "tolerance", "Tolerance on that mean", 1e-4, 1),
    _brief(3, "deviation", "Allowed deviation of any beam from the mean", 1e-4, 1),
    _brief(4, "column_damage", "Allowed damage of a column, above the foundation", 0, 1),
    integer(
        "iterations",
        "Most iterations",
        default=Brief.iterations,
        low=1,
        high=MAX_ITERATIONS,
        columns=(41, 50),
    ),
    key="C",
)
STEPS = data_card(
    "DESIGN R",
    "The constants of the rules.",
    _brief(1, "trial_step", "Trial change, as a share of the preliminary steel", 1e-3, 0.9),
    _brief(2, "largest_step", "Largest change, as a share of the present steel", 1e-3, 0.9),
    _brief(3, "dead_band", "Share of the deviation within which a beam is left alone", 0, 1),
    _brief(4, "column_strength", "A column's My over the strongest beam's at its joints", 0, 10),
    key="R",
)
LIMITS = data_card(
    "DESIGN L",
    "The steel limits. The defaults are those of ACI 318-89.",
    _brief(1, "beam_least_psi", "Least ratio in each face of a beam, times fy in psi", 1, 2000),
    _brief(2, "beam_most", "Greatest ratio in each face of a beam, on b d", 1e-3, 0.07),
    _brief(3, "column_least", "Least ratio in a column, on the gross area", 1e-4, 0.14),
    _brief(4, "column_most", "Greatest ratio in a column", 1e-3, 0.14),
    key="L",
)
DESIGN_FILE = data_card(
    "DESIGN F",
    "Names the deck of the final design. Without it, that is the problem's name and -final.dck.",
    text("file", "A file name, with no folder", columns=(3, 80)),
    key="F",
)
REPAIR_CONTROL = data_card(
    "REPAIR CONTROL",
    "Chooses DAMAGE's curve.",
    integer(
        "building_class",
        "Class",
        choices={code: system.value for code, system in SYSTEMS.items()},
        columns=(1, 5),
    ),
    integer(
        "quality",
        "Quality",
        default=Quality.AVERAGE.value,
        choices={each.value: each.name.lower() for each in Quality},
        columns=(6, 10),
    ),
    slot(2, "magnitude", "Richter magnitude", low=3, high=10),
    counted=True,
)
REPAIR_STORY = data_card(
    "REPAIR S",
    "One story, whose drift is that between two nodes. Without such cards, the stories are those "
    "of the frame's shape.",
    label("upper", "Node on the floor above", (2, 10)),
    label("lower", "Node on the floor below", (11, 20)),
    key="S",
)

STUDY_CARDS = (
    separator("ENSEMBLE", "Opens the motions in X over which damage is averaged."),
    ARTIFICIAL,
    ENVELOPE,
    RECORDED,
    SHAKING,
    SHAKING_CONTROL,
    separator("INFLUENCE", "Opens parameter studies. Each case runs the whole ensemble."),
    *VARIATIONS,
    separator("SCALING", "Opens scaling studies: of the final design too, if there is one."),
    SCALED_RECORD,
    SCALED_MOTION,
    separator("DESIGN", "Asks for the automatic design. Each of its cards may be left out."),
    CRITERIA,
    STEPS,
    LIMITS,
    DESIGN_FILE,
    separator(
        "REPAIR",
        "Asks for the repair cost of the drifts in *ENSEMBLE and *ACCN, by DAMAGE's curves.",
        sets=lambda *_: {REPAIR_CONTROL.terminal: 1},
    ),
    REPAIR_CONTROL,
    REPAIR_STORY,
)
