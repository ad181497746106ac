"""Response-spectrum analysis, iterated until the damping and the ductility agree.

The corrections for yielding, and their equation numbers, are from DAMAGE (1980), section 2.2.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from solver.arrays import Floats
from solver.damage1980.earthquake import DesignSpectrum, SiteMotion
from solver.damage1980.modes import Structure, between_floors
from solver.units import GRAVITY

PEAK_DAMPING_DUCTILITY = 3.5
CLOSE_MODES_SHIFT = 0.05
"""Modes count as close where their correlation moves some story's drift by more than this."""
Combination = Literal["RSS", "CQC"]
"""The root sum of squares, or the complete quadratic combination."""
MAX_PASSES = 100
# The report says 1 %, but its printouts stop as they would at 5 %. Past yield, 5 % would stop far
# from convergence.
ELASTIC_TOLERANCE, INELASTIC_TOLERANCE = 0.05, 0.001


def damping_percent(ductility: float) -> float:
    """Equation 2-8. The parabola would fall past its peak, so there it is constant (assumed)."""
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
    """The spectrum's value, before the correction for ductility."""
    velocity_for_acceleration: Floats
    velocity_for_displacement: Floats
    base_shear: Floats
    amplitude_ratio: tuple[float | None, ...]
    """1 / the participation factor of the printed shape. None if the ground does not excite it."""
    # By story
    deflection: Floats
    """The relative displacement of each story's two floors."""
    velocity: Floats
    acceleration: Floats
    shear: Floats
    drift: Floats
    ductility: Floats
    effective_ductility: float
    combination: Combination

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


def iterate_ductility(
    structure: Structure,
    spectrum: SiteMotion | DesignSpectrum,
    drift_to_yield: float,
    rules_1980: bool = False,
) -> tuple[Iteration, ...]:
    """The first pass decides how the modes of every pass are combined."""
    respond = partial(_respond, structure, spectrum, drift_to_yield)
    first = respond(1.0, "RSS")
    if not rules_1980 and _has_close_modes(structure, first):
        first = respond(1.0, "CQC")
    passes = [first]
    while not passes[-1].converged and len(passes) < MAX_PASSES:
        passes.append(respond(passes[-1].effective_ductility, first.combination))
    return tuple(passes)


def modal_correlation(periods: Floats, damping: float) -> Floats:
    """Der Kiureghian's (1981) CQC coefficients, for modes of equal damping in percent."""
    ratio, squared = periods[:, None] / periods, (damping / 100) ** 2
    apart = (1 - ratio**2) ** 2 + 4 * squared * ratio * (1 + ratio) ** 2
    correlation: Floats = 8 * squared * (1 + ratio) * ratio**1.5 / apart
    return correlation


def _has_close_modes(structure: Structure, elastic: Iteration) -> bool:
    if len(elastic.periods) == 1:
        return False
    displacement = elastic.velocity_for_displacement * elastic.periods / (2 * math.pi)
    by_mode = between_floors(structure.shapes * structure.participation) * displacement
    correlated = _combined(by_mode, modal_correlation(elastic.periods, elastic.damping))
    shift = abs(correlated - elastic.deflection)
    return bool((shift > CLOSE_MODES_SHIFT * elastic.deflection).any())


def _respond(
    structure: Structure,
    spectrum: SiteMotion | DesignSpectrum,
    drift_to_yield: float,
    ductility: float,
    combination: Combination,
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
    correlation = modal_correlation(periods, damping) if combination == "CQC" else None
    # These have a column for each mode, and are the response to a spectral value of 1.
    unit_motion = structure.shapes * structure.participation
    unit_shear = np.cumsum(structure.weights[:, None] * unit_motion, axis=0)
    deflection = _combined(between_floors(unit_motion) * (for_displacement / omega), correlation)
    drift = deflection / structure.heights
    mean_drift = float(structure.weights @ drift / structure.weights.sum())
    return Iteration(
        assumed_ductility=ductility,
        damping=damping,
        periods=periods,
        mass_ratio=structure.mass_ratio,
        spectral_velocity=velocity,
        velocity_for_acceleration=for_acceleration,
        velocity_for_displacement=for_displacement,
        base_shear=np.abs(unit_shear[-1]) * in_g,
        amplitude_ratio=structure.amplitude_ratio,
        deflection=deflection,
        velocity=_combined(unit_motion * for_displacement, correlation),
        acceleration=_combined(unit_motion * in_g, correlation),
        shear=_combined(unit_shear * in_g, correlation),
        drift=drift,
        ductility=drift / drift_to_yield,
        effective_ductility=mean_drift / drift_to_yield,
        combination=combination,
    )


def _combined(by_mode: Floats, correlation: Floats | None) -> Floats:
    """Combine the signed modal peaks in each row into one peak. With no correlation it is RSS."""
    if correlation is None:
        squares = (by_mode * by_mode).sum(axis=1)
    else:
        # Round-off can make a square negative where modes cancel.
        squares = np.maximum((by_mode @ correlation * by_mode).sum(axis=1), 0.0)
    combined: Floats = np.sqrt(squares)
    return combined
