"""The cards of one kind of deck, and the lark grammar of their order and nesting."""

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
from parser.cards.declaration import CardType, Values

END = "$END"


@dataclass(frozen=True, eq=False)
class Grammar:
    path: Path
    """A `.lark` file that declares one terminal for each card."""
    cards: tuple[CardType, ...]
    """A job starts with the first of these cards."""
    shared_rules: str = ""
    """Lark text added to the file's, for rules that several kinds of deck use."""
    restate: Callable[[CardType, Mapping[str, Values]], CardType] | None = None
    """Adapts a card type to the values of earlier cards, as *UNITS converts later ranges."""

    @cached_property
    def by_terminal(self) -> dict[str, CardType]:
        return {card.terminal: card for card in self.cards}

    @cached_property
    def cards_that_read_files(self) -> list[CardType]:
        return [card for card in self.cards if any(field.reads for field in card.fields)]

    @cached_property
    def labels(self) -> set[str]:
        return {card.label for card in self.cards}

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Number the terminals in the order in which the rules first mention them."""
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

    @cached_property
    def tokens(self) -> dict[str, Token]:
        return {terminal: Token(terminal, "") for terminal in self.by_terminal}

    def start(self) -> "TreeBuilder":
        parser = _compile(self.path, self.shared_rules).parse_interactive("")
        return TreeBuilder(parser, self.tokens)


class TreeBuilder:
    """Feeds lark one token for each card, and returns the cards in their groups."""

    def __init__(self, parser: InteractiveParser, tokens: Mapping[str, Token]) -> None:
        self._parser, self._tokens = parser, tokens
        self._cards: list[Card] = []

    def choices(self) -> dict[str, Any]:
        """The keys include the terminals that may come next, and END if the job may end."""
        choices: dict[str, Any] = self._parser.choices()  # type: ignore[no-untyped-call]
        return choices

    def accepts(self) -> set[str]:
        """Return exactly the allowed terminals. `choices` is faster, but may have extra ones."""
        terminals: set[str] = self._parser.accepts()  # type: ignore[no-untyped-call]
        return terminals

    def feed(self, card: Card) -> None:
        self._parser.feed_token(self._tokens[card.type.terminal])
        self._cards.append(card)

    def finish(self) -> Group:
        tree = self._parser.feed_eof()  # type: ignore[no-untyped-call]
        return _grouped(tree, iter(self._cards))


def _grouped(tree: Tree[Token], cards: Iterator[Card]) -> Group:
    """Replace the tree's tokens by the cards, which are in the same order."""
    children = [
        next(cards) if isinstance(child, Token) else _grouped(child, cards)
        for child in tree.children
    ]
    return Group(str(tree.data), children)


class _NoLexer(Lexer):
    """Lark requires a lexer, but the reader chooses each token from the counts instead."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, *_: Any) -> Iterator[Token]:
        return iter(())


@cache
def _compile(path: Path, shared_rules: str) -> Lark:
    text = path.read_text(encoding="utf-8") + "\n" + shared_rules
    return Lark(text, parser="lalr", lexer=_NoLexer, maybe_placeholders=False)
