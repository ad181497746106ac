"""The blocks that ask for studies of a concrete frame, to a Study."""

import re
from collections.abc import Sequence
from dataclasses import replace

from parser.cards.card import Card, Entry
from parser.cards.declaration import Field, integer, text
from parser.cards.writer import formatted
from parser.concrete.cards import MEMBER_CARDS, REINFORCE
from parser.frame.context import Context, existing, heads, merged_values, numbers_in_run, only
from parser.frame.deck import FrameDeck
from parser.frame.declaration import (
    DrainCard,
    constant,
    data_card,
    optional_label,
    run,
    separator,
    slot,
    switch,
)
from parser.frame.extension import Extension
from parser.studies.study import read_plan
from parser.text import FILLER, unpadded
from solver.concrete.layout import ConcreteMember, concrete_members
from solver.concrete.section import MOST_HOOP_RATIO
from solver.studies.design_rules import MAX_ITERATIONS, DesignCriteria
from solver.studies.plan import ConcreteStudy, Parameter, Variation


def _criterion(place: int, field: str, meaning: str, low: float, high: float) -> Field:
    return constant(DesignCriteria, place, field, meaning, low=low, high=high)


def _variation_card(parameter: Parameter, percent: float) -> DrainCard:
    return data_card(
        f"INFLUENCE {parameter.name}",
        f"Changes the {parameter.value} of each of a run of members, one member at a time.",
        slot(2, "change", "The change", "percent", default=percent, low=-90, high=200),
        optional_label("group", "Group", (21, 25), "every concrete member"),
        *run("element", 26, 5, all_if_blank=True),
        switch("together", "Change them all at once instead", 45),
        key=parameter.name,
    )


VARIATIONS = {
    _variation_card(parameter, percent): parameter
    for parameter, percent in zip(Parameter, (5.0, 30.0, 5.0), strict=True)
}
CRITERIA = data_card(
    "DESIGN C",
    "The criteria of acceptance.",
    _criterion(1, "target", "Target for the beams' mean damage", 1e-3, 1),
    _criterion(2, "tolerance", "Tolerance on that mean", 1e-4, 1),
    _criterion(3, "deviation", "Allowed deviation of any beam from the mean", 1e-4, 1),
    _criterion(4, "column_damage", "Allowed damage of a column, above the foundation", 0, 1),
    integer(
        "iterations",
        "Most iterations",
        default=DesignCriteria.iterations,
        low=1,
        high=MAX_ITERATIONS,
        columns=(41, 50),
    ),
    key="C",
)
STEPS = data_card(
    "DESIGN R",
    "The constants of the rules, and the floor on the frame's strength.",
    _criterion(1, "trial_step", "Trial change, as a share of the preliminary steel", 1e-3, 0.9),
    _criterion(2, "largest_step", "Largest change, as a share of the present steel", 1e-3, 0.9),
    _criterion(3, "dead_band", "Share of the deviation within which a beam is left alone", 0, 1),
    _criterion(
        4, "column_strength", "A column's My over the strongest beam's at its joints", 0, 10
    ),
    _criterion(5, "strength_kept", "Least pushover strength, over the preliminary one", 0, 10),
    _criterion(6, "least_base_shear", "Least pushover strength, as a force", 0, 1e12),
    _criterion(7, "pushover_drift", "Roof drift to which that pushover goes", 1e-3, 0.1),
    key="R",
)
LIMITS = data_card(
    "DESIGN L",
    "The steel limits. The defaults, but for the hoops', are those of ACI 318-89.",
    _criterion(1, "beam_least_psi", "Least ratio in each face of a beam, times fy in psi", 1, 2000),
    _criterion(2, "beam_most", "Greatest ratio in each face of a beam, on b d", 1e-3, 0.07),
    _criterion(3, "column_least", "Least ratio in a column, on the gross area", 1e-4, 0.14),
    _criterion(4, "column_most", "Greatest ratio in a column", 1e-3, 0.14),
    _criterion(
        5, "hoop_most", "Greatest hoop ratio that is given; 0 adds no hoops", 0, MOST_HOOP_RATIO
    ),
    key="L",
)
DESIGN_FILE = data_card(
    "DESIGN F",
    "Names the deck of the final design. Without it, that is the problem's name and -final.dck.",
    text("file", "A file name, with no folder", columns=(3, 80)),
    key="F",
)
CONCRETE_STUDY_CARDS = (
    separator("INFLUENCE", "Opens parameter studies. Each case runs the whole ensemble."),
    *VARIATIONS,
    separator("DESIGN", "Asks for the automatic design. Each of its cards may be left out."),
    CRITERIA,
    STEPS,
    LIMITS,
    DESIGN_FILE,
)


