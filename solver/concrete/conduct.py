"""Carries out a study: the ensemble, the parameter study, the design and the scaling study."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import numpy as np

from solver.arrays import Floats
from solver.concrete.element import CONCRETE, frame_damage
from solver.concrete.findings import (
    AnalysisDamage,
    Assessment,
    Findings,
    Influence,
    ScaledResponses,
)
from solver.concrete.layout import Member, concrete_members, with_members
from solver.concrete.repair import repair_cost
from solver.concrete.results import Ensemble, Response
from solver.concrete.shaking import Run, replay, shake_all, trace
from solver.concrete.study import Scaling, Study, Variation
from solver.design.loop import automatic_design
from solver.frame import results
from solver.frame.analyses import Gravity, TimeHistory
from solver.frame.model import Frame
from solver.frame.results import FrameResponse
from solver.frame.simulation import STEPS_PER_PERIOD, Simulation
from solver.motion.model import GroundMotion
from solver.runtime import SERIAL, Runtime

_ROUND_STEPS = (0.01, 0.005, 0.002, 0.001, 0.0005)  # s


def conduct(study: Study, response: FrameResponse, runtime: Runtime = SERIAL) -> Findings:
    """`response` is to the deck's own analyses. Of those, every run repeats only gravity."""
    members = concrete_members(response.frame)
    analyses = tuple(_own_analyses(study, response))
    if study.time_step is None and response.initial.periods.size:
        study = replace(study, time_step=default_step(float(response.initial.periods[0])))
    findings = Findings(study, members, analyses, _gravity_compression(response))
    if not response.completed:
        return findings
    loads = tuple(each.analysis for each in response.analyses if isinstance(each.analysis, Gravity))
    table = _ShakingTable(study, response.frame, loads, runtime)
    if study.motions:
        findings = _with_ensemble_studies(findings, table)
    improved = findings.designed.members if findings.designed else None
    scalings = tuple(
        ScaledResponses(
            each, table.scale(each, members), table.scale(each, improved) if improved else None
        )
        for each in study.scalings
    )
    return replace(findings, scalings=scalings)


def _own_analyses(study: Study, response: FrameResponse) -> Iterator[AnalysisDamage]:
    members, repair = concrete_members(response.frame), study.repair
    done = [each.analysis for each in response.analyses]
    replayed = replay(response.frame, done, repair.stories if repair else ())
    for number, each in enumerate(response.analyses, start=1):
        if not isinstance(each, results.Response):
            continue
        after = AnalysisDamage(number, each.analysis, each.completed, frame_damage(members, each))
        if isinstance(each.analysis, TimeHistory):
            softening, drifts = next(replayed)
            period = float(response.initial.periods[0])
            cost = repair_cost(repair, drifts[None], period, response.stories) if repair else None
            after = replace(after, softening=softening, repair=cost)
        yield after


def default_step(period: float) -> float:
    """One step serves a whole study: a change of step must not pass for a change of damage."""
    return next(
        (step for step in _ROUND_STEPS if step <= period / STEPS_PER_PERIOD), _ROUND_STEPS[-1]
    )


def _gravity_compression(response: FrameResponse) -> Floats | None:
    static = (each for each in response.analyses if isinstance(each, results.Response))
    settled = list(takewhile(lambda each: isinstance(each.analysis, Gravity), static))
    if not settled:
        return None
    groups = [each.envelopes for each in settled[-1].groups if each.element_type == CONCRETE.name]
    tension = [np.stack([each["axial_i"].final, each["axial_j"].final], axis=1) for each in groups]
    return 0.0 - np.concatenate(tension)


def _with_ensemble_studies(findings: Findings, table: "_ShakingTable") -> Findings:
    members, study = findings.members, findings.study
    (given,) = table.ensembles("ensemble", [members])
    findings = replace(
        findings,
        given=table.assess(members, given),
        influences=tuple(table.influence(each, given) for each in study.variations),
    )
    if study.brief is None:
        return findings
    design = automatic_design(
        study.brief,
        members,
        given,
        lambda trial, number: table.ensembles(f"design iteration {number}", [trial])[0],
    )
    designed = table.assess(design.final.members, design.final.ensemble)
    return replace(findings, design=design, designed=designed)


@dataclass(frozen=True)
class _ShakingTable:
    study: Study
    frame: Frame
    loads: tuple[Gravity, ...]
    runtime: Runtime

    def ensembles(
        self, stage: str, cases: Sequence[Sequence[Member]], softening: bool = True
    ) -> list[Ensemble]:
        """One for each case: the frame with the case's members in place of its own."""
        runs = [run for case in cases for run in self._ensemble_runs(case, softening)]
        responses, count = shake_all(self.runtime, stage, runs), len(self.study.motions)
        return [Ensemble(responses[at : at + count]) for at in range(0, len(runs), count)]

    def influence(self, variation: Variation, given: Ensemble) -> Influence:
        stage = f"influence of {variation.parameter.value}"
        ensembles = self.ensembles(stage, variation.cases(), softening=False)
        changes = np.array([each.mean - given.mean for each in ensembles])
        return Influence(variation, tuple(ensembles), changes)

    def scale(self, scaling: Scaling, members: Sequence[Member]) -> tuple[Response, ...]:
        frame = with_members(self.frame, members)
        runs = [self._run(frame, scaling.motion.scaled_to_peak(peak)) for peak in scaling.peaks]
        return shake_all(self.runtime, "scaling", runs)

    def assess(self, members: tuple[Member, ...], ensemble: Ensemble) -> Assessment:
        """Its loops are of the worst beam end and column end, in the motion that harms most."""
        worst = int(ensemble.indices.max(axis=(1, 2)).argmax())
        indices = ensemble.indices[worst]
        ends = []
        for is_beam in (True, False):
            rows = [at for at, member in enumerate(members) if member.is_beam == is_beam]
            if rows:
                row = max(rows, key=lambda at: indices[at].max())
                ends.append((members[row], int(indices[row].argmax())))
        run = self._ensemble_runs(members, softening=False)[worst]
        loops, repair = trace(run, ends), None
        if self.study.repair:
            unloaded = Simulation(run.frame)
            period = float(unloaded.initial.periods[0])
            drifts = np.array([each.drifts for each in ensemble.responses])
            repair = repair_cost(self.study.repair, drifts, period, unloaded.stories)
        return Assessment(members, ensemble, loops, repair)

    def _ensemble_runs(self, members: Sequence[Member], softening: bool) -> list[Run]:
        frame, motions = with_members(self.frame, members), self.study.motions
        return [replace(self._run(frame, motion), softening=softening) for motion in motions]

    def _run(self, frame: Frame, motion: GroundMotion) -> Run:
        study = self.study
        stories = study.repair.stories if study.repair else ()
        return Run(
            frame,
            self.loads,
            motion,
            study.gravity,
            study.time_step,
            study.quiet_time,
            stories=stories,
        )
