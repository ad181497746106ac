"""Runs an SDF job: every analysis that it asks for, on every case."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Floats, Integers
from solver.remarks import Remark
from solver.residual.oscillator import (
    DAMAGE_CLASSES,
    Capacities,
    Case,
    CurveRequest,
    DamagedCapacity,
    DuctilityCurve,
    History,
    HistoryRequest,
    SdfJob,
    SdfResult,
)
from solver.residual.oscillator_response import DISPLACEMENT, FORCE, Shaker
from solver.residual.survey import CLASS_NAMES
from solver.runtime import SERIAL, Runtime
from solver.units import STANDARD_GRAVITY

_KEPT_PER_PERIOD = 20  # points of a history, besides every reversal
_OVERSHOOT = 1.01  # a main shock that passes its class's ductility by this ratio gets a warning


def capacities(case: Case) -> Capacities:
    """R_dyn = A_di / A_d0 (Maeda and Kang 2009, equation 4) for classes I to IV."""
    shaker, system = Shaker(case), case.system
    ultimate = system.shape.ultimate_ductility
    *main_factors, intact = shaker.lowest_factors([*system.class_ductilities, ultimate]).tolist()
    damaged = []
    for damage_class, factor in zip(DAMAGE_CLASSES, main_factors, strict=True):
        main = shaker.run(factor)
        left = 0.0
        if not shaker.has_failed(main):
            left = float(shaker.lowest_factors([ultimate], main.end)[0])
        offset = main.end.spring.displacement / shaker.yield_displacement
        shock = factor, shaker.ductility(main), offset
        damaged.append(
            DamagedCapacity(damage_class, *shock, left, left / intact, system.eta(damage_class))
        )
    return Capacities(case, intact, tuple(damaged))


def ductility_curve(case: Case, request: CurveRequest) -> DuctilityCurve:
    shaker = Shaker(case)
    after = (
        shaker.run(shaker.main_shock(request.damage_class)).end if request.damage_class else None
    )
    top = request.top_factor
    if top is None:
        (top,) = shaker.lowest_factors([case.system.shape.ultimate_ductility], after)
    factors = np.linspace(0.0, top, request.points + 1)[1:]
    peaks = np.array([shaker.ductility(shaker.run(factor, after)) for factor in factors])
    return DuctilityCurve(case, request.damage_class, factors, peaks)


def history(case: Case, request: HistoryRequest) -> History:
    shaker = Shaker(case)
    factor = request.factor
    if factor is None:
        factor = shaker.main_shock(request.damage_class or 1)
    traces = [np.zeros((2, 1)), np.empty((2, case.steps))]
    response = shaker.run(factor, None, traces[-1])
    if request.aftershock_factor and not shaker.has_failed(response):
        traces.append(np.empty((2, case.steps)))
        response = shaker.run(request.aftershock_factor, response.end, traces[-1])
    traces[-1] = traces[-1][:, : response.steps]
    trace = np.concatenate(traces, axis=1)
    ductility = trace[DISPLACEMENT] / shaker.yield_displacement
    step = case.motion.dt / case.substeps
    peak = int(np.abs(ductility).argmax())
    kept = _kept_steps(ductility, max(int(case.period / step / _KEPT_PER_PERIOD + 1e-6), 1))
    return History(
        case,
        factor,
        request.aftershock_factor,
        min(abs(float(ductility[peak])), case.system.shape.ultimate_ductility),
        peak * step,
        shaker.has_failed(response),
        kept.astype(np.float64) * step,
        ductility[kept],
        trace[FORCE, kept] / STANDARD_GRAVITY,
    )


def _kept_steps(displacement: Floats, stride: int) -> Integers:
    keep = np.zeros(displacement.size, dtype=bool)
    keep[::stride] = keep[-1] = True
    keep[1:-1] |= np.diff(np.sign(np.diff(displacement))) != 0
    return np.flatnonzero(keep).astype(np.int64)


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
