"""Finds a frame's floors from its mass, and the lines of nodes that measure each story's drift."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.frame.model import Direction, Frame, Mass, Node

Line = tuple[int, int]

_TOKEN_MASS = 0.01  # of the heaviest level's: any less is there for the arithmetic, and is no floor
_WHOLE_FLOOR = 0.5  # of the longest level's members: with more, a level needs no mass to be a floor
_JOINT_SIZE = 0.25  # of a typical story's height: levels any nearer are parts of one floor


@dataclass(frozen=True)
class StoryLines:
    """A story, as the lines of nodes along which its drift is measured."""

    number: int
    """From 1 at the base."""
    bottom: float
    """The floor below. On a stepped foundation, the level at which most of the lines start."""
    top: float
    lines: tuple[Line, ...]
    """Pairs of nodes, lower and upper, on one vertical or at the ends of one column. Each pair's
    drift is over its own height."""

    @property
    def height(self) -> float:
        return self.top - self.bottom


def find_stories(frame: Frame) -> tuple[StoryLines, ...]:
    """From the base up. Every column that ends at a floor belongs to the story under that floor,
    wherever its foot is."""
    floors = FloorLevels(frame)
    columns = _Columns(frame, set(floors.heights))
    on_floor: dict[float, list[Node]] = {height: [] for height in floors.heights}
    for node in frame.nodes:
        on_floor.get(node.y, []).append(node)
    for nodes in on_floor.values():  # of nodes at one place, a spring's far end comes last
        nodes.sort(key=columns.has_only_springs)

    def joint(node: Node) -> Node:
        """For a column that ends at the face of a panel zone, the nearest node on the floor."""
        floor = floors.floor_at(node.y)
        if floor is None or floor == node.y or Direction.X in node.fixed:
            return node
        nearest = min(on_floor[floor], key=lambda other: abs(other.x - node.x))
        return nearest if abs(nearest.x - node.x) < floors.joint_size else node

    column_lines: dict[float, list[Line]] = defaultdict(list)
    for node in frame.nodes:
        head = joint(node)
        feet = map(joint, columns.feet(node)) if head.y in on_floor else ()
        column_lines[head.y] += [(foot.number, head.number) for foot in feet if foot.y < head.y]

    stories: list[StoryLines] = []
    bottom, *tops = on_floor
    for top in tops:
        below, above = _by_x(on_floor[bottom]), _by_x(on_floor[top])
        pairs = [(below[x], above[x]) for x in below if x in above] + column_lines[top]
        if not pairs:
            continue
        lines = tuple(dict.fromkeys(pairs))
        if not stories:
            levels = Counter(sorted(frame.node(lower).y for lower, _ in lines))
            bottom = levels.most_common(1)[0][0]
        stories.append(StoryLines(len(stories) + 1, bottom, top, lines))
        bottom = top
    return tuple(stories)


def swaying_masses(frame: Frame) -> Iterator[tuple[Node, Mass]]:
    """The masses that can move in X, each with its node."""
    for mass in frame.masses:
        node = frame.node(mass.node)
        if mass.mass and mass.direction == Direction.X and Direction.X not in node.fixed:
            yield node, mass


class FloorLevels:
    """The heights of the base and the floors.

    A floor is where the mass is, or where beams cross most of the frame. With no mass, any level
    member makes one. A panel zone has level members, and may have mass, at several heights. They
    make one floor, at the height of the beams.
    """

    def __init__(self, frame: Frame) -> None:
        masses: dict[float, float] = defaultdict(float)
        for node, mass in swaying_masses(frame):
            masses[node.y] += mass.mass
        lengths = _level_lengths(frame)
        base = min(node.y for node in frame.nodes)
        least_mass = _TOKEN_MASS * max(masses.values(), default=0)
        least_length = _WHOLE_FLOOR * max(lengths.values(), default=0) if masses else 0
        levels = {max(masses or (node.y for node in frame.nodes))}
        levels |= {height for height, mass in masses.items() if mass >= least_mass}
        levels |= {height for height, length in lengths.items() if length > least_length}
        above_base = sorted(levels - {base})
        self.joint_size = _JOINT_SIZE * _typical_gap([base, *above_base])

        def priority(height: float) -> tuple[float, float, float]:
            return -lengths.get(height, 0), -masses.get(height, 0), height

        # The base is kept apart, since isolators or a crawl space make a very low story.
        self._floors: list[float] = []
        for height in sorted((levels | set(lengths)) - {base}, key=priority):
            if self._near(above_base, height) and not self._near(self._floors, height):
                insort(self._floors, height)
        self.heights = [base, *self._floors]

    def floor_at(self, height: float) -> float | None:
        """The floor that a node at this height is a part of, if any. The base is not one."""
        near = self._near(self._floors, height)
        return min(near, key=lambda floor: abs(floor - height), default=None)

    def _near(self, heights: list[float], height: float) -> list[float]:
        low, high = height - self.joint_size, height + self.joint_size
        return heights[bisect_right(heights, low) : bisect_left(heights, high)]


def _level_lengths(frame: Frame) -> dict[float, float]:
    """By height, the length of all the level members there."""
    lengths: dict[float, float] = defaultdict(float)
    for member in frame.members.values():
        start, end = frame.node(member.node_i), frame.node(member.node_j)
        if member.spring_direction is None and start.y == end.y:
            lengths[start.y] += abs(end.x - start.x)
    return lengths


def _typical_gap(heights: list[float]) -> float:
    """The median of the gaps between rising heights, with each weighted by its size."""
    gaps = np.sort(np.diff(heights))
    return float(gaps[np.searchsorted(gaps.cumsum(), gaps.sum() / 2)]) if gaps.size else 0.0


def _by_x(nodes: list[Node]) -> dict[float, int]:
    numbers: dict[float, int] = {}
    for node in nodes:
        numbers.setdefault(node.x, node.number)
    return numbers


class _Columns:
    """A column is a steep member that bends, or an upright bar. It may be in several pieces,
    with springs between them."""

    def __init__(self, frame: Frame, floors: set[float]) -> None:
        self._floors = floors
        self._under: dict[int, list[Node]] = defaultdict(list)
        self._members_at: Counter[int] = Counter()
        self._sprung_to: dict[int, list[Node]] = defaultdict(list)
        for member in frame.members.values():
            if member.spring_direction is not None:
                self._sprung_to[member.node_i].append(frame.node(member.node_j))
                self._sprung_to[member.node_j].append(frame.node(member.node_i))
                continue
            self._members_at.update((member.node_i, member.node_j))
            ends = frame.node(member.node_i), frame.node(member.node_j)
            lower, upper = sorted(ends, key=lambda node: node.y)
            run, rise = abs(upper.x - lower.x), upper.y - lower.y
            if run < rise and (member.behaviour.bends or run == 0):
                self._under[upper.number].append(lower)

    def has_only_springs(self, node: Node) -> bool:
        return bool(self._sprung_to[node.number]) and not self._members_at[node.number]

    def feet(self, head: Node) -> Iterator[Node]:
        """Where the columns under a node reach a floor, a support or another member."""
        ahead, seen = list(self._under[head.number]), set()
        for node in ahead:
            if node.number in seen:
                continue
            seen.add(node.number)
            if node.y in self._floors or Direction.X in node.fixed:
                yield node
            elif self._under[node.number]:
                ahead += self._under[node.number]
            elif spliced := [n for n in self._sprung_to[node.number] if self._under[n.number]]:
                ahead += spliced
            elif node.fixed or self._members_at[node.number] > 1 or self._sprung_to[node.number]:
                # It is not a hanger's free end.
                yield node
