"""The cards by which any eight-column deck names a ground motion.

A deck's `Grammar` takes MOTION_CARDS among its cards and MOTION_RULES as its shared rules, and
may then use the rule `motion`.
"""

from dataclasses import replace
from pathlib import Path

from parser.cards.card import Card, Group
from parser.cards.declaration import CardType, integer, real, text
from parser.cards.stream import LineStream
from parser.errors import InputError
from parser.records.options import RecordOptions
from parser.records.units import IN_G
from solver.errors import ModelError
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.motion.model import LONGEST_STEP, MAX_POINTS, SHORTEST_STEP, GroundMotion
from solver.motion.waves import LONGEST_WAVE, SHORTEST_WAVE, WAVES

MOTION_RULES = Path(__file__).with_name("motion.lark").read_text(encoding="utf-8")

_PROCESS = KanaiTajimi()
_SEED = integer("seed", "Fixes the random phases", default=1, low=0, high=99_999_999)
_STEP_RANGE = {"low": SHORTEST_STEP, "high": LONGEST_STEP}

RECORD = CardType(
    "RECORD",
    "A recorded ground motion. The layout of its file is recognised by content.",
    (text("file", "The file, found beside the deck", columns=(1, 400)),),
    form="line",
    optional=True,
)
RECORD_OPTIONS = CardType(
    "RECORD OPTIONS",
    "What the file does not say. A value that contradicts the file is an error.",
    (
        integer(
            "channel", "Which channel, from 1", default=None, blank="the only one", low=1, high=999
        ),
        text(
            "units",
            "Units of the accelerations",
            default=None,
            blank="as the file states",
            choices={unit.upper(): f"({IN_G[unit]:.4g} g)" for unit in IN_G},
        ),
        real("dt", "Time step", "s", default=None, blank="as the file states", **_STEP_RANGE),
        integer("skip", "Title lines before columns or card images", default=0, low=0, high=9999),
        integer(
            "count",
            "How many points to take",
            default=None,
            blank="as the file states, else all",
            low=2,
            high=MAX_POINTS,
        ),
    ),
    when="after RECORD, if the file has several channels or does not state its units or step",
    optional=True,
)
RECORD_FORMAT = CardType(
    "RECORD FORMAT",
    "The FORTRAN FORMAT of a file of card images.",
    (text("format", "Such as (8F10.5); or (*) for numbers parted by blanks, read across"),),
    when="after RECORD and its options",
    form="line",
    optional=True,
)
KANAI_TAJIMI = CardType(
    "KANAI-TAJIMI",
    "A generated motion with the Kanai-Tajimi spectrum, under a trapezoid.",
    (
        _SEED,
        integer("sample", "Which sample of that seed", default=1, low=1, high=99_999_999),
        real(
            "peak",
            "Nominal peak, three standard deviations",
            "g",
            default=_PROCESS.peak_g,
            positive=True,
            high=10,
        ),
        real("duration", "Duration", "s", default=_PROCESS.duration, positive=True, high=1000),
        real(
            "ground_frequency",
            "Frequency of the ground",
            "rad/s",
            default=_PROCESS.ground_frequency,
            low=0.1,
            high=1000,
        ),
        real(
            "ground_damping",
            "Damping of the ground, as a fraction of critical",
            default=_PROCESS.ground_damping,
            low=0.05,
            high=2,
        ),
        real("cutoff", "Highest frequency", "Hz", default=_PROCESS.cutoff_hz, positive=True),
        real("dt", "Time step", "s", default=_PROCESS.dt, **_STEP_RANGE),
        real(
            "rise_end",
            "Share of the duration at which the rise ends",
            default=_PROCESS.rise_end,
            low=0,
            high=1,
        ),
        real(
            "decay_start",
            "Share of the duration at which the decay starts",
            default=_PROCESS.decay_start,
            low=0,
            high=1,
        ),
    ),
    terminal="KANAI_TAJIMI",
    optional=True,
)
WAVE = CardType(
    "WAVE",
    "A generated motion fitted to the Japanese design spectrum, under a Jennings envelope.",
    (
        text("wave", "Which envelope", choices={"S": "short (Wave-S)", "L": "long (Wave-L)"}),
        _SEED,
        real("rise_end", "End of the rise", "s", default=None, blank="3 or 5", positive=True),
        real(
            "decay_start", "Start of the decay", "s", default=None, blank="12 or 35", positive=True
        ),
        real(
            "duration",
            "Duration",
            "s",
            default=None,
            blank="25 or 120",
            low=SHORTEST_WAVE,
            high=LONGEST_WAVE,
        ),
    ),
    optional=True,
)
MOTION_SCALE = CardType(
    "SCALE",
    "Scales the motion above by a factor or to a peak, not both.",
    (
        real(
            "factor",
            "Factor; a negative one reverses the motion",
            default=None,
            blank="scale to the peak",
            low=-1e6,
            high=1e6,
        ),
        real(
            "peak",
            "Size of the peak",
            "g",
            default=None,
            blank="scale by the factor",
            positive=True,
            high=10,
        ),
    ),
    terminal="MOTION_SCALE",
    optional=True,
)
MOTION_NAME = CardType(
    "MOTION NAME",
    "Names the motion above in the results.",
    (text("name", "The name"),),
    form="line",
    optional=True,
)
MOTION_CARDS = (
    RECORD,
    RECORD_OPTIONS,
    RECORD_FORMAT,
    KANAI_TAJIMI,
    WAVE,
    MOTION_SCALE,
    MOTION_NAME,
)


