"""The regression, and its merging with judgment. DAMAGE (1980), section 2.4. Logs are base 10."""

import math
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.damageability.structural import CRITICAL_DAMAGE
from solver.errors import ModelError

_MAX_STEPS, _MAX_HALVINGS = 1000, 60
_SETTLED = 1e-12  # a step's own size, squared, in standard deviations


@dataclass(frozen=True, eq=False)
class Regression:
    """Log damage on log drift."""

    line: Floats
    """Slope and intercept: u0."""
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
    """Slope and intercept u, from r = (log mu_f, log DR_t). Equations 2-23 to 2-25."""

    drift_to_yield: float
    threshold_ductility: float
    duration_factor: float | None
    """None under wind, where the critical ductility is 1 whatever mu_f is."""

    def run(self, parameters: Floats) -> float:
        """From the threshold drift to the critical drift, in decades."""
        critical = math.log10(self.duration_factor) + parameters[0] if self.duration_factor else 0.0
        return float(critical - math.log10(self.threshold_ductility))

    def at(self, parameters: Floats) -> tuple[Floats, Floats]:
        """u, and the sensitivity matrix T of equation 2-29."""
        run = self.run(parameters)
        slope = (math.log10(CRITICAL_DAMAGE) - parameters[1]) / run
        log_threshold = math.log10(self.threshold_ductility * self.drift_to_yield)
        of_slope = np.array([-slope / run if self.duration_factor else 0.0, -1 / run])
        of_intercept = np.array([0.0, 1.0]) - log_threshold * of_slope
        line = np.array([slope, parameters[1] - slope * log_threshold])
        return line, np.array([of_slope, of_intercept])


@dataclass(frozen=True, eq=False)
class Revision:
    parameters: Floats
    covariance: Floats
    converged: bool


def revise(model: DamageLine, prior: Floats, deviations: Floats, data: Regression) -> Revision:
    """Minimises equation 2-26 by the iteration 2-28, halving any step that overshoots."""
    prior_weight, data_weight = np.diag(deviations**-2.0), np.linalg.inv(data.covariance)

    def objective(r: Floats) -> float:
        if model.run(r) <= 0:
            return math.inf
        misfit = data.line - model.at(r)[0]
        return float(misfit @ data_weight @ misfit + (prior - r) @ prior_weight @ (prior - r))

    estimate, converged = prior, False
    for _ in range(_MAX_STEPS):
        line, sensitivity = model.at(estimate)
        weight = prior_weight + sensitivity.T @ data_weight @ sensitivity
        pull = prior_weight @ (prior - estimate) + sensitivity.T @ data_weight @ (data.line - line)
        step, least = np.linalg.solve(weight, pull), objective(estimate)
        if converged := bool(step @ weight @ step <= _SETTLED * max(1.0, least)):
            break
        trials = (estimate + step / 2**halvings for halvings in range(_MAX_HALVINGS))
        better = next((trial for trial in trials if objective(trial) < least), None)
        if better is None:
            break
        estimate = better
    covariance = np.linalg.inv(weight).astype(np.float64)  # equation 2-30
    return Revision(estimate, covariance, converged)
