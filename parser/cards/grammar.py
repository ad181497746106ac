"""A deck kind's cards, with the lark grammar that owns their order and nesting."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree
from lark.grammar import Symbol
from lark.lexer import Lexer
from lark.parsers.lalr_interactive_parser import InteractiveParser

from parser.cards.card import Card, Group
from parser.cards.declaration import CardType, CountError, OrNone, Values
from parser.cards.stream import Line
from parser.errors import Message

END = "$END"


@dataclass(frozen=True, eq=False)
class Grammar:
    path: Path
    """A `.lark` file that declares one terminal a card."""
    cards: tuple[CardType, ...]
    """The first is the one that a job starts with."""
    shared_rules: str = ""
    """Lark text added to the file's, for rules that several kinds of deck use."""
    restate: Callable[[CardType, Mapping[str, Values]], CardType] | None = None
    """Gives a card as earlier ones have changed it, as *UNITS changes ranges and defaults. It is
    given the values of the latest card of each terminal."""

    @cached_property
    def by_terminal(self) -> dict[str, CardType]:
        return {card.terminal: card for card in self.cards}

    @cached_property
    def labels(self) -> set[str]:
        return {card.label for card in self.cards}

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Each terminal's place, in the order in which the rules first come to it."""
        definitions = _compile(self.path, self.shared_rules).grammar.rule_defs
        bodies = {str(name): body for name, _, body, _ in definitions}
        ranks: dict[str, int] = {}

        def follow(name: str) -> None:
            if name in bodies:
                for symbol in bodies.pop(name).scan_values(lambda each: isinstance(each, Symbol)):
                    follow(symbol.name)
            elif name in self.by_terminal:
                ranks.setdefault(name, len(ranks))

        follow("start")
        return ranks

    def start(self) -> "Nesting":
        return Nesting(_compile(self.path, self.shared_rules).parse_interactive(""))


class Nesting:
    """Feeds lark one token a card, and gives back the cards in their groups."""

    def __init__(self, parser: InteractiveParser) -> None:
        self._parser = parser
        self._cards: list[Card] = []
        """Each token holds its card's index here."""

    def choices(self) -> dict[str, Any]:
        """Holds the terminals that may come next, and END where the job may end."""
        choices: dict[str, Any] = self._parser.choices()  # type: ignore[no-untyped-call]
        return choices

    def accepts(self) -> set[str]:
        """The same, but slow and exact: `choices` may hold a terminal of a similar rule."""
        terminals: set[str] = self._parser.accepts()  # type: ignore[no-untyped-call]
        return terminals

    def feed(self, card: Card) -> None:
        self._parser.feed_token(Token(card.type.terminal, str(len(self._cards))))
        self._cards.append(card)

    def finish(self) -> Group:
        return self._group(self._parser.feed_eof())  # type: ignore[no-untyped-call]

    def _group(self, tree: Tree[Token]) -> Group:
        children = [
            self._cards[int(child)] if isinstance(child, Token) else self._group(child)
            for child in tree.children
        ]
        return Group(str(tree.data), children)


