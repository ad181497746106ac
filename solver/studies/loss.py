"""Hazus by story for a frame: of each time history of the deck, and of each run of its studies."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.concrete.failures import Failures, ShearStage
from solver.concrete.layout import concrete_members
from solver.concrete.run_readouts import MemberFailures, frame_failures
from solver.frame.model import Frame
from solver.frame.results import Outcome
from solver.hazus.by_story import loss_by_story, mean_loss
from solver.hazus.model import LossModel
from solver.residual.frame_rating import columns_by_story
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


def _run_loss(
    model: LossModel,
    runs: StudyRuns,
    outcome: Outcome,
    drifts: Floats,
    accelerations: Floats,
    failures: Failures | None,
) -> RunLoss:
    """Accelerations are in the deck's units. A collapse loses every story."""
    sheared = _sheared_stories(runs, failures) if failures else []
    failed = sheared if sheared and outcome not in FALLEN else outcome in FALLEN
    loss = loss_by_story(model, drifts, accelerations / runs.study.gravity, failed)
    return RunLoss(outcome, loss, any(sheared))


def _sheared_stories(runs: StudyRuns, failures: Failures) -> list[bool]:
    """From the top: whether the story has a column whose strength is falling in shear."""
    frame = runs.response.frame
    stages = zip(concrete_members(frame), failures.shear_stage, strict=True)
    falling = {member.name for member, stage in stages if stage >= ShearStage.FALLING}
    return [
        any(element.name in falling for parts in columns for element, _ in parts)
        for _, columns in columns_by_story(frame, runs.study.stories)
    ]


def _history_losses(model: LossModel, runs: StudyRuns) -> Iterator[tuple[int, RunLoss]]:
    """Nothing is repaired between them, so each takes the greatest demands so far."""
    accelerations: Floats = np.zeros(1)
    members = concrete_members(runs.response.frame)
    repairs = {each.number: each.repair.total for each in deck_histories(runs) if each.repair}
    for number, response, drifts in time_histories(runs):
        floors = floor_response(response, runs.study.stories)
        accelerations = np.maximum(accelerations, floors.acceleration)
        failures = frame_failures(members, response) if members else None
        run = _run_loss(model, runs, response.outcome, drifts, accelerations, failures)
        yield number, replace(run, repair_1980=repairs.get(number))


def _motion_loss(
    model: LossModel, runs: StudyRuns, run: MotionResponse, repair: float | None = None
) -> RunLoss:
    failures = run.readouts.get(MemberFailures.name)
    found = _run_loss(model, runs, run.outcome, run.drifts, run.floors.acceleration, failures)
    return replace(found, repair_1980=repair, motion=run.motion, peak_g=run.peak_g)


def _ensemble_loss(model: LossModel, runs: StudyRuns, frame: Frame) -> EnsembleLoss:
    ensemble = shake_ensemble(runs, frame)
    repair = ensemble_repair(runs, frame, ensemble)
    costs = repair.totals.tolist() if repair else [None] * len(ensemble.responses)
    pairs = zip(ensemble.responses, costs, strict=True)
    losses = tuple(_motion_loss(model, runs, run, cost) for run, cost in pairs)
    mean = mean_loss([run.loss for run in losses])
    return EnsembleLoss(losses, mean, repair.total if repair else None)
