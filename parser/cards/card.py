"""The lossless layer under a model: cards as they were read, with comments and positions."""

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
    """By field name, with defaults filled in; a list card has a list. A faulty field is None."""
    punched: list[Any]
    """By place on the card, with None where it is blank."""
    spans: list[Columns] | None = None
    """Where the fields stand, if commas put them elsewhere than declared."""
    faulty_fields: frozenset[str] = frozenset()
    """Reading one raises AlreadyReportedError, so no check can find a second fault in it."""
    is_doubted: bool = False
    """It stands in for a missing card, or may be one of another type. No message is about it."""
    precedes_unread: bool = False
    """Lines after it were passed over, since their type could not be told."""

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
    def sound_values(self) -> Values:
        if not self.faulty_fields:
            return self.parsed
        return {name: self[name] for name in self.parsed.keys() - self.faulty_fields}

    def spoil(self) -> None:
        """For a card that may be shifted, so that none of its fields can be trusted."""
        self.faulty_fields = frozenset(self.type.by_name)

    def doubt(self) -> None:
        self.spoil()
        self.is_doubted = True

    def columns(self, name: str, entry: int = 0) -> Columns:
        at = self.type.fields.index(self.type.by_name[name]) + entry
        if self.spans is None:
            return self.type.slots[at].columns
        past_end = len(self.line.text) + 1
        first, last = self.spans[at] if at < len(self.spans) else (past_end, past_end)
        return first, max(first, last)  # an empty field is marked at its comma

    def message(
        self, name: str | None, text: str, severity: Severity = "error", entry: int = 0
    ) -> Message:
        """A message about one field, one entry of a list, or with no name the whole card."""
        if self.is_doubted:
            raise AlreadyReportedError
        columns = None if name is None else self.columns(name, entry)
        return self.line.message(f"{self.type.label} card: {text}", columns, severity)

    def fault(self, name: str | None, text: str) -> InputError:
        """What to raise for an error that stops the work in hand."""
        return InputError(self.message(name, text))


@dataclass(slots=True)
class Verbatim:
    """A comment or a label, which formatting keeps as `text`."""

    line: Line
    text: str


Entry = Card | Verbatim


@dataclass(frozen=True)
class Group:
    """The cards under one rule of a grammar."""

    rule: str
    children: list["Card | Group"]

    def cards(self, terminal: str) -> list[Card]:
        return list(self._by_name.get(terminal, ()))

    @cached_property
    def _by_name(self) -> dict[str, list[Any]]:
        named: dict[str, list[Any]] = {}
        for child in self.children:
            name = child.type.terminal if isinstance(child, Card) else child.rule
            named.setdefault(name, []).append(child)
        return named

    @cached_property
    def is_whole(self) -> bool:
        """False if lines in it were passed over. What it seems to lack may be among them."""
        return all(
            not child.precedes_unread if isinstance(child, Card) else child.is_whole
            for child in self.children
        )

    @cached_property
    def text(self) -> str:
        return "\n".join(c.line.text if isinstance(c, Card) else c.text for c in self.children)

    def card(self, terminal: str) -> Card:
        return self.cards(terminal)[0]

    def optional(self, terminal: str) -> Card | None:
        return next(iter(self.cards(terminal)), None)

    def groups(self, rule: str) -> list["Group"]:
        return list(self._by_name.get(rule, ()))
