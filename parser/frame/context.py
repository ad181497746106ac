"""What the builders of a frame deck share: its cards, and ways to say which one is at fault."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from parser.cards.card import Card, Entry, Group
from parser.cards.declaration import CardType
from parser.cards.stream import LineStream
from parser.errors import MAX_ERRORS, InputError
from solver.errors import ModelError
from solver.frame.analyses import Excitation

Built = TypeVar("Built")


@dataclass
class Context:
    tree: Group
    entries: list[Entry]
    stream: LineStream
    records: dict[str, Excitation] = field(default_factory=dict)
    """By name in upper case."""
    cache: dict[str, Any] = field(default_factory=dict)
    """For an extension to keep what its element type and its blocks both need."""
    faults: int = 0
    _said: set[str] = field(default_factory=set)

    def cards(self, rule: str, terminal: str) -> list[Card]:
        """Those of every block of one kind."""
        return [card for block in self.tree.groups(rule) for card in block.cards(terminal)]

    def error(self, card: Card, name: str | None, text: str) -> None:
        self.faults += 1
        self.stream.diagnostics.add(card.message(name, text))

    def note(self, card: Card, name: str | None, text: str, warning: bool = False) -> None:
        """Said once, at the first card that calls for it."""
        if text not in self._said:
            self._said.add(text)
            self.stream.diagnostics.add(card.message(name, text, "warning" if warning else "note"))

    @contextmanager
    def blaming(self, card: Card, name: str | None = None) -> Iterator[None]:
        """Collect the fault that ends the block. A ModelError is put on this card."""
        diagnostics = self.stream.diagnostics
        try:
            yield
        except ModelError as error:
            self.error(card, name, str(error))
        except InputError as error:
            if len(diagnostics.errors) >= MAX_ERRORS:
                raise
            self.faults += 1
            diagnostics.extend(each for each in error.messages if each not in diagnostics.errors)

    def once(self, key: str, build: Callable[[], Built | None]) -> Built:
        """Built for the first that needs it. Its faults are told once."""
        if key not in self.cache:
            self.cache[key] = None
            self.cache[key] = build()
        built: Built | None = self.cache[key]
        if built is None:
            raise InputError
        return built

    def define(self, table: dict[str, Built], head: Card, value: Built) -> None:
        """Enter a pattern or a record under the name on its first card."""
        if head["name"].upper() in table:
            self.error(head, "name", f"the name {head['name']} is used twice")
        table[head["name"].upper()] = value

    def numbered(
        self, group: Group, card_type: CardType, build: Callable[[Card], Built]
    ) -> Callable[[Card, str], Built]:
        """Build the cards of one type. What is returned finds the one that a field names."""
        built: dict[int, Built] = {}
        numbers = set()
        for card in group.cards(card_type.terminal):
            with self.blaming(card):
                if card["number"] in numbers:
                    raise card.fault("number", f"{card['number']} is used twice")
                numbers.add(card["number"])
                built[card["number"]] = build(card)

        def find(card: Card, name: str) -> Built:
            if card[name] not in numbers:
                known = ", ".join(map(str, sorted(numbers)[:20])) or "none"
                problem = f"there is no {card_type.label} card {card[name]}; this group has {known}"
                raise card.fault(name, problem)
            if card[name] not in built:
                raise InputError  # its own card has been blamed
            return built[card[name]]

        return find


def named(card: Card, table: Mapping[str, Built], what: str) -> Built:
    if card["name"].upper() not in table:
        known = ", ".join(table) or "none"
        raise card.fault("name", f"there is no {what} {card['name']}; the deck has {known}")
    return table[card["name"].upper()]


def existing(card: Card, name: str, known: Collection[int], what: str) -> int:
    number: int = card[name]
    if number not in known:
        raise card.fault(name, f"there is no {what} {number}")
    return number


def numbers_in_run(card: Card, known: Collection[int], what: str) -> list[int]:
    """What a card's first, last and step stand for."""
    if not card["first"]:
        if card["last"] or card["step"]:
            raise card.fault("first", f"first is blank; expected the first {what} of the run")
        return list(known)
    first = existing(card, "first", known, what)
    last = existing(card, "last", known, what) if card["last"] else first
    if last < first:
        raise card.fault("last", f"the last {what} is before the first; expected {first} or more")
    if not card["step"]:
        return [first] if last == first else sorted(n for n in known if first <= n <= last)
    if (last - first) % card["step"]:
        raise card.fault("step", f"steps of {card['step']} from {first} pass over {last}")
    numbers = range(first, last + 1, card["step"])
    missing = next((number for number in numbers if number not in known), None)
    if missing is not None:
        raise card.fault("step", f"the run comes to {what} {missing}, and there is none")
    return list(numbers)


def only(context: Context, rule: str, card_type: CardType) -> Card | None:
    """The card of a type that a deck may have once."""
    found = context.cards(rule, card_type.terminal)
    if len(found) > 1:
        raise found[1].fault(None, f"line {found[0].line.number} has one already; expected one")
    return found[0] if found else None


def merged_values(context: Context, rule: str, card_types: Sequence[CardType]) -> dict[str, Any]:
    given = (only(context, rule, card_type) for card_type in card_types)
    return {name: value for card in given if card for name, value in card.values.items()}


def heads(context: Context, *rules: str) -> list[Card]:
    """The separators of these kinds of block."""
    firsts = (block.children[0] for rule in rules for block in context.tree.groups(rule))
    return [card for card in firsts if isinstance(card, Card)]
