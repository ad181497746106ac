"""The blocks that ask for studies of a concrete frame, to a Study."""

import re
from dataclasses import dataclass
from itertools import pairwise

from parser.cards.card import Card
from parser.concrete import study_cards as cards
from parser.concrete.catalogue import catalogue_of, merged_values, only
from parser.concrete.final_deck import FinalDeck, kept_lines
from parser.concrete.member_cards import CONTROL, MEMBER_CARDS, REINFORCE
from parser.concrete.motions import ensemble_motions, scalings
from parser.concrete.units import Units
from parser.drain.context import Context, existing, fault, numbers_in_run
from parser.drain.deck import FrameDeck
from parser.drain.extension import Extension
from solver.concrete.layout import Member, concrete_members
from solver.concrete.repair import RepairRequest
from solver.concrete.study import Parameter, Study, Variation
from solver.damageability.systems import Quality
from solver.design.brief import Brief
from solver.frame.model import Direction, Frame
from solver.frame.stories import Story

_OVER_THE_ENSEMBLE = ("influence", "design")
_FILE_NAME = re.compile(r"\w[\w .+-]*", re.ASCII)


@dataclass(frozen=True)
class ConcreteDeck:
    units: Units
    study: Study
    final_deck: FinalDeck | None


def _heads(context: Context, *rules: str) -> list[Card]:
    """The separators of these kinds of block."""
    firsts = (block.children[0] for rule in rules for block in context.tree.groups(rule))
    return [card for card in firsts if isinstance(card, Card)]


def _build(context: Context, deck: FrameDeck) -> ConcreteDeck | None:
    members = concrete_members(deck.frame)
    if not members:
        needing = ("ensemble", "scaling", "shaking", "reinforcement", "repair", *_OVER_THE_ENSEMBLE)
        for head in _heads(context, *needing)[:1]:
            raise fault(head, None, "the frame has no concrete member; expected a group of type 20")
        return None
    units = catalogue_of(context, context.cards("element_group", CONTROL.terminal)[0]).units
    _check_blocks(context, deck.frame, members)
    motions = ensemble_motions(context, units.gravity)
    if context.faults:
        return None
    study = Study(
        units.gravity,
        motions,
        variations=_variations(context, members),
        scalings=scalings(context, units.gravity, motions),
        brief=_brief(context, members),
        repair=_repair(context, deck.frame),
        **merged_values(context, "shaking", (cards.SHAKING_CONTROL,)),
    )
    for head in _heads(context, "influence", "design", "ensemble", "scaling")[:1]:
        with context.blaming(head):
            study.require_within_limits(len(deck.frame.members))
    final = FinalDeck(_file(context, deck), kept_lines(context.entries)) if study.brief else None
    return ConcreteDeck(units, study, final)


def _check_blocks(context: Context, frame: Frame, members: tuple[Member, ...]) -> None:
    known = {(member.group, member.number) for member in members}
    for card in context.cards("reinforcement", REINFORCE.terminal):
        if (card["group"], card["element"]) not in known:
            problem = f"group {card['group']} has no concrete member {card['element']}"
            context.error(card, "element", problem)
    if not context.tree.groups("ensemble"):
        for head in _heads(context, *_OVER_THE_ENSEMBLE):
            context.error(head, None, "it has no motions to work on; expected an *ENSEMBLE block")
        for head in () if context.tree.groups("time_history") else _heads(context, "repair"):
            context.error(head, None, "it has no drifts to work on; expected *ENSEMBLE or *ACCN")
    for head in _heads(context, "ensemble", "scaling")[:1]:
        if not any(mass.mass and mass.direction == Direction.X for mass in frame.masses):
            context.error(head, None, "the frame has no mass in X; expected a *MASSES block")
        for card in context.cards("parameters", "PARAMETERS_DT"):
            context.note(card, None, "it is for *ACCN; *SHAKING sets the step of the studies")


def _variations(context: Context, members: tuple[Member, ...]) -> tuple[Variation, ...]:
    found = []
    for card in (each for block in context.tree.groups("influence") for each in block.children[1:]):
        assert isinstance(card, Card)
        parameter = next(value for kind, value in cards.VARIATIONS.items() if kind is card.type)
        with context.blaming(card):
            found.append(_variation(card, parameter, members))
    return tuple(found)


def _variation(card: Card, parameter: Parameter, members: tuple[Member, ...]) -> Variation:
    if not card["change"]:
        raise fault(card, "change", "change is 0; expected any other, or a blank")
    if card["group"]:
        group = existing(card, "group", {each.group for each in members}, "concrete group")
        by_number = {each.number: each for each in members if each.group == group}
        members = tuple(by_number[at] for at in numbers_in_run(card, by_number, "element"))
    elif card["first"] or card["last"] or card["step"]:
        raise fault(card, "group", "group is blank; expected the group of these elements")
    variation = Variation(parameter, card["change"] / 100, members, bool(card["together"]))
    for member in (each for case in variation.cases() for each in case):
        member.mechanics()
    return variation


def _brief(context: Context, members: tuple[Member, ...]) -> Brief | None:
    for head in _heads(context, "design")[:1]:
        with context.blaming(head):
            if not any(member.is_beam for member in members):
                raise fault(head, None, "the frame has no concrete beam to design")
            given = merged_values(context, "design", (cards.CRITERIA, cards.STEPS, cards.LIMITS))
            brief = Brief(**given)
            for member in members:
                brief.steel_limits(member)
            return brief
    return None


def _file(context: Context, deck: FrameDeck) -> str:
    card = only(context, "design", cards.DESIGN_FILE)
    if card is None:
        return (re.sub(r"[^a-z0-9]+", "-", deck.name.lower()).strip("-") or "design") + "-final.dck"
    if not _FILE_NAME.fullmatch(card["file"]):
        raise fault(card, "file", "expected a plain file name, such as final.dck, with no folder")
    return str(card["file"])


def _repair(context: Context, frame: Frame) -> RepairRequest | None:
    card = only(context, "repair", cards.REPAIR_CONTROL)
    if card is None:
        return None
    nodes = {node.number: node for node in frame.nodes}
    levels = []
    for each in context.cards("repair", cards.REPAIR_STORY.terminal):
        lower, upper = (nodes[existing(each, name, nodes, "node")] for name in ("lower", "upper"))
        if upper.y <= lower.y:
            raise fault(each, "upper", f"node {upper.number} is not above node {lower.number}")
        levels.append((lower, upper, each))
    levels.sort(key=lambda level: level[0].y)
    for (_, below, other), (lower, _, each) in pairwise(levels):
        if lower.y < below.y:
            raise fault(each, None, f"this story overlaps that of line {other.line.number}")
    stories = [
        Story(number, lower.y, upper.y, ((lower.number, upper.number),))
        for number, (lower, upper, _) in enumerate(levels, start=1)
    ]
    system, quality = cards.SYSTEMS[card["building_class"]], Quality(card["quality"])
    return RepairRequest(system, quality, card["magnitude"], tuple(stories[::-1]))


SARCF = Extension("concrete", (*MEMBER_CARDS, *cards.STUDY_CARDS), _build)
