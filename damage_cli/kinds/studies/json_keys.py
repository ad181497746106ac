"""The keys that studies add to a frame job. Lists by story run from the top."""

from collections.abc import Callable
from typing import Any

from damage_cli.kinds.frame.floors import floor_keys
from solver.frame.results import Outcome
from solver.studies.repair import RepairCost
from solver.studies.results import Ensemble, MotionResponse, ScaledResponses, StudyFindings

Keys = dict[str, Any]
Added = Callable[[MotionResponse], Keys]
"""The keys of a response's readouts."""


def study_keys(findings: StudyFindings) -> Keys:
    keys: Keys = {}
    if findings.histories:
        keys["history_damage"] = [
            {"analysis": each.number, "softening_index": each.softening}
            | {"window_period": each.window_period, **repair_keys(each.repair)}
            for each in findings.histories
        ]
    if findings.ensemble:
        step = {"time_step": findings.study.time_step}
        keys["ensemble"] = step | ensemble_keys(findings.ensemble, findings.repair)
    if findings.scalings:
        keys["scaling"] = [scaling_keys(each) for each in findings.scalings]
    return keys


def ensemble_keys(
    ensemble: Ensemble, repair: RepairCost | None, added: Added = lambda _: {}
) -> Keys:
    return {
        "period": ensemble.period,
        "softening_index": ensemble.softening,
        "drift": ensemble.drifts,
        "motions": [_response(each) | added(each) for each in ensemble.responses],
        **repair_keys(repair),
    }


def scaling_keys(scaled: ScaledResponses, added: Added = lambda _: {}) -> Keys:
    runs = {"original": scaled.original, "final": scaled.improved}
    return {
        "motion": scaled.scaling.motion.name,
        "peaks_g": scaled.scaling.peaks,
        **{name: [_response(r) | added(r) for r in each] for name, each in runs.items() if each},
    }


def repair_keys(repair: RepairCost | None) -> Keys:
    if repair is None:
        return {}
    keys = {
        "total_damage": repair.total,
        "critical_ductility": repair.critical_ductility,
        "story_damage": repair.stories.mean(axis=0),
        "total_by_motion": repair.totals,
    }
    return {"repair": keys}


def _response(response: MotionResponse) -> Keys:
    return {
        "name": response.motion,
        "peak_g": response.peak_g,
        "completed": response.outcome is Outcome.COMPLETED,
        "outcome": response.outcome.value,
        "energy_error": response.energy_error,
        "softening_index": response.softening,
        "window_period": response.window_period,
        "drift": response.drifts,
        **floor_keys(response.floors),
    }
