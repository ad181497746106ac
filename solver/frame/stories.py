"""Finds a frame's stories from its shape."""

from dataclasses import dataclass
from itertools import pairwise

from solver.frame.model import Direction, Frame


@dataclass(frozen=True)
class Story:
    number: int
    """From 1 at the base."""
    bottom: float
    top: float
    lines: tuple[tuple[int, int], ...]
    """Pairs of nodes, lower and upper, on one vertical or at the ends of one column."""

    @property
    def height(self) -> float:
        return self.top - self.bottom


def find_stories(frame: Frame) -> tuple[Story, ...]:
    """From the base up. A floor is a height with a level member or a mass in X; the lowest and
    highest nodes are at floors too."""
    ends = [
        (frame.node(member.node_i), frame.node(member.node_j), member.behaviour.bends)
        for member in frame.members.values()
    ]
    heights = [node.y for node in frame.nodes]
    floors = {min(heights), max(heights)} | {i.y for i, j, _ in ends if i.y == j.y}
    floors |= {frame.node(m.node).y for m in frame.masses if m.mass and m.direction == Direction.X}
    by_height: dict[float, dict[float, int]] = {floor: {} for floor in floors}
    for node in frame.nodes:
        by_height.get(node.y, {}).setdefault(node.x, node.number)
    columns: dict[tuple[float, float], list[tuple[int, int]]] = {}
    for i, j, bends in ends:
        lower, upper = (i, j) if i.y < j.y else (j, i)
        if bends and abs(upper.x - lower.x) < upper.y - lower.y:
            columns.setdefault((lower.y, upper.y), []).append((lower.number, upper.number))

    stories: list[Story] = []
    bottom = min(floors)
    for _, top in pairwise(sorted(floors)):
        below, above = by_height[bottom], by_height[top]
        lines = [(below[x], above[x]) for x in below if x in above] + columns.get((bottom, top), [])
        if lines:
            stories.append(Story(len(stories) + 1, bottom, top, tuple(dict.fromkeys(lines))))
            bottom = top
    return tuple(stories)
