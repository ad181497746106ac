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
    """Cross-checks a job's cards, and gives its model. Faults go to the stream's diagnostics, and
    what it gives is then not used. It is given faulty cards too: reading a faulty field raises
    AlreadyReportedError, so each check that can stand alone belongs in a `collecting` block."""
    dialect: type[Dialect] = EightColumnDialect

    @property
    def cards(self) -> tuple[CardType, ...]:
        return self.grammar.cards


def eight_column_syntax(
    program: str, grammar: Grammar, model: type, build: Callable[[Group, LineStream], Any]
) -> Syntax:
    return Syntax(program, grammar, model, lambda job, stream: build(job.tree, stream))
