"""What concrete members add to a frame job, as the commands see it."""

from collections.abc import Sequence
from dataclasses import asdict

from damage_cli.registry import Headline
from damage_cli.reports.concrete.plots import plots
from damage_cli.reports.concrete.result import ConcreteResult
from damage_cli.reports.concrete.tables import failure_text, known_or_none
from damage_cli.reports.frame.supplements import Supplement
from damage_cli.reports.studies.ensemble import (
    Added,
    Keys,
    ensemble_keys,
    repair_keys,
    scaling_keys,
    study_headlines,
)
from parser.frame.deck import FrameDeck
from parser.studies.design import ConcreteDeck
from solver.concrete.failures import Failure, Failures
from solver.concrete.layout import ConcreteMember, curve_of
from solver.concrete.results import HingeDamage, distribution
from solver.concrete.run_readouts import CONCRETE_READOUTS
from solver.concrete.section import Section
from solver.frame.model import Direction
from solver.frame.results import Outcome
from solver.studies.design import Design, Iteration
from solver.studies.runner import ShakeTable
from solver.studies.sarcf import run_concrete_study
from solver.studies.sarcf_results import (
    AnalysisDamage,
    Assessment,
    Findings,
    Influence,
    concrete_remarks,
)

# The keys that concrete members add to a frame job. A pair of figures is end I, then end J.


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


def _solve(deck: FrameDeck, table: ShakeTable) -> ConcreteResult:
    asked: ConcreteDeck = deck.extras["concrete"]
    findings, files = run_concrete_study(asked.study, table), {}
    if asked.final_deck and findings.design:
        design = findings.design
        verdict = "accepted" if design.accepted else "the best found, but NOT ACCEPTED"
        remark = f"The steel of design iteration {design.chosen}: {verdict}."
        text = asked.final_deck.text(findings.study, design.final.members, remark, design.accepted)
        files[asked.final_deck.file] = text
    mass = sum(
        each.mass
        for each in deck.frame.masses
        if each.direction == Direction.X and Direction.X not in deck.frame.node(each.node).fixed
    )
    remarks = tuple(concrete_remarks(findings))
    return ConcreteResult(findings, asked.units, mass * asked.study.gravity, remarks, files)


def _headlines(result: ConcreteResult) -> list[Headline]:
    findings, given, design = result.findings, result.findings.given, result.findings.design
    if not given and not findings.analyses:
        return _failure_headlines(findings) if findings.scalings else []
    damage = given.ensemble.mean if given else findings.analyses[-1].damage.index
    spread = distribution(findings.members, damage)
    lines = [
        Headline(
            "damage_index", "Largest damage index" + " (mean)" * bool(given), float(damage.max())
        ),
        Headline("beam_mean", "Beam damage, mean", spread.beam_mean),
        Headline("beam_std", "Beam damage, standard deviation", spread.beam_std),
    ]
    lines += _failure_headlines(findings)
    histories = [(e.softening, e.repair) for e in findings.analyses if e.softening is not None]
    ensemble, repair = (given.ensemble, given.repair) if given else (None, None)
    lines += study_headlines(histories, ensemble, repair)
    if design:
        final = design.final.damage
        lines += [
            Headline("design_accepted", "Design accepted", "yes" if design.accepted else "no"),
            Headline("design_beam_mean", "Final design, beam mean", final.beam_mean),
            Headline("design_beam_std", "Final design, standard deviation", final.beam_std),
            Headline("strength_before", "Given pushover strength", design.iterations[0].strength),
            Headline("strength_after", "Final design, pushover strength", design.final.strength),
        ]
    return lines


def _failure_headlines(findings: Findings) -> list[Headline]:
    failure, where = findings.first_failure() or (None, "")
    member, kind, time = (failure.member, failure.kind, failure.time) if failure else (None,) * 3
    return [
        Headline("first_failure", "First failure", failure_text(failure, where)),
        Headline("first_failure_member", "Member that failed first", member),
        Headline("first_failure_kind", "Kind of that failure", kind),
        Headline("first_failure_time", "Time of that failure", time, "s"),
    ]


def _runs(result: ConcreteResult) -> list[tuple[Outcome, float]]:
    return [(each.outcome, each.energy_error) for each in result.findings.responses()]


SUPPLEMENT = Supplement(
    solve=_solve,
    template="concrete.j2",
    to_json=lambda result: json_keys(result.findings),
    headlines=_headlines,
    tables=ConcreteResult.all_tables,
    plots=lambda result: plots(result.findings),
    files=lambda result: result.files,
    runs=_runs,
    remarks=lambda result: result.remarks,
    readouts=CONCRETE_READOUTS,
    replaces=("studies",),
)