def build_motion(group: Group, stream: LineStream) -> GroundMotion | None:
    """The motion of a `motion` group, in g. Faults go to the stream, and the result is None."""
    card = group.children[0]
    assert isinstance(card, Card)
    try:
        if card.type is RECORD:
            motion = _recorded(group, stream)
        else:
            motion = _wave(card, stream) if card.type is WAVE else _kanai_tajimi(card)
        if scale := group.optional("MOTION_SCALE"):
            card = scale
            motion = _scaled(motion, scale)
    except InputError as error:
        stream.diagnostics.extend(error.messages)
        return None
    except ModelError as error:
        stream.diagnostics.add(card.message(None, str(error)))
        return None
    named = group.optional("MOTION_NAME")
    return replace(motion, name=named["name"]) if named and named["name"] else motion


def _recorded(group: Group, stream: LineStream) -> GroundMotion:
    # A deck that names no record should not pay for loading the readers.
    from parser.records.reader import read_record

    card, given = group.card("RECORD"), group.optional("RECORD_OPTIONS")
    options, channel = RecordOptions(), None
    if given:
        options = RecordOptions(given["units"], given["dt"], None, given["skip"], given["count"])
        channel = given["channel"]
    if layout := group.optional("RECORD_FORMAT"):
        options = replace(options, format=layout["format"])
    if not card["file"]:
        raise InputError(card.message(None, "the line is blank; expected the name of a file"))
    try:
        record = read_record(stream.source.beside(card["file"]), options)
    except InputError as error:
        # A fault inside the file has its own place. The deck's says which card led there.
        raise InputError(
            *(card.message(None, f"{m.place}: {m.text}") for m in error.messages)
        ) from None
    stream.diagnostics.extend(record.remarks)
    count = len(record.channels)
    if (channel or 1) > count or (channel is None and count > 1):
        names = "; ".join(f"{n} {each.name}" for n, each in enumerate(record.channels, start=1))
        problem = f"expected the number of a channel on the RECORD OPTIONS card: {names}"
        raise InputError(
            given.message("channel", problem) if given else card.message(None, problem)
        )
    return record.channels[(channel or 1) - 1]


def _kanai_tajimi(card: Card) -> GroundMotion:
    same = ("duration", "ground_frequency", "ground_damping", "dt", "rise_end", "decay_start")
    process = KanaiTajimi(
        peak_g=card["peak"], cutoff_hz=card["cutoff"], **{name: card[name] for name in same}
    )
    return sample(process, card["seed"], card["sample"] - 1)


def _wave(card: Card, stream: LineStream) -> GroundMotion:
    from solver.motion.fitting import fitted_motion, poor_fit  # imports numba

    times = {name: card[name] for name in ("rise_end", "decay_start", "duration") if card[name]}
    motion = fitted_motion(replace(WAVES[card["wave"]].with_seed(card["seed"]), **times))
    if problem := poor_fit(motion):
        stream.diagnostics.add(card.message(None, problem, "warning"))
    return motion


def _scaled(motion: GroundMotion, card: Card) -> GroundMotion:
    factor, peak = card["factor"], card["peak"]
    if (factor is None) == (peak is None):
        raise InputError(card.message(None, "expected a factor or a peak, and not both"))
    if factor == 0:
        raise InputError(card.message("factor", "factor is 0; expected any other, or a blank"))
    return motion.scaled(factor) if peak is None else motion.scaled_to_peak(peak)
