"""Which card comes next: the grammar gives the order, and earlier cards give the counts."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from parser.cards.card import Card, Group
from parser.cards.declaration import CardType, CountError, OptionalCount, Values
from parser.cards.grammar import END, Grammar
from parser.cards.stream import Line
from parser.errors import Message


@dataclass(slots=True, eq=False)
class Due:
    """The cards of one type that a count or the grammar still requires."""

    type: CardType
    remaining: int = 1
    set_by: Card | None = None
    last_line: int | None = None
    """The line number of the latest of these cards."""
    is_optional: bool = False
    """The cards may all be left out, provided that none has been read yet."""
    is_exact: bool = True
    """This is False once an error has hidden how many remain. Only a label then ends them."""

    def __str__(self) -> str:
        card = f"{'an' if self.type.label[0] in 'AEIOU' else 'a'} {self.type.label} card"
        if self.set_by is None or not self.set_by.type.fields:
            return card
        origin = f"the {self.set_by.type.label} card on line {self.set_by.line.number}"
        left = f", with {self.remaining} still to cover" if self.remaining > 1 else ""
        return f"{card} (called for by {origin}{left})"


class CardOrder:
    """Tracks one job's position in its grammar, and the counts that are still open."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._builder = grammar.start()
        self.choices = self._builder.choices()
        """The keys include the terminals that the grammar allows next."""
        self.latest: dict[str, Values] = {}
        """The values of the latest card of each terminal."""
        self.unmet: list[Due] = []
        """The counts that are still open, in the grammar's order."""
        self._counted: set[str] = set()
        self._newest_count_line = 0
        self.counts_hold = True
        """This is False from a faulty count until the reader is past the cards that it counts."""
        self._faulty_count_line = 0
        self.last_card: Card | None = None

    @property
    def may_end(self) -> bool:
        return END in self.choices and not self.unmet

    def allowed_terminals(self) -> list[str]:
        return [name for name in self.choices if name in self.grammar.by_terminal]

    def allowed(self) -> list[CardType]:
        return [card for card in self.grammar.cards if card.terminal in self.choices]

    def counted(self) -> Due | None:
        """The first open count that the grammar allows here."""
        for due in self.unmet:
            # A FRAME card does not come again until all that the last one called for has come.
            waits = due.last_line is not None and due.last_line <= self._newest_count_line
            if due.type.terminal in self.choices and not waits:
                return due
        return None

    def required(self) -> Due | None:
        """The card that the grammar requires here, unless a count governs it."""
        if END in self.choices:
            return None
        card = self._last_of(self.allowed_terminals())
        is_counted = card.terminal in self._counted and self.counts_hold
        return None if card.optional or is_counted else Due(card)

    def due(self) -> Due | None:
        due = self.counted()
        if due and due.set_by:
            # An optional card may have closed a frame or a story that still lacks cards.
            for inner in self.unmet:
                if inner is due:
                    break
                if inner.set_by and inner.set_by.line.number > due.set_by.line.number:
                    return due if inner.type.terminal in self.choices else inner
        return due or self.required() or next(iter(self.unmet), None)

    def open_count(self, card_type: CardType) -> Due | None:
        return next((due for due in self.unmet if due.type.terminal == card_type.terminal), None)

    def is_certain(self, due: Due) -> bool:
        """Whether this card must be next. After a faulty count, others may come before it."""
        return due.is_exact and (self.counts_hold or self._follows_faulty_count(due))

    def take(self, card: Card, due: Due | None) -> list[Message]:
        """Accept the card, and return any errors in its counts."""
        errors: list[Message] = []
        self._builder.feed(card)
        self.choices = self._builder.choices()
        self.last_card = card
        if due and due.set_by:
            if not (self.counts_hold or self._follows_faulty_count(due)):
                self.counts_hold = True  # The reader is past the cards of the faulty count.
            errors += self._reduce_count(due, card)
        self.latest[card.type.terminal] = card.valid_values
        if card.type.sets:
            errors += self._set_counts(card)
        return errors

    def close(self, due: Due) -> None:
        if due in self.unmet:
            self.unmet.remove(due)
        callers = [each.set_by.line.number for each in self.unmet if each.set_by]
        self._newest_count_line = max(callers, default=0)

    def pass_over(self, due: Due, line: Line) -> None:
        """Skip the cards that are due, and give the grammar a placeholder for them."""
        self.close(due)
        if due.type.terminal in self.choices and (due.is_exact or not due.last_line):
            card = Card(due.type, line, {}, [])
            card.mark_uncertain()
            self.take(card, None)

    def pass_to(self, terminal: str, line: Line) -> None:
        """Skip every card that must come before this terminal, which may be END."""
        while terminal not in self.choices:
            self.pass_over(Due(self._last_of(self._builder.accepts())), line)
        self.unmet = []

    def distrust_counts(self, line: Line) -> None:
        if self.counts_hold:
            self.counts_hold, self._faulty_count_line = False, line.number

    def make_counts_inexact(self) -> None:
        """Allow for skipped lines, which may have held some of the counted cards."""
        for due in self.unmet:
            if due.last_line or due is self.counted():
                due.is_exact = False

    def finish(self) -> Group:
        return self._builder.finish()

    def _follows_faulty_count(self, due: Due) -> bool:
        return due.set_by is not None and due.set_by.line.number >= self._faulty_count_line

    def _last_of(self, terminals: Iterable[str]) -> CardType:
        """Return the required card. It is the last choice, since the grammar cannot skip it."""
        terminal = max(terminals, key=self.grammar.ranks.__getitem__)
        return self.grammar.by_terminal[terminal]

    def _reduce_count(self, due: Due, card: Card) -> Iterator[Message]:
        covers, met = card.type.covers, 1
        if card.type.form == "list":
            met = len(card.punched)
        elif covers:
            met = card.valid_values.get(covers, int(due.remaining == 1))
        due.last_line, due.is_optional = card.line.number, False
        if met > due.remaining and due.is_exact:
            problem = f"N of {met} runs past the end; expected at most {due.remaining}"
            yield card.message(covers, problem)
            card.faulty_fields |= {covers}
        due.is_exact &= 0 < met <= due.remaining
        if due.is_exact or card.type.form == "list":
            due.remaining -= met
        if not due.remaining:
            self.close(due)

    def _set_counts(self, card: Card) -> Iterator[Message]:
        assert card.type.sets
        counts = None
        try:
            if not card.is_uncertain:
                counts = card.type.sets(self.latest[card.type.terminal], self.latest)
        except CountError as error:
            yield card.message(*error.args)
            card.faulty_fields |= {error.args[0]}
            self.latest[card.type.terminal] = card.valid_values
        except KeyError as error:  # The key is a missing card, or a field already reported.
            if error.args[0] in self.grammar.by_terminal:
                problem = f"expected the {error.args[0]} card before it, for its counts"
                yield card.message(None, problem)
        if counts is None:
            self.distrust_counts(card.line)
            return
        self._counted.update(counts)
        for terminal, number in counts.items():
            if number > 0:
                due = Due(self.grammar.by_terminal[terminal], number, card)
                due.is_optional = isinstance(number, OptionalCount)
                self.unmet.append(due)
                self._newest_count_line = card.line.number
        ranks = self.grammar.ranks
        self.unmet.sort(key=lambda due: ranks[due.type.terminal])
