"""Cases that several tests use."""

import tracemalloc

from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.residual.oscillator import Case, Procedure, SdfSystem, class_ductilities
from solver.residual.oscillator_study import capacities
from solver.residual.takeda_model import TakedaShape

SHAPES = [TakedaShape(1.5, 2), TakedaShape(2, 3), TakedaShape(3, 5)]


def case_of(period=0.3, shape=SHAPES[1], motion=None, seed=1, **procedure):
    system = SdfSystem(shape, class_ductilities(shape), brittle=False)
    return Case(period, system, motion or sample(KanaiTajimi(), seed), Procedure(**procedure))


def peak_bytes(case):
    """The most memory held at once while R_dyn is found, the kernels' arrays included."""
    capacities(case)  # compiles
    tracemalloc.start()
    try:
        capacities(case)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
