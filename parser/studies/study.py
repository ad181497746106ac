"""The blocks that ask for studies of any frame, to a Study."""

from dataclasses import replace
from itertools import pairwise

from parser.frame.context import Context, existing, heads, merged_values, only
from parser.frame.deck import FrameDeck
from parser.frame.extension import Extension
from parser.frame.gravity import NO_GRAVITY, deck_gravity
from parser.studies import cards
from parser.studies.motions import ensemble_motions, scalings
from solver.damage1980.construction import Quality
from solver.frame.model import Direction, Frame
from solver.frame.stories import StoryLines, find_stories
from solver.motion.model import GroundMotion
from solver.story_order import top_down
from solver.studies.plan import StudyPlan
from solver.studies.repair import RepairRequest
from solver.studies.request import Study
from solver.units import STANDARD_GRAVITY


def read_study(context: Context, frame: Frame) -> Study:
    return context.once("study", lambda: _study(context, frame))


def read_ensemble(context: Context, gravity: float) -> tuple[GroundMotion, ...]:
    """The motions of *ENSEMBLE. They are the study's too, unless *IDA takes them."""
    return context.once("ensemble", lambda: ensemble_motions(context, gravity))


def read_plan(context: Context, deck: FrameDeck) -> StudyPlan:
    """What the blocks read so far ask for."""
    return deck.plan or StudyPlan(read_study(context, deck.frame))


def with_further_study(context: Context, deck: FrameDeck, name: str, request: object) -> FrameDeck:
    plan = read_plan(context, deck)
    return replace(deck, plan=replace(plan, further={**plan.further, name: request}))


def _build(context: Context, deck: FrameDeck) -> FrameDeck | None:
    if not heads(context, "ensemble", "scaling", "shaking", "repair"):
        return None
    return replace(deck, plan=replace(read_plan(context, deck), reports_ensemble=True))


def _study(context: Context, frame: Frame) -> Study | None:
    stated = deck_gravity(context)
    for head in heads(context, "ensemble", "scaling")[:1]:
        if not any(mass.mass and mass.direction == Direction.X for mass in frame.masses):
            raise head.fault(None, "the frame has no mass in X; expected a *MASSES block")
        if stated is None:
            raise head.fault(None, NO_GRAVITY)
        for card in context.cards("parameters", "PARAMETERS_DT"):
            context.note(card, None, "it is for *ACCN; *SHAKING sets the step of the studies")
    if not heads(context, "ensemble", "time_history"):
        for head in heads(context, "repair"):
            context.error(head, None, "it has no drifts to work on; expected *ENSEMBLE or *ACCN")
    gravity = stated or STANDARD_GRAVITY  # with no motion to run, it is not used
    motions = read_ensemble(context, gravity)
    if context.faults:
        return None
    study = Study(
        gravity,
        () if heads(context, "ida") else motions,
        scalings=scalings(context, gravity, motions),
        repair=_repair(context, frame),
        **merged_values(context, "shaking", (cards.SHAKING_CONTROL,)),
    )
    for head in heads(context, "ensemble", "scaling")[:1]:
        with context.blaming(head):
            study.require_within_limits(len(frame.members))
    return study


def _repair(context: Context, frame: Frame) -> RepairRequest | None:
    card = only(context, "repair", cards.REPAIR_CONTROL)
    if card is None:
        return None
    nodes = {node.number: node for node in frame.nodes}
    levels = []
    for each in context.cards("repair", cards.REPAIR_STORY.terminal):
        lower, upper = (nodes[existing(each, name, nodes, "node")] for name in ("lower", "upper"))
        if upper.y <= lower.y:
            raise each.fault("upper", f"node {upper.number} is not above node {lower.number}")
        levels.append((lower, upper, each))
    levels.sort(key=lambda level: level[0].y)
    for (_, below, other), (lower, _, each) in pairwise(levels):
        if lower.y < below.y:
            raise each.fault(None, f"this story overlaps that of line {other.line.number}")
    stories = [
        StoryLines(number, lower.y, upper.y, ((lower.number, upper.number),))
        for number, (lower, upper, _) in enumerate(levels, start=1)
    ]
    if not stories and not find_stories(frame):
        raise card.fault(None, "the frame's shape shows no story; expected an S card for each")
    system, quality = cards.SYSTEMS[card["building_class"]], Quality(card["quality"])
    return RepairRequest(system, quality, card["magnitude"], tuple(top_down(stories)))


_RULES = """
_study_block: ensemble | shaking | scaling | repair

ensemble: ENSEMBLE motions+
motions: ENSEMBLE_K ENSEMBLE_T? | ENSEMBLE_R | ENSEMBLE_F ENSEMBLE_O?
shaking: SHAKING SHAKING_CONTROL
scaling: SCALING (SCALING_R | SCALING_M)+
repair: REPAIR REPAIR_CONTROL REPAIR_S*

%declare ENSEMBLE ENSEMBLE_K ENSEMBLE_T ENSEMBLE_R ENSEMBLE_F ENSEMBLE_O
%declare SHAKING SHAKING_CONTROL SCALING SCALING_R SCALING_M REPAIR REPAIR_CONTROL REPAIR_S
"""
STUDIES = Extension(cards.STUDY_CARDS, _RULES, _build)
