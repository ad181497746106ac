"""A concrete member as it stands in a frame: its place, its part, and its sections."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar

from solver.concrete.checks import require_positive
from solver.concrete.model import HingedBeam, HingeRules, MemberEnd
from solver.concrete.moment_curvature import moment_curvature
from solver.concrete.section import MomentCurvature, Section
from solver.errors import ModelError
from solver.frame.model import Direction, Frame, Node

if TYPE_CHECKING:
    from solver.frame.element import ElementType

_STEEL_DIGITS = 6  # so that a card holds a changed area exactly


@dataclass(frozen=True)
class GivenSection:
    """A section known only by the points of its curve."""

    curve: MomentCurvature
    depth: float
    effective_depth: float
    axial_stiffness: float

    def __post_init__(self) -> None:
        require_positive("the axial stiffness", self.axial_stiffness)
        require_positive("the effective depth", self.effective_depth)
        if self.effective_depth > self.depth:
            raise ModelError(
                f"an effective depth of {self.effective_depth:g} is more than the depth,"
                f" {self.depth:g}"
            )


AnySection = Section | GivenSection


def curve_of(section: AnySection) -> MomentCurvature:
    return section.curve if isinstance(section, GivenSection) else moment_curvature(section)


def is_foundation(joint: Node) -> bool:
    return Direction.X in joint.fixed and Direction.Y in joint.fixed


@dataclass(frozen=True)
class ConcreteMember:
    """The behaviour of a frame's member. The top of a beam is its upper face, and the top of a
    column its left face, whichever way their nodes are given."""

    bends: ClassVar[bool] = True

    group: int
    number: int
    joints: tuple[Node, Node]
    length: float  # between its rigid ends
    sections: tuple[AnySection, AnySection]
    rules: HingeRules
    hinge_length: float | None = None  # half the depth
    shear_span: float | None = None  # half the length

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
    def axial_stiffness(self) -> float:
        return sum(section.axial_stiffness for section in self.sections) / 2

    def element_type(self) -> "ElementType":
        from solver.concrete.element import CONCRETE

        return CONCRETE

    def mechanics(self) -> HingedBeam:
        """In the member's own axes."""
        try:
            return HingedBeam(
                self.length, self._end(self.sections[0]), self._end(self.sections[1]), self.rules
            )
        except ModelError as error:
            raise ModelError(f"{self.name}: {error}") from None

    def _end(self, section: AnySection) -> MemberEnd:
        curve = curve_of(section)
        return MemberEnd(
            MomentCurvature(curve.hogging, curve.sagging) if self.is_reversed else curve,
            self.hinge_length or section.depth / 2,
            (self.shear_span or self.length / 2) / section.effective_depth,
        )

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

    def with_steel_times(self, factor: float) -> "ConcreteMember":
        def scaled(area: float) -> float:
            return float(f"{area * factor:.{_STEEL_DIGITS}g}")

        if factor == 1:
            return self
        return self.changed(
            lambda s: replace(s, top_steel=scaled(s.top_steel), bottom_steel=scaled(s.bottom_steel))
        )


def concrete_members(frame: Frame) -> tuple[ConcreteMember, ...]:
    behaviours = (member.behaviour for member in frame.members.values())
    return tuple(each for each in behaviours if isinstance(each, ConcreteMember))


def with_members(frame: Frame, members: Iterable[ConcreteMember]) -> Frame:
    """The frame with these in place of the members of their numbers."""
    new = {(member.group, member.number): member for member in members}
    groups = []
    for number, group in enumerate(frame.groups, start=1):
        changed = (
            replace(old, behaviour=new.get((number, old.number), old.behaviour))
            for old in group.members
        )
        groups.append(replace(group, members=tuple(changed)))
    return replace(frame, groups=tuple(groups))
