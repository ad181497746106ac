"""A lognormal fragility by maximum likelihood, from intensities of which some are only bounds.

A known intensity gives the likelihood its density, and a bound or a range gives its probability.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, stdtrit

from solver.arrays import Floats
from solver.search import RESOLUTION, Bracket

CONFIDENCE = 0.95
_FURTHEST = math.log(1000)  # a confidence limit further than this from the median is left out
_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Fragility:
    median: float
    beta: float  # the standard deviation of the logarithm
    median_low: float | None  # None where the motions set no limit on that side
    median_high: float | None

    def probability(self, intensities: Floats) -> Floats:
        return np.asarray(ndtr(np.log(intensities / self.median) / self.beta))


def obstacle_to_fit(brackets: Sequence[Bracket]) -> str | None:
    """Why no lognormal can be fitted, as a clause; None if one can."""
    reached = [each for each in brackets if each.reached is not None]
    if not reached:
        return "no motion reached it"
    if len(brackets) == 1:
        return "one motion shows no scatter"
    if len(reached) == 1:
        return "only one motion reached it"
    if not all(each.withstood for each in reached):
        return "a motion reached it, and withstood no weaker run"
    lowest = min(each.reached for each in reached if each.reached)
    if max(each.withstood for each in brackets) <= lowest * (1 + RESOLUTION):
        return "the motions reached it at intensities that cannot be told apart"
    return None


def fit_fragility(brackets: Sequence[Bracket]) -> Fragility | None:
    """The median's interval is where the profile likelihood stays within a margin of its peak.

    The margin is the one that gives Student's interval exactly when every motion reaches the limit
    state. Its degrees of freedom count only those that do.
    """
    if obstacle_to_fit(brackets):
        return None
    sample = _Sample(brackets)
    centre = _root(sample.slope_in_mean, sample.middle - 100, sample.middle + 100)
    count = sum(each.reached is not None for each in brackets)
    student = float(stdtrit(count - 1, (1 + CONFIDENCE) / 2))
    level = sample.profile(centre) - count / 2 * math.log1p(student**2 / (count - 1))

    def limit(side: int) -> float | None:
        if sample.profile(centre + side * _FURTHEST) > level:
            return None
        away = _root(lambda gap: sample.profile(centre + side * gap) - level, 0.0, _FURTHEST)
        return math.exp(centre + side * away)

    return Fragility(math.exp(centre), sample.best_beta(centre), limit(-1), limit(1))


class _Sample:
    """The logarithms of the intensities that are known, and of the bounds on the others."""

    def __init__(self, brackets: Sequence[Bracket]) -> None:
        bounded = [each for each in brackets if not each.is_resolved and each.withstood]
        self._known = np.log([each.reached or 0.0 for each in brackets if each.is_resolved])
        self._low = np.log([each.withstood for each in bounded])
        self._high = np.log([each.reached or math.inf for each in bounded])
        self.middle = float(np.concatenate([self._known, self._low]).mean())

    def best_beta(self, mean: float) -> float:
        return math.exp(_root(lambda log: self._evaluate(mean, math.exp(log))[2], -10.0, 10.0))

    def profile(self, mean: float) -> float:
        return self._evaluate(mean, self.best_beta(mean))[0]

    def slope_in_mean(self, mean: float) -> float:
        return self._evaluate(mean, self.best_beta(mean))[1]

    def _evaluate(self, mean: float, beta: float) -> tuple[float, float, float]:
        """The log-likelihood less a constant, and beta times its slopes in the mean and in beta."""
        known = (self._known - mean) / beta
        squares = float(known @ known)
        value = -squares / 2 - known.size * math.log(beta)
        in_mean, in_beta = float(known.sum()), squares - known.size
        if self._low.size:
            low, high = (self._low - mean) / beta, (self._high - mean) / beta
            # The chance of each interval is taken in the lower tail, where it keeps its digits.
            inner, outer = log_ndtr(np.minimum(high, -low)), log_ndtr(np.minimum(low, -high))
            chance = inner + np.log(-np.expm1(outer - inner))
            at_low, at_high = (np.exp(-z * z / 2 - chance) / math.tau**0.5 for z in (low, high))
            value += float(chance.sum())
            in_mean += float((at_low - at_high).sum())
            in_beta += float(low @ at_low - np.where(at_high > 0, high, 0.0) @ at_high)
        return value, in_mean, in_beta


def _root(falling: Callable[[float], float], low: float, high: float) -> float:
    """Where a falling function passes 0, or the end of the range that is nearest to that."""
    if falling(low) <= 0:
        return low
    return high if falling(high) > 0 else float(brentq(falling, low, high, xtol=_TOLERANCE))
