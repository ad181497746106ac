"""A moment frame of steel members (type 21), and its twin in OpenSeesPy. Units: kips and inches.

A leaning column of bars carries the weight of the gravity framing.
"""

import math
import os
from itertools import pairwise

import numpy as np

from solver.frame.analyses import Excitation
from solver.frame.elements.steel import WideFlange
from solver.frame.elements.truss import Truss
from tests.frame.decks import card
from tests.frame.frames import BAY, STORY, G, joint
from tests.frame.peer import Peer, add_ground_motion

W24X131 = WideFlange(24.5, 12.9, 0.96, 0.605, 55.0, modulus=29000.0)
W24X84 = WideFlange(24.1, 9.02, 0.77, 0.47, 55.0, modulus=29000.0)
W24X76 = WideFlange(23.9, 8.99, 0.68, 0.44, 55.0, modulus=29000.0)
W21X57 = WideFlange(21.1, 6.56, 0.65, 0.405, 55.0, modulus=29000.0)
JOINT_WEIGHT, LEANING_WEIGHT = 40.0, 160.0
"""On each joint of the frame; and on the leaning column, for each bay of each floor."""

_SPRING_OVER_MEMBER = 100  # a hinge's stiffness in OpenSees, over 6 EI / L
_MOST_HALVINGS = 6


def steel_cards(stories, bays, *, alpha=0.15, beta=0.002):
    """All of the deck but its studies and *STOP. The groups are the columns, the beams and the
    leaning column, which is line `bays + 1`."""
    floors, lines = range(1, stories + 1), range(bays + 1)
    cards = ["*STARTXX", card("STARTXX_CONTROL", "STEEL", p_delta=1), "*UNITS"]
    cards += ["       KIP        IN", "*NODECOORDS"]
    for floor in range(stories + 1):
        places = ((joint(floor, line), BAY * line, STORY * floor) for line in range(bays + 2))
        cards += [card("NODECOORDS_C", *place) for place in places]
    cards += ["*RESTRAINTS", card("RESTRAINTS_S", 1, 1, 1, joint(0, 0), joint(0, bays + 1))]
    cards += [card("RESTRAINTS_S", 0, 0, 1, joint(floor, bays + 1)) for floor in floors]
    cards.append("*SLAVING")
    cards += [card("SLAVING_S", 1, 0, 0, joint(f, bays), joint(f, bays + 1)) for f in floors]
    cards.append("*MASSES")
    weight = round(JOINT_WEIGHT + LEANING_WEIGHT * bays / (bays + 1), 3)
    for floor in floors:
        run = (joint(floor, 0), joint(floor, bays))
        cards.append(card("MASSES_S", 1, 0, 0, weight, *run, divisor=G, alpha=alpha))

    columns = [(joint(f - 1, line), joint(f, line), f) for f in floors for line in lines]
    beams = [(joint(f, line), joint(f, line + 1), f) for f in floors for line in lines[:-1]]
    for p_delta, sections, members in (
        (1, (W24X131, W24X84), columns),
        (0, (W24X76, W21X57), beams),
    ):
        cards += ["*ELEMENTGROUP", card("ELEMENTGROUP_CONTROL", 21, 0, p_delta, beta)]
        cards.append(card("STEEL_CONTROL", 2))
        for number, section in enumerate(sections, start=1):
            cards.append(card("STEEL_SECTION", number, *list(vars(section).values())[:6]))
        for number, (start, end, floor) in enumerate(members, start=1):
            section = 1 if floor <= math.ceil(stories / 2) else 2
            cards.append(card("STEEL_ELEMENT", number, start, end, section=section))
    cards += ["*ELEMENTGROUP", card("ELEMENTGROUP_CONTROL", 1, 0, 1), card("TRUSS_CONTROL", 1)]
    cards.append(card("TRUSS_PROPERTY", 1, 29000, 0.02, 500, 1e6, 1e6))
    for floor in floors:
        ends = (joint(floor - 1, bays + 1), joint(floor, bays + 1))
        cards.append(card("TRUSS_ELEMENT", floor, *ends, None, 1))

    cards += ["*NODALOAD", " DEAD"]
    for floor in floors:
        cards.append(card("NODALOAD_S", 0, -JOINT_WEIGHT, 0, joint(floor, 0), joint(floor, bays)))
        cards.append(card("NODALOAD_S", 0, -LEANING_WEIGHT * bays, 0, joint(floor, bays + 1)))
    return "\n".join([*cards, "*GRAV", "N     DEAD        1.", ""])


