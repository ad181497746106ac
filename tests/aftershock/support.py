"""Cases that several tests use."""

from solver.aftershock.model import Case, Procedure, System, class_ductilities
from solver.hysteresis.model import TakedaShape
from solver.motion.kanai_tajimi import KanaiTajimi, sample

SHAPES = [TakedaShape(1.5, 2), TakedaShape(2, 3), TakedaShape(3, 5)]


def case_of(period=0.3, shape=SHAPES[1], motion=None, seed=1, **procedure):
    system = System(shape, class_ductilities(shape), brittle=False)
    return Case(period, system, motion or sample(KanaiTajimi(), seed), Procedure(**procedure))
