"""One card of an editable deck: a mapping from field names to values."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from parser.cards.card import Card
from parser.cards.declaration import CardType, Values
from parser.cards.writer import needs_label, refusal
from parser.editing.lines import SavedLine, SavedLines
from parser.editing.repunch import repunched
from parser.errors import InputError
from parser.syntax import Syntax


class UnknownFieldError(InputError, KeyError):
    """A KeyError too, as any mapping raises."""


@dataclass(eq=False)
class JobInDeck:
    number: int
    syntax: Syntax
    saved: SavedLines
    cards: list["DeckCard"] = field(default_factory=list)
    last_appended: tuple[str, int] | None = None
    """The terminal and index of the latest new card, so that a run of them needs no search."""

    def restated(self, declared: CardType, place: int) -> CardType:
        """The card's type as the cards before this place leave it: in the job's own units."""
        restate = self.syntax.grammar.restate
        if restate is None:
            return declared
        return restate(
            declared, {each.type.terminal: each.card.values for each in self.cards[:place]}
        )

    def settle(self, changed: "DeckCard | None" = None) -> None:
        """After a change, restates the cards, and labels each that can no longer go bare."""
        grammar, previous = self.syntax.grammar, None
        if not grammar.cards[0].free_field:
            return  # a frame deck has no labels, and no card that changes another
        latest: dict[str, Values] = {}
        for each in self.cards:
            if grammar.restate:
                each.restate(grammar.restate(grammar.by_terminal[each.type.terminal], latest))
                latest[each.type.terminal] = each.card.values
            card_type = each.type
            continues = card_type.repeats and previous == card_type.terminal
            is_odd_title = each is changed and needs_label(each.line.image.lstrip())
            is_bare = card_type.has_label_line and each.label is None
            if is_bare and ((card_type.optional and not continues) or is_odd_title):
                each.label = self.saved.made(f"*{card_type.label}")
                self.saved.insert(self.saved.lines.index(each.line), [each.label])
            previous = card_type.terminal


class DeckCard(Mapping[str, Any]):
    """`card["magnitude"] = 7` punches that field, and leaves the rest of the deck alone.

    A blank field gives its default, and None blanks one. A list card gives a tuple.
    """

    def __init__(self, job: JobInDeck, card: Card, line: SavedLine, label: SavedLine | None):
        self.owner, self.card, self.line, self.label = job, card, line, label
        self.is_removed = False

    @property
    def name(self) -> str:
        """As `damage cards` has it."""
        return self.type.label

    @property
    def job(self) -> int:
        """The index of its job in the deck, from 0, as in the results."""
        return self.owner.number

    @property
    def type(self) -> CardType:
        return self.card.type

    @property
    def first_line(self) -> SavedLine:
        return self.label or self.line

    def __getitem__(self, name: str) -> Any:
        self._require_fields(name)
        value = self.card[name]
        if not isinstance(value, list):
            return value
        count = max((at + 1 for at, entry in enumerate(value) if entry is not None), default=0)
        return tuple(value[:count])

    def __setitem__(self, name: str, value: Any) -> None:
        self.update({name: value})

    def __iter__(self) -> Iterator[str]:
        return iter(self.type.by_name)

    def __len__(self) -> int:
        return len(self.type.fields)

    def __repr__(self) -> str:
        return f"<{self.name} card {dict(self)}>"

    def update(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        """Sets several fields, all or none. Raises InputError for a value that it cannot hold."""
        if self.is_removed:
            raise refusal(self.type, "it has been removed; expected a card of the deck")
        if changes := {**(values or {}), **more}:
            self.punch(changes)
            self.owner.settle(self)

    def punch(self, changes: Mapping[str, Any]) -> None:
        self._require_fields(*changes)
        syntax, saved = self.owner.syntax, self.owner.saved
        card, image = repunched(self.card, self.line.image, changes, syntax, saved.decoded.padded)
        saved.rewrite(self.line, image, self.line.tag)
        self.card = card

    def restate(self, card_type: CardType) -> None:
        if card_type is not self.type and card_type.form == "fields":
            pairs = zip(card_type.fields, self.card.punched, strict=True)
            values = {each.name: each.default if value is None else value for each, value in pairs}
            self.card = replace(self.card, type=card_type, values=values)

    def _require_fields(self, *names: str) -> None:
        for name in names:
            if name not in self.type.by_name:
                messages = refusal(self.type, self.type.no_such_field(name)).messages
                raise UnknownFieldError(*messages)
