"""The lossless layer under a model: cards as they were read, with comments and positions."""

from dataclasses import dataclass
from typing import Any

from parser.cards.declaration import CardType, Values
from parser.cards.stream import Line
from parser.errors import Columns, InputError, Message, Severity


@dataclass(slots=True)
class Card:
    type: CardType
    line: Line
    values: Values
    """By field name, with defaults filled in; a list card has a list. A faulty field is None."""
    punched: list[Any]
    """By place on the card, with None where it is blank."""
    spans: list[Columns] | None = None
    """Where the fields stand, if commas put them elsewhere than declared."""
    faulty: bool = False

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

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


class Group:
    """The cards under one rule of a grammar."""

    __slots__ = ("_images", "_named", "children", "rule")

    def __init__(self, rule: str, children: list["Card | Group"]) -> None:
        self.rule, self.children = rule, children
        self._named: dict[str, list[Any]] = {}
        self._images: tuple[str, ...] = ()

    def cards(self, terminal: str) -> list[Card]:
        if not self._named:
            for child in self.children:
                name = child.type.terminal if isinstance(child, Card) else child.rule
                self._named.setdefault(name, []).append(child)
        return self._named.get(terminal, [])[:]

    def images(self) -> tuple[str, ...]:
        """The text of every card under it."""
        if not self._images:
            texts: list[str] = []
            for child in self.children:
                texts += (child.line.text,) if isinstance(child, Card) else child.images()
            self._images = tuple(texts)
        return self._images

    def card(self, terminal: str) -> Card:
        return self.cards(terminal)[0]

    def optional(self, terminal: str) -> Card | None:
        return next(iter(self.cards(terminal)), None)

    def groups(self, rule: str) -> list["Group"]:
        return self.cards(rule)  # type: ignore[return-value]
