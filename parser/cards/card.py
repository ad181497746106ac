"""Cards as they were read, with their comments and positions, before a model is built."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from parser.cards.declaration import CardType, Values
from parser.cards.stream import Line
from parser.errors import AlreadyReportedError, Columns, InputError, Message, Severity


@dataclass(slots=True)
class Card:
    type: CardType
    line: Line
    parsed: Values
    """The values by field name, with defaults. A list card has a list; a faulty field, None."""
    punched: list[Any]
    """The values in column order, with None for a blank field."""
    spans: list[Columns] | None = None
    """The columns of each field, if the card is comma-separated."""
    faulty_fields: frozenset[str] = frozenset()
    """Reading one of these raises AlreadyReportedError, so that it gets only one message."""
    is_uncertain: bool = False
    """The card is a placeholder, or may be of another type, so no message is given about it."""
    precedes_unread: bool = False
    """Lines after this card were skipped, because their type could not be determined."""

    def __getitem__(self, name: str) -> Any:
        if name in self.faulty_fields:
            raise AlreadyReportedError
        return self.parsed[name]

    @property
    def values(self) -> Values:
        if self.faulty_fields:
            raise AlreadyReportedError
        return self.parsed

    @property
    def valid_values(self) -> Values:
        if not self.faulty_fields:
            return self.parsed
        return {name: self[name] for name in self.parsed.keys() - self.faulty_fields}

    def mark_faulty(self) -> None:
        """Distrust every field, as when the card may be shifted."""
        self.faulty_fields = frozenset(self.type.by_name)

    def mark_uncertain(self) -> None:
        self.mark_faulty()
        self.is_uncertain = True

    def columns(self, name: str, entry: int = 0) -> Columns:
        at = self.type.fields.index(self.type.by_name[name]) + entry
        if self.spans is None:
            return self.type.slots[at].columns
        past_end = len(self.line.text) + 1
        first, last = self.spans[at] if at < len(self.spans) else (past_end, past_end)
        return first, max(first, last)  # An empty field is marked at its comma.

    def message(
        self, name: str | None, text: str, severity: Severity = "error", entry: int = 0
    ) -> Message:
        """Make a message about a field or a list entry, or about the card if `name` is None."""
        if self.is_uncertain:
            raise AlreadyReportedError
        columns = None if name is None else self.columns(name, entry)
        return self.line.message(f"{self.type.label} card: {text}", columns, severity)

    def fault(self, name: str | None, text: str) -> InputError:
        """Make the exception for an error that stops the current check."""
        return InputError(self.message(name, text))


@dataclass(slots=True)
class Verbatim:
    """A comment or a label, which formatting keeps as `text`."""

    line: Line
    text: str


Entry = Card | Verbatim


class Group:
    """The cards under one rule of a grammar."""

    def __init__(self, rule: str, children: list["Card | Group"]) -> None:
        self.rule, self.children = rule, children
        self.is_whole = True
        """This is False if lines were skipped, so a card that seems missing may be among them."""
        self._cards: dict[str, list[Card]] = defaultdict(list)
        self._groups: dict[str, list[Group]] = defaultdict(list)
        for child in children:
            if isinstance(child, Card):
                self._cards[child.type.terminal].append(child)
                self.is_whole &= not child.precedes_unread
            else:
                self._groups[child.rule].append(child)
                self.is_whole &= child.is_whole

    @cached_property
    def text(self) -> str:
        return "\n".join([c.line.text if isinstance(c, Card) else c.text for c in self.children])

    def cards(self, terminal: str) -> list[Card]:
        return list(self._cards[terminal])

    def card(self, terminal: str) -> Card:
        return self._cards[terminal][0]

    def optional(self, terminal: str) -> Card | None:
        cards = self._cards[terminal]
        return cards[0] if cards else None

    def groups(self, rule: str) -> list["Group"]:
        return list(self._groups[rule])
