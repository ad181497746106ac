"""The damage curves of the structure and of its components, in percent of replacement cost."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.damage1980.construction import WALLS, Capacity, Quality, System
from solver.units import PSF_PER_PSI

TOTAL_LOSS = 100.0  # percent
CRITICAL_DAMAGE = 50.0  # percent
SCATTER = 3.0  # one standard deviation, as a factor: DAMAGE (1980), section 2.5
FEWEST_STORIES = 5  # the curves were fitted to buildings at least this tall
SCATTER_HOLDS_TO = 10.0  # percent
LONG_DURATION_DUCTILITY = 1.0  # wind and tornado: DAMAGE (1980), equation 2-22
_GLASS_STRENGTH_VARIATION = 0.25

Point = tuple[float, float]
"""A drift, and the damage at that drift in percent."""


@dataclass(frozen=True, eq=False)
class ByQuality:
    """Damage in percent, by story from the top."""

    good: Floats
    average: Floats
    poor: Floats


def by_quality(damage: Callable[[Quality], Floats]) -> ByQuality:
    return ByQuality(damage(Quality.GOOD), damage(Quality.AVERAGE), damage(Quality.POOR))


def log_line(drift: Floats, low: Point, high: Point) -> Floats:
    """Evaluate the straight line through two points on log-log axes, capped at a total loss."""
    slope = math.log(high[1] / low[1]) / math.log(high[0] / low[0])
    at_total_loss = (TOTAL_LOSS / low[1]) ** (1 / slope)
    damage: Floats = low[1] * np.minimum(np.abs(drift) / low[0], at_total_loss) ** slope
    return np.minimum(damage, TOTAL_LOSS)


def normal_cdf(deviate: float) -> float:
    return 0.5 * math.erfc(-deviate / math.sqrt(2))


def duration_factor(period: float, magnitude: float) -> float:
    """C(T, M) of DAMAGE (1980), equation 2-22, which reduces the ductility for long shaking."""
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
    """The drift at 50 % damage. It equals the drift to failure only in the shortest earthquakes."""
    critical_ductility: float

    def damage(self, drift: Floats) -> Floats:
        threshold = (self.threshold_drift, self.threshold_damage)
        return log_line(drift, threshold, (self.critical_drift, CRITICAL_DAMAGE))


def damage_curve(capacity: Capacity, critical: float) -> DamageCurve:
    """Build the curve of a capacity, given its critical ductility."""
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


# The nonstructural curves below give the percent of components damaged. The report's figures are
# lost, so their points were recovered from its printouts.


@dataclass(frozen=True)
class Window:
    """The panes of one story, in inches and psi. Only wind and tornado need their size."""

    height: float | None = None
    width: float | None = None
    thickness: float | None = None
    breaking_stress: float = 5000.0


def floor_motion_damage(acceleration: Floats, velocity: Floats) -> ByQuality:
    """Damage follows each floor's Mercalli intensity, from g and in/s. DAMAGE (1980), section 3."""
    with np.errstate(divide="ignore"):
        intensity = np.maximum(
            10.28 + 3.50 * np.log10(acceleration), 5.16 + 2.73 * np.log10(velocity)
        )
    return by_quality(
        lambda quality: np.minimum(
            10 ** (-4.62 + 0.552 * intensity * (1 - (quality - 3) / 6)), TOTAL_LOSS
        )
    )


def racking_glass_damage(drift: Floats, system: System) -> ByQuality:
    onset = _onset_drift(system)
    return ByQuality(
        good=log_line(drift, (onset, 0.14), (0.017, TOTAL_LOSS)),
        average=log_line(drift, (onset, 0.5), (0.017, TOTAL_LOSS)),
        poor=log_line(drift, (onset, 1.75), (0.012, TOTAL_LOSS)),
    )


def partition_damage(drift: Floats, system: System) -> ByQuality:
    onset = _onset_drift(system)
    return ByQuality(
        good=log_line(drift, (onset, 1.5), (0.02, TOTAL_LOSS)),
        average=log_line(drift, (onset, 2.5), (0.0135, TOTAL_LOSS)),
        poor=log_line(drift, (0.001, 10.0), (0.01, TOTAL_LOSS)),
    )


def breaking_pressure(window: Window) -> float:
    """The mean strength in psf of a pane supported on four sides. DAMAGE (1980), section 3."""
    assert window.height and window.width and window.thickness
    short, long = sorted((window.height, window.width))
    plate = (1 + 1.61 * (short / long) ** 3) / (0.75 * short**2)
    return window.breaking_stress * window.thickness**2 * plate * PSF_PER_PSI


def pressure_glass_damage(load_ratio: Floats) -> Floats:
    """Return the percent of panes broken, given the net pressure over the breaking pressure.

    The strength is normally distributed. The report's integral omits the square root of 2 pi.
    """
    unloaded = normal_cdf(-1 / _GLASS_STRENGTH_VARIATION)
    deviates = ((load_ratio - 1) / _GLASS_STRENGTH_VARIATION).tolist()
    return np.array([TOTAL_LOSS * (normal_cdf(deviate) - unloaded) for deviate in deviates])


def _onset_drift(system: System) -> float:
    if system is System.STEEL_FRAME:
        return 0.003
    return 0.0005 if system in WALLS else 0.001
