"""Repair cost, in percent of replacement cost, from drift."""

import math
from typing import NamedTuple

from solver.arrays import Floats
from solver.damageability.curves import TOTAL_LOSS, log_line, normal_cdf
from solver.damageability.systems import Capacity

CRITICAL_DAMAGE = 50.0  # percent
SCATTER = 3.0  # one standard deviation, as a factor: DAMAGE (1980), section 2.5
FEWEST_STORIES = 5  # of the buildings behind the curves
SCATTER_HOLDS_TO = 10.0  # percent
LONG_DURATION_DUCTILITY = 1.0  # wind and tornado: DAMAGE (1980), equation 2-22


def duration_factor(period: float, magnitude: float) -> float:
    """C(T, M) of DAMAGE (1980), equation 2-22: many cycles use up ductility."""
    return period / (0.0046 * math.exp(magnitude))


def critical_ductility(capacity: Capacity, period: float, magnitude: float) -> float:
    """The ductility at 50 % damage in an earthquake. DAMAGE (1980), equation 2-22."""
    to_failure = capacity.ductility_to_failure
    return min(max(duration_factor(period, magnitude) * to_failure, 1.0), to_failure)


class DamageCurve(NamedTuple):
    """The two points that fix the line of median damage. DAMAGE (1980), equations 2-24 and 2-25."""

    threshold_drift: float
    threshold_damage: float
    critical_drift: float
    """At 50 % damage. It is the drift to failure only in the shortest earthquakes."""
    critical_ductility: float

    def damage(self, drift: Floats) -> Floats:
        threshold = (self.threshold_drift, self.threshold_damage)
        return log_line(drift, threshold, (self.critical_drift, CRITICAL_DAMAGE))


def damage_curve(capacity: Capacity, critical: float) -> DamageCurve:
    """Given the critical ductility."""
    to_yield = capacity.drift_to_yield
    threshold = capacity.threshold_ductility * to_yield
    return DamageCurve(threshold, capacity.threshold_damage, critical * to_yield, critical)


def structural_damage(drift: Floats, capacity: Capacity, critical: float) -> Floats:
    return damage_curve(capacity, critical).damage(drift)


def one_sigma_bounds(median: float) -> tuple[float, float]:
    return median / SCATTER, min(median * SCATTER, TOTAL_LOSS)


def two_sigma_bounds(median: float) -> tuple[float, float]:
    """The report's 95 % bounds."""
    return median / SCATTER**2, min(median * SCATTER**2, TOTAL_LOSS)


def capped_mean(median: float) -> float:
    """The mean of the lognormal scatter, where no outcome is worse than a total loss."""
    if median == 0:
        return 0.0
    deviation = math.log(SCATTER)
    to_cap = math.log(TOTAL_LOSS / median) / deviation
    below_cap = median * math.exp(deviation**2 / 2) * normal_cdf(to_cap - deviation)
    return below_cap + TOTAL_LOSS * normal_cdf(-to_cap)


def chance_of_exceeding(median: float, limit: float) -> float:
    """The chance, from 0 to 1, that damage passes a limit, if it scatters lognormally."""
    if median == 0 or limit >= TOTAL_LOSS:
        return 0.0
    if limit <= 0:
        return 1.0
    return normal_cdf(math.log(median / limit) / math.log(SCATTER))
