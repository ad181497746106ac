"""The ensemble, the scaling study and the repair cost of any frame."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.concrete.failures import Failures
from solver.concrete.layout import concrete_members
from solver.concrete.model import ShearStage
from solver.concrete.run_readouts import MemberFailures, frame_failures
from solver.frame.analyses import Gravity, TimeHistory
from solver.frame.model import Frame
from solver.frame.results import Outcome, Response
from solver.frame.simulation import Simulation
from solver.residual.frame_rating import COLLAPSES, story_shear_stages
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
    drifts = ensemble.drifts_by_motion
    lost = np.array(
        [
            _lost_stories(runs, each.outcome, each.drifts, each.readouts.get(MemberFailures.name))
            for each in ensemble.responses
        ]
    )
    return repair_cost(runs.study.repair, drifts, lost, period, unloaded.stories)


def _lost_stories(
    runs: StudyRuns, outcome: Outcome, drifts: Floats, failures: Failures | None
) -> list[bool]:
    """From the top: all after a collapse, and else those with a column that is failing in shear."""
    if failures is None or outcome in COLLAPSES:
        return [outcome in COLLAPSES] * len(drifts)
    stages = story_shear_stages(runs.response.frame, runs.study.stories, failures)
    return [bool(stage >= ShearStage.FALLING) for stage in stages]


def time_histories(runs: StudyRuns) -> Iterator[tuple[int, Response, Floats]]:
    """Each of the deck's own, with its number and the peak drifts of all analyses so far.

    A collapse under gravity takes their place, so that it is priced and rated as a collapse.
    """
    drifts: Floats = np.zeros(1)
    for number, each in enumerate(runs.response.analyses, start=1):
        if isinstance(each, Response):
            drifts = np.maximum(drifts, peak_drifts(each, runs.study.stories))
            has_fallen = isinstance(each.analysis, Gravity) and each.outcome in COLLAPSES
            if has_fallen or isinstance(each.analysis, TimeHistory):
                yield number, each, drifts


def deck_histories(runs: StudyRuns) -> Iterator[DeckHistory]:
    """Nothing is repaired between them, so neither softening nor cost ever falls."""
    study, whole = runs.study, runs.response
    members, softening, cost, window = concrete_members(whole.frame), None, None, None
    for number, each, drifts in time_histories(runs):
        if (index := softening_index(each)) is not None:
            softening = max(index, softening or 0.0)
        window = max(filter(None, (window, each.window_period)), default=None)
        if study.repair:
            period = float(whole.initial.periods[0])
            failures = frame_failures(members, each) if members else None
            lost = np.array([_lost_stories(runs, each.outcome, drifts, failures)])
            cost = repair_cost(study.repair, drifts[None], lost, period, whole.stories)
        yield DeckHistory(number, softening, cost, window)
