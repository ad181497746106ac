"""The member of a deck that is to be driven, and the cards of fitted constants."""

from collections.abc import Mapping
from typing import Any

from parser.cards.editing import EditableDeck
from parser.concrete.cards import MEMBER_CARDS
from parser.deck import Job, ParsedDeck
from parser.errors import InputError, Message
from parser.frame.deck import FrameDeck
from parser.source import Source
from solver.concrete.layout import ConcreteMember, concrete_members, curve_of
from solver.concrete.specimen import Specimen
from solver.frame.model import Direction, Frame

BENDINGS = ("cantilever", "double")
_MOST_LISTED = 8


def read_specimen(
    deck: ParsedDeck, chosen: tuple[int, int] | None, bending: str | None
) -> tuple[Job, Specimen]:
    """Left out, the bending is a cantilever's if one end is free, and else double curvature."""
    job = deck.jobs[0]
    if len(deck.jobs) > 1:
        raise InputError(deck.jobs[1].first_line.message("a second job; expected a deck of one"))
    members = concrete_members(job.model.frame) if isinstance(job.model, FrameDeck) else ()
    if not members:
        problem = "the job has no concrete member; expected a frame deck with a group of type 20"
        raise InputError(job.first_line.message(problem))
    found = [each for each in members if chosen in (None, (each.group, each.number))]
    if len(found) != 1:
        listed = " ".join(f"{each.group},{each.number}" for each in members[:_MOST_LISTED])
        problem = "there is no such concrete member" if chosen else "it has several members"
        more = " ..." if len(members) > _MOST_LISTED else ""
        advice = f"expected --member GROUP,ELEMENT, one of {listed}{more}"
        raise InputError(job.first_line.message(f"{problem}; {advice}"))
    (member,), frame = found, job.model.frame
    if bending not in (None, *BENDINGS):
        raise InputError(Message("bending", f"is {bending!r}; expected {' or '.join(BENDINGS)}"))
    if member.whole and not all(member.whole.yields):
        problem = f"{member.name} is part of a divided member; expected it as one element"
        raise InputError(job.first_line.message(problem))
    free = _free_ends(frame, member)
    is_double = bending == "double" if bending else not any(free)
    if is_double and not _is_symmetric(member):
        problem = (
            f"{member.name} is not alike at both ends and both faces, so it has no fixed point of"
            " contraflexure; expected --bending cantilever, or *STAT segments and damage run"
        )
        raise InputError(job.first_line.message(problem))
    p_delta = bool(frame.groups[member.group - 1].p_delta)
    return job, Specimen(member, int(free[0] and not free[1]), is_double, p_delta)


def _free_ends(frame: Frame, member: ConcreteMember) -> list[bool]:
    joined = [node for each in frame.members.values() for node in (each.node_i, each.node_j)]
    return [
        Direction.ROTATION not in joint.fixed and joined.count(joint.number) == 1
        for joint in member.joints
    ]


def _is_symmetric(member: ConcreteMember) -> bool:
    first, second = member.sections
    return first == second and curve_of(first).sagging == curve_of(first).hogging


def rule_cards(source: Source, values: Mapping[str, Any]) -> str:
    """The deck's *HINGERULES block, with these constants in it."""
    deck = EditableDeck(source)
    if not deck.find("HINGERULES"):
        deck.add("HINGERULES")
    for kind in (each for each in MEMBER_CARDS if each.label.startswith("HINGERULES ")):
        if own := {name: value for name, value in values.items() if name in kind.by_name}:
            for card in deck.find(kind.label) or [deck.add(kind.label, **own)]:
                for name, value in own.items():
                    card[name] = value
    cards = (card for card in deck.cards if card.name.startswith("HINGERULES "))
    return "".join(f"{line}\n" for line in ("*HINGERULES", *(card.line.text for card in cards)))
