"""What *ENSEMBLE, *SCALING and *REPAIR add to a frame job, as the commands see it."""

from collections.abc import Sequence
from dataclasses import dataclass

from damage_cli.kinds import Headline
from damage_cli.kinds.frame.supplements import Supplement
from damage_cli.kinds.studies import tables
from damage_cli.kinds.studies.json_keys import study_keys
from damage_cli.kinds.studies.plots import drift_plots, scaling_plots
from damage_cli.report.tables import Table
from parser.drain.deck import FrameDeck
from solver.frame.results import Response
from solver.remarks import HasRemarks, Remark
from solver.studies.ensemble import run_study
from solver.studies.remarks import repair_remarks, run_remarks, softening_remarks
from solver.studies.repair import RepairCost
from solver.studies.results import Ensemble, StudyFindings
from solver.studies.shake_table import ShakeTable


@dataclass(frozen=True, eq=False)
class StudyResult(HasRemarks):
    findings: StudyFindings
    remarks: tuple[Remark, ...]

    def history_table(self) -> Table:
        return tables.history_table(self.findings.histories)

    def history_repair_tables(self) -> dict[int, Table]:
        """By the number of the analysis."""
        return {
            each.number: tables.repair_table(each.repair, f" AFTER ANALYSIS {each.number}")
            for each in self.findings.histories
            if each.repair
        }

    def ensemble_tables(self) -> dict[str, Table]:
        ensemble, repair = self.findings.ensemble, self.findings.repair
        if ensemble is None:
            return {}
        found = {"repair": tables.repair_table(repair)} if repair else {}
        found["motions"] = tables.motion_table(ensemble, repair)
        return found | ({"drifts": tables.drift_table(ensemble)} if ensemble.drifts.size else {})

    def scaling_tables(self) -> list[Table]:
        return [tables.scaling_table(*each) for each in enumerate(self.findings.scalings, start=1)]

    def floor_tables(self) -> list[Table]:
        return tables.floor_tables(self.findings.ensemble, self.findings.scalings)

    def all_tables(self) -> list[Table]:
        return [
            *([self.history_table()] if self.findings.histories else []),
            *self.history_repair_tables().values(),
            *self.ensemble_tables().values(),
            *self.scaling_tables(),
            *self.floor_tables(),
        ]


def _solve(_: FrameDeck, table: ShakeTable) -> StudyResult:
    findings = run_study(table)
    responses = findings.responses()
    stepped = [each.analysis for each in table.response.analyses if isinstance(each, Response)]
    indices = [each.softening for each in findings.histories] + [r.softening for r in responses]
    remarks = (
        *softening_remarks(indices),
        *run_remarks(findings.study, stepped, responses),
        *repair_remarks(findings.study),
    )
    return StudyResult(findings, remarks)


def study_headlines(
    histories: Sequence[tuple[float | None, RepairCost | None]],
    ensemble: Ensemble | None,
    repair: RepairCost | None,
) -> list[Headline]:
    """Of the ensemble, or else of the last of the deck's own time histories."""
    lines = []
    for softening, cost in [(ensemble.softening, repair)] if ensemble else histories[-1:]:
        lines.append(Headline("softening_index", "Softening index", softening))
        lines += [Headline("repair_cost", "Repair cost", cost.total, "%")] if cost else []
    if ensemble and (drifts := ensemble.drifts[::-1]).size:
        lines += [
            Headline("peak_drift", "Peak story drift (mean)", 100 * float(drifts.max()), "%"),
            Headline("governing_story", "Governing story", int(drifts.argmax()) + 1),
        ]
    return lines


def _headlines(result: StudyResult) -> list[Headline]:
    findings = result.findings
    histories = [(each.softening, each.repair) for each in findings.histories]
    return study_headlines(histories, findings.ensemble, findings.repair)


SUPPLEMENT: Supplement[StudyResult] = Supplement(
    solve=_solve,
    template="studies.j2",
    to_json=lambda result: study_keys(result.findings),
    headlines=_headlines,
    tables=StudyResult.all_tables,
    plots=lambda r: [*drift_plots(r.findings.ensemble), *scaling_plots(r.findings.scalings)],
    runs=lambda result: [(r.outcome, r.energy_error) for r in result.findings.responses()],
    remarks=lambda result: result.remarks,
)
