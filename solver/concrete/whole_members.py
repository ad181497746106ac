"""Finds the whole member that each concrete element is a part of, so that the mesh changes nothing.

Elements are one member where they run straight through a node that nothing else holds.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from solver.concrete.layout import ConcreteMember, Whole, concrete_members, with_members
from solver.frame.model import Direction, Frame, Member

_STRAIGHT = 0.02  # radians
# The hinge at a member's end stands for all the yielding within this share of the shear span.
_END_ZONE = 0.3

Part = tuple[ConcreteMember, int]
"""An element, and one of its ends."""


def with_whole_members(frame: Frame) -> Frame:
    joints = _Joints(frame)
    wholes = _wholes(frame, joints)
    return with_members(frame, (each for parts in wholes for each in _as_one(joints, parts)))


def whole_members(frame: Frame) -> list[list[Part]]:
    """Each as its elements in order, with the end at which each is entered."""
    return list(_wholes(frame, _Joints(frame)))


def _wholes(frame: Frame, joints: "_Joints") -> Iterator[list[Part]]:
    found: set[tuple[int, int]] = set()
    for member in concrete_members(frame):
        for end in (0, 1):
            if (member.group, member.number) not in found and not joints.next_part((member, end)):
                parts = list(joints.walk((member, end)))
                found |= {(each.group, each.number) for each, _ in parts}
                yield parts


class _Joints:
    def __init__(self, frame: Frame) -> None:
        self._meeting: dict[int, list[tuple[Member, int]]] = defaultdict(list)
        for member in frame.members.values():
            self._meeting[member.node_i].append((member, 0))
            self._meeting[member.node_j].append((member, 1))
        self._held = {node.number: set(node.fixed) for node in frame.nodes}
        for tie in frame.slavings:
            self._held[tie.master] |= tie.directions
            self._held[tie.slave] |= tie.directions

    def is_hinged(self, part: Part) -> bool:
        """Whether nothing but the element resists the turning of its node."""
        node = part[0].joints[part[1]].number
        bending = sum(member.behaviour.bends for member, _ in self._meeting[node])
        return bending == 1 and Direction.ROTATION not in self._held[node]

    def next_part(self, part: Part) -> Part | None:
        """The element that goes on from this end, and its end there."""
        element, end = part
        node = element.joints[end].number
        along = Direction.X if element.is_beam else Direction.Y
        if len(self._meeting[node]) != 2 or self._held[node] - {along}:
            return None
        for member, at in self._meeting[node]:
            other = member.behaviour
            if isinstance(other, ConcreteMember) and other is not element:
                turn = _heading(element, end) - _heading(other, 1 - at)
                if abs(math.remainder(turn, math.tau)) < _STRAIGHT:
                    return other, at
        return None

    def walk(self, first: Part) -> Iterator[Part]:
        """Each element of a member, with the end at which it is entered."""
        part: Part | None = first
        while part:
            yield part
            part = self.next_part((part[0], 1 - part[1]))


def _heading(element: ConcreteMember, toward: int) -> float:
    start, end = element.joints[1 - toward], element.joints[toward]
    return math.atan2(end.y - start.y, end.x - start.x)


def _as_one(joints: _Joints, parts: list[Part]) -> Iterator[ConcreteMember]:
    places = [0.0, *accumulate(element.length for element, _ in parts)]
    length, (last, entered) = places[-1], parts[-1]
    ends = ((0.0, parts[0]), (length, (last, 1 - entered)))
    held = [place for place, part in ends if not joints.is_hinged(part)]
    span = length if len(held) == 1 else length / 2

    def yields(node: int) -> bool:
        if node in (0, len(parts)):
            return True
        (before, entered_before), (after, entered_after) = parts[node - 1], parts[node]
        changes = before.sections[1 - entered_before] != after.sections[entered_after]
        return changes or all(abs(places[node] - end) > _END_ZONE * span for end in held)

    for at, (element, end) in enumerate(parts):
        whole = Whole(length, span, (yields(at + end), yields(at + 1 - end)))
        yield replace(element, whole=whole)
