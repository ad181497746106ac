"""OpenSeesPy's IMKPeakOriented hinge on a column test, with regressions after Haselton and others.

The regressions are as remembered, and have not been checked against their paper.
"""

import numpy as np

from solver.concrete.moment_curvature import nominal_moments

_PEAK_OVER_YIELD = 1.13
_RESIDUAL, _ULTIMATE_ROTATION = 0.01, 0.4


def opensees():
    """None where it cannot be loaded."""
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        return None
    return ops


def peer_forces(ops, test):
    """In newtons. The spring's deformation is the chord rotation of the whole cantilever."""
    section, span = test.section(), test.shear_span
    strength, load = section.concrete.strength, section.axial_ratio
    gross = section.concrete.modulus * section.width * section.depth**3 / 12
    share = np.clip(0.3 * (0.1 + load) ** 0.8 * (span / section.depth) ** 0.72, 0.2, 0.6)
    confinement = 0.02 + 40 * section.shear_steel_ratio
    buckling = section.hoop_pitch / section.bar_size * (section.steel.yield_strength / 100) ** 0.5
    steel = section.steel_area / (section.width * section.effective_depth)
    capping = 0.186 * 0.16**load * confinement**0.43
    capping *= 0.54 ** (0.01 * strength) * 0.66 ** (0.1 * buckling) * 2.27 ** (10 * steel)
    falling = min(0.76 * 0.031**load * confinement**1.02, 0.1)
    cyclic = 30 * 0.3**load * capping
    moment = nominal_moments(section)[0]
    side = (capping, falling, _ULTIMATE_ROTATION, moment, _PEAK_OVER_YIELD, _RESIDUAL)
    ops.wipe()
    stiffness = float(3 * share * gross / span)
    constants = (*side, *side, cyclic, cyclic, 0, 0, *[1] * 6)
    ops.uniaxialMaterial("IMKPeakOriented", 1, stiffness, *map(float, constants))
    ops.testUniaxialMaterial(1)
    moments = []
    for rotation in (test.sway / span).tolist():
        ops.setStrain(rotation)
        moments.append(ops.getStress())
    return np.array(moments) / span
