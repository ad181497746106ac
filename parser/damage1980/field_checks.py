"""Checks on fields that only some jobs use."""

from collections.abc import Iterable, Iterator

from parser.cards.card import Card, Group
from parser.cards.declaration import LARGEST
from parser.errors import Message


def has_storm(job: Group) -> bool:
    """Whether the CONTROL card asks for a wind or a tornado, and the job has its card."""
    control = job.card("CONTROL")
    storms = (name for name in ("wind", "tornado") if control[name])
    return any(not card.is_uncertain for name in storms for card in job.cards(name.upper()))


def valid(cards: Iterable[Card]) -> list[Card]:
    """Leave out the cards with a faulty field, whose errors are already reported."""
    return [card for card in cards if not card.faulty_fields]


def required(card: Card, names: str, reason: str, may_be_zero: bool = False) -> Iterator[Message]:
    for name in (each for each in names.split() if each not in card.faulty_fields):
        value = card[name]
        if value is None or (value < 1 / LARGEST and not may_be_zero):
            found = "blank" if value is None else f"{value:g}"
            wanted = "a number, or 0," if may_be_zero else "a number above 0"
            text = f"{name.replace('_', ' ')} is {found}; expected {wanted} {reason}"
            yield card.message(name, text)


def unused(card: Card, names: str, reason: str) -> Iterator[Message]:
    for name in names.split():
        if card.valid_values.get(name):
            yield card.message(name, f"{name.replace('_', ' ')} is not used {reason}", "warning")
