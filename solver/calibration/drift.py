"""The drift of a building that had no instruments. DAMAGE (1980), section 2.2."""

import math
from typing import NamedTuple

import numpy as np

from solver.calibration.model import CalibrationSurvey, SurveyedBuilding
from solver.hazards.spectra import DESIGN_DAMPING, amplification, corner_period
from solver.linear.ductility import damping_percent, period_factor, velocity_factor
from solver.linear.seismic import MAX_PASSES
from solver.linear.structure import PERIOD_PER_STORY, STEEL_PERIOD_PER_STORY

_YIELD_WIND_SPEED = 250.0  # mph
_TOLERANCE = 0.01


class Drift(NamedTuple):
    value: float
    origin: str
    settled: bool = True


def drift_of(building: SurveyedBuilding, survey: CalibrationSurvey) -> Drift:
    if building.drift:
        return Drift(building.drift, "measured")
    if building.site_velocity:
        return _shaken(building, survey, building.site_velocity)._replace(origin="velocity")
    assert building.load
    if survey.magnitude is None:
        return Drift(wind_drift(building.load, survey.drift_to_yield), "wind")
    return _shaken(building, survey, site_velocity(building.load))


def wind_drift(speed: float, drift_to_yield: float) -> float:
    """Equation 2-19."""
    return drift_to_yield * (speed / _YIELD_WIND_SPEED) ** 2


def site_velocity(intensity: float) -> float:
    """Equation 2-4, in in/s."""
    return math.pow(10, -1.973 + 0.375 * intensity)


def _shaken(building: SurveyedBuilding, survey: CalibrationSurvey, velocity: float) -> Drift:
    """Equation 2-1, and past yield the iteration of equations 2-7 to 2-13."""
    assert building.stories
    per_story = STEEL_PERIOD_PER_STORY if survey.is_steel else PERIOD_PER_STORY
    elastic = building.period or per_story * building.stories
    height = building.stories * building.story_height

    def response(ductility: float, damping: float) -> tuple[float, float, float]:
        period = np.array([elastic * period_factor(ductility, damping)])
        spectral = velocity * amplification(period, damping)
        spectral *= velocity_factor(period, ductility, corner_period(velocity))
        drift = survey.participation * period * spectral / (2 * math.pi * height)
        return float(drift[0]), float(period[0]), damping

    state = response(1.0, DESIGN_DAMPING)
    if state[0] <= survey.drift_to_yield:
        return Drift(state[0], "intensity")
    for _ in range(MAX_PASSES):
        ductility = state[0] / survey.drift_to_yield
        before, state = state, response(ductility, damping_percent(ductility))
        if all(abs(new - old) <= _TOLERANCE * old for new, old in zip(state, before, strict=True)):
            return Drift(state[0], "intensity")
    return Drift(state[0], "intensity", settled=False)
