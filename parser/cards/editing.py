"""A deck of any kind whose cards can be changed, added and removed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Any

from parser.cards.card import Card, Entry, Verbatim
from parser.cards.declaration import CardType, Values
from parser.cards.reader import label_of
from parser.cards.repunch import repunched
from parser.cards.saved_lines import SavedLine, SavedLines
from parser.cards.stream import Line, LineStream
from parser.cards.syntax import Syntax
from parser.cards.writer import needs_label, refusal
from parser.deck import Job, ParsedDeck, read_deck, syntax_for
from parser.errors import InputError, InputTypeError, Message, printable
from parser.source import Source


class UnknownFieldError(InputError, KeyError):
    """This is also a KeyError, because a card is a mapping."""


@dataclass(eq=False)
class JobInDeck:
    number: int
    syntax: Syntax
    saved: SavedLines
    cards: list["DeckCard"] = field(default_factory=list)
    last_appended: tuple[str, int] | None = None
    """The terminal and index of the card added last, so that adding many takes linear time."""

    def restated(self, declared: CardType, place: int) -> CardType:
        """Return the type with its ranges and defaults in the units in force at this index."""
        restate = self.syntax.grammar.restate
        if restate is None:
            return declared
        return restate(
            declared, {each.type.terminal: each.card.values for each in self.cards[:place]}
        )

    def refresh(self, changed: "DeckCard | None" = None) -> None:
        """Convert the cards' types to the current units, and add any labels now needed."""
        grammar, previous = self.syntax.grammar, None
        if not grammar.cards[0].free_field:
            return  # A frame deck has no labels, and none of its cards changes another.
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
                each.label = self.saved.new_line(f"*{card_type.label}")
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
        """The card's name, as `damage cards` lists it."""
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
            self.owner.refresh(self)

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
            self.card = replace(self.card, type=card_type, parsed=values)

    def _require_fields(self, *names: str) -> None:
        for name in names:
            if name not in self.type.by_name:
                messages = refusal(self.type, self.type.no_such_field(name)).messages
                raise UnknownFieldError(*messages)


