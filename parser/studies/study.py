"""The blocks that ask for studies of any frame, to a Study."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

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
from solver.studies.repair import RepairRequest
from solver.studies.request import Study
from solver.units import STANDARD_GRAVITY


@dataclass(frozen=True)
class StudyDeck:
    study: Study


def read_study(context: Context, frame: Frame) -> Study:
    return context.once("study", lambda: _study(context, frame))


def read_ensemble(context: Context, gravity: float) -> tuple[GroundMotion, ...]:
    """The motions of *ENSEMBLE. They are the study's too, unless *IDA takes them."""
    return context.once("ensemble", lambda: ensemble_motions(context, gravity))


def _build(context: Context, deck: FrameDeck) -> StudyDeck | None:
    is_asked = heads(context, "ensemble", "scaling", "shaking", "repair")
    return StudyDeck(read_study(context, deck.frame)) if is_asked else None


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
    return RepairRequest(system, quality, card["magnitude"], tuple(stories[::-1]))


STUDIES = Extension("studies", cards.STUDY_CARDS, _build, Path(__file__).with_name("studies.lark"))
