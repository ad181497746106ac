"""Seeded frames with every feature, and none of the care that an engineer would take."""

import numpy as np

from solver.frame.analyses import Excitation, TimeHistory
from solver.frame.elements.beam_column import BeamColumn, Interaction, YieldSurface
from solver.frame.elements.truss import Truss
from solver.frame.model import Frame, Mass, Member, MemberGroup, Node, RigidEnds, Slaving
from tests.frame.frames import FIXED, STEEL, G, X, Y, gravity, joint, noise_motion


def random_frame(random):
    stories, bays = random.integers(1, 9), random.integers(1, 5)
    levels = np.cumsum([0, *random.uniform(110, 200, stories)]).tolist()
    lines = np.cumsum([0, *random.uniform(180, 380, bays)]).tolist()
    base = FIXED if random.random() < 0.8 else frozenset({X, Y})
    nodes = [
        Node(joint(floor, line), x, y, frozenset() if floor else base)
        for floor, y in enumerate(levels)
        for line, x in enumerate(lines)
    ]
    hardening = random.choice([0, 0, 0.001, 0.02, 0.1])
    interaction = Interaction(random.integers(1, 4))
    shear_area, depth = random.choice([0, 6.0]), random.choice([0, 0, 9.0])

    def section(size, shape):
        size *= random.uniform(0.6, 1.6)
        corner = (1.0, 0.15) if shape == Interaction.STEEL else (1.3, 0.35)
        moments = 2600 * size * random.uniform(0.7, 1.3, 2)
        surface = YieldSurface(*moments.tolist(), shape, 900 * size, 500 * size, corner, corner)
        return BeamColumn(
            STEEL, 20 * size, 900 * size, surface, surface, hardening, shear_area=shear_area * size
        )

    columns, beams, braces = [], [], []
    for floor in range(1, stories + 1):
        size = 1 + 0.35 * (stories - floor)
        for line in range(bays + 1):
            ends = (joint(floor - 1, line), joint(floor, line))
            columns.append((*ends, section(size, interaction), RigidEnds(0, 0, depth, -depth)))
        for line in range(bays):
            ends = (joint(floor, line), joint(floor, line + 1))
            beams.append((*ends, section(size, Interaction.NONE), RigidEnds(depth, -depth)))
        for at in (0, 1):
            squeeze, buckles = random.choice([0, 8, 36]), random.random() < 0.5
            bar = Truss(STEEL, random.uniform(0.5, 4), 36, squeeze, hardening, buckles)
            braces.append((joint(floor - 1, at), joint(floor, 1 - at), bar))
    p_delta, damped = random.random() < 0.6, random.random() < 0.7
    groups = [
        MemberGroup(
            "",
            tuple(Member(number, *each) for number, each in enumerate(members, start=1)),
            p_delta,
            0.002 * damped * random.integers(2),
        )
        for members in (columns, beams, braces)[: random.integers(2, 4)]
    ]
    masses = [Mass(n.number, X, random.uniform(10, 50) / G, 0.4 * damped) for n in nodes if n.y]
    slavings = [
        Slaving(joint(floor, 0), joint(floor, line), frozenset({X}))
        for floor in range(1, stories + 1)
        for line in range(1, bays + 1)
    ]
    return Frame(tuple(nodes), tuple(groups), tuple(masses), tuple(slavings * random.integers(2)))


def random_run(seed):
    """A frame, with gravity and a motion of up to 2 g."""
    random = np.random.default_rng(seed)
    frame = random_frame(random)
    dt = random.choice([0.005, 0.01, 0.02])
    motion = noise_motion(seed, min(random.uniform(0.2, 2.4), 2), dt=dt)
    quake = TimeHistory((Excitation(motion, G),), dt=dt if random.random() < 0.7 else None)
    return frame, [gravity(frame, random.uniform(0, 0.15)), quake]
