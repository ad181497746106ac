"""The cards of the ensemble, the scaling study and the repair cost."""

from parser.cards.declaration import Field, integer, real, text
from parser.frame.declaration import (
    constant,
    data_card,
    label,
    name,
    optional_label,
    separator,
    slot,
)
from parser.frame.motions import RECORD_CONTROL
from solver.damage1980.construction import Quality, System
from solver.motion.kanai_tajimi import KanaiTajimi
from solver.motion.model import LONGEST_STEP, SHORTEST_STEP
from solver.studies.request import MAX_MOTIONS

SYSTEMS = dict(enumerate(System, start=1))
PEAKS = tuple(f"peak_{number}" for number in range(1, 8))
MOST_PEAK_G = 10


def _peak(place: int, field: str, meaning: str, blank: str) -> Field:
    rules = {"default": None, "blank": blank} if blank else {}
    return slot(place, field, meaning, "g", positive=True, high=MOST_PEAK_G, **rules)


def _process(place: int, field: str, meaning: str, unit: str, low: float, high: float) -> Field:
    return constant(KanaiTajimi, place, field, meaning, unit=unit, low=low, high=high)


_PEAK_FIELDS = (
    _peak(2, PEAKS[0], "A peak to scale it to", ""),
    *(_peak(place, field, "Another", "none") for place, field in enumerate(PEAKS[1:], start=3)),
)

SHAKING = separator(
    "SHAKING",
    "Opens the time step of the studies.",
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
    "A motion from *RECORD, *ACCNREC or *MOTION.",
    name("record", (7, 10)),
    slot(
        2, "factor", "Factor; a negative one reverses it", default=None, blank="1, or to the peak"
    ),
    _peak(3, "peak", "Peak to scale it to", "by the factor"),
    key="R",
)
FOLDER = data_card(
    "ENSEMBLE F",
    "Every record in a folder, by the order of their names. Each horizontal channel is a motion.",
    text(
        "folder",
        "The folder, found beside the deck. It may end in a pattern, as in records/*.AT2",
        columns=(3, 80),
        reads="folder",
    ),
    key="F",
)
FOLDER_OPTIONS = data_card(
    "ENSEMBLE O",
    "For every file of the folder above, what RECORD CONTROL gives for one, in the same columns.",
    optional_label("channel", "Channel, from 1", (11, 15), "every horizontal one"),
    *(each for each in RECORD_CONTROL.fields if each.name not in ("gravity", "channel")),
    key="O",
)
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
    separator("ENSEMBLE", "Opens the motions in X over which the response is averaged."),
    ARTIFICIAL,
    ENVELOPE,
    RECORDED,
    FOLDER,
    FOLDER_OPTIONS,
    SHAKING,
    SHAKING_CONTROL,
    separator("SCALING", "Opens scaling studies: of the final design too, if there is one."),
    SCALED_RECORD,
    SCALED_MOTION,
    separator(
        "REPAIR",
        "Asks for the repair cost of the drifts in *ENSEMBLE and *ACCN, by DAMAGE's curves.",
    ),
    REPAIR_CONTROL,
    REPAIR_STORY,
)
