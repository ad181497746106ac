"""Cards to ground motions, in g, for every kind of deck.

The functions know a card by the names of its fields, so they serve cards in any columns.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

from parser.cards.card import Card
from parser.cards.stream import LineStream
from parser.errors import InputError
from parser.records.options import RecordOptions
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.motion.model import GroundMotion
from solver.motion.waves import WAVES

_SIDE_BY_SIDE = re.compile(r"\W*SIDE\W*BY\W*SIDE\W*", re.IGNORECASE)


def recorded_motion(stream: LineStream, named: Card, *details: Card | None) -> GroundMotion:
    """One channel of the `file` on a card. The others give `channel` and the RecordOptions."""
    from parser.records.reader import read_record  # slow to import, and most decks name no record

    cards = [named, *filter(None, details)]
    given = _values(*cards)
    if not named["file"]:
        raise InputError(named.message("file", "the name is blank; expected the name of a file"))
    with faults_led_from(named):
        record = read_record(stream.named_file(named["file"]), record_options(*cards))
    count, channel = len(record.channels), given.get("channel") or None
    if (channel or 1) > count or (channel is None and count > 1):
        names = "; ".join(f"{n} {each.name}" for n, each in enumerate(record.channels, start=1))
        problem = f"expected the number of a channel: {names}"
        if card := next((each for each in cards if "channel" in each.values), None):
            raise InputError(card.message("channel", problem))
        raise InputError(named.message("file", f"{problem} (its number goes on RECORD OPTIONS)"))
    chosen = (channel or 1) - 1
    stream.diagnostics.extend(record.only(chosen).messages)
    return record.channels[chosen]


@contextmanager
def faults_led_from(card: Card, field: str = "file") -> Iterator[None]:
    """A fault inside a file has its own place. The deck's says which card led there."""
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
    return KanaiTajimi(**_for(KanaiTajimi, given))


def kanai_tajimi_motions(card: Card, envelope: Card | None = None) -> list[GroundMotion]:
    """The one `sample` of the card's `seed`, or its first `samples`."""
    process, given = kanai_tajimi_process(card, envelope), _values(card)
    first = given.get("sample", 1) - 1
    return [sample(process, card["seed"], first + at) for at in range(given.get("samples", 1))]


def wave_motion(card: Card, stream: LineStream) -> GroundMotion:
    from solver.motion.fitting import fitted_motion, poor_fit  # imports numba

    given = _values(card)
    times = {name: given[name] for name in ("rise_end", "decay_start", "duration") if name in given}
    motion = fitted_motion(replace(WAVES[card["wave"]].with_seed(card["seed"]), **times))
    if problem := poor_fit(motion):
        stream.diagnostics.add(card.message(None, problem, "warning"))
    return motion


def scaled_motion(motion: GroundMotion, card: Card) -> GroundMotion:
    """By the card's `factor` or to its `peak`; unchanged where both are blank."""
    factor, peak = card["factor"], card["peak"]
    if factor is not None and peak is not None:
        raise InputError(
            card.message("peak", "a factor and a peak are both given; expected one, not both")
        )
    if factor == 0:
        raise InputError(card.message("factor", "factor is 0; expected any other, or a blank"))
    if peak is not None:
        return motion.scaled_to_peak(peak)
    return motion if factor is None else motion.scaled(factor)


def _values(*cards: Card | None) -> dict[str, Any]:
    pairs = (pair for card in cards if card for pair in card.values.items())
    return {name: value for name, value in pairs if value is not None}


def _for(kind: type, given: Mapping[str, Any]) -> dict[str, Any]:
    return {each.name: given[each.name] for each in fields(kind) if each.name in given}


def record_options(*cards: Card | None) -> RecordOptions:
    options = RecordOptions(**_for(RecordOptions, _values(*cards)))
    if _SIDE_BY_SIDE.fullmatch(options.format or ""):
        return replace(options, format=None, side_by_side=True)
    return options
