"""The cards of type 20 to concrete members."""

from collections.abc import Callable
from dataclasses import replace

from parser.cards.card import Card, Group
from parser.concrete.catalogue import catalogue_of
from parser.concrete.member_cards import CONTROL, ELEMENT
from parser.drain.context import Context
from parser.drain.deck import FrameDeck
from parser.drain.extension import ElementReader, Place
from solver.concrete.gravity_loads import with_gravity_loads
from solver.concrete.layout import ConcreteMember, concrete_members, curve_of
from solver.concrete.whole_members import with_whole_members
from solver.errors import ModelError
from solver.frame.model import Behaviour, Frame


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
        for section in member.sections:
            curve_of(section)
    except ModelError as error:
        raise card.fault(None, str(error)) from None
    return member


def settle_members(context: Context, deck: FrameDeck) -> Frame:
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


CONCRETE_MEMBERS = ElementReader(20, "concrete member", (CONTROL,), ELEMENT, _members)
