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
from parser.records.motions import kanai_tajimi_motions, recorded_motion, scaled_motion, wave_motion
from solver.errors import ModelError
from solver.motion.kanai_tajimi import KanaiTajimi
from solver.motion.model import LONGEST_STEP, MAX_POINTS, SHORTEST_STEP, GroundMotion
from solver.motion.waves import LONGEST_WAVE, SHORTEST_WAVE
from solver.units import IN_G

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
    "The FORTRAN FORMAT of a file of card images, or how to read columns that have no times.",
    (text("format", "Such as (8F10.5); (*) to read across; SIDE BY SIDE for a channel a column"),),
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
            details = map(group.optional, ("RECORD_OPTIONS", "RECORD_FORMAT"))
            motion = recorded_motion(stream, card, *details)
        elif card.type is WAVE:
            motion = wave_motion(card, stream)
        else:
            (motion,) = kanai_tajimi_motions(card)
        if scale := group.optional("MOTION_SCALE"):
            card = scale
            if scale["factor"] is None and scale["peak"] is None:
                raise InputError(scale.message(None, "expected a factor or a peak"))
            motion = scaled_motion(motion, scale)
    except InputError as error:
        stream.diagnostics.extend(error.messages)
        return None
    except ModelError as error:
        stream.diagnostics.add(card.message(None, str(error)))
        return None
    named = group.optional("MOTION_NAME")
    return replace(motion, name=named["name"]) if named and named["name"] else motion
