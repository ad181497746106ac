"""How yielding changes a linear response. DAMAGE (1980), section 2.2."""

import math

import numpy as np

from solver.arrays import Floats

PEAK_DAMPING_DUCTILITY = 3.5


def damping_percent(ductility: float) -> float:
    """Equation 2-8. Past its peak the parabola would fall, so there it is held (assumed)."""
    held = min(ductility, PEAK_DAMPING_DUCTILITY)
    return 2.16 + 5.2 * held - 0.74 * held**2


def period_factor(ductility: float, damping: float) -> float:
    """T* / T of equation 2-9, with damping in percent."""
    if ductility <= 1:
        return 1.0
    angle = 1.5 * math.pi + math.asin(1 / math.sqrt(2 * ductility - 1))
    angle += math.sqrt(2 * ductility - 2)
    return angle / (2 * math.pi) * (1 - math.pow(damping / 100, 1.7))


def velocity_factor(periods: Floats, ductility: float, corner_period: float) -> Floats:
    """Equations 2-11 and 2-12b, at the lengthened periods."""
    if ductility <= 1:
        return np.ones_like(periods)
    root = math.sqrt(ductility)
    return np.clip(root * (1 - (periods - corner_period / root) / corner_period), 1.0, root)
