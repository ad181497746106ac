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
from solver.studies.runs import StudyRuns


def run_study(runs: StudyRuns) -> StudyFindings:
    """No motion is run if an analysis of the deck stopped short."""
    study, frame = runs.study, runs.response.frame
    histories = tuple(deck_histories(runs))
    if not runs.response.completed:
        return StudyFindings(study, histories)
    ensemble, repair = None, None
    if study.motions:
        ensemble = shake_ensemble(runs, frame)
        repair = ensemble_repair(runs, frame, ensemble)
    scalings = (ScaledResponses(each, shake_scaled(runs, frame, each)) for each in study.scalings)
    return StudyFindings(study, histories, ensemble, repair, tuple(scalings))


def shake_ensemble(runs: StudyRuns, frame: Frame, stage: str = "ensemble") -> Ensemble:
    return Ensemble(runs.shake(stage, [frame], runs.study.motions)[0])


def shake_scaled(runs: StudyRuns, frame: Frame, scaling: Scaling) -> tuple[MotionResponse, ...]:
    return runs.shake("scaling", [frame], scaling.motions())[0]


def ensemble_repair(runs: StudyRuns, frame: Frame, ensemble: Ensemble) -> RepairCost | None:
    if runs.study.repair is None:
        return None
    unloaded = runs.response if frame is runs.response.frame else Simulation(frame)
    period = float(unloaded.initial.periods[0])
    return repair_cost(runs.study.repair, ensemble.drifts_by_motion, period, unloaded.stories)


def time_histories(runs: StudyRuns) -> Iterator[tuple[int, Response, Floats]]:
    """Each of the deck's own, with its number and the peak drifts of all analyses so far."""
    drifts: Floats = np.zeros(1)
    for number, each in enumerate(runs.response.analyses, start=1):
        if isinstance(each, Response):
            drifts = np.maximum(drifts, peak_drifts(each, runs.study.stories))
            if isinstance(each.analysis, TimeHistory):
                yield number, each, drifts


def deck_histories(runs: StudyRuns) -> Iterator[DeckHistory]:
    """Nothing is repaired between them, so neither softening nor cost ever falls."""
    study, whole = runs.study, runs.response
    softening, cost, window = None, None, None
    for number, each, drifts in time_histories(runs):
        if (index := softening_index(each)) is not None:
            softening = max(index, softening or 0.0)
        window = max(filter(None, (window, each.window_period)), default=None)
        if study.repair:
            period = float(whole.initial.periods[0])
            cost = repair_cost(study.repair, drifts[None], period, whole.stories)
        yield DeckHistory(number, softening, cost, window)
