"""The definition of a spectrum-fitted wave (Maeda and Kang 2009, section 4(3)).

The module `fitting` generates it, and is kept apart because it imports numba.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.errors import ModelError
from solver.units import STANDARD_GRAVITY

WAVE_STEP = 0.01  # s
SHORTEST_WAVE, LONGEST_WAVE = 10.0, 300.0  # s
FITTED_PERIODS = (0.1, 5.0)  # s: the range over which the fit is promised and checked
FIT_TOLERANCE = 0.10

_FINAL_HEIGHT = 0.1


def design_spectrum(periods: Floats) -> Floats:
    """The Japanese design spectrum for 5 % damping, in g."""
    falling = 5.12 / np.maximum(periods, 0.64)
    return np.minimum(3.2 + 30 * periods, falling) / STANDARD_GRAVITY


@dataclass(frozen=True)
class FittedWave:
    """A motion with the design spectrum, under a Jennings envelope. Times are in seconds."""

    name: str
    rise_end: float
    decay_start: float
    duration: float
    seed: int = 1

    def __post_init__(self) -> None:
        if not SHORTEST_WAVE <= self.duration <= LONGEST_WAVE:
            raise ModelError(
                f"wave {self.name}: the duration must be from {SHORTEST_WAVE:g} to "
                f"{LONGEST_WAVE:g} s"
            )
        if not 0 < self.rise_end <= self.decay_start < self.duration:
            raise ModelError(
                f"wave {self.name}: the rise must end after time 0, the decay must start no "
                "sooner, and the wave must end later still"
            )
        if self.seed < 0:
            raise ModelError(f"wave {self.name}: the seed may not be negative")

    @property
    def npts(self) -> int:
        return round(self.duration / WAVE_STEP) + 1

    def with_seed(self, seed: int) -> "FittedWave":
        """Return the wave for another seed, with that seed added to its name."""
        return self if seed == self.seed else replace(self, name=f"{self.name}-{seed}", seed=seed)

    def envelope(self, times: Floats) -> Floats:
        """A quadratic rise, a plateau, and an exponential decay to a tenth."""
        decayed = np.maximum(times - self.decay_start, 0) / (self.duration - self.decay_start)
        height: Floats = np.minimum(times / self.rise_end, 1) ** 2 * _FINAL_HEIGHT**decayed
        return height


# The papers name these two and do not give their times: the times are assumed.
WAVE_S = FittedWave("WAVE-S", 3.0, 12.0, 25.0)
WAVE_L = FittedWave("WAVE-L", 5.0, 35.0, 120.0)
WAVES = {"S": WAVE_S, "L": WAVE_L}
