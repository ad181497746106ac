"""The lowest factor on a motion that drives an oscillator or a frame to a given response.

Response does not rise steadily with the factor, so bisection alone may find a higher one.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

_MOST_HALVINGS = 40  # a search toward 0 never meets a relative tolerance

PeakResponse = Callable[[float, float], float]
"""Of a run at a factor. The run may stop once it reaches the second argument."""


class Scan(NamedTuple):
    first: float
    growth: float  # each factor over the one before
    last: float
    tolerance: float  # of the factor found, as a share of it

    def factors(self) -> Iterator[float]:
        factor = self.first
        while factor < self.last:
            yield factor
            factor *= self.growth
        yield self.last


def lowest_factors(peak_of: PeakResponse, scan: Scan, targets: Sequence[float]) -> list[float]:
    """For each of the rising targets a factor, or infinity. One scan serves all."""
    found: list[float] = []
    below = 0.0
    for factor in scan.factors():
        peak = peak_of(factor, math.inf)
        for target in targets[len(found) :]:
            if peak >= target:
                found.append(_bisect(peak_of, target, below, factor, scan.tolerance))
        if len(found) == len(targets):
            break
        below = factor
    return found + [math.inf] * (len(targets) - len(found))


def _bisect(
    peak_of: PeakResponse, target: float, low: float, high: float, tolerance: float
) -> float:
    for _ in range(_MOST_HALVINGS):
        if high - low <= tolerance * high:
            break
        middle = (low + high) / 2
        if peak_of(middle, target) >= target:
            high = middle
        else:
            low = middle
    return high
