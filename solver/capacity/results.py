"""What a frame has left after its own time histories, and after each main shock."""

from dataclasses import dataclass
from enum import Enum

from solver.capacity.rating import FrameRating
from solver.capacity.request import AftershockRequest
from solver.concrete.layout import ConcreteMember


class Ending(Enum):
    """Of a search for the lowest aftershock that fails the frame."""

    FOUND = "found"
    ALREADY_FAILED = "already failed"
    NEVER_FAILED = "never failed"
    NOT_CONVERGED = "not converged"


@dataclass(frozen=True)
class Capacity:
    ending: Ending
    peak: float | None = None  # g; only if it was found
    cause: str = ""  # what failed, or where no equilibrium was found
    runs: int = 0
    energy_error: float = 0.0  # the largest of the runs that the frame withstood


@dataclass(frozen=True, eq=False)
class MainShock:
    peak: float  # g
    drift: float  # the peak of the worst story, as a ratio
    rating: FrameRating | None  # None if it did not converge
    capacity: Capacity


@dataclass(frozen=True, eq=False)
class MotionCapacity:
    motion: str
    undamaged: Capacity
    main_shocks: tuple[MainShock, ...]

    def r_dyn(self, shock: MainShock) -> float | None:
        """Percent, as R is. It is not capped at 100."""
        if shock.capacity.peak is None or self.undamaged.peak is None:
            return None
        return 100 * (shock.capacity.peak / self.undamaged.peak)

    def searches(self) -> list[tuple[str, Capacity]]:
        """Each with its name in running text."""
        after = [(main_shock_name(self.motion, e.peak), e.capacity) for e in self.main_shocks]
        return [(f"motion {self.motion}, undamaged", self.undamaged), *after]


def main_shock_name(motion: str, peak: float) -> str:
    return f"main shock {motion} at {peak:g} g"


@dataclass(frozen=True, eq=False)
class CapacityFindings:
    members: tuple[ConcreteMember, ...]
    histories: dict[int, FrameRating | None]  # by their numbers among the deck's analyses
    request: AftershockRequest | None = None
    time_step: float | None = None
    motions: tuple[MotionCapacity, ...] = ()  # none if an analysis of the deck stopped short

    def main_shocks(self) -> list[tuple[MotionCapacity, MainShock]]:
        return [(each, shock) for each in self.motions for shock in each.main_shocks]

    def ratings(self) -> list[FrameRating]:
        found = [*self.histories.values(), *(shock.rating for _, shock in self.main_shocks())]
        return [each for each in found if each]

    def searches(self) -> list[tuple[str, Capacity]]:
        return [search for each in self.motions for search in each.searches()]
