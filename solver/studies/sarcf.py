"""Adds member damage, the design and the parameter study to the studies of any frame."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from solver.concrete.layout import ConcreteMember, concrete_members, with_members
from solver.concrete.results import DamageEnsemble
from solver.concrete.run_readouts import WorstLoops, frame_damage, frame_failures
from solver.frame.analyses import Gravity
from solver.frame.results import FrameResponse, Response
from solver.studies.design import automatic_design, pushover_strength
from solver.studies.design_rules import DesignCriteria
from solver.studies.ensemble import ensemble_repair, shake_ensemble, shake_scaled
from solver.studies.plan import ConcreteStudy, Variation
from solver.studies.repair import RepairCost
from solver.studies.results import DeckHistory, StudyFindings
from solver.studies.runs import StudyRuns
from solver.studies.sarcf_results import AnalysisDamage, Assessment, ConcreteFindings, Influence


def add_concrete_study(
    general: StudyFindings, study: ConcreteStudy, runs: StudyRuns
) -> ConcreteFindings:
    """The runs must take CONCRETE_READOUTS."""
    response = runs.response
    members = concrete_members(response.frame)
    findings = ConcreteFindings(
        **vars(general),
        members=members,
        analyses=tuple(_damage_after_each(response, general.histories)),
    )
    if general.ensemble is None:
        return findings
    given = DamageEnsemble(general.ensemble.responses)
    findings = replace(findings, given=_assessment(members, given, general.repair))
    if study.criteria:
        findings = _with_design(findings, study.criteria, given, runs)
    influences = tuple(_influence(each, given, runs) for each in study.variations)
    return replace(findings, influences=influences)


def _damage_after_each(
    response: FrameResponse, histories: Sequence[DeckHistory]
) -> Iterator[AnalysisDamage]:
    members = concrete_members(response.frame)
    measures = {
        each.number: (each.softening, each.repair, each.window_period) for each in histories
    }
    failures = None
    for number, each in enumerate(response.analyses, start=1):
        if isinstance(each, Response):
            damage = frame_damage(members, each)
            failures = frame_failures(members, each).following(failures, number)
            measured = measures.get(number, (None, None, None))
            yield AnalysisDamage(number, each.analysis, each.completed, damage, failures, *measured)


def _assessment(
    members: tuple[ConcreteMember, ...], ensemble: DamageEnsemble, repair: RepairCost | None
) -> Assessment:
    readouts = (response.readouts for response in ensemble.responses)
    loops = next(each[WorstLoops.name] for each in readouts if WorstLoops.name in each)
    return Assessment(members, ensemble, loops, repair)


def _with_design(
    findings: ConcreteFindings, criteria: DesignCriteria, given: DamageEnsemble, runs: StudyRuns
) -> ConcreteFindings:
    def shake_trial(members: tuple[ConcreteMember, ...], number: int) -> DamageEnsemble:
        trial = with_members(runs.response.frame, members)
        return DamageEnsemble(shake_ensemble(runs, trial, f"design iteration {number}").responses)

    def push(members: tuple[ConcreteMember, ...]) -> float:
        done = (each.analysis for each in runs.response.analyses)
        gravity = [each for each in done if isinstance(each, Gravity)]
        trial = with_members(runs.response.frame, members)
        return pushover_strength(trial, gravity, criteria.pushover_drift)

    shears = _gravity_shears(runs.response)
    design = automatic_design(criteria, findings.members, shears, given, shake_trial, push)
    members, ensemble = design.final.members, design.final.ensemble
    frame = with_members(runs.response.frame, members)
    designed = _assessment(members, ensemble, ensemble_repair(runs, frame, ensemble))
    scalings = tuple(
        replace(each, improved=shake_scaled(runs, frame, each.scaling))
        for each in findings.scalings
    )
    return replace(findings, design=design, designed=designed, scalings=scalings)


def _gravity_shears(response: FrameResponse) -> dict[str, float]:
    """At the worse end of each concrete member, by name, under the deck's first gravity loads."""
    stepped = (each for each in response.analyses if isinstance(each, Response))
    shears = {}
    for settled in takewhile(lambda each: isinstance(each.analysis, Gravity), stepped):
        for group, found in zip(response.frame.groups, settled.groups, strict=True):
            for row, member in enumerate(group.members):
                if isinstance(member.behaviour, ConcreteMember):
                    ends = (found.envelopes[f"shear_{end}"].final[row] for end in "ij")
                    shears[member.behaviour.name] = float(max(map(abs, ends)))
    return shears


def _influence(variation: Variation, given: DamageEnsemble, runs: StudyRuns) -> Influence:
    frames = [with_members(runs.response.frame, case) for case in variation.cases()]
    stage = f"influence of {variation.parameter.value}"
    responses = runs.shake(stage, frames, runs.study.motions, softening=False)
    ensembles = tuple(map(DamageEnsemble, responses))
    return Influence(variation, ensembles, np.array([each.mean - given.mean for each in ensembles]))
