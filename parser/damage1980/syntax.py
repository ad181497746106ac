"""Reads one DAMAGE job: cards, cross-checks, model."""

from pathlib import Path

from parser.cards.declaration import CardType
from parser.cards.grammar import Grammar
from parser.cards.layout import read_layout
from parser.cards.reader import JobCards
from parser.cards.stream import LineStream
from parser.cards.syntax import Syntax
from parser.damage1980.builder import build_job, record_spectrum
from parser.damage1980.cards import CARDS
from parser.damage1980.checks import check_job, check_stability
from parser.damage1980.units import restate
from parser.hazus.cards import LOSS_CARDS, LOSS_RULES, build_story_loss
from parser.motion.cards import MOTION_CARDS, MOTION_RULES
from parser.source import Source
from solver.damage1980.model import DamageJob


def syntax_with_layout(layout: Source) -> Syntax:
    return _syntax(read_layout(layout, CARDS))


def damage_grammar(cards: tuple[CardType, ...] = CARDS) -> Grammar:
    path = Path(__file__).with_name("damage.lark")
    return Grammar(path, cards + MOTION_CARDS + LOSS_CARDS, MOTION_RULES + LOSS_RULES, restate)


def _syntax(cards: tuple[CardType, ...]) -> Syntax:
    return Syntax("DAMAGE", damage_grammar(cards), DamageJob, _build)


def _build(cards: JobCards, stream: LineStream) -> DamageJob | None:
    diagnostics = stream.diagnostics
    diagnostics.extend(check_job(cards.tree))
    record = None if cards.faulty else record_spectrum(cards.tree, stream)
    loss = None if cards.faulty else build_story_loss(cards.tree, stream)
    if diagnostics.errors:
        return None
    job = build_job(cards.tree, record, loss)
    diagnostics.extend(check_stability(job, cards.tree))
    return job


SYNTAX = _syntax(CARDS)