class SteelPeer(Peer):
    """A steel member is an elastic beam between two `IMKBilin` springs, as is usual in OpenSees.

    The beam is stiffened by just what the springs add, and it alone is damped. A bar is a beam with
    next to no bending stiffness, because OpenSees' truss has no P-delta.
    """

    # IMKBilin gives a secant for its tangent, with which Newton's method converges slowly.
    algorithm, iterations = "KrylovNewton", 100

    def _add(self, member, group):
        made_of, ends, p_delta = member.behaviour, (member.node_i, member.node_j), group.p_delta
        if isinstance(made_of, Truss):
            section = (made_of.area, made_of.modulus, 1e-7)
            return self._element("elasticBeamColumn", *ends, *section, 1 + p_delta), 1.0
        return self._steel(made_of, ends, 1 + p_delta), 1.0

    def _steel(self, steel, ends, transformation):
        modulus, area, inertia = steel.properties[:3]
        stiffness, inner = _SPRING_OVER_MEMBER * 6 * modulus * inertia / steel.length, []
        for number, hinge in zip(ends, steel.hinges, strict=True):
            node, law = self.frame.node(number), self._material(*imk_bilin(hinge, stiffness))
            inner.append(next(self.tags))
            self.ops.node(inner[-1], node.x, node.y)
            if node.fixed:
                self.ops.fix(inner[-1], 1, 1, 0)
            else:
                self.ops.equalDOF(number, inner[-1], 1, 2)
            self._element("zeroLength", number, inner[-1], "-mat", law, "-dir", 3)
        own = 1 / 3 - 1 / (6 * _SPRING_OVER_MEMBER)
        (near, far), _ = np.linalg.inv([[own, -1 / 6], [-1 / 6, own]])
        section = (area, modulus, inertia, near, near, far)
        return self._element("ModElasticBeam2d", *inner, *section, transformation)

    def peak_drift(self, motion, factor, dt):
        """Of the worst story, up to the step that passes collapse. None if a step fails."""
        ops = self.ops
        add_ground_motion(ops, Excitation(motion, factor * G))
        ops.wipeAnalysis()
        self._set_up()
        ops.system("ProfileSPD")
        ops.test("NormDispIncr", 1e-5, 50)
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        floors = [joint(floor + 1, 0) for floor in range(len(self.frame.groups[2].members))]
        peak = 0.0
        for _ in range(math.ceil(motion.duration / dt - 1e-6)):
            if not self._advance(dt, _MOST_HALVINGS):
                return None
            sways = pairwise([0.0, *self._sways(floors)])
            peak = max(peak, *(abs(upper - lower) / STORY for lower, upper in sways))
            if peak > self.frame.collapse_drift:
                break
        return peak

    def _advance(self, dt, halvings):
        if self.ops.analyze(1, dt) == 0:
            return True
        return halvings > 0 and all(self._advance(dt / 2, halvings - 1) for _ in range(2))


class CondensedSteelPeer(SteelPeer):
    """Each member is one `componentElement2d`, which is faster.

    Damping by its committed stiffness leaves its hinges undamped, as ours are. It is for time
    histories only: under displacement control it is too stiff even while elastic.
    """

    def _rayleigh(self, beta):
        return 0.0, 0.0, 0.0, beta

    def _steel(self, steel, ends, transformation):
        modulus, area, inertia = steel.properties[:3]
        inertia *= 1 + 1 / _SPRING_OVER_MEMBER  # what the springs add, in double curvature
        stiffness = _SPRING_OVER_MEMBER * 6 * modulus * inertia / steel.length
        laws = [self._material(*imk_bilin(hinge, stiffness)) for hinge in steel.hinges]
        section = (area, modulus, inertia, transformation)
        return self._element("componentElement2d", *ends, *section, *laws)


def imk_bilin(hinge, stiffness):
    """The material whose plastic rotation follows the hinge, with no cyclic deterioration."""
    elastic = hinge.yield_moment / stiffness
    to_cap = hinge.to_cap + (hinge.peak - 1) * elastic
    to_zero = hinge.to_zero - hinge.peak * elastic
    side = (to_cap, to_zero, 1e3, hinge.yield_moment, hinge.peak, hinge.residual)
    return ("IMKBilin", stiffness, *side, *side, 0, 0, 0, 1, 1, 1, 1, 1)


def loaded_peer(ops, deck, kind=SteelPeer):
    """The twin of a deck's frame, under the gravity that is the deck's first analysis."""
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    peer = kind(ops, deck.frame)
    peer.gravity(deck.analyses[0])
    return peer
