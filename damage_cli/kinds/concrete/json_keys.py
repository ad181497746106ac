"""The keys that concrete members add to a frame job. A pair of figures is end I, then end J."""

from collections.abc import Sequence
from dataclasses import asdict

from damage_cli.kinds.concrete.failure_tables import known_or_none
from damage_cli.kinds.studies.json_keys import Added, Keys, ensemble_keys, repair_keys, scaling_keys
from solver.concrete.distribution import distribution
from solver.concrete.failures import Failure, Failures
from solver.concrete.layout import ConcreteMember, curve_of
from solver.concrete.results import HingeDamage
from solver.concrete.section import Section
from solver.design.loop import Design, Iteration
from solver.sarcf.findings import (
    AnalysisDamage,
    Assessment,
    Findings,
    Influence,
)


def json_keys(findings: Findings) -> Keys:
    members = findings.members
    keys: Keys = {
        "concrete_members": [_member(member) for member in members],
        "member_damage": [_analysis(members, each) for each in findings.analyses],
    }
    for name, of_column in (("first_failure", False), ("first_column_failure", True)):
        first = findings.first_failure(of_column)
        keys[name] = first and {**_failure(first[0]), "where": first[1]}
    if findings.given:
        keys["ensemble"] = {"time_step": findings.study.time_step, **_assessment(findings.given)}
    if findings.influences:
        keys["influence"] = [_influence(each) for each in findings.influences]
    if findings.scalings:
        keys["scaling"] = [scaling_keys(each, _readouts(members)) for each in findings.scalings]
    if findings.design and findings.designed:
        keys["design"] = _design(findings.design, findings.designed)
    return keys


def _member(member: ConcreteMember) -> Keys:
    steel = [s if isinstance(s, Section) else None for s in member.sections]
    return {
        "group": member.group,
        "element": member.number,
        "nodes": [joint.number for joint in member.joints],
        "part": "beam" if member.is_beam else "column",
        "stiffness": member.mechanics().stiffness,
        "top_steel": [each and each.top_steel for each in steel],
        "bottom_steel": [each and each.bottom_steel for each in steel],
        "curves": [asdict(curve_of(section)) for section in member.sections],
        "shear_span": member.span,
        "hinges": [_hinge(member, end) for end in (0, 1)],
    }


def _hinge(member: ConcreteMember, at: int) -> Keys:
    made = member.mechanics()
    end = (made.end_i, made.end_j)[at]
    sagging, hogging = made.backbones(end)[:: -1 if member.is_reversed else 1]
    sides = {"sagging": asdict(sagging), "hogging": asdict(hogging)}
    return {"length": end.hinge_length, "yields": end.yields, **sides}


def _damage(members: Sequence[ConcreteMember], damage: HingeDamage) -> Keys:
    keys = {**asdict(distribution(members, damage.index)), "index": damage.index, **vars(damage)}
    return keys | {"failed_at": known_or_none(damage.failed_at)}


def _failure(failure: Failure) -> Keys:
    names = ("member", "group", "element", "end", "part", "kind", "time", "position", "analysis")
    return {name: getattr(failure, name) for name in names}


def _failures(failures: Failures) -> Keys:
    return {
        "shear_ratio": known_or_none(failures.shear_ratio),
        "axial_ratio": known_or_none(failures.axial_ratio),
        "first_failure": failures.first and _failure(failures.first),
        "first_column_failure": failures.first_column and _failure(failures.first_column),
    }


def _readouts(members: Sequence[ConcreteMember]) -> Added:
    return lambda run: _damage(members, run.damage) | _failures(run.readouts["failures"])


def _assessment(assessment: Assessment) -> Keys:
    members, ensemble = assessment.members, assessment.ensemble
    return {
        **asdict(distribution(members, ensemble.mean)),
        "mean": ensemble.mean,
        "std": ensemble.scatter,
        "park_ang": ensemble.park_ang,
        **ensemble_keys(ensemble, assessment.repair, _readouts(members)),
    }


def _analysis(members: Sequence[ConcreteMember], after: AnalysisDamage) -> Keys:
    keys = {"analysis": after.number, "softening_index": after.softening}
    keys |= {"window_period": after.window_period, **_failures(after.failures)}
    return keys | _damage(members, after.damage) | repair_keys(after.repair)


def _influence(influence: Influence) -> Keys:
    variation = influence.variation
    return {
        "parameter": variation.parameter.name.lower(),
        "percent": 100 * variation.change,
        "members": [[member.group, member.number] for member in variation.members],
        "together": variation.together,
        "changes": influence.changes,
        "cut_short": [each.cut_short for each in influence.ensembles],
    }


def _iteration(iteration: Iteration) -> Keys:
    return {
        **asdict(iteration.damage),
        "accepted": iteration.accepted,
        "cut_short": iteration.ensemble.cut_short,
        "period": iteration.ensemble.period,
        "pushover_strength": iteration.strength,
        "steel_factors": [change.steel for change in iteration.changes],
        "rules": [change.rule for change in iteration.changes],
        "mean": iteration.ensemble.mean,
    }


def _design(design: Design, final: Assessment) -> Keys:
    return {
        "accepted": design.accepted,
        "final_iteration": design.chosen,
        "strength_before": design.iterations[0].strength,
        "strength_after": design.final.strength,
        "strength_floor": design.strength_floor,
        "iterations": [_iteration(each) for each in design.iterations],
        "concrete_members": [_member(member) for member in final.members],
        "ensemble": _assessment(final),
    }
