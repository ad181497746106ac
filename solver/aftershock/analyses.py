"""A history, a curve of ductility against factor, and R_dyn, each for one case."""

import numpy as np

from solver.aftershock.model import DAMAGE_CLASSES, Case, CurveRequest, HistoryRequest
from solver.aftershock.newmark import DISPLACEMENT, FORCE
from solver.aftershock.results import Capacities, DamagedCapacity, DuctilityCurve, History
from solver.aftershock.shaker import Shaker
from solver.arrays import Floats, Integers
from solver.units import STANDARD_GRAVITY

_KEPT_PER_PERIOD = 20  # points of a history, besides every reversal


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
