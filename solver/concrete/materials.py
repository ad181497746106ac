"""Concrete and reinforcing steel, in any consistent units. Compression is positive."""

import math
from dataclasses import dataclass

from solver.errors import ModelError

PEAK_STRAIN = 0.002  # of unconfined concrete (Kent and Park 1971)


def require_positive(name: str, value: float) -> None:
    """NaN and infinity fail too, as they do in `require_within`."""
    if not 0 < value < math.inf:
        raise ModelError(f"{name} must be greater than 0, not {value:g}")


def require_within(name: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise ModelError(f"{name} must be from {least:g} to {most:g}, not {value:g}")


@dataclass(frozen=True)
class Concrete:
    """`megapascal` is one MPa in the model's unit of stress: 0.145038 for kips and inches."""

    strength: float
    megapascal: float

    def __post_init__(self) -> None:
        require_positive("the size of one MPa in the model's units", self.megapascal)
        # Kent and Park's falling branch is undefined at 6.9 MPa; a wrong unit also lands here.
        if not 10 <= self.strength / self.megapascal <= 130:
            raise ModelError(
                f"a concrete strength of {self.strength:g} is {self.strength / self.megapascal:.4g}"
                " MPa, and the concrete law covers 10 to 130 MPa: check the units"
            )

    @property
    def modulus(self) -> float:
        """ACI 318's 4700 sqrt(f'c) MPa, for a member's axial stiffness."""
        return 4700 * math.sqrt(self.strength * self.megapascal)

    @property
    def peak_strain(self) -> float:
        """Unconfined. It grows above 50 MPa as in Eurocode 2, table 3.1."""
        return PEAK_STRAIN + 0.085e-3 * math.pow(max(self.strength / self.megapascal - 50, 0), 0.53)


@dataclass(frozen=True)
class Steel:
    """Elastic to yield, then straight to `strength_ratio` times yield at `rupture_strain`."""

    yield_strength: float
    modulus: float
    strength_ratio: float = 1.5
    rupture_strain: float = 0.12

    def __post_init__(self) -> None:
        require_positive("the steel's yield strength", self.yield_strength)
        require_positive("the steel's modulus", self.modulus)
        require_within(
            "the steel's yield strain (yield strength over modulus)", self.yield_strain, 5e-4, 0.01
        )
        require_within("the steel's tensile over yield strength", self.strength_ratio, 1, 2)
        require_within(
            "the steel's rupture strain", self.rupture_strain, 3 * self.yield_strain, 0.5
        )

    @property
    def yield_strain(self) -> float:
        return self.yield_strength / self.modulus

    def stress(self, strain: float) -> float:
        yield_strain = self.yield_strain
        if abs(strain) <= yield_strain:
            return self.modulus * strain
        hardened = (abs(strain) - yield_strain) / (self.rupture_strain - yield_strain)
        size = self.yield_strength * (1 + (self.strength_ratio - 1) * hardened)
        return math.copysign(size, strain)


@dataclass(frozen=True)
class ConcreteLaw:
    """No tension, a parabola to the peak, a straight fall, then a level residual stress."""

    peak_stress: float
    peak_strain: float
    residual_stress: float
    residual_strain: float

    def stress(self, strain: float) -> float:
        if strain <= 0:
            return 0.0
        if strain <= self.peak_strain:
            share = strain / self.peak_strain
            return self.peak_stress * share * (2 - share)
        if strain >= self.residual_strain:
            return self.residual_stress
        fallen = (strain - self.peak_strain) / (self.residual_strain - self.peak_strain)
        return self.peak_stress + fallen * (self.residual_stress - self.peak_stress)


def cover_law(concrete: Concrete) -> ConcreteLaw:
    """Kent and Park's (1971) unconfined concrete, falling on to zero as the cover spalls."""
    spalled = concrete.peak_strain + 2 * _fall_to_half_strength(concrete)
    return ConcreteLaw(concrete.strength, concrete.peak_strain, 0.0, spalled)


def core_law(
    concrete: Concrete, hoop_ratio: float, hoop_strength: float, width_over_spacing: float
) -> ConcreteLaw:
    """The modified Kent and Park law (Scott, Park and Priestley 1982), at a low strain rate."""
    gain = 1 + hoop_ratio * hoop_strength / concrete.strength
    peak_strain = concrete.peak_strain * gain
    unconfined = _fall_to_half_strength(concrete)
    half = concrete.peak_strain + unconfined + 0.75 * hoop_ratio * math.sqrt(width_over_spacing)
    peak_stress = gain * concrete.strength
    # Strong hoops far apart would otherwise make the core more brittle than the cover.
    residual_strain = peak_strain + 1.6 * max(half - peak_strain, unconfined)
    return ConcreteLaw(peak_stress, peak_strain, 0.2 * peak_stress, residual_strain)


def crushing_strain(concrete: Concrete, hoop_ratio: float, hoop_strength: float) -> float:
    """The core's strain when the first hoop breaks (Scott, Park and Priestley 1982)."""
    return 0.004 + 0.9 * hoop_ratio * hoop_strength / (300 * concrete.megapascal)


def _fall_to_half_strength(concrete: Concrete) -> float:
    """The strain from the peak to half of it, unconfined."""
    strength = concrete.strength / concrete.megapascal
    return (3 + 0.29 * strength) / (145 * strength - 1000) - PEAK_STRAIN
