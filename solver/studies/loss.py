"""Hazus by story for a frame: of each time history of the deck, and of each run of its studies."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.frame.model import Frame
from solver.frame.results import Outcome
from solver.hazus.by_story import StoryLoss, collapse_loss, loss_by_story, mean_loss
from solver.hazus.model import LossModel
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
from solver.studies.runs import StudyRuns


@dataclass(frozen=True)
class LossStudy:
    model: LossModel

    def run(self, runs: StudyRuns, designs: Mapping[str, Frame]) -> FrameLoss:
        """The earlier stages have made these runs, and none is made again."""
        model, ensembles, scalings = self.model, {}, {}
        for name, frame in designs.items() if runs.response.completed else ():
            if runs.study.motions:
                ensembles[name] = _ensemble_loss(model, runs, frame)
            scalings[name] = tuple(
                tuple(_motion_loss(model, runs, run) for run in shake_scaled(runs, frame, scaling))
                for scaling in runs.study.scalings
            )
        return FrameLoss(model, dict(_history_losses(model, runs)), ensembles, scalings)


def _priced(model: LossModel, outcome: Outcome, drifts: Floats, accelerations: Floats) -> StoryLoss:
    price = collapse_loss if outcome in FALLEN else loss_by_story
    return price(model, drifts, accelerations)


def _history_losses(model: LossModel, runs: StudyRuns) -> Iterator[tuple[int, RunLoss]]:
    """Nothing is repaired between them, so each takes the greatest demands so far."""
    accelerations: Floats = np.zeros(1)
    repairs = {each.number: each.repair.total for each in deck_histories(runs) if each.repair}
    for number, response, drifts in time_histories(runs):
        floors = floor_response(response, runs.study.stories)
        accelerations = np.maximum(accelerations, floors.acceleration / runs.study.gravity)
        loss = _priced(model, response.outcome, drifts, accelerations)
        yield number, RunLoss(response.outcome, loss, repairs.get(number))


def _motion_loss(
    model: LossModel, runs: StudyRuns, run: MotionResponse, repair: float | None = None
) -> RunLoss:
    accelerations = run.floors.acceleration / runs.study.gravity
    loss = _priced(model, run.outcome, run.drifts, accelerations)
    return RunLoss(run.outcome, loss, repair, run.motion, run.peak_g)


def _ensemble_loss(model: LossModel, runs: StudyRuns, frame: Frame) -> EnsembleLoss:
    ensemble = shake_ensemble(runs, frame)
    repair = ensemble_repair(runs, frame, ensemble)
    costs = repair.totals.tolist() if repair else [None] * len(ensemble.responses)
    pairs = zip(ensemble.responses, costs, strict=True)
    losses = tuple(_motion_loss(model, runs, run, cost) for run, cost in pairs)
    mean = mean_loss([run.loss for run in losses])
    return EnsembleLoss(losses, mean, repair.total if repair else None)
