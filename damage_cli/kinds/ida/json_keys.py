"""The key that *IDA adds to a frame job."""

from typing import Any

from damage_cli.kinds.ida.tables import percentile_values
from solver.ida.results import IdaCurve, IdaFindings, LimitFinding
from solver.ida.search import COLLAPSE

Keys = dict[str, Any]


def ida_keys(findings: IdaFindings) -> Keys:
    drifts, percentiles = percentile_values(findings)
    return {
        "period": findings.period,
        "time_step": findings.time_step,
        **_fit(findings.collapse),
        "runs": findings.runs,
        "not_converged": findings.unconverged,
        "first_failure": findings.first_failure and _fit(findings.first_failure),
        "drift_limits": [
            {"drift": each.state.drift, **_fit(each), "sa_g": [b.reached for b in each.brackets]}
            for each in findings.drift_limits
        ],
        "percentiles": {"drift": drifts} | {f"sa_g_{n}": row for n, row in percentiles.items()},
        "motions": [_motion(each) for each in findings.curves],
    }


def _fit(limit: LimitFinding) -> Keys:
    fit = limit.fragility
    return {
        "median_g": fit and fit.median,
        "beta": fit and fit.beta,
        "median_interval_g": fit and [fit.median_low, fit.median_high],
        "reached": len(limit.reached),
    }


def _motion(curve: IdaCurve) -> Keys:
    collapse, first = curve.collapse, curve.first_failure
    return {
        "name": curve.name,
        "sa_g": [each.intensity for each in curve.points],
        "drift": [each.drift for each in curve.points],
        "collapse_sa_g": collapse and collapse.intensity,
        "collapse_story": collapse and collapse.story,
        "withstood_sa_g": curve.bracket(COLLAPSE).withstood or None,
        "first_failure_sa_g": first and first.intensity,
        "first_failure": first.failure._asdict() if first and first.failure else None,
        "not_converged_sa_g": [each.intensity for each in curve.unconverged],
        "unscaled_sa_g": curve.unscaled_intensity,
    }
