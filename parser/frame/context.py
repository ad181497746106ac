"""The state that the builders of a frame deck share, and helpers to look up and report."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from parser.cards.card import Card, Entry, Group
from parser.cards.declaration import CardType
from parser.cards.stream import LineStream
from parser.errors import AlreadyReportedError, InputError
from solver.errors import ModelError
from solver.frame.analyses import Excitation
from solver.frame.model import Frame, Node

Key = TypeVar("Key")
Built = TypeVar("Built")


class Defined(dict[Key, Built]):
    """The nodes, patterns or records of a deck.

    Looking up one that a faulty card may have defined raises AlreadyReportedError, so that it is
    not also reported as undefined.
    """

    def __init__(self) -> None:
        super().__init__()
        self.faulty: set[Key] = set()
        self.is_whole = True
        """This is False if errors hide which keys the deck meant to define."""

    def __contains__(self, key: object) -> bool:
        is_defined = super().__contains__(key)
        if not is_defined and (key in self.faulty or not self.is_whole):
            raise AlreadyReportedError
        return is_defined


@dataclass
class Context:
    tree: Group
    entries: list[Entry]
    stream: LineStream
    nodes: Defined[int, Node] = field(default_factory=Defined)
    records: Defined[str, Excitation] = field(default_factory=Defined)
    """The ground motions, by name in upper case."""
    valid_frame: Frame | None = None
    cache: dict[str, Any] = field(default_factory=dict)
    """Holds what several builders need, so that it is built and reported only once."""
    faults: int = 0
    _noted: set[str] = field(default_factory=set)

    @property
    def frame(self) -> Frame:
        """The frame. If it has errors, the check that asks for it is skipped."""
        if self.valid_frame is None:
            raise AlreadyReportedError
        return self.valid_frame

    def cards(self, rule: str, terminal: str) -> list[Card]:
        """Return the cards of one terminal from every block of one kind."""
        return [card for block in self.tree.groups(rule) for card in block.cards(terminal)]

    def error(self, card: Card, name: str | None, text: str) -> None:
        self.faults += 1
        with suppress(AlreadyReportedError):
            self.stream.diagnostics.add(card.message(name, text))

    def note(self, card: Card, name: str | None, text: str, warning: bool = False) -> None:
        """Add a note or a warning, but only at the first card that gives this text."""
        if text not in self._noted:
            self._noted.add(text)
            self.stream.diagnostics.add(card.message(name, text, "warning" if warning else "note"))

    @contextmanager
    def blaming(self, card: Card, name: str | None = None) -> Iterator[None]:
        """Collect an error raised in the block. A ModelError is reported at this card."""
        with self.stream.diagnostics.collecting():
            try:
                yield
            except ModelError as error:
                self.error(card, name, str(error))
            except InputError:
                self.faults += 1
                raise

    def once(self, key: str, build: Callable[[], Built | None]) -> Built:
        """Build a value on first use, so that its errors are reported only once."""
        if key not in self.cache:
            self.cache[key] = None
            self.cache[key] = build()
        built: Built | None = self.cache[key]
        if built is None:
            raise AlreadyReportedError
        return built

    @contextmanager
    def defining(
        self, table: Defined[str, Built], head: Card, blamed: Card | None = None
    ) -> Iterator[Callable[[Built], None]]:
        """Yield a function that stores a pattern or a record under the name on `head`."""

        def define(value: Built) -> None:
            name = head["name"].upper()
            if table.get(name) is not None:
                self.error(head, "name", f"the name {head['name']} is used twice")
            table[name] = value

        with self.blaming(blamed or head):
            yield define
        if "name" in head.faulty_fields:
            table.is_whole = False
        else:
            table.faulty.add(head["name"].upper())  # This matters only if the name is undefined.

    def numbered(
        self, group: Group, card_type: CardType, build: Callable[[Card], Built]
    ) -> Callable[[Card, str], Built]:
        """Build a group's cards of one type, and return a function that looks one up."""
        cards, what = group.cards(card_type.terminal), f"{card_type.label} card"
        return self.defined(what, cards, build, group)

    def defined(
        self,
        what: str,
        cards: Sequence[Card],
        build: Callable[[Card], Built],
        group: Group | None = None,
    ) -> Callable[[Card, str], Built]:
        """Do as `numbered` does, for any numbered cards of one group or of the whole deck."""
        built: Defined[int, Built] = Defined()
        built.is_whole = (group or self.tree).is_whole
        for card in cards:
            built.is_whole &= "number" not in card.faulty_fields
            with self.blaming(card):
                if card["number"] in built.faulty:
                    built.is_whole = False  # The card was probably meant to have another number.
                    raise card.fault("number", f"{what} {card['number']} is defined twice")
                built.faulty.add(card["number"])  # This matters only if the build fails.
                built[card["number"]] = build(card)

        def find(card: Card, name: str) -> Built:
            if is_undefined(card[name], built):
                known = ", ".join(map(str, sorted(built)[:20])) or "none"
                owner = "this group" if group else "the deck"
                raise card.fault(name, f"there is no {what} {card[name]}; {owner} has {known}")
            return built[card[name]]

        return find


def is_undefined(key: object, known: Collection[Any]) -> bool:
    """Whether the caller should report the key. A `Defined` has each key reported only once."""
    if key in known:
        return False
    if isinstance(known, Defined):
        known.faulty.add(key)
    return True


def named(card: Card, table: Mapping[str, Built], what: str) -> Built:
    if is_undefined(card["name"].upper(), table):
        known = ", ".join(table) or "none"
        raise card.fault("name", f"there is no {what} {card['name']}; the deck has {known}")
    return table[card["name"].upper()]


def existing(card: Card, name: str, known: Collection[int], what: str) -> int:
    number: int = card[name]
    if is_undefined(number, known):
        raise card.fault(name, f"there is no {what} {number}")
    return number


def numbers_in_run(card: Card, known: Collection[int], what: str) -> list[int]:
    """Return the numbers that a card's first, last and step fields select."""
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
    missing = next((number for number in numbers if is_undefined(number, known)), None)
    if missing is not None:
        raise card.fault("step", f"the run comes to {what} {missing}, and there is none")
    return list(numbers)


def only(context: Context, rule: str, card_type: CardType) -> Card | None:
    """Return the deck's one card of this type, if any. A second one is an error."""
    found = context.cards(rule, card_type.terminal)
    if len(found) > 1:
        raise found[1].fault(None, f"line {found[0].line.number} has one already; expected one")
    return found[0] if found else None


def merged_values(context: Context, rule: str, card_types: Sequence[CardType]) -> dict[str, Any]:
    given = (only(context, rule, card_type) for card_type in card_types)
    return {name: value for card in given if card for name, value in card.values.items()}


def heads(context: Context, *rules: str) -> list[Card]:
    """Return the `*NAME` card of each block of these kinds."""
    firsts = (block.children[0] for rule in rules for block in context.tree.groups(rule))
    return [card for card in firsts if isinstance(card, Card)]
