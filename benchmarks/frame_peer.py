"""A regular frame in OpenSeesPy, modelled for speed: one element a member, one `analyze` call.

`componentElement2d` condenses a spring at each end, as our beam-column does its hinges. Its
hardening is in series where ours is in parallel, so peaks agree closely, not exactly.

Run as `python -m benchmarks.frame_peer STORIES BAYS SET_UP SECONDS`, it is a whole process.
"""

import itertools
import os
import sys
import time

from tests.frame.frames import joint, noise_motion, regular_frame, shaking
from tests.frame.peer import add_ground_motion, add_nodes

SPRING = 10  # times 6 EI / L
SET_UPS = [
    (system, algorithm, test)
    for system, algorithm, test in itertools.product(
        ("BandSPD", "ProfileSPD", "BandGeneral"),
        ("Newton", "KrylovNewton", "NewtonLineSearch", "ModifiedNewton"),
        (("NormUnbalance", 1e-2), ("NormDispIncr", 1e-6)),
    )
]


def earthquake(seconds):
    return shaking(noise_motion(1, 0.8, seconds), dt=0.01)


def run_peer(frame, quake, set_up, roof):
    """Seconds of CPU a step, and the last roof sway; None if a step does not converge."""
    import openseespy.opensees as ops

    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    add_nodes(ops, frame)
    for tag, member in enumerate(frame.members.values(), start=1):
        beam = member.behaviour
        sway_stiffness = 6 * beam.modulus * beam.inertia / frame.chord(member).length
        hardening = beam.hardening / (1 + SPRING * (1 - beam.hardening))
        spring = (SPRING + 1) * sway_stiffness
        ops.uniaxialMaterial("Steel01", tag, beam.yield_i.positive_moment, spring, hardening)
        section = (beam.area, beam.modulus, beam.inertia * (SPRING + 1) / SPRING)
        ends = (member.node_i, member.node_j)
        ops.element("componentElement2d", tag, *ends, *section, 1, tag, tag)
    ops.rayleigh(frame.masses[0].damping, 0.0, frame.groups[0].damping, 0.0)
    add_ground_motion(ops, quake.excitations[0])
    system, algorithm, test = set_up
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(system)
    ops.test(*test, 50)
    ops.algorithm(algorithm)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    steps = round(quake.end / quake.dt)
    start = time.thread_time()
    failed = ops.analyze(steps, quake.dt)
    seconds = time.thread_time() - start
    return None if failed else (seconds / steps, ops.nodeDisp(roof, 1))


if __name__ == "__main__":
    stories, bays, set_up, seconds = map(int, sys.argv[1:])
    frame = regular_frame(stories, bays)
    sys.exit(not run_peer(frame, earthquake(seconds), SET_UPS[set_up], joint(stories, 0)))
