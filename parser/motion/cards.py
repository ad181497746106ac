"""The cards that name a ground motion, and the motions that they give, in g.

A deck's `Grammar` takes MOTION_CARDS among its cards and MOTION_RULES as its shared rules, and
may then use the rule `motion`. The functions find a field by its name, so they also serve the
frame deck's cards, which have other columns.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from parser.cards.card import Card, Group
from parser.cards.declaration import CardType, integer, real, text
from parser.cards.stream import LineStream
from parser.errors import InputError
from parser.records.options import RecordOptions
from solver.errors import ModelError
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.motion.model import LONGEST_STEP, MAX_POINTS, SHORTEST_STEP, GroundMotion
from solver.motion.waves import LONGEST_WAVE, SHORTEST_WAVE, WAVES
from solver.units import IN_G

_SIDE_BY_SIDE = re.compile(r"\W*SIDE\W*BY\W*SIDE\W*", re.IGNORECASE)
MOTION_RULES = Path(__file__).with_name("motion.lark").read_text(encoding="utf-8")

_PROCESS = KanaiTajimi()
_SEED = integer("seed", "Fixes the random phases", default=1, low=0, high=99_999_999)
_STEP_RANGE = {"low": SHORTEST_STEP, "high": LONGEST_STEP}

RECORD = CardType(
    "RECORD",
    "A recorded ground motion. The layout of its file is recognised by content.",
    (text("file", "The file, found beside the deck", columns=(1, 400), reads="file"),),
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
    """Build a `motion` group's motion, in g, or report an error and return None."""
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
                raise scale.fault(None, "expected a factor or a peak")
            motion = scaled_motion(motion, scale)
    except InputError as error:
        stream.diagnostics.extend(error.messages)
        return None
    except ModelError as error:
        stream.diagnostics.add(card.message(None, str(error)))
        return None
    named = group.optional("MOTION_NAME")
    return replace(motion, name=named["name"]) if named and named["name"] else motion


def recorded_motion(stream: LineStream, named: Card, *details: Card | None) -> GroundMotion:
    """Read one channel of the file on `named`. `details` give the channel and options."""
    from parser.records.reader import read_record  # The import is slow, and rarely needed.

    cards = [named, *filter(None, details)]
    given = _values(*cards)
    if not named["file"]:
        raise named.fault("file", "the name is blank; expected the name of a file")
    with errors_reported_at(named):
        record = read_record(stream.named_file(named["file"]), record_options(*cards))
    count, channel = len(record.channels), given.get("channel") or None
    if (channel or 1) > count or (channel is None and count > 1):
        names = "; ".join(f"{n} {each.name}" for n, each in enumerate(record.channels, start=1))
        problem = f"expected the number of a channel: {names}"
        if card := next((each for each in cards if "channel" in each.values), None):
            raise card.fault("channel", problem)
        raise named.fault("file", f"{problem} (its number goes on RECORD OPTIONS)")
    chosen = (channel or 1) - 1
    stream.diagnostics.extend(record.only(chosen).messages)
    return record.channels[chosen]


@contextmanager
def errors_reported_at(card: Card, field: str = "file") -> Iterator[None]:
    """Report errors inside a named file at the card that names it, with their own place."""
    try:
        yield
    except InputError as error:
        messages = (card.message(field, f"{m.place}: {m.text}") for m in error.messages)
        raise InputError(*messages) from None


def kanai_tajimi_process(*cards: Card | None) -> KanaiTajimi:
    given = _values(*cards)
    for short, full in (("peak", "peak_g"), ("cutoff", "cutoff_hz")):
        if short in given:
            given[full] = given[short]
    return KanaiTajimi(**_arguments_for(KanaiTajimi, given))


def kanai_tajimi_motions(card: Card, envelope: Card | None = None) -> list[GroundMotion]:
    """Generate the card's one `sample` of its `seed`, or its first `samples`."""
    process, given = kanai_tajimi_process(card, envelope), _values(card)
    first = given.get("sample", 1) - 1
    return [sample(process, card["seed"], first + at) for at in range(given.get("samples", 1))]


def wave_motion(card: Card, stream: LineStream) -> GroundMotion:
    from solver.motion.fitting import fitted_motion, poor_fit  # This imports numba, which is slow.

    given = _values(card)
    times = {name: given[name] for name in ("rise_end", "decay_start", "duration") if name in given}
    motion = fitted_motion(replace(WAVES[card["wave"]].with_seed(card["seed"]), **times))
    if problem := poor_fit(motion):
        stream.diagnostics.add(card.message(None, problem, "warning"))
    return motion


def scaled_motion(motion: GroundMotion, card: Card) -> GroundMotion:
    """Scale by the card's `factor` or to its `peak`. If both are blank, nothing changes."""
    factor, peak = card["factor"], card["peak"]
    if factor is not None and peak is not None:
        raise card.fault("peak", "a factor and a peak are both given; expected one, not both")
    if factor == 0:
        raise card.fault("factor", "factor is 0; expected any other, or a blank")
    if peak is not None:
        return motion.scaled_to_peak(peak)
    return motion if factor is None else motion.scaled(factor)


def _values(*cards: Card | None) -> dict[str, Any]:
    pairs = (pair for card in cards if card for pair in card.values.items())
    return {name: value for name, value in pairs if value is not None}


def _arguments_for(kind: type, given: Mapping[str, Any]) -> dict[str, Any]:
    return {each.name: given[each.name] for each in fields(kind) if each.name in given}


def record_options(*cards: Card | None) -> RecordOptions:
    options = RecordOptions(**_arguments_for(RecordOptions, _values(*cards)))
    if _SIDE_BY_SIDE.fullmatch(options.format or ""):
        return replace(options, format=None, side_by_side=True)
    return options
