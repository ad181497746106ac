"""What the reader of each kind of deck provides."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from parser.cards.card import Group
from parser.cards.declaration import CardType
from parser.cards.eight_column import EightColumnDialect
from parser.cards.grammar import Grammar
from parser.cards.reader import Dialect, JobCards
from parser.cards.stream import LineStream


@dataclass(frozen=True)
class Syntax:
    program: str
    grammar: Grammar
    model: type
    build: Callable[[JobCards, LineStream], Any]
    """Cross-checks a job's cards and returns its model, which is not used if the stream's
    diagnostics hold an error. It also gets faulty cards. Reading a faulty field raises
    AlreadyReportedError, so each independent check belongs in its own `collecting` block."""
    dialect: type[Dialect] = EightColumnDialect

    @property
    def cards(self) -> tuple[CardType, ...]:
        return self.grammar.cards


def eight_column_syntax(
    program: str, grammar: Grammar, model: type, build: Callable[[Group, LineStream], Any]
) -> Syntax:
    return Syntax(program, grammar, model, lambda job, stream: build(job.tree, stream))
