"""Runs a recalibration: drifts, regression, Bayesian estimate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.calibration.drift import Drift, drift_of
from solver.calibration.estimator import DamageLine, Regression, regress, revise
from solver.calibration.model import CalibrationSurvey
from solver.damageability.construction import OwnCapacity
from solver.damageability.structural import duration_factor
from solver.errors import ModelError
from solver.remarks import HasRemarks, Remark

FEWEST_BUILDINGS = 3
_FEW_BUILDINGS = 10
_CONFLICT = 3.0  # standard deviations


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
    """Of every building, admitted or not."""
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
        """For a DAMAGE job. Wind says nothing of the ductility to failure."""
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
    if model.run(start) <= 0:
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
        *(survey.title, survey, drifts, factor, data, model.at(start)[0], line),
        *(ductility, threshold, slope, revision.converged),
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
        if abs(math.log(each.estimate / each.prior)) > _CONFLICT * math.log1p(
            each.prior_variation / 100
        ):
            text = f"The {name} moved by over three prior deviations: survey and judgment conflict."
            yield Remark("prior-conflict", "warning", text)
    if result.duration_factor is None:
        text = "Under wind the critical ductility is 1, so only the threshold damage is revised."
        yield Remark("wind-threshold-only", "note", text)
    elif result.duration_factor * result.ductility_to_failure.estimate < 1:
        text = "C x mu_f is below 1. A DAMAGE deck holds it at 1, and so gives less than this line."
        yield Remark("critical-ductility-below-one", "warning", text)
