"""A step of the Takeda oscillator against OpenSeesPy, and memory against the number of runs."""

import time
import timeit

import numpy as np
import openseespy.opensees as ops

from benchmarks.harness import QUICK, finish
from solver.motion.fitting import fitted_motion
from solver.motion.waves import WAVE_S
from solver.residual.oscillator_response import Shaker
from tests.residual.oscillator_peer import COMMON_SHAPE, build_oscillators
from tests.residual.oscillators import case_of, peak_bytes

OSCILLATORS = 5 if QUICK else 100
LEAST_RATIO = 40


def best_seconds(work, repeat):
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=repeat))


def compare_steps(motion):
    """The same oscillators, steps and rules in both. All of them yield, and none fails."""
    strengths = np.linspace(0.3, 0.4, OSCILLATORS)
    cases = [case_of(0.5, COMMON_SHAPE, motion, yield_coefficient=c, rest=0) for c in strengths]
    shakers = [Shaker(case) for case in cases]
    outcomes = [shaker.run(1) for shaker in shakers]
    steps, dt = cases[0].steps, motion.dt / cases[0].substeps
    assert all(outcome.steps == steps for outcome in outcomes)

    def theirs():
        ops.wipe()
        build_oscillators(ops, cases, 1)
        return best_seconds(lambda: ops.analyze(steps, dt), 1)

    peer = min(theirs() for _ in range(3))
    ours = best_seconds(lambda: [shaker.run(1) for shaker in shakers], 10)
    gap = max(
        abs(ops.nodeDisp(node, 1) - outcome.end.spring.displacement) / outcome.peak
        for node, outcome in enumerate(outcomes, start=1)
    )
    per_step = 1e9 / (OSCILLATORS * steps)
    print(
        f"{OSCILLATORS} oscillators, {steps} steps; final positions differ by {gap:.1e} of a peak"
    )
    print(f"damage      {ours * per_step:7.1f} ns a step, calls from Python included")
    print(f"OpenSeesPy  {peer * per_step:7.1f} ns a step")
    print(f"ratio       {peer / ours:7.1f} (wanted: {LEAST_RATIO})")
    return peer / ours >= LEAST_RATIO and gap < 1e-3


def compare_memory(motion):
    """A scan in steps of 0.1 % takes some 17 times the runs of one in steps of 2 %."""
    few, many = (peak_bytes(case_of(0.6, motion=motion, scan_step=step)) for step in (0.02, 0.001))
    print(f"peak memory of R_dyn: {few:,} bytes scanning by 2 %, {many:,} scanning by 0.1 %")
    return many < 1.05 * few


if __name__ == "__main__":
    wave = fitted_motion(WAVE_S)
    finish(compare_memory(wave), compare_steps(wave))
