"""A plane frame, in any consistent units with time in seconds. X runs right and Y up."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import ClassVar, NamedTuple

from solver.errors import ModelError
from solver.frame.elements.contract import Behaviour

MAX_NODES = 5_000
MAX_MEMBERS = 20_000
COLLAPSE_DRIFT = 0.10


class Direction(IntEnum):
    X = 0
    Y = 1
    ROTATION = 2
    """Counterclockwise."""

    @property
    def label(self) -> str:
        return "rotation" if self is Direction.ROTATION else self.name


@dataclass(frozen=True)
class Connection(Behaviour):
    """The base of a behaviour that has no length, and joins two nodes in one direction."""

    direction: Direction

    bends: ClassVar[bool] = False


@dataclass(frozen=True)
class Node:
    number: int
    x: float
    y: float
    fixed: frozenset[Direction] = frozenset()


@dataclass(frozen=True)
class Slaving:
    """With rotation among the directions, the translations follow as on a rigid link."""

    master: int
    slave: int
    directions: frozenset[Direction]


@dataclass(frozen=True)
class Mass:
    node: int
    direction: Direction
    mass: float
    damping: float = 0.0
    """Rayleigh's alpha: the damper is this times the mass."""


class RigidEnds(NamedTuple):
    """From each node to the end of the member's flexible part, along X and Y."""

    x_i: float = 0.0
    x_j: float = 0.0
    y_i: float = 0.0
    y_j: float = 0.0


NO_RIGID_ENDS = RigidEnds()


@dataclass(frozen=True)
class Member:
    number: int
    node_i: int
    node_j: int
    behaviour: Behaviour
    rigid_ends: RigidEnds = NO_RIGID_ENDS

    @property
    def spring_direction(self) -> Direction | None:
        """None for a member that has a length."""
        return self.behaviour.direction if isinstance(self.behaviour, Connection) else None


@dataclass(frozen=True)
class MemberGroup:
    """Members of one type. Groups are numbered from 1, in their order."""

    title: str
    members: tuple[Member, ...]
    p_delta: bool = False
    damping: float = 0.0
    """Rayleigh's beta: the dampers are this times the members' initial stiffness."""


class Term(NamedTuple):
    node: int
    direction: Direction
    weight: float


@dataclass(frozen=True)
class Gauge:
    """A generalized displacement: a weighted sum of the nodes' displacements."""

    title: str
    terms: tuple[Term, ...]


class Chord(NamedTuple):
    """The flexible part of a member."""

    length: float
    cos: float
    sin: float


def chord(start: Node, end: Node, rigid: RigidEnds = NO_RIGID_ENDS) -> Chord:
    run, rise = end.x - start.x, end.y - start.y
    x, y = run + rigid.x_j - rigid.x_i, rise + rigid.y_j - rigid.y_i
    if math.hypot(run, rise) <= 1e-9 * (abs(start.x) + abs(start.y)):
        raise ModelError(f"nodes {start.number} and {end.number} are at the same place")
    if x * run + y * rise <= 1e-6 * (run * run + rise * rise):
        raise ModelError(
            f"the rigid ends leave no flexible length between nodes {start.number} and {end.number}"
        )
    length = math.hypot(x, y)
    return Chord(length, x / length, y / length)


@dataclass(frozen=True)
class Frame:
    nodes: tuple[Node, ...]
    groups: tuple[MemberGroup, ...]
    masses: tuple[Mass, ...] = ()
    slavings: tuple[Slaving, ...] = ()
    gauges: tuple[Gauge, ...] = ()
    collapse_drift: float = COLLAPSE_DRIFT
    """It has collapsed when one end of a member has moved from the other, across or along the
    member, by more than this share of the distance between them."""

    def __post_init__(self) -> None:
        require(len(self.nodes) <= MAX_NODES, f"a frame has at most {MAX_NODES:,} nodes")
        require(
            0 < len(self.members) <= MAX_MEMBERS, f"a frame has from 1 to {MAX_MEMBERS:,} members"
        )
        require(len(self._nodes) == len(self.nodes), "two nodes have the same number")
        require(0 < self.collapse_drift <= 1, "the collapse drift must be above 0 and at most 1")
        for node in self.nodes:
            require(math.isfinite(node.x + node.y), f"node {node.number} has no finite place")
        for number, group in enumerate(self.groups, start=1):
            self._check_group(number, group)
        for mass in self.masses:
            self.node(mass.node)
            require(
                0 <= mass.mass < math.inf and 0 <= mass.damping < math.inf,
                f"node {mass.node}: a mass and its damping must be 0 or more",
            )
        for gauge in self.gauges:
            for term in gauge.terms:
                self.node(term.node)
        self._check_slavings()

    @cached_property
    def _nodes(self) -> dict[int, Node]:
        return {node.number: node for node in self.nodes}

    @cached_property
    def members(self) -> dict[tuple[int, int], Member]:
        """By group and member number, in order."""
        return {
            (number, member.number): member
            for number, group in enumerate(self.groups, start=1)
            for member in group.members
        }

    @property
    def can_lose_strength(self) -> bool:
        """If no member can, only P-delta makes it collapse, at too high an intensity."""
        return any(member.behaviour.can_lose_strength for member in self.members.values())

    def with_behaviours(self, changed: Mapping[tuple[int, int], Behaviour]) -> "Frame":
        """The same frame, but with these behaviours, by group and member number."""
        groups = []
        for number, group in enumerate(self.groups, start=1):
            members = (
                replace(old, behaviour=changed.get((number, old.number), old.behaviour))
                for old in group.members
            )
            groups.append(replace(group, members=tuple(members)))
        return replace(self, groups=tuple(groups))

    def node(self, number: int) -> Node:
        if number not in self._nodes:
            raise ModelError(f"there is no node {number}")
        return self._nodes[number]

    def member(self, group: int, number: int) -> Member:
        if (group, number) not in self.members:
            raise ModelError(f"there is no element {number} in group {group}")
        return self.members[group, number]

    def chord(self, member: Member) -> Chord:
        """A spring's has no length, and lies along X."""
        if member.spring_direction is not None:
            for number in (member.node_i, member.node_j):
                self.node(number)
            return Chord(0.0, 1.0, 0.0)
        return chord(self.node(member.node_i), self.node(member.node_j), member.rigid_ends)

    def _check_group(self, number: int, group: MemberGroup) -> None:
        require(0 <= group.damping < math.inf, f"group {number}: damping must be 0 or more")
        require(
            len({type(member.behaviour) for member in group.members}) == 1,
            f"group {number} must have members, all of one type",
        )
        require(
            len({member.number for member in group.members}) == len(group.members),
            f"group {number}: two members have the same number",
        )
        for member in group.members:
            self.chord(member)

    def _check_slavings(self) -> None:
        slaved: set[tuple[int, Direction]] = set()
        for slaving in self.slavings:
            self.node(slaving.master)
            for direction in slaving.directions:
                where = f"node {slaving.slave} in {direction.label}"
                require((slaving.slave, direction) not in slaved, f"{where} is slaved twice")
                fixed = direction in self.node(slaving.slave).fixed
                require(not fixed, f"{where} is both fixed and slaved")
                slaved.add((slaving.slave, direction))
        for slaving in self.slavings:
            for direction in slaving.directions:
                require(
                    (slaving.master, direction) not in slaved,
                    f"node {slaving.master} in {direction.label} is both a master and a slave",
                )


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise ModelError(otherwise)
