"""What the reader of each kind of deck provides."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from parser.cards.card import Entry, Group
from parser.cards.declaration import CardType
from parser.cards.grammar import Grammar
from parser.cards.reader import read_cards
from parser.cards.stream import LineStream


@dataclass(frozen=True)
class Syntax:
    program: str
    cards: tuple[CardType, ...]
    read: Callable[[LineStream], tuple[Any, list[Entry]]]
    """Takes one job from the stream, and gives its model and its cards. Faults go to the stream's
    diagnostics, and the model is then None; one that hides the end of the job is raised."""
    format: Callable[[Sequence[Entry]], list[str]] | None = None


def eight_column_syntax(
    program: str, grammar: Grammar, build: Callable[[Group, LineStream], Any]
) -> Syntax:
    """`build` is called only on cards whose fields all read well. It cross-checks them."""

    def read(stream: LineStream) -> tuple[Any, list[Entry]]:
        job = read_cards(stream, grammar)
        return None if job.faulty else build(job.tree, stream), job.entries

    return Syntax(program, grammar.cards, read)
