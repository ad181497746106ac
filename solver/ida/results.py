"""What an incremental dynamic analysis finds. Intensities are in g, and drifts are ratios."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.frame.results import Outcome
from solver.ida.fragility import Fragility
from solver.ida.request import IdaRequest
from solver.ida.search import COLLAPSE, FIRST_FAILURE, Bracket, LimitState, Trial, bracket

PERCENTILES = (16, 50, 84)


@dataclass(frozen=True)
class IdaCurve:
    """Of one motion."""

    name: str
    unscaled_intensity: float
    trials: tuple[Trial, ...]  # from the weakest

    def bracket(self, state: LimitState) -> Bracket:
        return bracket(self.trials, state)

    @property
    def collapse(self) -> Trial | None:
        """The lowest."""
        return next((each for each in self.trials if each.collapsed), None)

    @property
    def first_failure(self) -> Trial | None:
        """The lowest run in which a member fails, unless a weaker one collapses."""
        first = next((each for each in self.trials if FIRST_FAILURE.is_reached_in(each)), None)
        return first if first and first.failure else None

    @property
    def points(self) -> list[Trial]:
        """The runs that went to their end, below the lowest collapse."""
        top = self.bracket(COLLAPSE).withstood
        return [each for each in self.trials if each.completed and each.intensity <= top]

    @property
    def unconverged(self) -> list[Trial]:
        return [each for each in self.trials if each.outcome is Outcome.NOT_CONVERGED]

    def intensities_at(self, drifts: Floats) -> Floats:
        """The lowest that brings each drift, on straight lines between the runs, or else that of
        collapse. Infinite where the motion came to neither."""
        collapse = self.collapse
        found = np.full(drifts.shape, collapse.intensity if collapse else np.inf)
        heights, sways = np.array([(0.0, 0.0), *((t.intensity, t.drift) for t in self.points)]).T
        after = np.searchsorted(np.maximum.accumulate(sways), drifts)
        inside = after < sways.size
        after = after[inside]
        share = (drifts[inside] - sways[after - 1]) / (sways[after] - sways[after - 1])
        found[inside] = heights[after - 1] + share * (heights[after] - heights[after - 1])
        return found


@dataclass(frozen=True)
class LimitFinding:
    state: LimitState
    brackets: tuple[Bracket, ...]  # by motion
    fragility: Fragility | None

    @property
    def name(self) -> str:
        if self.state.drift:
            return f"drift of {100 * self.state.drift:g} %"
        return "first failure" if self.state.member_failure else "collapse"

    @property
    def reached(self) -> list[float]:
        """The intensities of the motions that reached it."""
        return [each.reached for each in self.brackets if each.reached is not None]


@dataclass(frozen=True)
class IdaFindings:
    request: IdaRequest
    period: float
    time_step: float | None
    collapse_drift: float
    curves: tuple[IdaCurve, ...]
    collapse: LimitFinding
    first_failure: LimitFinding | None  # None where no member can fail
    drift_limits: tuple[LimitFinding, ...]

    @property
    def limits(self) -> list[LimitFinding]:
        return [self.collapse, *filter(None, [self.first_failure]), *self.drift_limits]

    @property
    def runs(self) -> int:
        return sum(len(each.trials) for each in self.curves)

    @property
    def unconverged(self) -> int:
        return sum(len(each.unconverged) for each in self.curves)

    def percentile_curves(self, points: int) -> tuple[Floats, Floats]:
        """Even drifts up to that of collapse, and the intensities by percentile and drift."""
        drifts = self.collapse_drift * np.arange(1.0, points + 1) / points
        return drifts, percentile_intensities(self.curves, drifts)


def percentile_intensities(curves: Sequence[IdaCurve], drifts: Floats) -> Floats:
    """NaN where the answer depends on how much more a motion would have needed."""
    found = np.array([each.intensities_at(drifts) for each in curves])
    withstood = np.array([[each.bracket(COLLAPSE).withstood] for each in curves])
    least, most = (
        np.percentile(np.where(np.isinf(found), stand_in, found), PERCENTILES, axis=0)
        for stand_in in (withstood, 1e6)
    )
    return np.where(np.isclose(least, most, rtol=1e-6), least, np.nan)
