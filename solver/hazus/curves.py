"""The curves of a building: its capacity, and each part's damage states with their costs."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Floats

DAMAGE_STATES = ("slight", "moderate", "extensive", "complete")
"""Complete damage includes collapse, since Hazus gives both the same cost."""

PARTS = ("STR", "NSD", "NSA")
"""The structure, the drift-sensitive nonstructural parts, and the acceleration-sensitive ones."""

SHORT_MAGNITUDE, LONG_MAGNITUDE = 5.5, 7.5

# The demand is tabulated at these ductilities. The last is beyond any real shaking.
_DUCTILITIES = np.geomspace(1, 1e5, 3000)


@dataclass(frozen=True)
class Fragility:
    id: str  # its row of the table, such as STR.C1.MC
    medians: tuple[float, ...]  # of the demand at which each damage state is reached
    beta: float | tuple[float, ...]  # the lognormal deviation of all the states, or of each

    def exceedance(self, demand: ArrayLike, demand_dispersion: float = 0.0) -> Floats:
        """The chance of each state or a worse one, Phi(ln(demand / median) / b), on a last axis."""
        from scipy.special import ndtr

        with np.errstate(divide="ignore"):
            excess = np.log(np.divide.outer(demand, self.medians))
        passed: Floats = ndtr(excess / np.hypot(self.beta, demand_dispersion))
        # Curves with unequal betas cross in their tails, which would give a negative probability.
        return np.minimum.accumulate(passed, axis=-1)


@dataclass(frozen=True)
class LossCurve:
    fragility: Fragility
    costs: tuple[float, ...]  # of each damage state, in percent of replacement cost
    demand_dispersion: float = 0.0  # s, the lognormal deviation of the demand

    def exceedance(self, demand: ArrayLike) -> Floats:
        return self.fragility.exceedance(demand, self.demand_dispersion)

    def mean_cost(self, exceedance: Floats) -> Floats:
        """Return the expected repair cost, in percent of replacement cost."""
        total: Floats = (state_chances(exceedance)[..., 1:] * self.costs).sum(axis=-1)
        return total

    def expected_loss(self, demand: ArrayLike) -> Floats:
        return self.mean_cost(self.exceedance(demand))


def state_chances(exceedance: Floats) -> Floats:
    """The chance of no damage, and then of being in each damage state."""
    shape = (*exceedance.shape[:-1], 1)
    passed = np.concatenate([np.ones(shape), exceedance, np.zeros(shape)], axis=-1)
    return passed[..., :-1] - passed[..., 1:]


@dataclass(frozen=True, eq=False)
class BuildingClass:
    """One of Hazus's 128 classes. Displacements are in inches, and accelerations in g."""

    id: str  # type, height class if it has one, and code level: C1.M.MC
    yield_point: tuple[float, float]
    ultimate_point: tuple[float, float]
    elastic_damping: float  # percent
    kappas: tuple[float, ...]  # Hazus's degradation factors, for short, moderate and long shaking
    fragilities: Mapping[str, Fragility]  # by part

    def capacity(self, displacement: ArrayLike) -> Floats:
        """The curve is linear to yield, a tangent ellipse to the ultimate point, and then flat."""
        (dy, ay), (du, au) = self.yield_point, self.ultimate_point
        centre = (au**2 * dy - ay**2 * du) / (2 * au * dy - ay * dy - ay * du)
        height = au - centre
        width_squared = dy * height**2 * (du - dy) / (ay * (ay - centre))
        d = np.asarray(displacement, dtype=float)
        ellipse = centre + height * np.sqrt(1 - (np.clip(d, dy, du) - du) ** 2 / width_squared)
        return np.asarray(np.where(d < dy, ay * d / dy, ellipse))

    def damping(self, displacement: Floats, kappa: float) -> Floats:
        """The effective damping in percent: elastic, plus that of the hysteresis loop."""
        dy, ay = self.yield_point
        loop = 2 / np.pi * (1 - self.capacity(displacement) * dy / (ay * displacement))
        return np.asarray(self.elastic_damping + 100 * kappa * loop)

    def performance_displacement(self, sa03: Floats, sa10: Floats, magnitude: Floats) -> Floats:
        """Find the performance point, where the capacity meets the damping-reduced spectrum.

        The demand is the lesser of two branches. For each branch, the shaking needed to reach a
        displacement rises with that displacement, so a table of it can be inverted by
        interpolation. The lesser of the two displacements governs. A magnitude may be NaN.
        """
        durations = duration_of(magnitude)
        found = np.empty(sa03.shape)
        for duration, (displacements, short, long) in enumerate(self._shaking_tables):
            if (chosen := durations == duration).any():
                found[chosen] = np.minimum(
                    np.interp(sa03[chosen], short, displacements),
                    np.interp(sa10[chosen], long, displacements),
                )
        return found

    @cached_property
    def _shaking_tables(self) -> list[Floats]:
        """For each duration, tabulate displacements and the Sa03 and Sa10 needed to reach them."""
        d = np.union1d(self.yield_point[0] * _DUCTILITIES, self.ultimate_point[:1])
        a = self.capacity(d)
        tables = []
        for kappa in self.kappas:
            short, long = reduced_spectrum(secant_period(d, a), self.damping(d, kappa))
            # The response is linear below yield, so the origin completes the table.
            tables.append(np.pad([d, a / short, a / long], ((0, 0), (1, 0))))
        return tables


def duration_of(magnitude: Floats) -> Floats:
    """0 for short shaking, 2 for long, and 1 for moderate or for an unknown magnitude (NaN)."""
    return np.select([magnitude <= SHORT_MAGNITUDE, magnitude >= LONG_MAGNITUDE], [0.0, 2.0], 1.0)


def secant_period(displacement: Floats, acceleration: Floats) -> Floats:
    """In seconds, from inches and g. Hazus rounds 2 pi / sqrt(g) to 0.32."""
    return 0.32 * np.sqrt(displacement / acceleration)


def reduced_spectrum(period: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """The demand's two branches, as shares of Sa03 and of Sa10, at a damping in percent.

    These are Newmark and Hall's factors for constant acceleration and constant velocity.
    """
    log_damping = np.log(damping)
    return (3.21 - 0.68 * log_damping) / 2.12, (2.31 - 0.41 * log_damping) / (1.65 * period)
