"""A deck kind's cards, with the lark grammar that owns their order and nesting."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from lark import Lark, Token
from lark.grammar import Symbol
from lark.lexer import Lexer
from lark.parsers.lalr_interactive_parser import InteractiveParser

from parser.cards.card import Card, Group
from parser.cards.declaration import CardType, Values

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


@dataclass(slots=True)
class _Token:
    """Lark asks only for a token's type, and its own tokens are slow to make."""

    type: str
    card: Card


class Nesting:
    """Feeds lark one token a card, and gives back the cards in their groups."""

    def __init__(self, parser: InteractiveParser) -> None:
        self._parser, self._state = parser, parser.parser_state

    def choices(self) -> dict[str, Any]:
        """Holds the terminals that may come next, and END where the job may end."""
        choices: dict[str, Any] = self._parser.choices()  # type: ignore[no-untyped-call]
        return choices

    def feed(self, card: Card) -> None:
        self._state.feed_token(_Token(card.type.terminal, card))  # type: ignore[arg-type]

    def finish(self) -> Group:
        return _group(self._parser.feed_eof())  # type: ignore[no-untyped-call]


def _group(tree: Any) -> Group:
    children = [c.card if isinstance(c, _Token) else _group(c) for c in tree.children]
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
