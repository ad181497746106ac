"""One run of an incremental dynamic analysis of a `capped_frame` in OpenSeesPy.

It stops at collapse. A step that fails is tried with other algorithms, and then in halves.
"""

import math
import os
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from solver.frame.analyses import Excitation
from tests.frame.frames import STORY, G, joint
from tests.frame.peer import add_ground_motion
from tests.frame.spring_frames import SpringPeer, capped_gravity, spring_material

_MOST_HALVINGS = 6


class SetUp(NamedTuple):
    is_condensed: bool = False
    """Each member with its two springs is one `componentElement2d`: half the equations. Its
    damping is then of the whole, so that the springs' stiffness has a share."""
    system: str = "BandGeneral"
    algorithm: str = "KrylovNewton"
    test: tuple = ("NormDispIncr", 1e-8)
    constraints: str = "Transformation"


class _CondensedPeer(SpringPeer):
    def __init__(self, ops, frame):
        columns, beams, springs, leaning = frame.groups
        self._springs = {member.node_j: member for member in springs.members}
        nodes = tuple(node for node in frame.nodes if node.number not in self._springs)
        slavings = tuple(each for each in frame.slavings if each.slave not in self._springs)
        self._ends, groups = {}, []
        for group in (columns, beams):
            members = []
            for member in group.members:
                i, j = self._springs[member.node_i], self._springs[member.node_j]
                members.append(replace(member, node_i=i.node_i, node_j=j.node_i))
                self._ends[members[-1]] = (i.behaviour, j.behaviour)
            groups.append(replace(group, members=tuple(members)))
        condensed = replace(frame, nodes=nodes, groups=(*groups, leaning), slavings=slavings)
        super().__init__(ops, condensed)

    def _beam(self, member, group):
        beam, ends = member.behaviour, (member.node_i, member.node_j)
        laws = [spring_material(spring, self._material) for spring in self._ends[member]]
        section = (beam.area, beam.modulus, beam.inertia, 1 + group.p_delta)
        return self._element("componentElement2d", *ends, *section, *laws), 1.0


def loaded(ops, frame, is_condensed=False):
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    (_CondensedPeer if is_condensed else SpringPeer)(ops, frame).gravity(capped_gravity(frame))


def peak_drift(ops, frame, motion, factor, dt, set_up):
    """Of the worst story, up to the step that passes collapse. None if a step does not converge."""
    loaded(ops, frame, set_up.is_condensed)
    add_ground_motion(ops, Excitation(motion, factor * G))
    ops.wipeAnalysis()
    ops.constraints(set_up.constraints)
    ops.numberer("RCM")
    ops.system(set_up.system)
    ops.test(*set_up.test, 50)
    ops.algorithm(set_up.algorithm)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    floors = [joint(floor + 1, 0) for floor in range(len(frame.groups[3].members))]
    peak = 0.0
    for _ in range(math.ceil(motion.duration / dt - 1e-6)):
        if ops.analyze(1, dt) and not _rescued(ops, dt, set_up, _MOST_HALVINGS):
            return None
        sways = [0.0, *(ops.nodeDisp(node, 1) for node in floors)]
        peak = max(peak, *(abs(upper - lower) / STORY for lower, upper in pairwise(sways)))
        if peak > frame.collapse_drift:
            break
    return peak


def _rescued(ops, dt, set_up, halvings):
    for algorithm in ("KrylovNewton", "NewtonLineSearch"):
        ops.algorithm(algorithm)
        failed = ops.analyze(1, dt)
        ops.algorithm(set_up.algorithm)
        if not failed:
            return True
    return halvings > 0 and all(_rescued(ops, dt / 2, set_up, halvings - 1) for _ in range(2))
