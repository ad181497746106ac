"""The constants of DRAIN-2DX's truss (type 1), beam-column (type 2) and spring (type 4)."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar

from solver.frame.model import Connection, require

# DRAIN-2DX's guards: they keep a yielded or pinned member's stiffness from being singular.
NEAR_ZERO = 1e-6
GREATEST_HARDENING = 0.99999


def guarded_hardening(ratio: float) -> float:
    return min(ratio or NEAR_ZERO, GREATEST_HARDENING)


@dataclass(frozen=True)
class TrussProperties:
    modulus: float
    area: float
    tension_yield: float = math.inf
    """A stress, as is the next."""
    compression_yield: float = math.inf
    hardening: float = 0.0
    buckles: bool = False
    """In compression it buckles elastically, and straightens again with no set."""

    bends: ClassVar[bool] = False
    can_lose_strength: ClassVar[bool] = False

    def __post_init__(self) -> None:
        _require_positive(modulus=self.modulus, area=self.area)
        require(self.tension_yield > 0, "the yield stress in tension must be above 0")
        require(self.compression_yield >= 0, "the yield stress in compression must be 0 or more")
        require(0 <= self.hardening <= 1, "the hardening ratio must be from 0 to 1")


class Interaction(IntEnum):
    NONE = 1
    STEEL = 2
    CONCRETE = 3


@dataclass(frozen=True)
class YieldSurface:
    """Sizes, all positive. A positive moment sags: it stretches the side that is on the right
    looking from i to j."""

    positive_moment: float
    negative_moment: float
    interaction: Interaction = Interaction.NONE
    compression: float = math.inf
    tension: float = math.inf
    positive_corner: tuple[float, float] = (1.0, 0.0)
    """Moment over the yield moment, and axial force over the axial yield force."""
    negative_corner: tuple[float, float] = (1.0, 0.0)

    def __post_init__(self) -> None:
        require(
            self.positive_moment > 0 and self.negative_moment > 0, "yield moments must be above 0"
        )
        if self.interaction == Interaction.NONE:
            return
        _require_positive(
            positive_yield_moment=self.positive_moment,
            negative_yield_moment=self.negative_moment,
            axial_yield_force_in_compression=self.compression,
            axial_yield_force_in_tension=self.tension,
        )
        for moment, force in (self.positive_corner, self.negative_corner):
            require(0 < moment < math.inf, "a corner's moment ratio must be above 0")
            require(0 <= force < 1, "a corner's axial ratio must be 0 or more, and less than 1")


NEVER_YIELDS = YieldSurface(math.inf, math.inf)


@dataclass(frozen=True)
class BeamColumnProperties:
    """An elastic beam in parallel with one that hinges at its ends. It never yields axially."""

    modulus: float
    area: float
    inertia: float
    yield_i: YieldSurface = NEVER_YIELDS
    yield_j: YieldSurface = NEVER_YIELDS
    hardening: float = 0.0
    """The elastic beam's share of the bending stiffness."""
    flexural_factors: tuple[float, float, float] = (4.0, 4.0, 2.0)
    """kii, kjj and kij, which multiply EI / L."""
    shear_area: float = 0.0
    """0 leaves shear deformation out."""
    poisson: float = 0.3

    bends: ClassVar[bool] = True
    can_lose_strength: ClassVar[bool] = False

    def __post_init__(self) -> None:
        _require_positive(modulus=self.modulus, area=self.area, inertia=self.inertia)
        require(0 <= self.hardening <= 1, "the hardening ratio must be from 0 to 1")
        require(0 <= self.shear_area < math.inf, "the shear area must be 0 or more")
        require(-1 < self.poisson < math.inf, "Poisson's ratio must be above -1")
        ii, jj, ij = self._guarded_factors
        require(
            ii > 0 and ij * ij < ii * jj < math.inf,
            "the flexural factors give no stiffness: kii x kjj must be more than kij squared",
        )

    @property
    def _guarded_factors(self) -> tuple[float, float, float]:
        ii, jj, ij = self.flexural_factors
        return ii or NEAR_ZERO, jj or NEAR_ZERO, ij

    def bending_stiffness(self, length: float) -> tuple[float, float, float]:
        """End moments for unit end rotations from the chord: ii, jj and ij."""
        rigidity = self.modulus * self.inertia / length
        ii, jj, ij = (rigidity * factor for factor in self._guarded_factors)
        if not self.shear_area:
            return ii, jj, ij
        # 1 / (G As L) added to all four terms of the flexibility, by Sherman and Morrison.
        shear = self.modulus / (2 * (1 + self.poisson)) * self.shear_area * length
        whole = shear + ii + jj + 2 * ij
        return (
            ii - (ii + ij) ** 2 / whole,
            jj - (jj + ij) ** 2 / whole,
            ij - (ii + ij) * (jj + ij) / whole,
        )


class Unloading(IntEnum):
    INELASTIC = 0
    ELASTIC = 1
    WITH_GAP = 2


@dataclass(frozen=True)
class Cap:
    """Where one side of a spring stops hardening, and how it then falls."""

    to_cap: float
    """The deformation from yield to the cap."""
    to_zero: float
    """The deformation from the cap to where the falling branch would reach no force."""
    residual: float = 0.0
    """The strength at which the fall stops, over the yield strength."""

    def __post_init__(self) -> None:
        require(0 <= self.to_cap < math.inf, "the deformation to the cap must be 0 or more")
        _require_positive(falling_deformation=self.to_zero)
        require(0 <= self.residual <= 1, "the residual strength ratio must be from 0 to 1")


@dataclass(frozen=True)
class SpringProperties(Connection):
    """Its deformation is node j's displacement less node i's. Yield forces are sizes."""

    stiffness: float
    positive_yield: float = math.inf
    negative_yield: float = math.inf
    hardening: float = 0.0
    unloading: Unloading = Unloading.INELASTIC
    positive_cap: Cap | None = None
    negative_cap: Cap | None = None

    def __post_init__(self) -> None:
        _require_positive(stiffness=self.stiffness)
        require(self.positive_yield > 0 and self.negative_yield > 0, "yield forces must be above 0")
        require(0 <= self.hardening <= 1, "the hardening ratio must be from 0 to 1")
        if self.can_lose_strength:
            _require_positive(yield_force=max(self.positive_yield, self.negative_yield))
            require(bool(self.positive_cap and self.negative_cap), "a cap needs both its sides")
            require(
                self.unloading == Unloading.INELASTIC,
                "only a spring that unloads inelastically (code 0) takes a cap",
            )

    @property
    def can_lose_strength(self) -> bool:
        return bool(self.positive_cap or self.negative_cap)


def _require_positive(**values: float) -> None:
    for name, value in values.items():
        require(0 < value < math.inf, f"the {name.replace('_', ' ')} must be above 0")
