"""Declares the cards that open a group of elements, and builds the groups."""

from collections.abc import Mapping

from parser.cards.card import Card, Group
from parser.cards.declaration import integer, real
from parser.frame.context import Context, existing, is_undefined
from parser.frame.declaration import data_card, p_delta, separator, switch, title
from parser.frame.element_cards import RIGID_END
from parser.frame.extension import Place
from parser.frame.registry import ELEMENT_TYPES
from solver.frame.model import (
    MAX_MEMBERS,
    NO_RIGID_ENDS,
    Member,
    MemberGroup,
    Node,
    RigidEnds,
    chord,
)

_READERS = {reader.number: reader for reader in ELEMENT_TYPES}

GROUP_CARDS = (
    separator(
        "ELEMENTGROUP",
        "Opens a group of elements of one type. Groups are numbered in the order of the deck.",
    ),
    data_card(
        "ELEMENTGROUP CONTROL",
        "The type of the group, whose own cards follow.",
        integer(
            "element_type",
            "Type of element",
            choices={number: reader.name for number, reader in _READERS.items()},
            columns=(1, 5),
        ),
        switch("events", "Event calculation. Not used: every step is iterated to equilibrium", 10),
        p_delta("if *STARTXX also asks for it", 15),
        real(
            "beta",
            "Damping in proportion to the initial stiffness",
            "s",
            default=0.0,
            low=0,
            columns=(21, 30),
        ),
        title(),
        counted=True,
        sets=lambda values, _: {_READERS[values["element_type"]].cards[0].terminal: 1},
    ),
    *dict.fromkeys(card for reader in ELEMENT_TYPES for card in (*reader.cards, reader.element)),
)


def build_groups(context: Context, nodes: Mapping[int, Node]) -> tuple[MemberGroup, ...]:
    start = context.tree.card("STARTXX_CONTROL")
    groups: list[MemberGroup] = []
    room = MAX_MEMBERS
    for number, block in enumerate(context.tree.groups("element_group"), start=1):
        card = block.card("ELEMENTGROUP_CONTROL")
        with context.blaming(card):
            members = _members(context, block, number, nodes, room)
            room -= len(members)
            has_p_delta = bool(card["p_delta"] and start["p_delta"])
            groups.append(MemberGroup(card["title"], members, has_p_delta, card["beta"]))
    return tuple(groups)


def _members(
    context: Context, block: Group, group: int, nodes: Mapping[int, Node], room: int
) -> tuple[Member, ...]:
    reader = _READERS[block.card("ELEMENTGROUP_CONTROL")["element_type"]]
    behaviour = reader.behaviours(block, context)
    find_rigid_ends = context.numbered(
        block, RIGID_END, lambda card: RigidEnds(*(card[name] for name in RigidEnds._fields))
    )
    cards = block.cards(reader.element.terminal)
    if cards[0].valid_values.get("element", 1) != 1 and block.is_whole:
        context.error(
            cards[0], "element", f"the first element is {cards[0]['element']}; expected 1"
        )
    members: list[Member] = []
    for card, following in zip(cards, [*cards[1:], None], strict=True):
        with context.blaming(card):
            count = following["element"] - card["element"] if following else 1
            if following and count < 1:
                problem = f"element {following['element']} follows element {card['element']}"
                raise following.fault("element", f"{problem}; expected rising numbers")
            if len(members) + count > room:
                raise card.fault("element", f"a frame has at most {MAX_MEMBERS:,} elements")
            has_rigid_ends = card.values.get("rigid_ends")
            rigid = find_rigid_ends(card, "rigid_ends") if has_rigid_ends else NO_RIGID_ENDS
            for generation in range(count):
                start, end = _ends(card, generation, nodes)
                number = card["element"] + generation
                if start is end and not reader.has_length:
                    raise card.fault("node_j", "both ends are at one node; expected two nodes")
                length = chord(start, end, rigid).length if reader.has_length else 0.0
                place = Place(group, number, start, end, length)
                made_of = behaviour(card, place)
                members.append(Member(number, start.number, end.number, made_of, rigid))
    return tuple(members)


def _ends(card: Card, generation: int, nodes: Mapping[int, Node]) -> tuple[Node, Node]:
    number, shift = card["element"] + generation, generation * (card["node_step"] or 1)
    start, end = (existing(card, name, nodes, "node") + shift for name in ("node_i", "node_j"))
    for node in (start, end):
        if is_undefined(node, nodes):
            problem = f"generated element {number} comes to node {node}, and there is none"
            raise card.fault("node_step", problem)
    return nodes[start], nodes[end]
