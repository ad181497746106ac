"""The ensemble, the scaling study and the repair cost of any frame."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.frame.analyses import TimeHistory
from solver.frame.model import Frame
from solver.frame.results import Response
from solver.frame.simulation import Simulation
from solver.studies.measures import peak_drifts, softening_index
from solver.studies.repair import RepairCost, repair_cost
from solver.studies.request import Scaling
from solver.studies.results import (
    DeckHistory,
    Ensemble,
    MotionResponse,
    ScaledResponses,
    StudyFindings,
)
from solver.studies.runner import ShakeTable


def run_study(table: ShakeTable) -> StudyFindings:
    """No motion is run if an analysis of the deck stopped short."""
    study, frame = table.study, table.response.frame
    histories = tuple(deck_histories(table))
    if not table.response.completed:
        return StudyFindings(study, histories)
    ensemble, repair = None, None
    if study.motions:
        ensemble = shake_ensemble(table, frame)
        repair = ensemble_repair(table, frame, ensemble)
    scalings = (ScaledResponses(each, shake_scaled(table, frame, each)) for each in study.scalings)
    return StudyFindings(study, histories, ensemble, repair, tuple(scalings))


def shake_ensemble(table: ShakeTable, frame: Frame, stage: str = "ensemble") -> Ensemble:
    return Ensemble(table.shake(stage, [frame], table.study.motions)[0])


def shake_scaled(table: ShakeTable, frame: Frame, scaling: Scaling) -> tuple[MotionResponse, ...]:
    return table.shake("scaling", [frame], scaling.motions())[0]


def ensemble_repair(table: ShakeTable, frame: Frame, ensemble: Ensemble) -> RepairCost | None:
    if table.study.repair is None:
        return None
    unloaded = table.response if frame is table.response.frame else Simulation(frame)
    period = float(unloaded.initial.periods[0])
    return repair_cost(table.study.repair, ensemble.drifts_by_motion, period, unloaded.stories)


def time_histories(table: ShakeTable) -> Iterator[tuple[int, Response, Floats]]:
    """Each of the deck's own, with its number and the peak drifts of all analyses so far."""
    drifts: Floats = np.zeros(1)
    for number, each in enumerate(table.response.analyses, start=1):
        if isinstance(each, Response):
            drifts = np.maximum(drifts, peak_drifts(each, table.study.stories))
            if isinstance(each.analysis, TimeHistory):
                yield number, each, drifts


def deck_histories(table: ShakeTable) -> Iterator[DeckHistory]:
    """Nothing is repaired between them, so neither softening nor cost ever falls."""
    study, whole = table.study, table.response
    softening, cost, window = None, None, None
    for number, each, drifts in time_histories(table):
        if (index := softening_index(each)) is not None:
            softening = max(index, softening or 0.0)
        window = max(filter(None, (window, each.window_period)), default=None)
        if study.repair:
            period = float(whole.initial.periods[0])
            cost = repair_cost(study.repair, drifts[None], period, whole.stories)
        yield DeckHistory(number, softening, cost, window)
