"""The result of a frame's concrete members, with what its printout asks of it."""

from dataclasses import asdict, dataclass
from functools import partial

from damage_cli.render.tables import Table, tables_in
from damage_cli.reports.concrete import tables
from damage_cli.reports.concrete import tables as failure_tables
from damage_cli.reports.concrete.plots import damage_map
from damage_cli.reports.studies import design as study_tables
from damage_cli.reports.studies.ensemble import floor_tables, repair_table, scaling_table
from solver.arrays import Floats
from solver.concrete.results import Distribution, distribution
from solver.remarks import HasRemarks, Remark
from solver.studies.sarcf_results import AnalysisDamage, Assessment, Findings
from solver.units import Units


@dataclass(frozen=True, eq=False)
class ConcreteResult(HasRemarks):
    findings: Findings
    units: Units
    weight: float  # of the mass that can move in X
    remarks: tuple[Remark, ...]
    files: dict[str, str]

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
        """Each member's damage is given once some hinge has yielded."""
        members, damage, found = self.findings.members, after.damage, {}
        if damage.ductility.max() > 1:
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

    def scaling_tables(self) -> list[Table]:
        scalings = enumerate(self.findings.scalings, start=1)
        added = partial(tables.index_columns, self.findings.members)
        return [scaling_table(*each, added) for each in scalings]

    def floor_tables(self) -> list[Table]:
        given = self.findings.given
        return floor_tables(given.ensemble if given else None, self.findings.scalings)

    def first_failure(self) -> str:
        return failure_tables.failure_text(*self.findings.first_failure() or (None, ""))

    def failure_tables(self) -> dict[str, list[Table]]:
        return failure_tables.failure_tables(self.findings)

    def all_tables(self) -> list[Table]:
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
