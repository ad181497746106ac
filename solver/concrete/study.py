"""What is asked of a frame with concrete members, beyond its deck's own analyses."""

from dataclasses import dataclass, replace
from enum import Enum

from solver.concrete.layout import Member
from solver.concrete.repair import RepairRequest
from solver.concrete.section import Section
from solver.design.brief import Brief
from solver.errors import ModelError
from solver.motion.model import GroundMotion

MAX_MOTIONS = 1000
MAX_RUNS = 50_000
MAX_MEMBER_RUNS = 2_000_000  # sets the memory
MAX_MEMBER_STEPS = 50_000_000_000  # a few hours of one core
_USUAL_STEP = 0.005


class Parameter(Enum):
    STEEL = "longitudinal steel"
    HOOPS = "confinement"
    DEPTH = "depth"


@dataclass(frozen=True)
class Variation:
    """One parameter changed in each of some members in turn, or in all of them together."""

    parameter: Parameter
    change: float  # a share of the present value
    members: tuple[Member, ...]
    together: bool = False

    def cases(self) -> list[tuple[Member, ...]]:
        """The members of each case, as changed."""
        changed = tuple(member.changed(self._apply) for member in self.members)
        return [changed] if self.together else [(member,) for member in changed]

    def _apply(self, section: Section) -> Section:
        factor = 1 + self.change
        if self.parameter is Parameter.HOOPS:
            return replace(section, hoop_ratio=section.hoop_ratio * factor)
        if self.parameter is Parameter.DEPTH:
            return replace(section, depth=section.depth * factor)
        top, bottom = section.top_steel * factor, section.bottom_steel * factor
        return replace(section, top_steel=top, bottom_steel=bottom)


@dataclass(frozen=True)
class Scaling:
    """One motion, scaled to each of several peaks."""

    motion: GroundMotion
    peaks: tuple[float, ...]  # g


@dataclass(frozen=True)
class Study:
    gravity: float  # g in the frame's units
    motions: tuple[GroundMotion, ...] = ()  # the ensemble
    time_step: float | None = None
    quiet_time: float = 0.0  # after each motion
    variations: tuple[Variation, ...] = ()
    scalings: tuple[Scaling, ...] = ()
    brief: Brief | None = None
    repair: RepairRequest | None = None

    def require_within_limits(self, members: int) -> None:
        cases = sum(1 if each.together else len(each.members) for each in self.variations)
        ensembles = 1 + cases + (self.brief.iterations if self.brief else 0)
        repeats = [(motion, ensembles) for motion in self.motions]
        repeats += [(s.motion, len(s.peaks) * (2 if self.brief else 1)) for s in self.scalings]
        seconds = sum(count * (motion.duration + self.quiet_time) for motion, count in repeats)
        runs = sum(count for _, count in repeats)
        step = min([self.time_step or _USUAL_STEP, *(motion.dt for motion, _ in repeats)])
        for what, amount, limit in (
            ("time histories", runs, MAX_RUNS),
            ("members times time histories", members * runs, MAX_MEMBER_RUNS),
            ("members times steps", members * seconds / step, MAX_MEMBER_STEPS),
        ):
            if amount > limit:
                raise ModelError(
                    f"the studies come to {amount:,.0f} {what}, and the limit is {limit:,}: "
                    "ask for fewer motions or cases in one job"
                )