class EditableDeck:
    """Opening reads only the cards. `parsed` runs the cross-checks and opens named files."""

    def __init__(self, source: Source, damage_syntax: Syntax | None = None) -> None:
        self.source, self._damage_syntax = source, damage_syntax
        jobs = read_deck(source, damage_syntax, cards_only=True).jobs
        self._saved = SavedLines(LineStream(source))
        self._jobs = [self._editable(number, job) for number, job in enumerate(jobs)]

    @property
    def cards(self) -> list[DeckCard]:
        return [card for job in self._jobs for card in job.cards]

    def find(self, name: str, /, job: int | None = None) -> list[DeckCard]:
        """The cards of this name, in the whole deck or in one job, counted from 0."""
        jobs = self._jobs if job is None else [self._job(job)]
        terminals = {card_type.terminal for card_type in self._types_named(name, jobs)}
        return [card for each in jobs for card in each.cards if card.type.terminal in terminals]

    def add(
        self,
        name: str,
        /,
        *,
        after: DeckCard | None = None,
        before: DeckCard | None = None,
        job: int | None = None,
        comment: str | None = None,
        **values: Any,
    ) -> DeckCard:
        """Add a card beside a given one, or else at the last place that its job allows.

        A count on another card is not changed. `comment` goes on `!` lines above the card.
        """
        owner, place, declared = self._place(name, after, before, job)
        card_type = owner.restated(declared, place)
        label = self._saved.new_line(f"*{card_type.label}") if card_type.has_label_line else None
        blank = Card(card_type, Line(self.source.name, 0, ""), {}, [])
        card = DeckCard(owner, blank, self._saved.new_line(""), label)
        card.punch(values)
        comments = [
            self._saved.new_line(_as_comment(line)) for line in (comment or "").splitlines()
        ]
        lines = self._saved.lines
        if place:
            at = lines.index(owner.cards[place - 1].line) + 1
        else:
            at = lines.index(owner.cards[0].first_line)
        self._saved.insert(at, [*comments, *filter(None, [label]), card.line])
        owner.cards.insert(place, card)
        owner.last_appended = (card_type.terminal, place) if after is before is None else None
        owner.refresh()
        return card

    def remove(self, card: DeckCard, /, *, comments: bool = False) -> None:
        """Remove a card and its label, or the whole block that a frame's `*NAME` card opens.

        With `comments`, the comments just above it and among its lines are removed too.
        """
        owner, place = self._owner_and_place(card)
        if not place:
            raise refusal(card.type, "it starts its job; expected any other card to remove")
        cards = [card]
        if card.type.is_separator:
            cards += takewhile(lambda each: not each.type.is_separator, owner.cards[place + 1 :])
        lines = self._saved.lines
        first, last = lines.index(card.first_line), lines.index(cards[-1].line)
        earliest = lines.index(owner.cards[place - 1].line) + 1
        while comments and first > earliest and lines[first - 1].image.lstrip().startswith("!"):
            first -= 1
        own = {line for each in cards for line in (each.label, each.line)}
        span = lines[first : last + 1]
        lines[first : last + 1] = [] if comments else [line for line in span if line not in own]
        del owner.cards[place : place + len(cards)]
        owner.last_appended = None
        for each in cards:
            each.is_removed = True
        owner.refresh()

    def text(self) -> str:
        """Return the deck's text. Unchanged lines are exactly as read, line endings included."""
        return self._saved.text()

    def parsed(self, cards_only: bool = False) -> ParsedDeck:
        """Reads the deck as it stands, as any file is read. Raises InputError."""
        parsed = read_deck(self._current_source(), self._damage_syntax, cards_only=cards_only)
        read = (each for job in parsed.jobs for each in job.entries if isinstance(each, Card))
        with_fields = (each for each in read if each.type.fields), filter(len, self.cards)
        for found, meant in zip(*with_fields, strict=False):
            # In a deck without labels, a missing card makes the next one be read as that type.
            if found.type.terminal != meant.type.terminal:
                problem = (
                    f"this {meant.name} card would be read as {found.type.label}; "
                    "expected counts that agree with the cards"
                )
                raise InputError(found.line.message(problem))
        return parsed

    def _current_source(self) -> Source:
        source, decoded = replace(self.source, data=self._saved.data()), self._saved.decoded
        if decoded.note and source.data != self.source.data:
            return replace(source, encoding=decoded.encoding)  # Detecting it again might differ.
        return source

    def _editable(self, number: int, job: Job) -> JobInDeck:
        syntax = syntax_for(job.program, self._damage_syntax)
        owner, lines = JobInDeck(number, syntax, self._saved), self._saved.lines
        for card, label in _cards_and_labels(job.entries):
            label_line = lines[label.number - 1] if label else None
            owner.cards.append(DeckCard(owner, card, lines[card.line.number - 1], label_line))
        return owner

    def _job(self, number: int) -> JobInDeck:
        if not isinstance(number, int) or not -len(self._jobs) <= number < len(self._jobs):
            raise self._refusal(f"there is no job {number!r}; expected 0 to {len(self._jobs) - 1}")
        return self._jobs[number]

    def _types_named(self, name: str, jobs: Sequence[JobInDeck]) -> list[CardType]:
        syntaxes = {job.syntax.program: job.syntax for job in jobs}
        known = [card_type for syntax in syntaxes.values() for card_type in syntax.cards]
        if named := [card_type for card_type in known if card_type.is_named(str(name))]:
            return named
        labels = ", ".join(dict.fromkeys(card_type.label for card_type in known))
        raise self._refusal(f"there is no card {name!r}; expected one of {labels}")

    def _owner_and_place(self, card: DeckCard) -> tuple[JobInDeck, int]:
        if not isinstance(card, DeckCard):
            problem = f"expected one card, such as find(NAME)[0], not a {type(card).__name__}"
            raise InputTypeError(Message(self.source.name, problem))
        if card.is_removed or card.owner.saved is not self._saved:
            raise self._refusal(f"that {card.name} card is not in the deck; expected one that is")
        return card.owner, next(at for at, each in enumerate(card.owner.cards) if each is card)

    def _place(
        self, name: str, after: DeckCard | None, before: DeckCard | None, job: int | None
    ) -> tuple[JobInDeck, int, CardType]:
        """Return the job, the index among its cards, and the type of a new card."""
        given = [each for each in (after, before, job) if each is not None]
        if len(given) > 1 or (not given and len(self._jobs) > 1):
            raise self._refusal(f"where does {name} go? Expected one of after=, before= and job=")
        neighbour, wanted = before if after is None else after, None
        if neighbour is None:
            owner = self._job(job or 0)
        else:
            owner, wanted = self._owner_and_place(neighbour)
            if after is not None:
                wanted += 1
        types = self._types_named(name, [owner])
        if wanted is not None and len(types) == 1:
            return owner, wanted, types[0]
        if wanted is None and owner.last_appended and len(types) == 1:
            terminal, place = owner.last_appended
            if terminal == types[0].terminal and not types[0].is_separator:
                return owner, place + 1, types[0]
        places = [each for each in _places_allowed(owner, types) if wanted in (None, each[0])]
        if not places:
            problem = f"the job has no place for {types[0].label} as it stands"
            raise self._refusal(f"{problem}; expected first the cards that lead to it")
        present = {card.type.terminal for card in owner.cards}
        return owner, *max(places, key=lambda each: (each[1].terminal in present, each[0]))

    def _refusal(self, problem: str) -> InputError:
        return InputError(Message(self.source.name, problem))


def _as_comment(line: str) -> str:
    return printable(line if line.startswith("!") else f"! {line}")


def _cards_and_labels(entries: Sequence[Entry]) -> Iterator[tuple[Card, Line | None]]:
    label = None
    for entry in entries:
        if not isinstance(entry, Verbatim):
            yield entry, label
            label = None
        elif label_of(entry.text) is not None:
            label = entry.line


def _places_allowed(job: JobInDeck, types: list[CardType]) -> Iterator[tuple[int, CardType]]:
    """Yield each index at which these types may stand, up to the first misplaced card."""
    builder = job.syntax.grammar.start()
    for place, card in enumerate([*job.cards, None]):
        choices = builder.choices()
        yield from ((place, each) for each in types if each.terminal in choices)
        if card is None or card.type.terminal not in choices:
            return
        builder.feed(card.card)
