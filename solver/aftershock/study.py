"""Runs an SDF job: every analysis that it asks for, on every case."""

from collections.abc import Iterator, Sequence

from solver.aftershock.analyses import capacities, ductility_curve, history
from solver.aftershock.model import Case, CurveRequest, HistoryRequest, SdfJob
from solver.aftershock.results import Capacities, DuctilityCurve, History, SdfResult
from solver.remarks import Remark
from solver.residual.guideline import CLASS_NAMES
from solver.runtime import SERIAL, Runtime

_OVERSHOOT = 1.01


def run_sdf(job: SdfJob, runtime: Runtime = SERIAL) -> SdfResult:
    cases = job.cases()
    history_tasks = [(case, request) for case in cases for request in job.histories]
    curve_tasks = [(case, request) for case in cases for request in job.curves]
    histories = tuple(runtime.each("histories", _history, history_tasks) if job.histories else ())
    curves = tuple(runtime.each("ductility curves", _curve, curve_tasks) if job.curves else ())
    found = []
    if job.study:
        outcomes = runtime.each("aftershock study", capacities, cases)
        # A worker returns its own copy of the case, and a copy of the motion with it.
        for each, case in zip(outcomes, cases, strict=True):
            found.append(Capacities(case, each.ultimate_factor, each.damaged))
    return SdfResult(job.title, tuple(_remarks(found)), job, tuple(found), histories, curves)


def _history(task: tuple[Case, HistoryRequest]) -> History:
    return history(*task)


def _curve(task: tuple[Case, CurveRequest]) -> DuctilityCurve:
    return ductility_curve(*task)


def _remarks(found: Sequence[Capacities]) -> Iterator[Remark]:
    if found:
        text = (
            "R_dyn rests on assumed rules for damping, unloading, slip and the ductility of each "
            "class. It tests eta, and does not rate a building."
        )
        yield Remark("assumed-rules", "note", text)
    for each in found:
        for target, state in zip(each.case.system.class_ductilities, each.damaged, strict=True):
            if state.main_ductility > _OVERSHOOT * target:
                text = (
                    f"{each.case.name}: the response jumps past class "
                    f"{CLASS_NAMES[state.damage_class]}, from below ductility {target:g} to "
                    f"{state.main_ductility:.3g}"
                )
                yield Remark("class-overshot", "warning", text)
