"""Eta = Er / Et from a measured curve (Maeda, Nakano and Lee 2004, equation 2)."""

from dataclasses import dataclass

import numpy as np

from solver.errors import ModelError
from solver.residual.survey import Excursion, MeasuredCurve


@dataclass(frozen=True)
class EnergyLeft:
    peak: float
    force: float
    residual: float
    dissipated: float  # Ed
    remaining: float  # Er
    eta: float


@dataclass(frozen=True)
class CurveRating:
    curve: MeasuredCurve
    ultimate: float
    """The displacement at which the force has fallen to its ultimate share of the greatest."""
    reaches_ultimate: bool
    """If not, `ultimate` is the last point measured."""
    total: float  # Et
    excursions: tuple[EnergyLeft, ...]


def rate_curve(curve: MeasuredCurve) -> CurveRating:
    fallen = _ultimate_displacement(curve)
    ultimate = curve.displacements[-1] if fallen is None else fallen
    total = _area(curve, ultimate)
    left = tuple(_energy_left(curve, each, ultimate, total) for each in curve.excursions)
    return CurveRating(curve, ultimate, fallen is not None, total, left)


def _ultimate_displacement(curve: MeasuredCurve) -> float | None:
    x, force = curve.displacements, curve.forces
    limit = curve.ultimate_strength_ratio * max(force)
    for at in range(force.index(max(force)) + 1, len(force)):
        if force[at] <= limit * (1 + 1e-12):
            share = (force[at - 1] - limit) / (force[at - 1] - force[at])
            return min(x[at - 1] + share * (x[at] - x[at - 1]), x[at])
    return None


def _area(curve: MeasuredCurve, end: float) -> float:
    x = np.minimum(curve.displacements, end)
    force = np.interp(x, curve.displacements, curve.forces)
    return float(np.diff(x) @ (force[1:] + force[:-1]) / 2)


def _energy_left(
    curve: MeasuredCurve, excursion: Excursion, ultimate: float, total: float
) -> EnergyLeft:
    """What unloading gives back is not dissipated, and so still counts as absorbable."""
    peak, residual = excursion.peak, excursion.residual
    force = float(np.interp(peak, curve.displacements, curve.forces))
    if residual is None:
        residual = max(peak - force * curve.displacements[1] / curve.forces[1], 0.0)
    dissipated = total if peak >= ultimate else _area(curve, peak) - force * (peak - residual) / 2
    if dissipated < -1e-9 * total:
        raise ModelError(
            f"curve {curve.name}: unloading from {peak:g} to {residual:g} gives back more energy "
            "than was put in; expected a larger residual displacement"
        )
    remaining = total - max(dissipated, 0.0)
    return EnergyLeft(peak, force, residual, total - remaining, remaining, remaining / total)
