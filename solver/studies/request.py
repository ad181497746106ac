"""What is asked of a frame beyond its deck's own analyses."""

from dataclasses import dataclass

from solver.errors import ModelError
from solver.frame.analyses import Tracking
from solver.frame.stories import StoryLines
from solver.motion.model import GroundMotion
from solver.studies.repair import RepairRequest

MAX_MOTIONS = 1000
MAX_RUNS = 50_000
MAX_MEMBER_RUNS = 2_000_000  # each keeps its damage, so this bounds the memory
MAX_MEMBER_STEPS = 50_000_000_000  # a few hours of one core
_USUAL_STEP = 0.005  # s; for the count of steps, before the period is known


@dataclass(frozen=True)
class Scaling:
    """One motion, scaled to each of several peaks."""

    motion: GroundMotion
    peaks: tuple[float, ...]  # g

    def motions(self) -> list[GroundMotion]:
        return [self.motion.scaled_to_peak(peak) for peak in self.peaks]


@dataclass(frozen=True)
class Study:
    gravity: float  # g in the frame's units
    motions: tuple[GroundMotion, ...] = ()  # the ensemble
    time_step: float | None = None
    quiet_time: float = 0.0  # after each motion
    scalings: tuple[Scaling, ...] = ()
    repair: RepairRequest | None = None

    @property
    def stories(self) -> tuple[StoryLines, ...]:
        """Those whose drifts are wanted, from the top. With none, those of the frame's shape."""
        return self.repair.stories if self.repair else ()

    @property
    def tracking(self) -> Tracking:
        """What the deck's own analyses must follow, so that none need be run again."""
        return Tracking(undamaged_period=True, longest_period=True, stories=self.stories)

    def run_counts(self) -> list[tuple[GroundMotion, int]]:
        """Each motion, with the most time histories that it may take."""
        ensemble = [(motion, 1) for motion in self.motions]
        return ensemble + [(each.motion, len(each.peaks)) for each in self.scalings]

    def require_within_limits(self, members: int) -> None:
        self.require_runs_within_limits(self.run_counts(), members, keeps_responses=True)

    def require_runs_within_limits(
        self, counts: list[tuple[GroundMotion, int]], members: int, keeps_responses: bool
    ) -> None:
        seconds = sum(count * (motion.duration + self.quiet_time) for motion, count in counts)
        runs = sum(count for _, count in counts)
        step = min([self.time_step or _USUAL_STEP, *(motion.dt for motion, _ in counts)])
        for what, amount, limit in (
            ("time histories", runs, MAX_RUNS),
            ("members times time histories", members * runs * keeps_responses, MAX_MEMBER_RUNS),
            ("members times steps", members * seconds / step, MAX_MEMBER_STEPS),
        ):
            if amount > limit:
                raise ModelError(
                    f"the studies come to {amount:,.0f} {what}, and the limit is {limit:,}: "
                    "ask for fewer motions or cases in one job"
                )
