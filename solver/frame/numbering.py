"""Which equation moves each node in each direction, in an order that keeps the matrix narrow."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Integers
from solver.frame.model import Direction, Frame

Freedom = tuple[int, Direction]
"""A node's number and a direction."""


@dataclass(frozen=True, eq=False)
class Numbering:
    """The free equations come first. Those of the supports follow, and give the reactions."""

    free: int
    freedoms: tuple[Freedom, ...]
    """By equation."""
    rows: dict[int, int]
    """Where each node is in the arrays below."""
    equations: Integers
    """By node and direction."""
    levers: Floats
    """By node: how far a rigid link moves it in X and Y for a unit rotation."""
    member_nodes: Integers
    """By member: the rows of its two nodes."""

    def terms(self, node: int, direction: Direction) -> list[tuple[int, float]]:
        """The equations that a node's displacement is the sum of, with their weights."""
        row = self.rows[node]
        terms = [(int(self.equations[row, direction]), 1.0)]
        if direction != Direction.ROTATION and self.levers[row, direction]:
            lever = float(self.levers[row, direction])
            terms.append((int(self.equations[row, Direction.ROTATION]), lever))
        return terms

    def at_nodes(self, values: Floats) -> Floats:
        """Displacements by node and direction, from those by equation."""
        moved = values[self.equations]
        moved[:, :2] += self.levers * moved[:, 2:]
        return moved

    def name(self, equation: int) -> str:
        node, direction = self.freedoms[equation]
        return f"node {node} in {direction.label}"


def number_equations(frame: Frame) -> Numbering:
    rows = {node.number: row for row, node in enumerate(frame.nodes)}
    owners = np.arange(3 * len(rows)).reshape(-1, 3)
    levers = np.zeros((len(rows), 2))
    for slaving in frame.slavings:
        master, slave = frame.node(slaving.master), frame.node(slaving.slave)
        arms = (master.y - slave.y, slave.x - master.x)
        for direction in slaving.directions:
            owners[rows[slave.number], direction] = 3 * rows[master.number] + direction
            if direction != Direction.ROTATION and Direction.ROTATION in slaving.directions:
                levers[rows[slave.number], direction] = arms[direction]
    ends = np.array([(rows[m.node_i], rows[m.node_j]) for m in frame.members.values()])
    restrained = _restrained(frame, owners, levers, ends)
    is_own = owners.ravel() == np.arange(owners.size)
    free = _narrowest_order(frame, owners, np.flatnonzero(is_own & ~restrained), ends)
    order = np.concatenate([free, np.flatnonzero(is_own & restrained)])
    places = np.zeros(owners.size, np.int64)
    places[order] = np.arange(order.size)
    directions = list(Direction)
    freedoms = tuple((frame.nodes[at // 3].number, directions[at % 3]) for at in order.tolist())
    return Numbering(free.size, freedoms, rows, places[owners], levers, ends)


def _restrained(frame: Frame, owners: Integers, levers: Floats, ends: Integers) -> np.ndarray:
    """The restrained freedoms: the supports, and the rotation of each node that nothing turns."""
    restrained = np.zeros(owners.shape, bool)
    restrained[:, Direction.ROTATION] = True
    bends = [
        member.behaviour.bends
        or any(member.rigid_ends)
        or member.spring_direction == Direction.ROTATION
        for member in frame.members.values()
    ]
    turning = np.concatenate([ends[bends].ravel(), np.flatnonzero(levers.any(axis=1))])
    restrained.ravel()[owners[turning, Direction.ROTATION]] = False
    for row, node in enumerate(frame.nodes):
        restrained[row, list(node.fixed)] = True
    return restrained.ravel()


def _narrowest_order(frame: Frame, owners: Integers, free: Integers, ends: Integers) -> Integers:
    """Of three orders, the one with the smallest profile. None depends on the nodes' numbers.

    All end at the base. A frame yields most there, and a change of stiffness means factoring only
    the equations after it again.
    """
    x, y = np.array([(node.x, node.y) for node in frame.nodes]).T
    downward = np.lexsort((x, -y))
    best, least = free, np.inf
    for nodes in (downward, np.lexsort((-y, x)), _reverse_cuthill_mckee(downward, ends)):
        # A master's equation is placed with its last slave, so that it makes only one long row.
        last = np.zeros(owners.size, np.int64)
        np.maximum.at(last, owners[nodes].ravel(), np.arange(owners.size))
        order = free[np.argsort(last[free])]
        places = np.full(owners.size, free.size)
        places[order] = np.arange(free.size)
        widths = row_widths(places[owners[ends]].reshape(-1, 6), free.size)
        if (work := np.square(widths, dtype=float).sum()) < least:
            best, least = order, work
    return best


def _reverse_cuthill_mckee(downward: Integers, ends: Integers) -> Integers:
    """Nodes in breadth-first order from the lowest node of each connected part, reversed."""
    rank = np.argsort(downward).tolist()
    neighbours: list[list[int]] = [[] for _ in rank]
    for start, end in ends.tolist():
        neighbours[start].append(end)
        neighbours[end].append(start)
    order: list[int] = []
    seen = set()
    for root in downward[::-1].tolist():
        reached = [] if root in seen else [root]
        seen.add(root)
        for node in reached:
            fresh = sorted(set(neighbours[node]) - seen, key=rank.__getitem__, reverse=True)
            seen.update(fresh)
            reached += fresh
        order += reached
    return np.array(order[::-1])


def row_widths(coupled: Integers, free: int) -> Integers:
    """How far each row reaches left of the diagonal, given sets of equations that are coupled."""
    first = np.arange(free + 1)
    np.minimum.at(first, np.minimum(coupled, free), coupled.min(axis=1, keepdims=True))
    return (np.arange(free + 1) - first)[:free]
