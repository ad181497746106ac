"""A deck kind's cards, with the lark grammar that owns their order and nesting."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree
from lark.grammar import Symbol
from lark.lexer import Lexer
from lark.parsers.lalr_interactive_parser import InteractiveParser

from parser.cards.card import Card, Group
from parser.cards.declaration import REQUIRED, CardType, CountError, Values
from parser.errors import InputError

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


@dataclass(slots=True)
class Due:
    """Cards that must come: those that a count calls for, or one that the grammar requires."""

    type: CardType
    remaining: int = 1
    set_by: Card | None = None
    last_line: int | None = None
    """Where the latest of them was."""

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
        # Nothing that follows a required card is allowed before it, so it is the last choice.
        terminal = max(self.allowed_terminals(), key=self.grammar.ranks.__getitem__)
        card = self.grammar.by_terminal[terminal]
        return None if card.optional or terminal in self._counted else Due(card)

    def take(self, card: Card, due: Due | None) -> None:
        """Raises InputError where a fault on this card hides which cards follow it."""
        self._nesting.feed(card)
        self.choices = self._nesting.choices()
        self.latest[card.type.terminal] = _sound_values(card) if card.faulty else card.values
        if due and due.set_by:
            self._meet(due, card)
        if card.type.sets:
            self._set_counts(card)

    def finish(self) -> Group:
        return self._nesting.finish()

    def _meet(self, due: Due, card: Card) -> None:
        covers = card.type.covers
        met = len(card.punched) if card.type.form == "list" else card[covers] if covers else 1
        if met is None:
            raise InputError  # its field has been blamed
        if met > due.remaining:
            problem = f"N of {met} runs past the end; expected at most {due.remaining}"
            raise card.fault(covers, problem)
        due.remaining -= met
        due.last_line = card.line.number
        if not due.remaining:
            self.unmet = [each for each in self.unmet if each is not due]
            callers = [each.set_by.line.number for each in self.unmet if each.set_by]
            self._newest_count_line = max(callers, default=0)

    def _set_counts(self, card: Card) -> None:
        assert card.type.sets
        try:
            counts = card.type.sets(self.latest[card.type.terminal], self.latest)
        except CountError as error:
            raise card.fault(*error.args) from None
        except KeyError as error:
            if error.args[0] in self.grammar.by_terminal:
                problem = f"expected the {error.args[0]} card before it, for its counts"
                raise card.fault(None, problem) from None
            raise InputError from None  # they rest on a field that has been blamed
        self._counted.update(counts)
        for terminal, number in counts.items():
            if number > 0:
                self.unmet.append(Due(self.grammar.by_terminal[terminal], number, card))
                self._newest_count_line = card.line.number
        ranks = self.grammar.ranks
        self.unmet.sort(key=lambda due: ranks[due.type.terminal])


def _sound_values(card: Card) -> Values:
    """A faulty card's counts still hold if they rest on none of its faulty fields."""

    def is_lost(name: str) -> bool:
        first, last = card.columns(name)
        is_punched = bool(card.line.text[first - 1 : last].strip(", \t"))
        return card[name] is None and (is_punched or card.type.by_name[name].default is REQUIRED)

    return {name: value for name, value in card.values.items() if not is_lost(name)}
