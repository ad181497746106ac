"""Percent of components damaged. The report's figures are lost: the points are recovered."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.damageability.curves import TOTAL_LOSS, ByQuality, by_quality, log_line, normal_cdf
from solver.damageability.systems import WALLS, System
from solver.units import PSF_PER_PSI

_GLASS_STRENGTH_VARIATION = 0.25


@dataclass(frozen=True)
class Window:
    """The panes of one story, in inches and psi. Only wind and tornado need their size."""

    height: float | None = None
    width: float | None = None
    thickness: float | None = None
    breaking_stress: float = 5000.0


def floor_motion_damage(acceleration: Floats, velocity: Floats) -> ByQuality:
    """From each floor's own intensity, with g and in/s. DAMAGE (1980), section 3."""
    with np.errstate(divide="ignore"):
        intensity = np.maximum(
            10.28 + 3.50 * np.log10(acceleration), 5.16 + 2.73 * np.log10(velocity)
        )
    return by_quality(
        lambda quality: np.minimum(
            10 ** (-4.62 + 0.552 * intensity * (1 - (quality - 3) / 6)), TOTAL_LOSS
        )
    )


def racking_glass_damage(drift: Floats, system: System) -> ByQuality:
    onset = _onset_drift(system)
    return ByQuality(
        good=log_line(drift, (onset, 0.14), (0.017, TOTAL_LOSS)),
        average=log_line(drift, (onset, 0.5), (0.017, TOTAL_LOSS)),
        poor=log_line(drift, (onset, 1.75), (0.012, TOTAL_LOSS)),
    )


def partition_damage(drift: Floats, system: System) -> ByQuality:
    onset = _onset_drift(system)
    return ByQuality(
        good=log_line(drift, (onset, 1.5), (0.02, TOTAL_LOSS)),
        average=log_line(drift, (onset, 2.5), (0.0135, TOTAL_LOSS)),
        poor=log_line(drift, (0.001, 10.0), (0.01, TOTAL_LOSS)),
    )


def breaking_pressure(window: Window) -> float:
    """The mean, in psf, for a plate supported on four sides. DAMAGE (1980), section 3."""
    assert window.height and window.width and window.thickness
    short, long = sorted((window.height, window.width))
    plate = (1 + 1.61 * (short / long) ** 3) / (0.75 * short**2)
    return window.breaking_stress * window.thickness**2 * plate * PSF_PER_PSI


def pressure_glass_damage(load_ratio: Floats) -> Floats:
    """From net pressure over breaking pressure. The report's integral lacks its square root."""
    unloaded = normal_cdf(-1 / _GLASS_STRENGTH_VARIATION)
    deviates = ((load_ratio - 1) / _GLASS_STRENGTH_VARIATION).tolist()
    return np.array([TOTAL_LOSS * (normal_cdf(deviate) - unloaded) for deviate in deviates])


def _onset_drift(system: System) -> float:
    if system is System.STEEL_FRAME:
        return 0.003
    return 0.0005 if system in WALLS else 0.001
