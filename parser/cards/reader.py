"""Reads the cards of one job, in either dialect."""

from dataclasses import dataclass, replace

from parser.cards.card import Card, Entry, Group
from parser.cards.dialect import Dialect, Found
from parser.cards.grammar import CardOrder, Grammar
from parser.cards.stream import LineStream
from parser.errors import InputError


@dataclass(frozen=True)
class JobCards:
    tree: Group
    entries: list[Entry]
    faulty: bool
    """Whether some field had an error. Its value is None, and no model can be built."""


def read_cards(stream: LineStream, grammar: Grammar, dialect_type: type[Dialect]) -> JobCards:
    """Errors in fields are collected on the stream. An error of structure is raised."""
    order = CardOrder(grammar)
    dialect, faulty = dialect_type(stream, order), False
    try:
        while found := dialect.next_card():
            card = _read_card(found, dialect)
            faulty |= card.faulty
            dialect.entries.append(card)
            order.take(card, found.due)
    except InputError as error:
        raise InputError(*map(dialect.explained, error.messages), *dialect.later_faults()) from None
    return JobCards(order.finish(), dialect.entries, faulty)


def _read_card(found: Found, dialect: Dialect) -> Card:
    card_type, due = found.type, found.due
    if restate := dialect.order.grammar.restate:
        card_type = restate(card_type, dialect.order.latest)
    entries = due.remaining if due and due.set_by else card_type.per_card
    card, errors = dialect.read_fields(card_type, found.line, entries)
    if not errors:
        return card
    card.faulty = True
    if due and not found.is_named and dialect.may_be_another(card):
        # All that follows would then be misread.
        first = min(errors, key=lambda error: error.columns or (0, 0))
        raise InputError(replace(first, text=f"{first.text}. Due here was {due}"))
    dialect.stream.diagnostics.extend([dialect.explained(errors[0]), *errors[1:]])
    return card
