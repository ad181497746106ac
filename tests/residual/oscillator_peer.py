"""OpenSeesPy's Hysteretic material, set so that its rules are Takeda's.

They coincide for a backbone that is straight up to yield, with no slip.
"""

import math

from solver.residual.takeda_model import TakedaShape

COMMON_SHAPE = TakedaShape(
    3, 6, cracking_ratio=1 - 1e-9, secant_ratio=1, hardening_ratio=0.03, slip_exponent=0
)


def add_material(ops, tag, spring):
    shape, reach = spring.shape, spring.yield_displacement
    points = [spring.yield_force, reach, spring.peak_force, shape.peak_ductility * reach]
    points += [shape.ultimate_strength_ratio * spring.peak_force, shape.ultimate_ductility * reach]
    negated = [-value for value in points]
    ops.uniaxialMaterial("Hysteretic", tag, *points, *negated, 1, 1, 0, 0, shape.unloading_exponent)


def build_oscillators(ops, cases, factor):
    """Unit masses on nodes 1, 2, ..., all under the first case's motion."""
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for tag, case in enumerate(cases, start=1):
        ops.node(tag, 0.0, "-mass", 1.0)
        add_material(ops, tag, case.spring)
        ops.element("zeroLength", tag, 0, tag, "-mat", tag, "-dir", 1)
    motion = cases[0].motion
    ground = (factor * 9.80665 * motion.acceleration).tolist()
    ops.timeSeries("Path", 1, "-dt", motion.dt, "-values", *ground)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(4 * math.pi * cases[0].procedure.damping / cases[0].period, 0, 0, 0)
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("BandSPD")
    ops.test("NormDispIncr", 1e-10, 30)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
