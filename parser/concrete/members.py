"""Builds concrete members (type 20) from their cards, materials, sections and hinge rules."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from parser.cards.card import Card, Group
from parser.concrete import cards
from parser.concrete.cards import CONTROL, ELEMENT
from parser.errors import InputError
from parser.frame.context import Context, merged_values
from parser.frame.deck import FrameDeck
from parser.frame.extension import ElementReader, Place
from parser.frame.gravity import deck_units
from solver.concrete.gravity_loads import with_gravity_loads
from solver.concrete.layout import ConcreteMember, concrete_members, curve_of, with_whole_members
from solver.concrete.materials import Concrete, Steel
from solver.concrete.model import HingeRules
from solver.concrete.moment_curvature import moment_curvature
from solver.concrete.section import AnySection, CurvePoints, GivenSection, MomentCurvature, Section
from solver.errors import ModelError
from solver.frame.elements.contract import Behaviour
from solver.frame.model import Frame
from solver.units import Units

Built = TypeVar("Built")
Finder = Callable[[Card, str], Built]

_STEEL_MODULUS = 200_000  # MPa


@dataclass(frozen=True)
class Catalogue:
    units: Units
    find_section: Finder[AnySection]
    rules: HingeRules
    reinforcement: dict[tuple[int, int], Card]  # by group and element


def catalogue_of(context: Context, user: Card) -> Catalogue:
    return context.once("concrete", lambda: _catalogue(context, user))


def _catalogue(context: Context, user: Card) -> Catalogue:
    units = deck_units(context)
    if units is None and not context.tree.is_whole:
        raise InputError  # the block may be among the lines that were not read
    if units is None:
        raise user.fault(None, "concrete members need their units; expected a *UNITS block")
    return Catalogue(units, _sections(context, units), _rules(context), _reinforcement(context))


def _sections(context: Context, units: Units) -> Finder[AnySection]:
    def concrete(card: Card) -> Concrete:
        return Concrete(card["strength"], units.megapascal)

    def steel(card: Card) -> Steel:
        modulus = card["modulus"] or _STEEL_MODULUS * units.megapascal
        return Steel(
            card["yield_strength"], modulus, card["strength_ratio"], card["rupture_strain"]
        )

    concretes = context.cards("materials", cards.CONCRETE.terminal)
    find_concrete = context.defined("concrete", concretes, concrete)
    steels = context.cards("materials", cards.STEEL.terminal)
    find_steel = context.defined("steel", steels, steel)
    groups = [each for block in context.tree.groups("sections") for each in block.groups("section")]
    heads = [head for group in groups for head in group.children[:1] if isinstance(head, Card)]
    group_at = {head.line.number: group for head, group in zip(heads, groups, strict=True)}

    def section(card: Card) -> AnySection:
        group = group_at[card.line.number]
        if card.type is cards.GIVEN:
            return _given_section(context, card, group)
        values = dict(card.values)
        for more in (group.optional(kind.terminal) for kind in (cards.HOOPS, cards.BARS)):
            values |= more.values if more else {}
        values |= {"concrete": find_concrete(card, "concrete"), "steel": find_steel(card, "steel")}
        del values["number"]
        load = card.punched[card.type.fields.index(card.type.by_name["axial_load"])]
        values["takes_gravity_load"] = load is None
        built = Section(**values)
        moment_curvature(built)  # so that a load it cannot carry is blamed on this card
        return built

    return context.defined("section", heads, section)


def _given_section(context: Context, head: Card, group: Group) -> GivenSection:
    signs = []
    for card in group.cards(cards.POINTS.terminal):
        with context.blaming(card, "failure_curvature"):
            signs.append(CurvePoints(**card.values))
    if len(signs) < 2:
        raise InputError
    curve = MomentCurvature(*signs)
    return GivenSection(curve, head["depth"], head["effective_depth"], head["axial_stiffness"])


def _rules(context: Context) -> HingeRules:
    values = merged_values(context, "hinge_rules", cards.RULE_CARDS)
    # Only the failure moment ratio has a limit that its field does not hold.
    for card in context.cards("hinge_rules", cards.HYSTERESIS.terminal):
        with context.blaming(card, "failure_moment_ratio"):
            return HingeRules(**values)
        raise InputError
    return HingeRules(**values)


def _reinforcement(context: Context) -> dict[tuple[int, int], Card]:
    found: dict[tuple[int, int], Card] = {}
    for card in context.cards("reinforcement", cards.REINFORCE.terminal):
        first = found.setdefault((card["group"], card["element"]), card)
        if first is not card:
            context.error(card, "element", f"line {first.line.number} gives this member's steel")
    return found


def _members(group: Group, context: Context) -> Callable[[Card, Place], Behaviour]:
    def member(card: Card, place: Place) -> ConcreteMember:
        catalogue = catalogue_of(context, group.card(CONTROL.terminal))
        at_i = catalogue.find_section(card, "section_i")
        at_j = catalogue.find_section(card, "section_j") if card["section_j"] else at_i
        built = ConcreteMember(
            place.group,
            place.number,
            (place.node_i, place.node_j),
            place.length,
            (at_i, at_j),
            catalogue.rules,
            card["hinge_length"],
            card["shear_span"],
        )
        steel = catalogue.reinforcement.get((place.group, place.number))
        return _reinforced(built, steel) if steel else built

    return member


def _reinforced(member: ConcreteMember, card: Card) -> ConcreteMember:
    top, bottom = card["top_i"], card["bottom_i"]
    try:
        at_i, at_j = member.detailed_sections()
        at_i = replace(at_i, top_steel=top, bottom_steel=bottom)
        at_j = replace(
            at_j, top_steel=card["top_j"] or top, bottom_steel=card["bottom_j"] or bottom
        )
        member = replace(member, sections=(at_i, at_j))
        if card["hoop_ratio"] is not None:
            member = member.with_hoop_ratio(card["hoop_ratio"])
        for section in member.sections:
            curve_of(section)
    except ModelError as error:
        raise card.fault(None, str(error)) from None
    return member


def _settle(context: Context, deck: FrameDeck) -> Frame:
    """Give each member what the whole frame decides: its shear span and its gravity load."""
    if not concrete_members(deck.frame):
        return deck.frame
    frame = with_whole_members(deck.frame)
    if _check_mechanics(context, frame):
        frame = with_gravity_loads(frame, deck.analyses)
    return frame


def _check_mechanics(context: Context, frame: Frame) -> bool:
    blocks = context.tree.groups("element_group")
    for member in concrete_members(frame):
        try:
            member.mechanics()
        except ModelError as error:
            cards = blocks[member.group - 1].cards(ELEMENT.terminal)
            card = next(each for each in reversed(cards) if each["element"] <= member.number)
            context.error(card, None, str(error))
            return False
    return True


CONCRETE_MEMBERS = ElementReader(
    20, "concrete member", (CONTROL,), ELEMENT, _members, settle=_settle
)
