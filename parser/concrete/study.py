"""The blocks that ask for studies of a concrete frame, to a Study."""

import re
from dataclasses import dataclass
from pathlib import Path

from parser.cards.card import Card
from parser.concrete import study_cards as cards
from parser.concrete.catalogue import catalogue_of
from parser.concrete.final_deck import FinalDeck, job_lines
from parser.concrete.member_cards import CONTROL, MEMBER_CARDS, REINFORCE
from parser.concrete.members import settle_members
from parser.drain.context import (
    Context,
    existing,
    heads,
    merged_values,
    numbers_in_run,
    only,
)
from parser.drain.deck import FrameDeck
from parser.drain.extension import Extension
from parser.studies.study import read_study
from solver.concrete.layout import ConcreteMember, concrete_members
from solver.design.criteria import DesignCriteria
from solver.sarcf.request import ConcreteStudy, Parameter, Variation
from solver.units import Units

_OVER_THE_ENSEMBLE = ("influence", "design")
_FILE_NAME = re.compile(r"\w[\w .+-]*", re.ASCII)


@dataclass(frozen=True)
class ConcreteDeck:
    units: Units
    study: ConcreteStudy
    final_deck: FinalDeck | None


def _build(context: Context, deck: FrameDeck) -> ConcreteDeck | None:
    members = concrete_members(deck.frame)
    if not members:
        for head in heads(context, "reinforcement", *_OVER_THE_ENSEMBLE)[:1]:
            raise head.fault(None, "the frame has no concrete member; expected a group of type 20")
        return None
    units = catalogue_of(context, context.cards("element_group", CONTROL.terminal)[0]).units
    _check_blocks(context, members)
    general = read_study(context, deck.frame)
    if context.faults:
        return None
    variations, criteria = _variations(context, members), _criteria(context, members)
    study = ConcreteStudy(**vars(general), variations=variations, brief=criteria)
    for head in heads(context, *_OVER_THE_ENSEMBLE)[:1]:
        with context.blaming(head):
            study.require_within_limits(len(deck.frame.members))
    final = None
    if criteria:
        final = FinalDeck(final_deck_file(context, deck), job_lines(context.entries))
    return ConcreteDeck(units, study, final)


def _check_blocks(context: Context, members: tuple[ConcreteMember, ...]) -> None:
    known = {(member.group, member.number) for member in members}
    for card in context.cards("reinforcement", REINFORCE.terminal):
        if (card["group"], card["element"]) not in known:
            problem = f"group {card['group']} has no concrete member {card['element']}"
            context.error(card, "element", problem)
    if not context.tree.groups("ensemble"):
        for head in heads(context, *_OVER_THE_ENSEMBLE):
            context.error(head, None, "it has no motions to work on; expected an *ENSEMBLE block")


def _variations(context: Context, members: tuple[ConcreteMember, ...]) -> tuple[Variation, ...]:
    found = []
    for card in (each for block in context.tree.groups("influence") for each in block.children[1:]):
        assert isinstance(card, Card)
        parameter = next(value for kind, value in cards.VARIATIONS.items() if kind is card.type)
        with context.blaming(card):
            found.append(_variation(card, parameter, members))
    return tuple(found)


def _variation(card: Card, parameter: Parameter, members: tuple[ConcreteMember, ...]) -> Variation:
    if not card["change"]:
        raise card.fault("change", "change is 0; expected any other, or a blank")
    if card["group"]:
        group = existing(card, "group", {each.group for each in members}, "concrete group")
        by_number = {each.number: each for each in members if each.group == group}
        members = tuple(by_number[at] for at in numbers_in_run(card, by_number, "element"))
    elif card["first"] or card["last"] or card["step"]:
        raise card.fault("group", "group is blank; expected the group of these elements")
    variation = Variation(parameter, card["change"] / 100, members, bool(card["together"]))
    for member in (each for case in variation.cases() for each in case):
        member.mechanics()
    return variation


def _criteria(context: Context, members: tuple[ConcreteMember, ...]) -> DesignCriteria | None:
    for head in heads(context, "design")[:1]:
        with context.blaming(head):
            if not any(member.is_beam for member in members):
                raise head.fault(None, "the frame has no concrete beam to design")
            given = merged_values(context, "design", (cards.CRITERIA, cards.STEPS, cards.LIMITS))
            criteria = DesignCriteria(**given)
            for member in members:
                criteria.steel_limits(member)
            return criteria
    return None


def final_deck_file(context: Context, deck: FrameDeck) -> str:
    card = only(context, "design", cards.DESIGN_FILE)
    if card is None:
        return (re.sub(r"[^a-z0-9]+", "-", deck.name.lower()).strip("-") or "design") + "-final.dck"
    return plain_file_name(card)


def plain_file_name(card: Card) -> str:
    if not _FILE_NAME.fullmatch(card["file"]):
        raise card.fault("file", "expected a plain file name, such as final.dck, with no folder")
    return str(card["file"])


SARCF = Extension(
    "concrete",
    (*MEMBER_CARDS, *cards.CONCRETE_STUDY_CARDS),
    _build,
    Path(__file__).with_name("concrete.lark"),
    settle_members,
)
