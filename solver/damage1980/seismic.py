"""Modal response to a spectrum, repeated until damping and ductility agree."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.arrays import Floats
from solver.damage1980.earthquake import DesignSpectrum, SiteMotion
from solver.damage1980.modes import Structure, between_floors
from solver.units import GRAVITY

# How yielding changes a linear response. DAMAGE (1980), section 2.2.


PEAK_DAMPING_DUCTILITY = 3.5
MAX_PASSES = 100
# The report says 1 %, but its printouts stop where 5 % does. Past yield, 5 % stops far short.
ELASTIC_TOLERANCE, INELASTIC_TOLERANCE = 0.05, 0.001


def damping_percent(ductility: float) -> float:
    """Equation 2-8. Past its peak the parabola would fall, so there it is held (assumed)."""
    held = min(ductility, PEAK_DAMPING_DUCTILITY)
    return 2.16 + 5.2 * held - 0.74 * held**2


def period_factor(ductility: float, damping: float) -> float:
    """T* / T of equation 2-9, with damping in percent."""
    if ductility <= 1:
        return 1.0
    angle = 1.5 * math.pi + math.asin(1 / math.sqrt(2 * ductility - 1))
    angle += math.sqrt(2 * ductility - 2)
    return angle / (2 * math.pi) * (1 - math.pow(damping / 100, 1.7))


def velocity_factor(periods: Floats, ductility: float, corner_period: float) -> Floats:
    """Equations 2-11 and 2-12b, at the lengthened periods."""
    if ductility <= 1:
        return np.ones_like(periods)
    root = math.sqrt(ductility)
    return np.clip(root * (1 - (periods - corner_period / root) / corner_period), 1.0, root)


@dataclass(frozen=True, eq=False)
class Iteration:
    """One pass. Damping is in percent, acceleration in g; stories run from the top."""

    assumed_ductility: float
    damping: float
    # By mode
    periods: Floats
    mass_ratio: Floats
    spectral_velocity: Floats
    """Before the ductility factor."""
    velocity_for_acceleration: Floats
    velocity_for_displacement: Floats
    base_shear: Floats
    amplitude_ratio: tuple[float | None, ...]
    """1 / the participation factor of the printed shape. None if the ground does not excite it."""
    # By story
    deflection: Floats
    """Between floors."""
    velocity: Floats
    acceleration: Floats
    shear: Floats
    drift: Floats
    ductility: Floats
    effective_ductility: float

    @property
    def next_damping(self) -> float:
        return damping_percent(self.effective_ductility)

    @property
    def tolerance(self) -> float:
        return INELASTIC_TOLERANCE if self.effective_ductility > 1 else ELASTIC_TOLERANCE

    @property
    def converged(self) -> bool:
        change = abs(self.effective_ductility - self.assumed_ductility)
        return change <= self.tolerance * self.effective_ductility


class _UnitResponse:
    """Of each mode, a column a mode, to a spectral value of 1. Every pass scales it."""

    def __init__(self, structure: Structure) -> None:
        motion = structure.shapes * structure.participation
        shear = np.cumsum(structure.weights[:, None] * motion, axis=0)
        self.base_shear: Floats = np.abs(shear[-1])
        self.motion_squared: Floats = motion**2
        self.deflection_squared: Floats = between_floors(motion) ** 2
        self.shear_squared: Floats = shear**2
        self.weight_shares: Floats = structure.weights / structure.weights.sum()


def iterate_ductility(
    structure: Structure, spectrum: SiteMotion | DesignSpectrum, drift_to_yield: float
) -> tuple[Iteration, ...]:
    respond = partial(_respond, structure, _UnitResponse(structure), spectrum, drift_to_yield)
    passes = [respond(1.0)]
    while not passes[-1].converged and len(passes) < MAX_PASSES:
        passes.append(respond(passes[-1].effective_ductility))
    return tuple(passes)


def _respond(
    structure: Structure,
    unit: _UnitResponse,
    spectrum: SiteMotion | DesignSpectrum,
    drift_to_yield: float,
    ductility: float,
) -> Iteration:
    damping = damping_percent(ductility)
    lengthening = period_factor(ductility, damping)
    periods = structure.periods * lengthening
    omega = 2 * math.pi / periods
    velocity = for_displacement = spectrum.response(periods, damping)
    if ductility > 1:
        for_displacement = velocity * velocity_factor(periods, ductility, spectrum.corner_period)
    # Forces are the elastic stiffness times the displacement over the ductility (assumed).
    for_acceleration = for_displacement * (lengthening**2 / max(ductility, 1.0))
    in_g = for_acceleration * omega / GRAVITY
    deflection = _root_sum_square(unit.deflection_squared, for_displacement / omega)
    drift = deflection / structure.heights
    return Iteration(
        assumed_ductility=ductility,
        damping=damping,
        periods=periods,
        mass_ratio=structure.mass_ratio,
        spectral_velocity=velocity,
        velocity_for_acceleration=for_acceleration,
        velocity_for_displacement=for_displacement,
        base_shear=unit.base_shear * in_g,
        amplitude_ratio=structure.amplitude_ratio,
        deflection=deflection,
        velocity=_root_sum_square(unit.motion_squared, for_displacement),
        acceleration=_root_sum_square(unit.motion_squared, in_g),
        shear=_root_sum_square(unit.shear_squared, in_g),
        drift=drift,
        ductility=drift / drift_to_yield,
        effective_ductility=float(unit.weight_shares @ drift) / drift_to_yield,
    )


def _root_sum_square(unit_squared: Floats, by_mode: Floats) -> Floats:
    combined: Floats = np.sqrt(unit_squared @ (by_mode * by_mode))
    return combined
