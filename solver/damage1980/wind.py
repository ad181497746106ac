"""Wind and tornado: pressure in psf, by height in feet."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from solver.arrays import Floats

_PSF_PER_MPH_SQUARED = 0.00256
_REFERENCE_HEIGHT = 30.0  # ft
_OPEN_GRADIENT_RATIO = 30 ** (2 / 7)  # (900 ft / 30 ft) ** (2 / 7), the square of the speed ratio
_TORNADO_PATH_AREA = 2.82  # square miles
_MILES_PER_DEGREE = 69.17


class Terrain(IntEnum):
    CITY = 1
    SUBURBAN = 2
    OPEN = 3


# Profile exponent, gradient height (ft) and surface drag. The city's are recovered from
# Example 1 of DAMAGE (1980), whose text gives 1/7; the others are assumed.
_EXPOSURES = {
    Terrain.CITY: (1 / 3, 1500.0, 0.025),
    Terrain.SUBURBAN: (1 / 4.5, 1200.0, 0.010),
    Terrain.OPEN: (1 / 7, 900.0, 0.005),
}


@dataclass(frozen=True)
class Wind:
    terrain: Terrain
    speed: float
    """Fastest mile at 30 ft in open country, in mph."""
    return_period: float | None = None
    gust_factor: float | None = None

    def pressure(self, heights: Floats) -> Floats:
        exponent, gradient_height, drag = _EXPOSURES[self.terrain]
        profile = (np.minimum(heights, gradient_height) / gradient_height) ** (2 * exponent)
        turbulence = 2.35 * math.sqrt(drag) * (_REFERENCE_HEIGHT / heights) ** exponent
        # The two constants are fitted to the twelve pressures of Example 1.
        gust = self.gust_factor or np.maximum(1.0, 0.578 + 2.777 * turbulence)
        aloft = _PSF_PER_MPH_SQUARED * self.speed**2 * _OPEN_GRADIENT_RATIO
        pressure: Floats = aloft * profile * gust
        return pressure


@dataclass(frozen=True)
class Tornado:
    yearly_count: float
    """In the site's one-degree square."""
    speed: float = 200.0

    def pressure(self, heights: Floats) -> Floats:
        return np.full_like(heights, _PSF_PER_MPH_SQUARED * self.speed**2)

    def annual_probability(self, latitude: float) -> float:
        square = _MILES_PER_DEGREE**2 * math.cos(math.radians(latitude))
        return min(self.yearly_count * _TORNADO_PATH_AREA / square, 1.0)


@dataclass(frozen=True)
class PressureCoefficients:
    windward: float = 0.8
    leeward: float = -0.5
    sides: float = -0.7
    corners: float = -2.0
    open_area_ratio: float = 0.0
    wall_code: int = 0
    internal: float = 0.0
    shape_code: int = 0
    direction_code: int = 0
    direction: float = 0.0
    """Degrees from the normal of wall 1. It and the three codes are echoed, and change nothing."""

    @property
    def shape_factor(self) -> float:
        return self.windward - self.leeward
