"""An earthquake, the motion that it brings to a site, and response spectra (in/s against s)."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.motion.model import GroundMotion
from solver.units import GRAVITY

PRINTED_PERIODS = np.arange(1, 101) / 10
DESIGN_DAMPING = 5.0  # percent
_LONGEST_FOR_CORNER = 2.0  # s
LARGEST_COMPUTED_ACCELERATION = 1.0  # g
_SOIL_FACTOR = 4.0


def amplification(periods: Floats, damping: float) -> Floats:
    """Response over ground motion, for damping in percent. DAMAGE (1980), equation 2-5."""
    factor: Floats = 2.18 - 0.147 * np.log10(periods) - 0.633 * math.log10(damping)
    return factor


def corner_period(velocity: float) -> float:
    """The corner period Ta, from the site velocity. DAMAGE (1980), equation 2-12a."""
    return 2 * math.pi * 0.070 * math.pow(velocity, 0.222)


@dataclass(frozen=True)
class SiteMotion:
    """Peaks of the ground, in g, in/s and in."""

    acceleration: float
    velocity: float
    displacement: float

    @property
    def corner_period(self) -> float:
        return corner_period(self.velocity)

    def unamplified(self, periods: Floats) -> Floats:
        radian_time = periods / (2 * math.pi)
        rising = self.acceleration * GRAVITY * radian_time
        return np.minimum(np.minimum(rising, self.displacement / radian_time), self.velocity)

    def response(self, periods: Floats, damping: float) -> Floats:
        return self.unamplified(periods) * amplification(periods, damping)


class DesignSpectrum(ABC):
    """A response spectrum at 5 % damping, used in place of a SiteMotion's amplified spectrum."""

    @abstractmethod
    def acceleration(self, periods: Floats) -> Floats:
        """Pseudo-acceleration in g."""

    @property
    @abstractmethod
    def corner_period(self) -> float: ...

    def unamplified(self, periods: Floats) -> Floats:
        return self.acceleration(periods) * GRAVITY * periods / (2 * math.pi)

    def response(self, periods: Floats, damping: float) -> Floats:
        scale = amplification(periods, damping) / amplification(periods, DESIGN_DAMPING)
        return self.unamplified(periods) * scale


@dataclass(frozen=True)
class CodeSpectrum(DesignSpectrum):
    """The two-period design spectrum of ASCE 7-16, section 11.4.6. SDS and SD1 are in g."""

    sds: float
    sd1: float
    long_period: float

    @property
    def corner_period(self) -> float:
        return self.sd1 / self.sds

    def acceleration(self, periods: Floats) -> Floats:
        rising = self.sds * (0.4 + 0.6 * periods / (0.2 * self.corner_period))
        falling = self.sd1 / periods * np.minimum(1.0, self.long_period / periods)
        return np.minimum(np.minimum(rising, falling), self.sds)


@dataclass(frozen=True)
class TabulatedSpectrum(DesignSpectrum):
    """A spectrum that is interpolated linearly between points of (period, g).

    The acceleration is constant before the first point, and the velocity after the last.
    """

    points: tuple[tuple[float, float], ...]

    @property
    def corner_period(self) -> float:
        return _corner(*np.array(self.points).T)

    def acceleration(self, periods: Floats) -> Floats:
        given, accelerations = np.array(self.points).T
        held: Floats = np.interp(periods, given, accelerations)
        return held * np.minimum(1.0, float(given[-1]) / periods)


@dataclass(frozen=True)
class RecordSpectrum(DesignSpectrum):
    """The response to a ground motion, computed at each period that is asked for."""

    motion: GroundMotion

    @cached_property
    def corner_period(self) -> float:
        periods = np.geomspace(0.05, 10.0, 100)
        return _corner(periods, self.acceleration(periods))

    def acceleration(self, periods: Floats) -> Floats:
        from solver.motion.spectrum import pseudo_acceleration  # numba is slow to import

        return pseudo_acceleration(self.motion, periods, DESIGN_DAMPING / 100)


def _corner(periods: Floats, accelerations: Floats) -> float:
    """Return the period at which the lines of peak acceleration and peak velocity cross.

    This rule is assumed, and gives SD1 / SDS for a code spectrum. Long periods are left out,
    because a code's minimum acceleration there would raise the peak velocity.
    """
    plateau_end = periods[accelerations == accelerations.max()][-1]
    near = periods <= max(_LONGEST_FOR_CORNER, plateau_end, periods[periods > 0][0])
    return float((accelerations * periods)[near].max() / accelerations.max())


@dataclass(frozen=True)
class Earthquake:
    """Units are miles, g, in/s and in. A site value left as None is computed from the distance."""

    magnitude: float
    distance: float | None = None
    acceleration: float | None = None
    velocity: float | None = None
    displacement: float | None = None
    spectrum: DesignSpectrum | None = None

    @property
    def uses_attenuation(self) -> bool:
        given = (self.acceleration, self.velocity, self.displacement)
        return self.spectrum is None and None in given

    @property
    def site(self) -> SiteMotion:
        if self.acceleration and self.velocity and self.displacement:
            return SiteMotion(self.acceleration, self.velocity, self.displacement)
        assert self.distance
        computed = attenuated_motion(self.magnitude, self.distance)
        return SiteMotion(
            self.acceleration or computed.acceleration,
            self.velocity or computed.velocity,
            self.displacement or computed.displacement,
        )


def attenuated_motion(magnitude: float, distance: float) -> SiteMotion:
    """This attenuation law is assumed. The report gives none, and only its Example 2 checks it."""
    log_rock_velocity = -1.625 + 0.563 * magnitude - 1.403 * math.log10(distance)
    return SiteMotion(
        acceleration=_SOIL_FACTOR * 10 ** (-1.5675 + 0.7718 * log_rock_velocity),
        velocity=_SOIL_FACTOR * 10**log_rock_velocity,
        displacement=_SOIL_FACTOR * 10 ** (-0.6144 + 1.1438 * log_rock_velocity),
    )
