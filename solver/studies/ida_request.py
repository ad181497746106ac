"""What an incremental dynamic analysis is asked to do."""

import math
from dataclasses import dataclass

from solver.frame.model import require
from solver.motion.model import GroundMotion
from solver.studies.collapse_rules import CollapseRules
from solver.studies.request import Study

MAX_LEVELS = 1000
_RUNS_TO_BISECT = 7  # from a step as large as the intensity, down to 1 %


@dataclass(frozen=True)
class IdaRequest:
    """Intensities are 5 % pseudo-accelerations at the first period under gravity, in g."""

    motions: tuple[GroundMotion, ...]
    first: float
    step: float
    largest: float
    rules: CollapseRules
    drift_limits: tuple[float, ...] = ()  # ratios, from the least

    def __post_init__(self) -> None:
        require(self.first <= self.largest, "the largest intensity is below the first")
        require(
            self.largest - self.first <= (MAX_LEVELS - 1) * self.step,
            f"there would be more than {MAX_LEVELS:,} intensities; expected a longer step",
        )

    @property
    def levels(self) -> list[float]:
        """The last is the largest, even where that takes a shorter step."""
        count = math.ceil((self.largest - self.first) / self.step - 1e-6)
        return [*(round(self.first + at * self.step, 12) for at in range(count)), self.largest]

    def require_within_limits(self, study: Study, members: int) -> None:
        most = len(self.levels) + _RUNS_TO_BISECT * (2 + len(self.drift_limits))
        counts = [(motion, most) for motion in self.motions]
        study.require_runs_within_limits(counts, members, keeps_responses=False)
