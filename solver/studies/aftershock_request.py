"""What a study of a frame's aftershocks is asked to do."""

import math
from dataclasses import dataclass, replace

from solver.frame.model import require
from solver.search import Scan
from solver.studies.collapse_rules import CollapseRules
from solver.studies.request import Scaling, Study
from solver.units import Units

RESOLUTION = 1e-3  # of each peak that is found
_RUNS_TO_BISECT = 10


@dataclass(frozen=True)
class AftershockRequest:
    """Shocks are measured by their peaks, in g. An aftershock is its main shock's motion."""

    main_shocks: tuple[Scaling, ...]
    rules: CollapseRules
    rest: float = 5.0  # s of still ground after each shock
    first_peak: float = 0.1
    largest_peak: float = 10.0
    scan_step: float = 0.02
    aftershock_sign: int = 1

    def __post_init__(self) -> None:
        require(self.first_peak < self.largest_peak, "the largest peak must be above the first")

    @property
    def scan(self) -> Scan:
        return Scan(self.first_peak, 1 + self.scan_step, self.largest_peak, RESOLUTION)

    def require_within_limits(self, study: Study, members: int) -> None:
        steps = math.log(self.largest_peak / self.first_peak, 1 + self.scan_step)
        most = math.ceil(steps) + _RUNS_TO_BISECT
        counts = [(each.motion, most * (1 + len(each.peaks))) for each in self.main_shocks]
        rested = replace(study, quiet_time=self.rest)
        rested.require_runs_within_limits(counts, members, keeps_responses=False)


@dataclass(frozen=True)
class CapacityRequest:
    """What *CAPACITY and *AFTERSHOCK ask for."""

    units: Units
    rates_histories: bool  # whether the deck's own time histories are rated
    aftershocks: AftershockRequest | None
