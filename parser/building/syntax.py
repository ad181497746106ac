"""Reads one DAMAGE job: cards, cross-checks, model."""

from pathlib import Path

from parser.building.builder import build_job
from parser.building.cards import CARDS
from parser.building.checks import check_job
from parser.building.record import record_spectrum
from parser.building.stability import check_stability
from parser.building.units import restate
from parser.cards.declaration import CardType
from parser.cards.grammar import Grammar
from parser.cards.layout import read_layout
from parser.cards.reader import JobCards
from parser.cards.stream import LineStream
from parser.loss.builder import build_story_loss
from parser.loss.cards import LOSS_CARDS, LOSS_RULES
from parser.records.motion_cards import MOTION_CARDS, MOTION_RULES
from parser.source import Source
from parser.syntax import Syntax
from solver.building.model import DamageJob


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
