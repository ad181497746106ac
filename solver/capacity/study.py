"""Rates a deck's time histories, and runs its aftershocks. Each search is a worker's task."""

from dataclasses import dataclass, replace

from solver.capacity.rating import Surveyor
from solver.capacity.request import AftershockRequest
from solver.capacity.results import (
    Capacity,
    CapacityFindings,
    Ending,
    MainShock,
    MotionCapacity,
    main_shock_name,
)
from solver.capacity.shocks import ShockedFrame
from solver.concrete.layout import concrete_members
from solver.frame.analyses import TimeHistory
from solver.frame.results import Response
from solver.studies.measures import peak_drifts
from solver.studies.runs import Run
from solver.studies.shake_table import ShakeTable
from solver.units import Units


@dataclass(frozen=True)
class _Task:
    run: Run
    request: AftershockRequest
    units: Units
    main_peak: float  # 0 for the undamaged frame


def run_capacity(
    table: ShakeTable, units: Units, rates_histories: bool, request: AftershockRequest | None
) -> CapacityFindings:
    response = table.response
    surveyor = Surveyor(response.frame, table.study.stories, units)
    histories = {
        number: surveyor.rate(each, f"analysis {number}")
        for number, each in enumerate(response.analyses, start=1)
        if rates_histories and isinstance(each, Response) and isinstance(each.analysis, TimeHistory)
    }
    motions = _aftershocks(table, units, request) if request and response.completed else ()
    members = concrete_members(response.frame)
    return CapacityFindings(members, histories, request, table.study.time_step, motions)


def _aftershocks(
    table: ShakeTable, units: Units, request: AftershockRequest
) -> tuple[MotionCapacity, ...]:
    tasks, procedure = [], replace(request, main_shocks=())  # a task carries one motion, not all
    for each in request.main_shocks:
        run = table.run(table.response.frame, each.motion, softening=False)
        run = replace(run, quiet_time=request.rest, readouts=())
        tasks += [_Task(run, procedure, units, peak) for peak in (0.0, *each.peaks)]
    found = iter(list(table.runtime.each("aftershocks, by main shock", _search, tasks)))
    return tuple(
        MotionCapacity(
            each.motion.name, next(found).capacity, tuple(next(found) for _ in each.peaks)
        )
        for each in request.main_shocks
    )


def _search(task: _Task) -> MainShock:
    run, peak, frame = task.run, task.main_peak, ShockedFrame(task.run)
    scan, sign = task.request.scan, task.request.aftershock_sign
    if not peak:
        return MainShock(peak, 0.0, None, frame.capacity(scan, sign))
    history = frame.main_shock(peak)
    if failure := frame.failure(history):
        capacity = Capacity(Ending.ALREADY_FAILED, cause=failure)
    elif not history.completed:
        capacity = Capacity(Ending.NOT_CONVERGED, cause=f"in the main shock, {history.stop}")
    else:
        capacity = frame.capacity(scan, sign)
        capacity = replace(capacity, energy_error=max(capacity.energy_error, history.energy.error))
    surveyor = Surveyor(run.frame, run.stories, task.units)
    rating = surveyor.rate(history, main_shock_name(run.motion.name, peak))
    return MainShock(peak, float(peak_drifts(history, run.stories).max()), rating, capacity)
