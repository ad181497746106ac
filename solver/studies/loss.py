"""Hazus by story for a frame: of each time history of the deck, and of each run of its studies."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import sqrt
from statistics import stdev

import numpy as np

from solver.arrays import Floats
from solver.concrete.failures import Failures, ShearStage
from solver.concrete.layout import concrete_members
from solver.concrete.run_readouts import MemberFailures, frame_failures
from solver.frame.model import Frame
from solver.frame.results import Outcome
from solver.hazus.by_story import TWO_LOSS_FIGURES, StoryLoss, loss_by_story, mean_loss
from solver.hazus.model import LossModel
from solver.remarks import Remark
from solver.residual.frame_rating import COLLAPSES, story_shear_stages
from solver.studies.ensemble import (
    deck_histories,
    ensemble_repair,
    shake_ensemble,
    shake_scaled,
    time_histories,
)
from solver.studies.measures import floor_response
from solver.studies.results import MotionResponse
from solver.studies.runs import StudyRuns


@dataclass(frozen=True)
class RunLoss:
    outcome: Outcome
    loss: StoryLoss
    shear_stage: int  # the worst ShearStage among its columns
    repair_1980: float | None = None  # percent, with *REPAIR
    motion: str = ""  # of a study's run, as is the next
    peak_g: float | None = None


@dataclass(frozen=True)
class EnsembleLoss:
    runs: tuple[RunLoss, ...]
    loss: StoryLoss  # the mean over the motions
    repair_1980: float | None

    @property
    def standard_error(self) -> float | None:
        """Of the mean total, from the scatter between motions alone."""
        totals = [run.loss.total for run in self.runs]
        return stdev(totals) / sqrt(len(totals)) if len(totals) > 1 else None


@dataclass(frozen=True)
class FrameLoss:
    """Ensembles and scalings are by design: `original`, and `final` after an automatic design."""

    model: LossModel
    histories: Mapping[int, RunLoss]  # by the number of the analysis
    ensembles: Mapping[str, EnsembleLoss]
    scalings: Mapping[str, tuple[tuple[RunLoss, ...], ...]]  # then by card and by peak

    @property
    def governing(self) -> EnsembleLoss | None:
        """The original design's ensemble, or else the deck's last time history."""
        if self.ensembles:
            return self.ensembles["original"]
        for last in reversed(list(self.histories.values())):
            return EnsembleLoss((last,), last.loss, last.repair_1980)
        return None

    def runs(self) -> list[RunLoss]:
        return [
            *self.histories.values(),
            *(run for ensemble in self.ensembles.values() for run in ensemble.runs),
            *(run for cards in self.scalings.values() for card in cards for run in card),
        ]

    def remarks(self) -> Iterator[Remark]:
        if not (runs := self.runs()):
            return
        yield from runs[0].loss.remarks()
        if any(run.repair_1980 is not None for run in runs):
            yield TWO_LOSS_FIGURES
        if fallen := [run for run in runs if run.outcome in COLLAPSES]:
            yield Remark(
                "hazus-collapse",
                "note",
                f"{len(fallen)} of {len(runs)} runs ended in collapse or instability. "
                "The Hazus loss counts each as complete damage to the whole building, "
                "100 % of its replacement cost.",
            )
        if sheared := [run for run in runs if run.shear_stage and run.outcome not in COLLAPSES]:
            yield Remark(
                "hazus-shear",
                "note",
                f"In {len(sheared)} of {len(runs)} time histories the frame stands, but a column "
                "has failed in shear. The Hazus loss counts its story's damage as at least "
                "extensive, and as complete once the column's strength is falling.",
            )
        if unfinished := sum(run.outcome is Outcome.NOT_CONVERGED for run in runs):
            yield Remark(
                "hazus-lower-bound",
                "warning",
                f"{unfinished} of {len(runs)} time histories did not converge. Each is priced as "
                "it then stood, so its Hazus loss, and any mean that holds it, is a lower bound.",
            )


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
    stages = (
        story_shear_stages(runs.response.frame, runs.study.stories, failures)
        if failures
        else np.zeros(len(drifts), int)
    )
    loss = loss_by_story(
        model,
        drifts,
        accelerations / runs.study.gravity,
        failed=(stages >= ShearStage.FALLING) | (outcome in COLLAPSES),
        extensive=stages == ShearStage.HELD,
    )
    return RunLoss(outcome, loss, int(stages.max()))


def _history_losses(model: LossModel, runs: StudyRuns) -> Iterator[tuple[int, RunLoss]]:
    """Nothing is repaired between them, so each takes the greatest demands so far."""
    accelerations: Floats = np.zeros(1)
    members = concrete_members(runs.response.frame)
    repairs = {each.number: each.repair.total for each in deck_histories(runs) if each.repair}
    for number, response, drifts in time_histories(runs):
        shaken = floor_response(response, runs.study.stories) if response.floors else None
        accelerations = np.maximum(accelerations, shaken.acceleration if shaken else 0 * drifts)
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
