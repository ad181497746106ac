"""Hazus by story for a frame: of each time history of the deck, and of each run of its studies."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.frame.model import Frame
from solver.frame.results import Outcome
from solver.hazus.by_story import StoryLoss, StoryLossModel, collapse_loss, loss_by_story, mean_loss
from solver.studies.ensemble import (
    deck_histories,
    ensemble_repair,
    shake_ensemble,
    shake_scaled,
    time_histories,
)
from solver.studies.loss_results import FALLEN, EnsembleLoss, FrameLoss, RunLoss
from solver.studies.measures import floor_response
from solver.studies.results import MotionResponse
from solver.studies.runner import ShakeTable


def frame_loss(model: StoryLossModel, table: ShakeTable) -> FrameLoss:
    """The table has made these runs for the studies already, and makes none again."""
    histories = dict(_history_losses(model, table))
    ensembles, scalings = {}, {}
    designs = {"original": table.response.frame, "final": table.final_design}
    for name, frame in designs.items():
        if frame is None or not table.response.completed:
            continue
        if table.study.motions:
            ensembles[name] = _ensemble_loss(model, table, frame)
        scalings[name] = tuple(
            tuple(_motion_loss(model, table, run) for run in shake_scaled(table, frame, scaling))
            for scaling in table.study.scalings
        )
    return FrameLoss(model, histories, ensembles, scalings)


def _priced(
    model: StoryLossModel, outcome: Outcome, drifts: Floats, accelerations: Floats
) -> StoryLoss:
    price = collapse_loss if outcome in FALLEN else loss_by_story
    return price(model, drifts, accelerations)


def _history_losses(model: StoryLossModel, table: ShakeTable) -> Iterator[tuple[int, RunLoss]]:
    """Nothing is repaired between them, so each takes the greatest demands so far."""
    accelerations: Floats = np.zeros(1)
    repairs = {each.number: each.repair.total for each in deck_histories(table) if each.repair}
    for number, response, drifts in time_histories(table):
        floors = floor_response(response, table.study.stories)
        accelerations = np.maximum(accelerations, floors.acceleration / table.study.gravity)
        loss = _priced(model, response.outcome, drifts, accelerations)
        yield number, RunLoss(response.outcome, loss, repairs.get(number))


def _motion_loss(
    model: StoryLossModel, table: ShakeTable, run: MotionResponse, repair: float | None = None
) -> RunLoss:
    accelerations = run.floors.acceleration / table.study.gravity
    loss = _priced(model, run.outcome, run.drifts, accelerations)
    return RunLoss(run.outcome, loss, repair, run.motion, run.peak_g)


def _ensemble_loss(model: StoryLossModel, table: ShakeTable, frame: Frame) -> EnsembleLoss:
    ensemble = shake_ensemble(table, frame)
    repair = ensemble_repair(table, frame, ensemble)
    costs = repair.totals.tolist() if repair else [None] * len(ensemble.responses)
    pairs = zip(ensemble.responses, costs, strict=True)
    runs = tuple(_motion_loss(model, table, run, cost) for run, cost in pairs)
    mean = mean_loss([run.loss for run in runs])
    return EnsembleLoss(runs, mean, repair.total if repair else None)
