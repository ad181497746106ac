"""Recalibrates the damage curve from a survey. DAMAGE (1980), sections 2.2 to 2.4.

Drifts that were not measured are estimated, log damage is regressed on log drift, and the
regression updates a Bayesian prior. Logarithms are base 10.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.damage1980.construction import OwnCapacity
from solver.damage1980.damageability import CRITICAL_DAMAGE, duration_factor
from solver.damage1980.earthquake import DESIGN_DAMPING, amplification, corner_period
from solver.damage1980.modes import PERIOD_PER_STORY, STEEL_PERIOD_PER_STORY
from solver.damage1980.seismic import MAX_PASSES, damping_percent, period_factor, velocity_factor
from solver.errors import ModelError
from solver.remarks import HasRemarks, ReadModel, Remark

REPORT_STEEL_PARTICIPATION, REPORT_CONCRETE_PARTICIPATION = 2.34, 1.05
"""The participation factors behind the threshold ductilities of DAMAGE (1980), section 2.2."""
FEWEST_BUILDINGS = 3
_FEW_BUILDINGS = 10
_CONFLICT = 3.0  # standard deviations of the prior
_YIELD_WIND_SPEED = 250.0  # mph
_TOLERANCE = 0.01  # of the iteration that estimates a drift
_MAX_STEPS, _MAX_HALVINGS = 1000, 60
_STEP_TOLERANCE = 1e-12  # on the square of a step's size, measured in standard deviations


@dataclass(frozen=True)
class SurveyedBuilding:
    """A building whose drift is measured, or else estimated from `load`. In inches and seconds."""

    name: str
    damage: float
    """Percent of replacement cost."""
    drift: float | None = None
    load: float | None = None
    """Modified Mercalli intensity, or wind speed in mph."""
    stories: int | None = None
    story_height: float = 150.0
    period: float | None = None
    site_velocity: float | None = None
    """Measured nearby, in in/s. It takes the place of the intensity."""


@dataclass(frozen=True)
class Prior:
    """A lognormal prior. A variation of 100 % makes one standard deviation a factor of 2."""

    ductility_to_failure: float
    ductility_variation: float
    threshold_damage: float = 0.5
    threshold_variation: float = 100.0


@dataclass(frozen=True)
class CalibrationSurvey(ReadModel):
    title: str
    is_steel: bool
    magnitude: float | None
    """None for a survey of wind damage."""
    period: float
    """The period of a typical building, which sets the duration factor."""
    drift_to_yield: float
    threshold_ductility: float
    participation: float
    fewest_stories: int
    least_damage: float
    prior: Prior
    buildings: tuple[SurveyedBuilding, ...]

    def admits(self, building: SurveyedBuilding) -> bool:
        is_tall = building.stories is None or building.stories >= self.fewest_stories
        return is_tall and building.damage >= self.least_damage


class Drift(NamedTuple):
    value: float
    origin: str
    settled: bool = True


def drift_of(building: SurveyedBuilding, survey: CalibrationSurvey) -> Drift:
    if building.drift:
        return Drift(building.drift, "measured")
    if building.site_velocity:
        drift = _seismic_drift(building, survey, building.site_velocity)
        return drift._replace(origin="velocity")
    assert building.load
    if survey.magnitude is None:
        return Drift(wind_drift(building.load, survey.drift_to_yield), "wind")
    return _seismic_drift(building, survey, site_velocity(building.load))


def wind_drift(speed: float, drift_to_yield: float) -> float:
    """Estimate the drift from the wind speed in mph, by equation 2-19."""
    return drift_to_yield * (speed / _YIELD_WIND_SPEED) ** 2


def site_velocity(intensity: float) -> float:
    """Estimate the ground velocity in in/s from the Mercalli intensity, by equation 2-4."""
    return math.pow(10, -1.973 + 0.375 * intensity)


def _seismic_drift(building: SurveyedBuilding, survey: CalibrationSurvey, velocity: float) -> Drift:
    """Estimate the drift by equation 2-1. Past yield, iterate equations 2-7 to 2-13."""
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


@dataclass(frozen=True, eq=False)
class Regression:
    """The least-squares line of log damage on log drift."""

    line: Floats
    """The slope and intercept, which the report calls u0."""
    covariance: Floats
    standard_error: float
    correlation: float


def regress(drift: Floats, damage: Floats) -> Regression:
    """Least squares, equation 2-20b, with the usual covariance of slope and intercept."""
    x, y = np.log10(drift), np.log10(damage)
    spread = float(((x - x.mean()) ** 2).sum())
    if spread < 1e-12:
        raise ModelError("every building has the same drift, so no slope can be fitted")
    slope = (x - x.mean()) @ y / spread
    intercept = y.mean() - slope * x.mean()
    variance = float(((y - intercept - slope * x) ** 2).sum()) / (len(x) - 2)
    if variance < 1e-14:
        raise ModelError("the buildings lie exactly on one line, so its scatter is unknown")
    moments = np.array([[1.0, -x.mean()], [-x.mean(), (x**2).mean()]])
    correlation = float(slope * math.sqrt(spread / ((y - y.mean()) ** 2).sum()))
    return Regression(
        np.array([slope, intercept]), variance / spread * moments, math.sqrt(variance), correlation
    )


@dataclass(frozen=True)
class DamageLine:
    """Maps the parameters r = (log mu_f, log DR_t) to the slope and intercept u.

    These are equations 2-23 to 2-25.
    """

    drift_to_yield: float
    threshold_ductility: float
    duration_factor: float | None
    """None under wind, where the critical ductility is 1 whatever mu_f is."""

    def log_span(self, parameters: Floats) -> float:
        """Return the logarithm of the critical drift over the threshold drift."""
        critical = math.log10(self.duration_factor) + parameters[0] if self.duration_factor else 0.0
        return float(critical - math.log10(self.threshold_ductility))

    def at(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Return u, and the sensitivity matrix T of equation 2-29."""
        span = self.log_span(parameters)
        slope = (math.log10(CRITICAL_DAMAGE) - parameters[1]) / span
        log_threshold = math.log10(self.threshold_ductility * self.drift_to_yield)
        of_slope = np.array([-slope / span if self.duration_factor else 0.0, -1 / span])
        of_intercept = np.array([0.0, 1.0]) - log_threshold * of_slope
        line = np.array([slope, parameters[1] - slope * log_threshold])
        return line, np.array([of_slope, of_intercept])


