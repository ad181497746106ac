"""An earthquake, and the motion that it brings to a site."""

import math
from dataclasses import dataclass

from solver.hazards.spectra import DesignSpectrum, SiteMotion

LARGEST_COMPUTED_ACCELERATION = 1.0  # g
_SOIL_FACTOR = 4.0


@dataclass(frozen=True)
class Earthquake:
    """Miles, g, in/s and in. A site value left as None is computed from the distance."""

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
    """Assumed: the report gives no law, and this one is checked only by its Example 2."""
    log_rock_velocity = -1.625 + 0.563 * magnitude - 1.403 * math.log10(distance)
    return SiteMotion(
        acceleration=_SOIL_FACTOR * 10 ** (-1.5675 + 0.7718 * log_rock_velocity),
        velocity=_SOIL_FACTOR * 10**log_rock_velocity,
        displacement=_SOIL_FACTOR * 10 ** (-0.6144 + 1.1438 * log_rock_velocity),
    )
