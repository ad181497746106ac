"""Assembles the frame deck's grammar, and builds its model in stages."""

from dataclasses import replace
from pathlib import Path

from parser.cards.grammar import Grammar
from parser.cards.reader import JobCards
from parser.cards.stream import LineStream
from parser.cards.syntax import Syntax
from parser.frame.analyses import ANALYSIS_CARDS, build_analyses, build_histories
from parser.frame.context import Context
from parser.frame.deck import FrameDeck
from parser.frame.dialect import DrainDialect
from parser.frame.gravity import check_gravity, deck_gravity, deck_units
from parser.frame.groups import GROUP_CARDS
from parser.frame.loads import LOAD_CARDS, build_patterns
from parser.frame.model import MODEL_CARDS, build_frame
from parser.frame.motions import (
    GENERATED_MOTION_CARDS,
    RECORD_CARDS,
    generate_motions,
    read_records,
)
from parser.frame.p_delta import warn_of_missing_p_delta
from parser.frame.registry import ELEMENT_TYPES, EXTENSIONS
from parser.frame.unverified import note_unverified
from parser.studies.study import read_ensemble

_EXTENSION_CARDS = tuple(card for extension in EXTENSIONS for card in extension.cards)
GRAMMAR = Grammar(
    Path(__file__).with_name("drain.lark"),
    (
        *MODEL_CARDS,
        *GROUP_CARDS,
        *LOAD_CARDS,
        *RECORD_CARDS,
        *GENERATED_MOTION_CARDS,
        *ANALYSIS_CARDS,
        *_EXTENSION_CARDS,
    ),
    "\n".join(each.rules for each in EXTENSIONS),
)


def _build(job: JobCards, stream: LineStream) -> FrameDeck:
    """Each stage checks what it can, whatever faults the stages before it have found."""
    context = Context(job.tree, job.entries, stream)
    context.records.is_whole = job.tree.is_whole
    context.valid_frame = build_frame(context)
    with stream.diagnostics.collecting():
        check_gravity(context)
    read_records(context)
    generate_motions(context)
    analyses = build_analyses(context, build_patterns(context))
    histories = build_histories(context)
    if context.valid_frame is None and (gravity := deck_gravity(context)):
        read_ensemble(context, gravity)  # Only this part of a study can be checked without a frame.
    start = context.tree.card("STARTXX_CONTROL")
    deck = FrameDeck(
        start["name"],
        start["title"] or start["name"],
        context.frame,
        analyses,
        histories,
        echo=bool(start["echo"]),
        check_only=bool(start["execution"]),
        units=deck_units(context),
        gravity=deck_gravity(context),
        prints_floors=bool(context.cards("results", "RESULTS_FLR")),
    )
    for reader in ELEMENT_TYPES:
        if reader.settle:
            with context.blaming(context.tree.card("STOP")):
                deck = replace(deck, frame=reader.settle(context, deck))
    for extension in EXTENSIONS:
        context.faults = 0
        with context.blaming(context.tree.card("STOP")):
            deck = extension.build(context, deck) or deck
    if not stream.diagnostics.errors:
        warn_of_missing_p_delta(context, deck)
        note_unverified(context)
    remarks = context.stream.diagnostics.remarks
    notes = tuple(remark.text for remark in remarks if remark.severity == "note")
    return replace(deck, notes=notes, planned_frame=deck.frame)


SYNTAX = Syntax("FRAME", GRAMMAR, FrameDeck, _build, DrainDialect)
