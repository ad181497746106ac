"""Interprets the two P-delta switches, one on *STARTXX and one on each group.

DRAIN-2DX takes a blank as 0. A collapse study takes it as 1, since P-delta drives collapse.
"""

import math

from parser.cards.card import Card
from parser.frame.context import Context, heads
from parser.frame.deck import FrameDeck
from solver.frame.analyses import Pushover, TimeHistory
from solver.frame.gravity_forces import first_gravity, gravity_compression
from solver.studies.collapse_rules import ROTATION_LIMIT, CollapseRules

_NEGLIGIBLE_SHARE = 0.05  # of the weight (assumed)


def _switches(context: Context) -> tuple[Card, list[Card]]:
    """Return the control card of *STARTXX, and that of each element group."""
    groups = context.cards("element_group", "ELEMENTGROUP_CONTROL")
    return context.tree.card("STARTXX_CONTROL"), groups


def _is_zero(card: Card) -> bool:
    """Whether the card's P-delta switch is an explicit 0, and not a blank."""
    return bool(card.punched[list(card.type.by_name).index("p_delta")] == 0)


def _in_collapse_study(context: Context) -> list[bool]:
    """Return whether each group has P-delta in a collapse study."""
    start, groups = _switches(context)
    return [not _is_zero(start) and not _is_zero(card) for card in groups]


def collapse_rules(context: Context, deck: FrameDeck, head: Card) -> CollapseRules:
    """Return the rules of collapse for the study that `head` opens."""
    taken = _in_collapse_study(context)
    if any(taken) and not heads(context, "gravity"):
        raise head.fault(
            None,
            "P-delta needs the frame's weight; expected a *GRAV block, or a 0 in column 24 of the "
            "*STARTXX card for a study with no P-delta",
        )
    pairs = enumerate(zip(deck.frame.groups, taken, strict=True), start=1)
    added = tuple(number for number, (group, has) in pairs if has and not group.p_delta)
    return CollapseRules(added, math.inf if heads(context, "collapse") else ROTATION_LIMIT)


def warn_of_missing_p_delta(context: Context, deck: FrameDeck) -> None:
    start, cards = _switches(context)
    is_collapse_study = bool(heads(context, "ida", "aftershock"))
    sways_otherwise = (
        any(isinstance(each, Pushover | TimeHistory) for each in deck.analyses)
        or heads(context, "scaling")
        or (heads(context, "ensemble") and not heads(context, "ida"))
    )
    asking = [card for card in cards if card["p_delta"]]
    if is_collapse_study and not sways_otherwise and not _is_zero(start):
        _warn_of_omitted_weight(context, deck, _in_collapse_study(context))
    elif asking and not start["p_delta"]:
        off = "P-delta is left out, because column 24 of the *STARTXX card is 0 or blank"
        context.note(asking[0], "p_delta", off, warning=True)
    elif start["p_delta"] and not asking:
        off = "P-delta is left out, because no group asks for it in column 15"
        context.note(start, "p_delta", off, warning=True)
    elif sways_otherwise and not _is_zero(start):
        _warn_of_omitted_weight(context, deck, [group.p_delta for group in deck.frame.groups])


def _warn_of_omitted_weight(context: Context, deck: FrameDeck, has_p_delta: list[bool]) -> None:
    """Warn if much of the weight has no P-delta.

    Each weight counts in proportion to its height. The sum of weight times height equals the sum
    over the members of vertical compression times rise.
    """
    frame, gravity = deck.frame, first_gravity(deck.analyses)
    chords = {key: frame.chord(member) for key, member in frame.members.items()}
    levers = {key: chord.length * chord.sin**2 for key, chord in chords.items() if chord.sin}
    if not gravity or all(has_p_delta[group - 1] for group, _ in levers):
        return
    compression, carried = gravity_compression(frame, gravity), [0.0] * len(frame.groups)
    for (group, number), lever in levers.items():
        carried[group - 1] += max(float(compression[group, number].mean()), 0) * lever
    without = {at: each for at, each in enumerate(carried) if not has_p_delta[at]}
    if sum(without.values()) > _NEGLIGIBLE_SHARE * sum(carried):
        start, cards = _switches(context)
        most = max(without, key=without.__getitem__)
        also = "" if start["p_delta"] else ", and in column 24 of the *STARTXX card"
        context.note(
            cards[most],
            "p_delta",
            f"{100 * sum(without.values()) / sum(carried):.0f} % of the weight has no P-delta, "
            f"most of it in group {most + 1}, so the frame is too stable; punch 1 here{also}",
            warning=True,
        )
