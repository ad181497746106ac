"""A ground motion: accelerations at even steps, joined by straight lines."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.errors import ModelError

MAX_POINTS = 2_000_000  # an hour at 500 samples a second is 1,800,000
SHORTEST_STEP, LONGEST_STEP = 1e-5, 1.0  # s
SHORTEST_PERIOD, LONGEST_PERIOD = 1e-3, 1e3  # s, of a response spectrum, besides period 0


@dataclass(frozen=True, eq=False)
class GroundMotion:
    """Accelerations in g, `dt` seconds apart, the first at time 0."""

    name: str
    dt: float
    acceleration: Floats

    def __post_init__(self) -> None:
        samples = np.array(self.acceleration, dtype=np.float64)
        if not SHORTEST_STEP <= self.dt <= LONGEST_STEP:
            raise ModelError(
                f"motion {self.name}: the time step must be from {SHORTEST_STEP:g} to "
                f"{LONGEST_STEP:g} s, not {self.dt:g}"
            )
        if samples.ndim != 1 or not 2 <= samples.size <= MAX_POINTS:
            raise ModelError(
                f"motion {self.name}: it must have from 2 to {MAX_POINTS:,} points, "
                f"not {samples.size:,}"
            )
        if not np.isfinite(samples).all():
            raise ModelError(f"motion {self.name}: an acceleration is not a finite number")
        object.__setattr__(self, "dt", float(self.dt))
        object.__setattr__(self, "acceleration", samples)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, GroundMotion)
            and (self.name, self.dt) == (other.name, other.dt)
            and np.array_equal(self.acceleration, other.acceleration)
        )

    def __hash__(self) -> int:
        return hash((self.name, self.dt, self.npts))

    @property
    def npts(self) -> int:
        return self.acceleration.size

    @property
    def duration(self) -> float:
        return (self.npts - 1) * self.dt

    @property
    def times(self) -> Floats:
        return np.arange(self.npts, dtype=np.float64) * self.dt

    @property
    def peak(self) -> float:
        """The acceleration of largest size, with its sign (g)."""
        return float(self.acceleration[np.abs(self.acceleration).argmax()])

    @property
    def time_of_peak(self) -> float:
        return int(np.abs(self.acceleration).argmax()) * self.dt

    def scaled(self, factor: float) -> "GroundMotion":
        return replace(self, acceleration=self.acceleration * factor)

    def scaled_to_peak(self, peak_g: float) -> "GroundMotion":
        """Scale the motion to a peak of this size, keeping its sign."""
        if not 0 < peak_g < math.inf:
            raise ModelError(f"motion {self.name}: a target peak must be above 0, not {peak_g:g}")
        if self.peak == 0:
            raise ModelError(f"motion {self.name} is zero throughout: no factor gives it a peak")
        return replace(self, acceleration=self.acceleration / abs(self.peak) * peak_g)