_OVER_THE_ENSEMBLE = ("influence", "design")
_FILE_NAME = re.compile(r"\w[\w .+-]*", re.ASCII)


def _build(context: Context, deck: FrameDeck) -> FrameDeck | None:
    members = concrete_members(deck.frame)
    if not members:
        for head in heads(context, "reinforcement", *_OVER_THE_ENSEMBLE)[:1]:
            raise head.fault(None, "the frame has no concrete member; expected a group of type 20")
        return None
    _check_blocks(context, members)
    plan = read_plan(context, deck)
    if context.faults:
        return None
    variations, criteria = _variations(context, members), _criteria(context, members)
    concrete = ConcreteStudy(variations, criteria)
    for head in heads(context, *_OVER_THE_ENSEMBLE)[:1]:
        with context.blaming(head):
            counts, size = concrete.run_counts(plan.study), len(deck.frame.members)
            plan.study.require_runs_within_limits(counts, size, keeps_responses=True)
    if criteria:
        files = {**deck.files, "design": _final_deck_file(context, deck)}
        deck = replace(deck, files=files, lines=_job_lines(context.entries))
    return replace(deck, plan=replace(plan, concrete=concrete))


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
        parameter = next(value for kind, value in VARIATIONS.items() if kind is card.type)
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
            given = merged_values(context, "design", (CRITERIA, STEPS, LIMITS))
            criteria = DesignCriteria(**given)
            for member in members:
                criteria.steel_limits(member)
            return criteria
    return None


def _final_deck_file(context: Context, deck: FrameDeck) -> str:
    card = only(context, "design", DESIGN_FILE)
    if card is None:
        return (re.sub(r"[^a-z0-9]+", "-", deck.name.lower()).strip("-") or "design") + "-final.dck"
    return plain_file_name(card)


def plain_file_name(card: Card) -> str:
    if not _FILE_NAME.fullmatch(card["file"]):
        raise card.fault("file", "expected a plain file name, such as final.dck, with no folder")
    return str(card["file"])


def _job_lines(entries: Sequence[Entry]) -> tuple[str, ...]:
    """The job as it was typed, up to its *STOP."""
    lines = []
    for entry in entries:
        if not isinstance(entry, Card):
            lines.append(entry.text)
            continue
        # In UTF-8 a double-byte character takes one column, so its card is laid out again.
        lines += formatted([entry], ()) if FILLER in entry.line.text else [entry.line.text]
        if entry.type.key == "*STOP":
            break
    return tuple(map(unpadded, lines))


_RULES = """
_sarcf_block: materials | sections | hinge_rules | reinforcement | influence | design

materials: MATERIALS (MATERIALS_C | MATERIALS_S)+
sections: RCSECTION section+
section: RCSECTION_R (RCSECTION_H RCSECTION_B? | RCSECTION_B RCSECTION_H?)?
    | RCSECTION_P RCSECTION_POINTS RCSECTION_POINTS
hinge_rules: HINGERULES (HINGERULES_H | HINGERULES_B | HINGERULES_S | HINGERULES_D)+
reinforcement: REINFORCE REINFORCE_MEMBER+
influence: INFLUENCE (INFLUENCE_STEEL | INFLUENCE_HOOPS | INFLUENCE_DEPTH)+
design: DESIGN (DESIGN_C | DESIGN_R | DESIGN_L | DESIGN_F)*

%declare CONCRETE_CONTROL CONCRETE_ELEMENT MATERIALS MATERIALS_C MATERIALS_S
%declare RCSECTION RCSECTION_R RCSECTION_H RCSECTION_B RCSECTION_P RCSECTION_POINTS
%declare HINGERULES HINGERULES_H HINGERULES_B HINGERULES_S HINGERULES_D
%declare REINFORCE REINFORCE_MEMBER
%declare INFLUENCE INFLUENCE_STEEL INFLUENCE_HOOPS INFLUENCE_DEPTH
%declare DESIGN DESIGN_C DESIGN_R DESIGN_L DESIGN_F
"""
SARCF = Extension((*MEMBER_CARDS, *CONCRETE_STUDY_CARDS), _RULES, _build)
