"""Frames and motions that several tests and the benchmarks use. Units are kips and inches."""

from dataclasses import replace

import numpy as np

from solver.frame.analyses import (
    Excitation,
    Gravity,
    Loads,
    NodalLoad,
    SpanLoad,
    TimeHistory,
    uniform_load,
)
from solver.frame.elements.beam_column import BeamColumn, YieldSurface
from solver.frame.elements.truss import Truss
from solver.frame.model import Direction, Frame, Mass, Member, MemberGroup, Node
from solver.motion.model import GroundMotion

G = 386.09
STEEL = 29000.0
STORY, BAY = 144.0, 288.0
JOINT_WEIGHT = 40.0
FIXED = frozenset(Direction)
X, Y, ROTATION = Direction


def beam_column(inertia, moment, area=30.0, hardening=0.02, **others):
    surface = YieldSurface(moment, moment)
    return BeamColumn(STEEL, area, inertia, surface, surface, hardening, **others)


def joint(floor, line):
    return 100 * floor + line + 1


def regular_frame(
    stories, bays, *, p_delta=False, braced=False, hardening=0.02, alpha=0.3, beta=0.002
):
    """Groups: columns, beams, then any braces. Members grow toward the base."""
    lines, floors = range(bays + 1), range(1, stories + 1)
    nodes = [
        Node(joint(floor, line), BAY * line, STORY * floor, frozenset() if floor else FIXED)
        for floor in range(stories + 1)
        for line in lines
    ]
    columns, beams, braces = [], [], []
    for floor in floors:
        size = 1 + 0.35 * (stories - floor)
        column = beam_column(900 * size, 2600 * size**0.8, 20 * size, hardening)
        beam = beam_column(1100 * size, 1700 * size**0.8, 15 * size, hardening)
        columns += [(joint(floor - 1, line), joint(floor, line), column) for line in lines]
        beams += [(joint(floor, line), joint(floor, line + 1), beam) for line in lines[:-1]]
        brace = Truss(STEEL, 0.8 * size, 36, 20, hardening)
        braces += [(joint(floor - 1, at), joint(floor, 1 - at), brace) for at in (0, 1)]
    parts = {"columns": columns, "beams": beams} | ({"braces": braces} if braced else {})
    groups = [
        MemberGroup(
            title,
            tuple(Member(number, *each) for number, each in enumerate(members, start=1)),
            p_delta and title == "columns",
            beta,
        )
        for title, members in parts.items()
    ]
    masses = [Mass(node.number, X, JOINT_WEIGHT / G, alpha) for node in nodes if node.y]
    return Frame(tuple(nodes), tuple(groups), tuple(masses))


def gravity(frame, per_length=0.0):
    """The joints' weights, and a uniform load on the beams."""
    nodal = [NodalLoad(mass.node, y=-mass.mass * G) for mass in frame.masses]
    beams = frame.groups[1].members if per_length else ()
    spans = [SpanLoad(2, m.number, uniform_load(per_length, frame.chord(m).length)) for m in beams]
    return Gravity(Loads(tuple(nodal), tuple(spans)))


def lateral_loads(frame):
    """An inverted triangle on the left column line, of unit sum."""
    left = [node for node in frame.nodes if node.y and not node.x]
    total = sum(node.y for node in left)
    return Loads(tuple(NodalLoad(node.number, node.y / total) for node in left))


def noise_motion(seed, peak, seconds=10.0, dt=0.01):
    """Seeded sines from 0.3 to 8 Hz, under a half sine."""
    random = np.random.default_rng(seed)
    times = np.arange(round(seconds / dt) + 1) * dt
    hertz, phases = np.geomspace(0.3, 8, 60), random.uniform(0, 2 * np.pi, 60)
    waves = np.sin(2 * np.pi * np.outer(times, hertz) + phases).sum(axis=1)
    shape = np.sin(np.pi * times / seconds)
    return GroundMotion(f"noise {seed}", dt, waves * shape).scaled_to_peak(peak)


def shaking(motion, **others):
    return TimeHistory((Excitation(motion, G),), **others)


def single_member(behaviour, x, y, far_end=frozenset(), masses=(), **group):
    """From node 1, which is fixed at the origin, to node 2."""
    nodes = (Node(1, 0, 0, FIXED), Node(2, x, y, frozenset(far_end)))
    return Frame(nodes, (MemberGroup("", (Member(1, 1, 2, behaviour),), **group),), masses)


def renumbered(frame, seed):
    """The same frame with its nodes and members numbered and listed at random, and the new number
    of each node."""
    random = np.random.default_rng(seed)
    labels = (1 + random.permutation(len(frame.nodes))).tolist()
    new = dict(zip((node.number for node in frame.nodes), labels, strict=True))
    nodes = sorted((replace(n, number=new[n.number]) for n in frame.nodes), key=lambda n: n.number)
    groups = []
    for group in frame.groups:
        shuffled = [group.members[at] for at in random.permutation(len(group.members))]
        members = [
            replace(member, number=number, node_i=new[member.node_i], node_j=new[member.node_j])
            for number, member in enumerate(shuffled, start=1)
        ]
        groups.append(replace(group, members=tuple(members)))
    masses = tuple(replace(mass, node=new[mass.node]) for mass in frame.masses)
    return Frame(tuple(nodes), tuple(groups), masses), new
