"""Finds a frame's stories from its shape."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from solver.frame.model import Direction, Frame, Node

Line = tuple[int, int]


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
    floors = _floors(frame)
    columns = _Columns(frame, floors)
    on_floor: dict[float, list[Node]] = {floor: [] for floor in sorted(floors)}
    for node in frame.nodes:
        on_floor.get(node.y, []).append(node)
    for nodes in on_floor.values():  # of nodes at one place, a spring's far end comes last
        nodes.sort(key=columns.has_only_springs)

    stories: list[StoryLines] = []
    bottom, *tops = on_floor
    for top in tops:
        below, above = _by_x(on_floor[bottom]), _by_x(on_floor[top])
        pairs = [(below[x], above[x]) for x in below if x in above]
        pairs += [
            (foot.number, head.number) for head in on_floor[top] for foot in columns.feet(head)
        ]
        if not pairs:
            continue
        lines = tuple(dict.fromkeys(pairs))
        if not stories:
            feet = Counter(sorted(frame.node(lower).y for lower, _ in lines))
            bottom = feet.most_common(1)[0][0]
        stories.append(StoryLines(len(stories) + 1, bottom, top, lines))
        bottom = top
    return tuple(stories)


def _floors(frame: Frame) -> set[float]:
    """The heights with a level member or a mass that can move in X, the lowest and the highest."""
    heights = [node.y for node in frame.nodes]
    with_length = (m for m in frame.members.values() if m.spring_direction is None)
    ends = ((frame.node(m.node_i), frame.node(m.node_j)) for m in with_length)
    massive = (frame.node(m.node) for m in frame.masses if m.mass and m.direction == Direction.X)
    return (
        {min(heights), max(heights)}
        | {i.y for i, j in ends if i.y == j.y}
        | {node.y for node in massive if Direction.X not in node.fixed}
    )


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
