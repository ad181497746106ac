"""Cases that several tests use."""

import sys
import tracemalloc
from unittest.mock import patch

from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.residual import oscillator_response
from solver.residual.oscillator import Case, Procedure, SdfSystem, class_ductilities
from solver.residual.oscillator_study import capacities
from solver.residual.takeda_model import TakedaShape

SHAPES = [TakedaShape(1.5, 2), TakedaShape(2, 3), TakedaShape(3, 5)]


def case_of(period=0.3, shape=SHAPES[1], motion=None, seed=1, **procedure):
    system = SdfSystem(shape, class_ductilities(shape), brittle=False)
    return Case(period, system, motion or sample(KanaiTajimi(), seed), Procedure(**procedure))


def peak_bytes(case, after_each_run=lambda peak: None):
    """The most memory held at once while R_dyn is found, the kernels' arrays included.

    Each call of a kernel leaves names in CPython's cache of attributes, up to tens of kB at random.
    That cache is cleared after every run, and the figure then repeats to 100 bytes or so.
    """
    clear_caches = getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache
    run = oscillator_response.peak_displacement

    def run_and_clear(*arguments):
        peak = run(*arguments)
        clear_caches()
        after_each_run(peak)
        return peak

    capacities(case)  # compiles
    with patch.object(oscillator_response, "peak_displacement", run_and_clear):
        tracemalloc.start()
        try:
            capacities(case)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
