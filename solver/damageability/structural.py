"""Repair cost, in percent of replacement cost, from drift."""

import math

from solver.arrays import Floats
from solver.damageability.curves import TOTAL_LOSS, log_line, normal_cdf
from solver.damageability.systems import Capacity

CRITICAL_DAMAGE = 50.0  # percent
SCATTER = 3.0  # one standard deviation, as a factor: DAMAGE (1980), section 2.5
SCATTER_HOLDS_TO = 10.0  # percent
LONG_DURATION_DUCTILITY = 1.0  # wind and tornado: DAMAGE (1980), equation 2-22


def duration_factor(period: float, magnitude: float) -> float:
    """C(T, M) of DAMAGE (1980), equation 2-22: many cycles use up ductility."""
    return period / (0.0046 * math.exp(magnitude))


def critical_ductility(capacity: Capacity, period: float, magnitude: float) -> float:
    """The ductility at 50 % damage in an earthquake. DAMAGE (1980), equation 2-22."""
    to_failure = capacity.ductility_to_failure
    return min(max(duration_factor(period, magnitude) * to_failure, 1.0), to_failure)


def structural_damage(drift: Floats, capacity: Capacity, critical: float) -> Floats:
    """Median damage, given the critical ductility. DAMAGE (1980), equation 2-24."""
    threshold = (capacity.threshold_ductility * capacity.drift_to_yield, capacity.threshold_damage)
    return log_line(drift, threshold, (critical * capacity.drift_to_yield, CRITICAL_DAMAGE))


def one_sigma_bounds(median: float) -> tuple[float, float]:
    return median / SCATTER, min(median * SCATTER, TOTAL_LOSS)


def chance_of_exceeding(median: float, limit: float) -> float:
    """The chance, from 0 to 1, that damage passes a limit, if it scatters lognormally."""
    if median == 0 or limit >= TOTAL_LOSS:
        return 0.0
    if limit <= 0:
        return 1.0
    return normal_cdf(math.log(median / limit) / math.log(SCATTER))
