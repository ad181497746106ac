"""Reads one DAMAGE job: cards, cross-checks, model."""

from functools import partial
from pathlib import Path

from parser.cards.declaration import CardType
from parser.cards.grammar import Grammar
from parser.cards.layout import read_layout
from parser.cards.reader import JobCards
from parser.cards.stream import LineStream
from parser.cards.syntax import Syntax
from parser.damage1980.builder import build_job, build_structural_model, record_spectrum
from parser.damage1980.cards import CARDS
from parser.damage1980.checks import check_job, check_stability, check_structure
from parser.damage1980.units import restate
from parser.errors import Message
from parser.hazus.cards import LOSS_CARDS, LOSS_RULES, build_story_loss
from parser.motion.cards import MOTION_CARDS, MOTION_RULES
from parser.source import Source
from solver.damage1980.model import DamageJob, structure_of
from solver.damage1980.modes import build_structure


def syntax_with_layout(layout: Source) -> Syntax:
    return _syntax(read_layout(layout, CARDS))


def _syntax(cards: tuple[CardType, ...]) -> Syntax:
    path = Path(__file__).with_name("damage.lark")
    grammar = Grammar(path, cards + MOTION_CARDS + LOSS_CARDS, MOTION_RULES + LOSS_RULES, restate)
    return Syntax("DAMAGE", grammar, DamageJob, _build)


def _build(cards: JobCards, stream: LineStream) -> DamageJob | None:
    tree, diagnostics = cards.tree, stream.diagnostics
    record = loss = None
    diagnostics.extend(check_job(tree))
    with diagnostics.collecting():
        record = record_spectrum(tree, stream)
    with diagnostics.collecting():
        loss = build_story_loss(tree, stream)
    diagnostics.extend(check_structure(tree))
    if not diagnostics.errors:
        job = build_job(tree, record, loss)
        diagnostics.extend(check_stability(partial(structure_of, job), tree))
        return job
    if _has_valid_structure(cards, diagnostics.errors):
        model = build_structural_model(tree)
        diagnostics.extend(check_stability(partial(build_structure, model), tree))
    return None


def _has_valid_structure(cards: JobCards, errors: list[Message]) -> bool:
    """Whether the cards from BUILDING to the last floor's are free of errors."""
    tree = cards.tree
    first, last = tree.card("BUILDING"), (tree.cards("FLOOR_WEIGHT") or tree.cards("STORY"))[-1]
    lines = range(first.line.number, last.line.number + 1)
    is_complete = tree.is_whole and lines[-1] <= cards.in_order_to
    return is_complete and not any(error.line in lines for error in errors)


SYNTAX = _syntax(CARDS)
