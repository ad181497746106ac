"""What concrete members add to the report of a frame's study.

In the JSON, a pair of figures is end I, then end J.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline
from damage_cli.render.tables import Column, Table, tables_in
from damage_cli.reports.concrete import tables
from damage_cli.reports.concrete.plots import damage_map, plots
from damage_cli.reports.concrete.tables import failure_text, known_or_none
from damage_cli.reports.studies import design as study_tables
from damage_cli.reports.studies.ensemble import (
    Added,
    EnsembleReport,
    Keys,
    Responses,
    ensemble_keys,
    repair_keys,
    repair_table,
    scaling_keys,
)
from damage_cli.reports.studies.final_deck import final_deck_text
from solver.arrays import Floats
from solver.concrete.capacity import shear_strength
from solver.concrete.failures import Failure, Failures
from solver.concrete.layout import ConcreteMember, curve_of
from solver.concrete.model import ShearStage
from solver.concrete.results import Distribution, HingeDamage, distribution
from solver.concrete.section import Section
from solver.frame.analyses import Gravity
from solver.frame.model import Direction
from solver.remarks import Remark
from solver.studies.design import Design, Iteration
from solver.studies.design_remarks import design_remarks
from solver.studies.sarcf_remarks import concrete_remarks
from solver.studies.sarcf_results import AnalysisDamage, Assessment, ConcreteFindings, Influence
from solver.units import Units


class ConcreteReport(EnsembleReport[ConcreteFindings]):
    template = "concrete.j2"

    def json_keys(self) -> Keys:
        findings = self.findings
        members = findings.members
        keys: Keys = {
            "concrete_members": [_member(member) for member in members],
            "member_damage": [_analysis(members, each) for each in findings.analyses],
        }
        for name, of_column in (("first_failure", False), ("first_column_failure", True)):
            first = findings.first_failure(of_column)
            keys[name] = first and {**_failure(first[0]), "where": first[1]}
        if findings.given:
            keys["ensemble"] = {
                "time_step": findings.study.time_step,
                **_assessment(findings.given),
            }
        if findings.influences:
            keys["influence"] = [_influence(each) for each in findings.influences]
        if findings.scalings:
            keys["scaling"] = [scaling_keys(each, _readouts(members)) for each in findings.scalings]
        if findings.design and findings.designed:
            keys["design"] = _design(findings.design, findings.designed)
        return keys

    def headlines(self) -> list[Headline]:
        findings, given, design = self.findings, self.findings.given, self.findings.design
        if not given and not self._has_own_damage():
            return _failure_headlines(findings) if findings.scalings else []
        damage = given.ensemble.mean if given else findings.analyses[-1].damage.index
        spread = distribution(findings.members, damage)
        label = "Largest damage index (mean)" if given else "Largest damage index"
        lines = [
            Headline("damage_index", label, float(damage.max())),
            Headline("beam_mean", "Beam damage, mean", spread.beam_mean),
            Headline("beam_std", "Beam damage, standard deviation", spread.beam_std),
        ]
        lines += _failure_headlines(findings)
        lines += super().headlines()
        if design:
            final = design.final.damage
            lines += [
                Headline("design_accepted", "Design accepted", "yes" if design.accepted else "no"),
                Headline("design_beam_mean", "Final design, beam mean", final.beam_mean),
                Headline("design_beam_std", "Final design, standard deviation", final.beam_std),
                Headline(
                    "strength_before", "Given pushover strength", design.iterations[0].strength
                ),
                Headline(
                    "strength_after", "Final design, pushover strength", design.final.strength
                ),
            ]
        return lines

    def _has_own_damage(self) -> bool:
        """Beside a study, a frame that stood under gravity has none: its zeros would mislead."""
        analyses, plan = self.findings.analyses, self.deck.plan
        if self.findings.scalings or (plan and plan.further):
            return any(e.failures.events or not isinstance(e.analysis, Gravity) for e in analyses)
        return bool(analyses)

    def remarks(self) -> Iterator[Remark]:
        yield from concrete_remarks(self.findings)
        if self.findings.design:
            yield from design_remarks(self.findings.design)

    def plots(self) -> list[Plot]:
        return plots(self.findings)

    @property
    def files(self) -> dict[str, str]:
        if design := self.findings.design:
            return {
                self.deck.files["design"]: final_deck_text(self.deck, self.findings.study, design)
            }
        return {}

    @property
    def units(self) -> Units:
        assert self.deck.units, "the reader requires them of a concrete frame"
        return self.deck.units

    @property
    def weight(self) -> float:
        """Of the mass that can move in X."""
        frame = self.deck.frame
        mass = sum(
            each.mass
            for each in frame.masses
            if each.direction == Direction.X and Direction.X not in frame.node(each.node).fixed
        )
        return mass * self.findings.study.gravity

    def spread(self, assessment: Assessment) -> Distribution:
        return distribution(assessment.members, assessment.ensemble.mean)

    def hinge_rules(self) -> dict[str, float]:
        rules = asdict(self.findings.members[0].rules)
        return {name.replace("_", " ").upper(): value for name, value in rules.items()}

    def model_tables(self) -> list[Table]:
        return tables.model_tables(self.findings.members)

    def damage_map(self, title: str, index: Floats) -> str:
        return damage_map(title, self.findings.members, index)

    def summary_table(self) -> Table:
        return tables.summary_table(self.findings.members, self.findings.analyses)

    def tables_after(self, after: AnalysisDamage) -> dict[str, Table]:
        """Each member's damage is given once some hinge has yielded or some member has failed."""
        members, damage, found = self.findings.members, after.damage, {}
        if damage.ductility.max() > 1 or damage.brittle.any():
            found["members"] = tables.analysis_table(members, after)
        if after.repair:
            worst = tables.worst_end_columns(members, after.repair, damage.index, damage.park_ang)
            found["repair"] = repair_table(after.repair, f" AFTER ANALYSIS {after.number}", worst)
        return found

    def analysis_blocks(self) -> list[Table]:
        analyses = self.findings.analyses
        each = [table for after in analyses for table in self.tables_after(after).values()]
        return [self.summary_table(), *each] if analyses else []

    def assessment_tables(self, assessment: Assessment) -> dict[str, Table]:
        suffix = study_tables.FINAL if assessment is self.findings.designed else ""
        return tables.assessment_tables(assessment, suffix)

    def assessment_blocks(self, assessment: Assessment) -> list[Table]:
        return list(self.assessment_tables(assessment).values())

    def influence_tables(self, *, in_panels: bool = True) -> list[Table]:
        """Two for each study. Changes are rounded for the printout's panels."""
        given = self.findings.given
        return [
            table
            for number, each in enumerate(self.findings.influences, start=1)
            if given
            for table in study_tables.influence_tables(number, each, given, rounded=in_panels)
        ]

    def iteration_panels(self, figure: str) -> dict[int, Table]:
        design = self.findings.design
        return study_tables.iteration_panels(design, figure) if design else {}

    def design_tables(self) -> list[Table]:
        return study_tables.design_tables(self.findings.design) if self.findings.design else []

    def readout_columns(self, responses: Responses) -> list[Column]:
        return tables.index_columns(self.findings.members, responses)

    def first_failure(self) -> str:
        return tables.failure_text(*self.findings.first_failure() or (None, ""))

    def failure_tables(self) -> dict[str, list[Table]]:
        return tables.failure_tables(self.findings)

    def csv_tables(self) -> list[Table]:
        given, designed = self.findings.given, self.findings.designed
        return [
            *self.model_tables(),
            *self.analysis_blocks(),
            *(self.assessment_blocks(given) if given else ()),
            *self.influence_tables(in_panels=False),
            *self.design_tables(),
            *(self.assessment_blocks(designed) if designed else ()),
            *self.scaling_tables(),
            *tables_in(self.failure_tables()),
            *self.floor_tables(),
        ]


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
        "axial_load": [each and each.axial_load for each in steel],
        "shear_strength": [each and shear_strength(each, member.span) for each in steel],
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
        "shear_stage": [ShearStage(each).name.lower() for each in failures.shear_stage],
        "collapsed": failures.collapsed.tolist(),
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
        "not_accepted_for": iteration.obstacles,
        "hoop_ratios": [change.hoop_ratio for change in iteration.changes],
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


def _failure_headlines(findings: ConcreteFindings) -> list[Headline]:
    failure, where = findings.first_failure() or (None, "")
    member, kind, time = (failure.member, failure.kind, failure.time) if failure else (None,) * 3
    return [
        Headline("first_failure", "First failure", failure_text(failure, where)),
        Headline("first_failure_member", "Member that failed first", member),
        Headline("first_failure_kind", "Kind of that failure", kind),
        Headline("first_failure_time", "Time of that failure", time, "s"),
    ]