class _NoLexer(Lexer):
    """Counts choose each card's terminal, so the reader feeds the tokens itself."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, *_: Any) -> Iterator[Token]:
        return iter(())


@cache
def _compile(path: Path, shared_rules: str) -> Lark:
    text = path.read_text(encoding="utf-8") + "\n" + shared_rules
    return Lark(text, parser="lalr", lexer=_NoLexer, maybe_placeholders=False)


# Which card comes next. The grammar alone gives the order; a count says how many of a kind.


@dataclass(slots=True, eq=False)
class Due:
    """Cards that must come: those that a count calls for, or one that the grammar requires."""

    type: CardType
    remaining: int = 1
    set_by: Card | None = None
    last_line: int | None = None
    """Where the latest of them was."""
    is_optional: bool = False
    """They may all be left out. It holds until the first of them has come."""
    is_exact: bool = True
    """False once a fault has hidden how many remain. Labels alone then tell where they end."""

    def __str__(self) -> str:
        card = f"{'an' if self.type.label[0] in 'AEIOU' else 'a'} {self.type.label} card"
        if self.set_by is None or not self.set_by.type.fields:
            return card
        origin = f"the {self.set_by.type.label} card on line {self.set_by.line.number}"
        left = f", with {self.remaining} still to cover" if self.remaining > 1 else ""
        return f"{card} (called for by {origin}{left})"


class CardOrder:
    """Follows one job through its grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._nesting = grammar.start()
        self.choices = self._nesting.choices()
        """Holds the terminals that the grammar allows next."""
        self.latest: dict[str, Values] = {}
        """The values of the latest card of each terminal."""
        self.unmet: list[Due] = []
        """The counts that are still open, in the grammar's order."""
        self._counted: set[str] = set()
        self._newest_count_line = 0
        self.counts_hold = True
        """False from a faulty count until the cards that it called for are past."""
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
        """The card that the grammar cannot do without here, if no count governs it."""
        if END in self.choices:
            return None
        card = self._last_of(self.allowed_terminals())
        is_counted = card.terminal in self._counted and self.counts_hold
        return None if card.optional or is_counted else Due(card)

    def due(self) -> Due | None:
        due = self.counted()
        if due and due.set_by:
            # An optional card may have closed a frame or a story that still lacks cards.
            for inner in self.unmet[: self.unmet.index(due)]:
                if inner.set_by and inner.set_by.line.number > due.set_by.line.number:
                    return due if inner.type.terminal in self.choices else inner
        return due or self.required() or next(iter(self.unmet), None)

    def open_count(self, card_type: CardType) -> Due | None:
        return next((due for due in self.unmet if due.type.terminal == card_type.terminal), None)

    def is_certain(self, due: Due) -> bool:
        """Whether this card must be next. After a faulty count, others may come before it."""
        return due.is_exact and (self.counts_hold or self._follows_faulty_count(due))

    def take(self, card: Card, due: Due | None) -> list[Message]:
        """Gives the errors in the card's counts."""
        errors: list[Message] = []
        self._nesting.feed(card)
        self.choices = self._nesting.choices()
        self.last_card = card
        if due and due.set_by:
            if not (self.counts_hold or self._follows_faulty_count(due)):
                self.counts_hold = True  # the cards of the faulty count are past
            errors += self._meet(due, card)
        self.latest[card.type.terminal] = card.sound_values
        if card.type.sets:
            errors += self._set_counts(card)
        return errors

    def close(self, due: Due) -> None:
        self.unmet = [each for each in self.unmet if each is not due]
        callers = [each.set_by.line.number for each in self.unmet if each.set_by]
        self._newest_count_line = max(callers, default=0)

    def pass_over(self, due: Due, line: Line) -> None:
        """Goes on without the cards that are due. A doubted card stands in for them."""
        self.close(due)
        if due.type.terminal in self.choices and (due.is_exact or not due.last_line):
            card = Card(due.type, line, {}, [])
            card.doubt()
            self.take(card, None)

    def pass_to(self, terminal: str, line: Line) -> None:
        """Passes over all that must come before this terminal, or before END."""
        while terminal not in self.choices:
            self.pass_over(Due(self._last_of(self._nesting.accepts())), line)
        self.unmet = []

    def distrust_counts(self, line: Line) -> None:
        if self.counts_hold:
            self.counts_hold, self._faulty_count_line = False, line.number

    def make_counts_inexact(self) -> None:
        """Lines that were not read may have met part of the counts in hand."""
        for due in self.unmet:
            if due.last_line or due is self.counted():
                due.is_exact = False

    def finish(self) -> Group:
        return self._nesting.finish()

    def _follows_faulty_count(self, due: Due) -> bool:
        return due.set_by is not None and due.set_by.line.number >= self._faulty_count_line

    def _last_of(self, terminals: Iterable[str]) -> CardType:
        """Nothing that follows a required card is allowed before it, so it is the last choice."""
        terminal = max(terminals, key=self.grammar.ranks.__getitem__)
        return self.grammar.by_terminal[terminal]

    def _meet(self, due: Due, card: Card) -> Iterator[Message]:
        covers, met = card.type.covers, 1
        if card.type.form == "list":
            met = len(card.punched)
        elif covers:
            met = card.sound_values.get(covers, int(due.remaining == 1))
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
            if not card.is_doubted:
                counts = card.type.sets(self.latest[card.type.terminal], self.latest)
        except CountError as error:
            yield card.message(*error.args)
            card.faulty_fields |= {error.args[0]}
            self.latest[card.type.terminal] = card.sound_values
        except KeyError as error:  # a missing card, or else a field that has had its error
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
                due.is_optional = isinstance(number, OrNone)
                self.unmet.append(due)
                self._newest_count_line = card.line.number
        ranks = self.grammar.ranks
        self.unmet.sort(key=lambda due: ranks[due.type.terminal])