@dataclass(frozen=True, eq=False)
class Revision:
    parameters: Floats
    covariance: Floats
    converged: bool


def revise(model: DamageLine, prior: Floats, deviations: Floats, data: Regression) -> Revision:
    """Minimise equation 2-26 by the Gauss-Newton iteration 2-28, halving a step that overshoots."""
    prior_weight, data_weight = np.diag(deviations**-2.0), np.linalg.inv(data.covariance)

    def objective(r: Floats) -> float:
        if model.log_span(r) <= 0:
            return math.inf
        misfit = data.line - model.at(r)[0]
        return float(misfit @ data_weight @ misfit + (prior - r) @ prior_weight @ (prior - r))

    estimate, converged = prior, False
    for _ in range(_MAX_STEPS):
        line, sensitivity = model.at(estimate)
        weight = prior_weight + sensitivity.T @ data_weight @ sensitivity
        descent = prior_weight @ (prior - estimate)
        descent += sensitivity.T @ data_weight @ (data.line - line)
        step, least = np.linalg.solve(weight, descent), objective(estimate)
        if converged := bool(step @ weight @ step <= _STEP_TOLERANCE * max(1.0, least)):
            break
        trials = (estimate + step / 2**halvings for halvings in range(_MAX_HALVINGS))
        better = next((trial for trial in trials if objective(trial) < least), None)
        if better is None:
            break
        estimate = better
    covariance = np.linalg.inv(weight).astype(np.float64)  # equation 2-30
    return Revision(estimate, covariance, converged)


@dataclass(frozen=True)
class Parameter:
    """A row of Table 2-11. Variations are in percent. The slope's prior is the regression's."""

    prior: float
    estimate: float
    prior_variation: float | None
    variation: float | None

    @property
    def confidence_gain(self) -> float | None:
        if not self.prior_variation or not self.variation:
            return None
        return 100 * (self.prior_variation / self.variation - 1)


@dataclass(frozen=True, eq=False)
class CalibrationResult(HasRemarks):
    title: str
    survey: CalibrationSurvey
    drifts: tuple[Drift, ...]
    """The drift of every building, including those that were screened out."""
    duration_factor: float | None
    regression: Regression
    prior_line: Floats
    line: Floats
    """The revised slope and intercept of log damage on log drift."""
    ductility_to_failure: Parameter
    threshold_damage: Parameter
    slope: Parameter
    converged: bool
    remarks: tuple[Remark, ...] = ()

    @property
    def capacity(self) -> OwnCapacity:
        """The capacity for a DAMAGE job. A wind survey gives no ductility to failure."""
        return OwnCapacity(
            self.survey.drift_to_yield,
            self.ductility_to_failure.estimate if self.duration_factor else None,
            self.threshold_damage.estimate,
            self.survey.threshold_ductility,
        )


