"""The result of a frame's concrete members, with what its printout asks of it."""

from dataclasses import asdict, dataclass

from damage_cli.kinds.concrete import study_tables, tables
from damage_cli.kinds.concrete.damage_map import damage_map
from damage_cli.report.table import Table
from parser.concrete.units import Units
from solver.concrete.distribution import Distribution, distribution
from solver.concrete.findings import Assessment, Findings


@dataclass(frozen=True, eq=False)
class ConcreteResult:
    findings: Findings
    units: Units
    weight: float  # of the mass that can move in X
    notes: tuple[str, ...]
    files: dict[str, str]

    def spread(self, assessment: Assessment) -> Distribution:
        return distribution(assessment.members, assessment.ensemble.mean)

    def hinge_rules(self) -> dict[str, float]:
        rules = asdict(self.findings.members[0].rules)
        return {name.replace("_", " ").upper(): value for name, value in rules.items()}

    def model_tables(self) -> list[Table]:
        return tables.model_tables(self.findings.members)

    def analysis_blocks(self) -> list[Table | str]:
        """Each member's damage is given once some hinge has yielded."""
        members, analyses = self.findings.members, self.findings.analyses
        blocks: list[Table | str] = [tables.summary_table(members, analyses)] if analyses else []
        for each in analyses:
            damage, suffix = each.damage, f" AFTER ANALYSIS {each.number}"
            if damage.ductility.max() > 1:
                blocks.append(damage_map(f"DAMAGE MAP{suffix}", members, damage.index))
                blocks.append(tables.analysis_table(members, each))
            if each.repair:
                indices = (damage.index, damage.park_ang)
                blocks.append(tables.repair_table(members, each.repair, *indices, suffix))
        return blocks

    def assessment_blocks(self, assessment: Assessment) -> list[Table | str]:
        suffix = study_tables.FINAL if assessment is self.findings.designed else ""
        title = f"DAMAGE MAP OF THE MEAN INDEX{suffix}"
        return [
            damage_map(title, assessment.members, assessment.ensemble.mean),
            *tables.assessment_tables(assessment, suffix),
        ]

    def influence_tables(self, *, in_panels: bool = True) -> list[Table]:
        given = self.findings.given
        return [
            table
            for number, each in enumerate(self.findings.influences, start=1)
            if given
            for table in study_tables.influence_tables(number, each, given, in_panels=in_panels)
        ]

    def design_tables(self) -> list[Table]:
        return study_tables.design_tables(self.findings.design) if self.findings.design else []

    def scaling_tables(self) -> list[Table]:
        scalings = enumerate(self.findings.scalings, start=1)
        return [study_tables.scaling_table(*each, self.findings.members) for each in scalings]

    def all_tables(self) -> list[Table]:
        given, designed = self.findings.given, self.findings.designed
        blocks = [
            *self.model_tables(),
            *self.analysis_blocks(),
            *(self.assessment_blocks(given) if given else ()),
            *self.influence_tables(in_panels=False),
            *self.design_tables(),
            *(self.assessment_blocks(designed) if designed else ()),
            *self.scaling_tables(),
        ]
        return [block for block in blocks if isinstance(block, Table)]
