"""What all damage curves share."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.damageability.systems import Quality

TOTAL_LOSS = 100.0  # percent

Point = tuple[float, float]
"""A drift, and the damage there in percent."""


@dataclass(frozen=True, eq=False)
class ByQuality:
    """Damage in percent, by story from the top."""

    good: Floats
    average: Floats
    poor: Floats


def by_quality(damage: Callable[[Quality], Floats]) -> ByQuality:
    return ByQuality(damage(Quality.GOOD), damage(Quality.AVERAGE), damage(Quality.POOR))


def log_line(drift: Floats, low: Point, high: Point) -> Floats:
    """The straight line through two points on log-log axes, up to a total loss."""
    slope = math.log(high[1] / low[1]) / math.log(high[0] / low[0])
    at_total_loss = (TOTAL_LOSS / low[1]) ** (1 / slope)
    damage: Floats = low[1] * np.minimum(np.abs(drift) / low[0], at_total_loss) ** slope
    return np.minimum(damage, TOTAL_LOSS)


def normal_cdf(deviate: float) -> float:
    return 0.5 * math.erfc(-deviate / math.sqrt(2))