def calibrate(survey: CalibrationSurvey) -> CalibrationResult:
    drifts = tuple(drift_of(building, survey) for building in survey.buildings)
    pairs = zip(drifts, survey.buildings, strict=True)
    points = [
        (drift.value, building.damage) for drift, building in pairs if survey.admits(building)
    ]
    if len(points) < FEWEST_BUILDINGS:
        raise ModelError(f"{len(points)} buildings pass the screening; expected at least 3")
    data = regress(*np.array(points).T)
    factor = (
        min(duration_factor(survey.period, survey.magnitude), 1.0) if survey.magnitude else None
    )
    model = DamageLine(survey.drift_to_yield, survey.threshold_ductility, factor)
    prior = survey.prior
    medians = np.array([prior.ductility_to_failure, prior.threshold_damage])
    variations = np.array([prior.ductility_variation, prior.threshold_variation])
    start = np.log10(medians)
    if model.log_span(start) <= 0:
        raise ModelError("the prior's critical ductility, C x mu_f, is below the threshold's")
    revision = revise(model, start, np.log10(1 + variations / 100), data)
    line, sensitivity = model.at(revision.parameters)
    revised_variations = 100 * (10 ** np.sqrt(revision.covariance.diagonal()) - 1)
    rows = np.array([medians, 10**revision.parameters, variations, revised_variations]).T
    ductility, threshold = (Parameter(*row) for row in rows.tolist())
    slope = Parameter(
        float(data.line[0]),
        float(line[0]),
        _variation(data.line[0], data.covariance[0, 0]),
        _variation(line[0], sensitivity[0] @ revision.covariance @ sensitivity[0]),
    )
    result = CalibrationResult(
        title=survey.title,
        survey=survey,
        drifts=drifts,
        duration_factor=factor,
        regression=data,
        prior_line=model.at(start)[0],
        line=line,
        ductility_to_failure=ductility,
        threshold_damage=threshold,
        slope=slope,
        converged=revision.converged,
    )
    return replace(result, remarks=tuple(_remarks(result, len(points))))


def _variation(value: float, variance: float) -> float | None:
    return 100 * math.sqrt(variance) / abs(float(value)) if value else None


def _remarks(result: CalibrationResult, admitted: int) -> Iterator[Remark]:
    survey, origins = result.survey, {drift.origin for drift in result.drifts}
    if not result.converged:
        text = "The Bayesian iteration did not converge. The estimate is its last."
        yield Remark("not-converged", "error", text)
    if left_out := len(survey.buildings) - admitted:
        text = f"{left_out} buildings are screened out. The curve is for damaged buildings only."
        yield Remark("screened-out", "note", text)
    if admitted < _FEW_BUILDINGS:
        text = f"With {admitted} buildings the scatter, and so the data's weight, is poorly known."
        yield Remark("few-buildings", "warning", text)
    if unsettled := sum(not drift.settled for drift in result.drifts):
        text = f"The drift of {unsettled} buildings did not settle to 1%. Its last value is used."
        yield Remark("drift-not-settled", "warning", text)
    if origins != {"measured"}:
        text = "Estimated drifts are taken as exact. Their error tends to flatten the regression."
        yield Remark("estimated-drifts", "note", text)
    if survey.is_steel and origins & {"intensity", "velocity"}:
        text = (
            f"The participation factor is {survey.participation:g} and the threshold ductility "
            f"{survey.threshold_ductility:.3g}; they must stay in proportion. The report's 2.34 "
            "and 0.39 for steel come from a table whose last column is off by 2.54."
        )
        yield Remark("suspect-participation", "warning", text)
    for name, each in (
        ("ductility", result.ductility_to_failure),
        ("threshold", result.threshold_damage),
    ):
        assert each.prior_variation
        shift = abs(math.log(each.estimate / each.prior))
        if shift > _CONFLICT * math.log1p(each.prior_variation / 100):
            text = f"The {name} moved by over three prior deviations: survey and judgment conflict."
            yield Remark("prior-conflict", "warning", text)
    if result.duration_factor is None:
        text = "Under wind the critical ductility is 1, so only the threshold damage is revised."
        yield Remark("wind-threshold-only", "note", text)
    elif result.duration_factor * result.ductility_to_failure.estimate < 1:
        text = "C x mu_f is below 1. A DAMAGE deck holds it at 1, and so gives less than this line."
        yield Remark("critical-ductility-below-one", "warning", text)
