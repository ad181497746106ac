"""The constants of the modified Takeda model (Maeda and Kang 2009, section 4(2))."""

import math
from dataclasses import dataclass

from solver.errors import ModelError

# Keeps the falling branch far less steep than a time step's inertia, so a step has one answer.
_LEAST_FALL_WIDTH = 0.01  # ductility
_GREATEST_DUCTILITY = 1000.0


@dataclass(frozen=True)
class TakedaShape:
    """The backbone and the cyclic rules, as ratios. The backbone is the same in both signs."""

    peak_ductility: float
    """Where strength stops rising."""
    ultimate_ductility: float
    cracking_ratio: float = 1 / 3
    """Cracking force over yield force."""
    secant_ratio: float = 0.3
    """Secant stiffness at yield over initial stiffness."""
    hardening_ratio: float = 0.01
    """Stiffness after yield over initial stiffness."""
    ultimate_strength_ratio: float = 0.8
    """Strength at the ultimate ductility over peak strength."""
    unloading_exponent: float = 0.4
    slip_exponent: float = 0.5

    def __post_init__(self) -> None:
        _require(self.peak_ductility >= 1, "the ductility at peak strength must be 1 or more")
        _require(
            self.ultimate_ductility - self.peak_ductility > 0.999 * _LEAST_FALL_WIDTH,
            f"the ultimate ductility must pass that at peak strength by {_LEAST_FALL_WIDTH:g} "
            "or more",
        )
        _require(
            self.ultimate_ductility <= _GREATEST_DUCTILITY,
            f"the ultimate ductility must be {_GREATEST_DUCTILITY:g} or less",
        )
        _require(0 < self.cracking_ratio < 1, "the cracking force must be between 0 and yield")
        _require(0 < self.secant_ratio <= 1, "the secant ratio must be above 0 and at most 1")
        _require(0 < self.ultimate_strength_ratio <= 1, "strength at ultimate must be in (0, 1]")
        _require(0 <= self.unloading_exponent <= 1, "the unloading exponent must be from 0 to 1")
        _require(0 <= self.slip_exponent <= 1, "the slip exponent must be from 0 to 1")
        _require(
            0 <= self.hardening_ratio <= self.cracked_ratio,
            "the stiffness after yield must be from 0 to that between cracking and yield "
            f"({self.cracked_ratio:.4g} of the initial stiffness)",
        )
        peak_secant = self.secant_ratio * self.peak_strength_ratio / self.peak_ductility
        _require(
            self.hardening_ratio <= peak_secant * (1 - self.unloading_exponent / 2),
            "with so much hardening and so soft an unloading, a cycle could create energy: "
            "lower the stiffness after yield, the unloading exponent or the peak's ductility",
        )

    @property
    def cracked_ratio(self) -> float:
        """Stiffness between cracking and yield over initial stiffness."""
        return (1 - self.cracking_ratio) / (1 / self.secant_ratio - self.cracking_ratio)

    @property
    def cracking_ductility(self) -> float:
        return self.cracking_ratio * self.secant_ratio

    @property
    def peak_strength_ratio(self) -> float:
        """Peak strength over yield force."""
        return 1 + self.hardening_ratio / self.secant_ratio * (self.peak_ductility - 1)


@dataclass(frozen=True)
class TakedaModel:
    """A shape with a size, in any consistent units."""

    initial_stiffness: float
    yield_force: float
    shape: TakedaShape

    def __post_init__(self) -> None:
        _require(0 < self.initial_stiffness < math.inf, "the initial stiffness must be above 0")
        _require(0 < self.yield_force < math.inf, "the yield force must be above 0")

    @property
    def yield_displacement(self) -> float:
        return self.yield_force / (self.shape.secant_ratio * self.initial_stiffness)

    @property
    def peak_force(self) -> float:
        return self.yield_force * self.shape.peak_strength_ratio


def _require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise ModelError(otherwise)
