"""A 200-period response spectrum against eqsig."""

import time
import timeit

import numpy as np
from eqsig.sdof import pseudo_response_spectra

from benchmarks.harness import finish
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.motion.spectrum import pseudo_acceleration

PERIODS = np.geomspace(0.05, 5, 200)
LEAST_RATIO = 10


def compare(dt):
    motion = sample(KanaiTajimi(duration=40, dt=dt, cutoff_hz=20), seed=1)
    programs = (
        lambda: pseudo_acceleration(motion, PERIODS),
        lambda: pseudo_response_spectra(motion.acceleration, dt, PERIODS, 0.05)[2],
    )
    # eqsig reads peaks at the samples alone, so only long periods are a fair check.
    gap = np.abs(programs[0]() / programs[1]() - 1)[40 * dt < PERIODS].max()
    ours, peer = (
        min(timeit.repeat(program, timer=time.process_time, number=1, repeat=9))
        for program in programs
    )
    print(
        f"{motion.npts} points at {dt} s: damage {1e3 * ours:.2f} ms, eqsig {1e3 * peer:.1f} ms, "
        f"ratio {peer / ours:.1f} (wanted: {LEAST_RATIO}); long periods differ by {gap:.2%}"
    )
    return peer / ours >= LEAST_RATIO and gap < 0.01


if __name__ == "__main__":
    finish(compare(0.02), compare(0.01))
