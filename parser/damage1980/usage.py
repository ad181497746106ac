"""Checks on fields that only some jobs use."""

from collections.abc import Iterable, Iterator

from parser.cards.card import Card
from parser.cards.declaration import LARGEST
from parser.errors import Message


def sound(cards: Iterable[Card | None]) -> list[Card]:
    """The cards whose fields all read well. A faulty one has had its message."""
    return [card for card in cards if card and not card.faulty]


def required(card: Card, names: str, reason: str, may_be_zero: bool = False) -> Iterator[Message]:
    for name in names.split():
        value = card[name]
        if value is None or (value < 1 / LARGEST and not may_be_zero):
            found = "blank" if value is None else f"{value:g}"
            wanted = "a number, or 0," if may_be_zero else "a number above 0"
            text = f"{name.replace('_', ' ')} is {found}; expected {wanted} {reason}"
            yield card.message(name, text)


def unused(card: Card, names: str, reason: str) -> Iterator[Message]:
    for name in names.split():
        if card[name]:
            yield card.message(name, f"{name.replace('_', ' ')} is not used {reason}", "warning")
