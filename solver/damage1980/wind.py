"""Wind and tornado: pressure in psf, by height in feet."""

import math
from dataclasses import dataclass
from enum import IntEnum
from statistics import fmean

import numpy as np

from solver.arrays import Floats

_PSF_PER_MPH_SQUARED = 0.00256
_REFERENCE_HEIGHT = 30.0  # ft
_OPEN_GRADIENT_RATIO = 30 ** (2 / 7)  # (900 ft / 30 ft) ** (2 / 7), the square of the speed ratio
_TORNADO_PATH_AREA = 2.82  # square miles
_MILES_PER_DEGREE = 69.17
_LEAKAGE_RATIO = 0.01  # a closed building's leaks, over the area of one wall (assumed)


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

    @property
    def annual_probability(self) -> float | None:
        """The probability that this speed is exceeded in a year."""
        return min(1 / self.return_period, 1.0) if self.return_period else None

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
    """The mean number of tornadoes a year in the site's one-degree square."""
    speed: float = 200.0

    def pressure(self, heights: Floats) -> Floats:
        return np.full_like(heights, _PSF_PER_MPH_SQUARED * self.speed**2)

    def annual_probability(self, latitude: float) -> float:
        square = _MILES_PER_DEGREE**2 * math.cos(math.radians(latitude))
        return min(self.yearly_count * _TORNADO_PATH_AREA / square, 1.0)


@dataclass(frozen=True)
class PressureCoefficients:
    """The first four coefficients are for a wind normal to wall 1.

    Wall 2 is opposite wall 1, and the building is analysed along the line between the two.
    """

    windward: float = 0.8
    leeward: float = -0.5
    sides: float = -0.7
    corners: float = -2.0
    open_area_ratio: float = 0.0
    """Open over solid area, in the wall that `wall_code` names."""
    wall_code: int = 0
    """From 1 to 4, or 0 where all the walls are alike."""
    internal: float = 0.0
    """The internal pressure coefficient of the building with no openings."""
    shape_code: int = 0
    direction_code: int = 0
    direction: float = 0.0
    """Degrees from the normal of wall 1, toward that of wall 3."""

    @property
    def walls(self) -> tuple[float, ...]:
        """The coefficients of walls 1 to 4 for the wind's direction.

        Assumed: each varies from the side coefficient to the windward or leeward one with the
        cosine of the angle between the wind and the wall's normal.
        """
        angle = math.radians(self.direction)
        along, across = round(math.cos(angle), 12), round(math.sin(angle), 12)
        return tuple(
            abs(facing) * (self.windward if facing > 0 else self.leeward)
            + (1 - abs(facing)) * self.sides
            for facing in (along, -along, across, -across)
        )

    @property
    def shape_factor(self) -> float:
        """The net coefficient on the building, in the direction of the analysis."""
        return abs(self.walls[0] - self.walls[1])

    @property
    def has_example_openings(self) -> bool:
        """Whether these are the openings of the 1980 Example 1, which has no internal pressure."""
        return (self.open_area_ratio, self.wall_code) == (0.5, 1)

    @property
    def internal_with_openings(self) -> float:
        """The internal pressure coefficient at which inflow through the openings equals leakage.

        Assumed: each flow is proportional to its area and to the square root of its pressure drop.
        """
        if self.has_example_openings:
            return self.internal
        outside = self.walls[self.wall_code - 1] if self.wall_code else fmean(self.walls)
        share = self.open_area_ratio**2 / (self.open_area_ratio**2 + _LEAKAGE_RATIO**2)
        return self.internal + share * (outside - self.internal)
