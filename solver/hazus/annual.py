"""Expected annual loss: the integral of loss over the annual rate of the shaking.

Between two scenarios the shaking is a power law of the return period, and the first of those laws
goes on down to MOST_FREQUENT. Beyond the rarest scenario the loss is held. All this is assumed.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from numpy.polynomial.legendre import leggauss

MOST_FREQUENT = 10.0  # years

# Each stretch of the curve gets two Gauss points, and one more for each step of this size in the
# logarithm of its return period or of its shaking.
_LOG_STEP, _MOST_POINTS = 0.5, 24


class CurvePoint(NamedTuple):
    """Shaking at which the loss is needed. The annual loss is the sum of weight times loss."""

    scenario: int
    """Its shaking is found from this scenario's and the next one's."""
    share: float
    """0 at this scenario and 1 at the next. It is negative below the first."""
    return_period: float
    weight: float


def curve_points(return_periods: Sequence[float], growths: Sequence[float]) -> Iterator[CurvePoint]:
    """For two or more rising return periods, and the ratio of each shaking to the one before.

    The ratios only set how many points are taken. The rarest scenario's own loss is not among
    them: it has the weight of its annual rate.
    """
    stretches = [(at, *pair) for at, pair in enumerate(pairwise(return_periods))]
    if return_periods[0] > MOST_FREQUENT:
        stretches.insert(0, (0, MOST_FREQUENT, return_periods[0]))
    for at, start, end in stretches:
        length = math.log(end / start)
        spacing = math.log(return_periods[at + 1] / return_periods[at])
        steps = length * max(1.0, math.log(growths[at]) / spacing) / _LOG_STEP
        places, weights = leggauss(min(2 + math.ceil(steps), _MOST_POINTS))
        for place, weight in zip(places.tolist(), weights.tolist(), strict=True):
            period = start * math.exp(length * (place + 1) / 2)
            share = math.log(period / return_periods[at]) / spacing
            yield CurvePoint(at, share, period, weight * length / 2 / period)
