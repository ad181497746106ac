"""One run of an incremental dynamic analysis in OpenSeesPy.

It stops at collapse. A step that fails is tried with other algorithms, and then in halves.
"""

import math
import os
from itertools import pairwise
from typing import NamedTuple

from solver.frame.analyses import Excitation
from tests.frame.frames import STORY, G, joint
from tests.frame.peer import add_ground_motion
from tests.frame.spring_frames import SpringPeer, capped_gravity

_MOST_HALVINGS = 6


class SetUp(NamedTuple):
    system: str = "BandGeneral"
    algorithm: str = "KrylovNewton"
    test: tuple = ("NormDispIncr", 1e-8)
    constraints: str = "Transformation"


def loaded(ops, frame):
    """Builds a `capped_frame` under its gravity."""
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    SpringPeer(ops, frame).gravity(capped_gravity(frame))


def peak_drift(ops, frame, motion, factor, dt, set_up):
    """Of the worst story, up to the step that passes collapse. None if a step does not converge.

    The frame is already loaded, and its last group is a leaning column.
    """
    add_ground_motion(ops, Excitation(motion, factor * G))
    ops.wipeAnalysis()
    ops.constraints(set_up.constraints)
    ops.numberer("RCM")
    ops.system(set_up.system)
    ops.test(*set_up.test, 50)
    ops.algorithm(set_up.algorithm)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    floors = [joint(floor + 1, 0) for floor in range(len(frame.groups[-1].members))]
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
