"""A concrete member as it stands in a frame: its place, its sections, and the whole that it is in.

Elements are one whole member where they run straight through a node that nothing else holds.
Each takes its shear span and its hinges from that whole, so the mesh changes nothing.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

from solver.concrete.capacity import shear_strength
from solver.concrete.ends import member_end
from solver.concrete.model import HingedBeam, HingeRules, MemberEnd, Role
from solver.concrete.moment_curvature import moment_curvature
from solver.concrete.section import AnySection, GivenSection, MomentCurvature, Section
from solver.errors import ModelError
from solver.frame.elements.contract import Behaviour, ElementType, Stiffness
from solver.frame.model import Direction, Frame, Member, Node

_CRACKED = 0.4  # EI over the gross section's
_STRAIGHT = 0.02  # radians
# The hinge at a member's end stands for all the yielding within this share of the shear span.
_END_ZONE = 0.3
_STEEL_DIGITS = 6  # so that a card holds a changed area exactly


class Whole(NamedTuple):
    """The member that an element is a part of."""

    length: float
    shear_span: float
    yields: tuple[bool, bool] = (True, True)  # whether each of the element's ends has a hinge
    leads: bool = True  # whether it is the weakest in shear, and so the one that slips


def curve_of(section: AnySection) -> MomentCurvature:
    return section.curve if isinstance(section, GivenSection) else moment_curvature(section)


def is_foundation(joint: Node) -> bool:
    return Direction.X in joint.fixed and Direction.Y in joint.fixed


@dataclass(frozen=True)
class ConcreteMember(Behaviour):
    """The behaviour of a frame's member. The top of a beam is its upper face, and the top of a
    column its left face, whichever way their nodes are given."""

    group: int
    number: int
    joints: tuple[Node, Node]
    length: float  # between its rigid ends
    sections: tuple[AnySection, AnySection]
    rules: HingeRules
    hinge_length: float | None = None  # None takes it from the rules
    shear_span: float | None = None  # None takes that of the whole member
    whole: Whole | None = None  # None for an undivided member in double curvature
    adds_section_load: bool = False  # no analysis applies the axial load that its sections give
    load_gave_way: bool = False  # a section's axial load contradicted the gravity analysis

    @property
    def name(self) -> str:
        return f"group {self.group}, element {self.number}"

    @property
    def is_beam(self) -> bool:
        start, end = self.joints
        return abs(end.x - start.x) > abs(end.y - start.y)

    @property
    def is_reversed(self) -> bool:
        """Whether its top is on the right, looking from end i to end j."""
        start, end = self.joints
        return end.x < start.x if self.is_beam else end.y < start.y

    @property
    def span(self) -> float:
        """The shear span, given or not."""
        return self.shear_span or self._whole.shear_span

    @property
    def _whole(self) -> Whole:
        return self.whole or Whole(self.length, self.length / 2)

    @property
    def axial_stiffness(self) -> float:
        return sum(section.axial_stiffness for section in self.sections) / 2

    @property
    def can_lose_strength(self) -> bool:
        return True

    @property
    def sway_allowance(self) -> float:
        """The part that slips in shear takes the sway of the whole member."""
        return self._whole.length / self.length if self._whole.leads else 1.0

    def elastic_stiffness(self, length: float) -> Stiffness:
        """For the gravity loads. It ignores the steel, so that a redesign does not move them."""
        rigidities = (
            each.curve.stiffness
            if isinstance(each, GivenSection)
            else _CRACKED * each.gross_stiffness
            for each in self.sections
        )
        far = sum(rigidities) / length
        return Stiffness(self.axial_stiffness / length, 2 * far, 2 * far, far)

    def element_type(self) -> ElementType:
        from solver.concrete.element import CONCRETE

        return CONCRETE

    def mechanics(self) -> HingedBeam:
        """The beam and its hinges, in the member's own axes."""
        length = self._whole.length
        try:
            if self.hinge_length and 2 * self.hinge_length > length:
                raise ModelError(
                    f"hinges of {self.hinge_length:g} and {self.hinge_length:g} overlap"
                    f" in a member of length {length:g}"
                )
            ends, shear = (self._end(0), self._end(1)), _least_shear_strength(self, self.span)
            return HingedBeam(self.length, *ends, self.rules, length, self.span, shear)
        except ModelError as error:
            raise ModelError(f"{self.name}: {error}") from None

    def role(self) -> Role:
        return Role(not self.is_beam, self.is_reversed, self.adds_section_load, self._whole.leads)

    def _end(self, at: int) -> MemberEnd:
        end = member_end(self.sections[at], self.span, self.rules, self.hinge_length)
        end = end.turned_over() if self.is_reversed else end
        return end if self._whole.yields[at] else replace(end, yields=False)

    def detailed_sections(self) -> tuple[Section, Section]:
        first, second = self.sections
        if isinstance(first, GivenSection) or isinstance(second, GivenSection):
            raise ModelError(
                f"{self.name} is given by the points of its curve, so it has no steel,"
                " hoops or depth to change"
            )
        return first, second

    def changed(self, change: Callable[[Section], Section]) -> "ConcreteMember":
        first, second = self.detailed_sections()
        try:
            return replace(self, sections=(change(first), change(second)))
        except ModelError as error:
            raise ModelError(f"{self.name}: {error}") from None

    def with_hoop_ratio(self, ratio: float) -> "ConcreteMember":
        """Hoops of a given size are spaced to match, so that their shear strength follows."""

        def hooped(section: Section) -> Section:
            if ratio == section.hoop_ratio:
                return section
            if section.hoop_diameter and section.hoop_ratio and ratio:
                spacing = section.hoop_pitch * section.hoop_ratio / ratio
                return replace(section, hoop_ratio=ratio, hoop_spacing=spacing)
            return replace(section, hoop_ratio=ratio, hoop_diameter=None)

        return self.changed(hooped)

    def with_steel_times(self, factor: float) -> "ConcreteMember":
        def scaled(area: float) -> float:
            return float(f"{area * factor:.{_STEEL_DIGITS}g}")

        if factor == 1:
            return self
        return self.changed(
            lambda s: replace(s, top_steel=scaled(s.top_steel), bottom_steel=scaled(s.bottom_steel))
        )


def _least_shear_strength(member: ConcreteMember, shear_span: float) -> float:
    known = (each for each in member.sections if isinstance(each, Section))
    return min((shear_strength(each, shear_span) for each in known), default=math.inf)


def concrete_members(frame: Frame) -> tuple[ConcreteMember, ...]:
    behaviours = (member.behaviour for member in frame.members.values())
    return tuple(each for each in behaviours if isinstance(each, ConcreteMember))


def with_members(frame: Frame, members: Iterable[ConcreteMember]) -> Frame:
    """The frame with these in place of the members of their numbers."""
    return frame.with_behaviours({(each.group, each.number): each for each in members})


Part = tuple[ConcreteMember, int]
"""An element, and one of its ends."""


def with_whole_members(frame: Frame) -> Frame:
    joints = _Joints(frame)
    wholes = _wholes(frame, joints)
    return with_members(frame, (each for parts in wholes for each in _as_one(joints, parts)))


def whole_members(frame: Frame) -> list[list[Part]]:
    """Each whole member as its elements in order, with the end at which each is entered."""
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

    from_held_end = range(len(parts))[:: -1 if held == [length] else 1]
    leader = min(from_held_end, key=lambda at: _least_shear_strength(parts[at][0], span))
    for at, (element, end) in enumerate(parts):
        whole = Whole(length, span, (yields(at + end), yields(at + 1 - end)), at == leader)
        yield replace(element, whole=whole)
