"""Expected annual loss: the integral of loss over the annual rate of the shaking.

Between two scenarios the shaking is a power law of the return period, and the first such law is
extrapolated down to MOST_FREQUENT. Beyond the rarest scenario the loss is constant. These rules are
assumed.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from numpy.polynomial.legendre import leggauss

MOST_FREQUENT = 10.0  # years

# Each segment of the hazard curve gets two Gauss points, and one more for each step of this size in
# the logarithm of its return period or of its shaking.
_LOG_STEP, _MOST_POINTS = 0.5, 24


class CurvePoint(NamedTuple):
    """A quadrature point on the hazard curve. The annual loss is the sum of weight times loss."""

    scenario: int
    """The shaking is interpolated between this scenario and the next."""
    share: float
    """This is 0 at that scenario, 1 at the next, and negative below the first scenario."""
    return_period: float
    weight: float


def curve_points(return_periods: Sequence[float], growths: Sequence[float]) -> Iterator[CurvePoint]:
    """Yield the Gauss points for two or more rising return periods.

    `growths` holds the ratio of each scenario's shaking to that of the one before, and only sets
    the number of points. The caller adds the rarest scenario's own loss, weighted by its annual
    rate.
    """
    segments = [(at, *pair) for at, pair in enumerate(pairwise(return_periods))]
    if return_periods[0] > MOST_FREQUENT:
        segments.insert(0, (0, MOST_FREQUENT, return_periods[0]))
    for at, start, end in segments:
        length = math.log(end / start)
        spacing = math.log(return_periods[at + 1] / return_periods[at])
        steps = length * max(1.0, math.log(growths[at]) / spacing) / _LOG_STEP
        abscissas, weights = leggauss(min(2 + math.ceil(steps), _MOST_POINTS))
        for abscissa, weight in zip(abscissas.tolist(), weights.tolist(), strict=True):
            period = start * math.exp(length * (abscissa + 1) / 2)
            share = math.log(period / return_periods[at]) / spacing
            yield CurvePoint(at, share, period, weight * length / 2 / period)
