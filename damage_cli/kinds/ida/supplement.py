"""What *IDA adds to a frame job, as the commands see it."""

from dataclasses import dataclass

from damage_cli.kinds import Headline
from damage_cli.kinds.frame.supplements import Supplement
from damage_cli.kinds.ida.json_keys import ida_keys
from damage_cli.kinds.ida.plots import ida_plots
from damage_cli.kinds.ida.tables import ida_tables
from damage_cli.report.tables import Table
from parser.drain.deck import FrameDeck
from solver.frame.results import Outcome
from solver.ida.analysis import run_ida
from solver.ida.remarks import ida_remarks
from solver.ida.results import IdaFindings, LimitFinding
from solver.remarks import HasRemarks, Remark
from solver.studies.shake_table import ShakeTable


@dataclass(frozen=True, eq=False)
class IdaResult(HasRemarks):
    findings: IdaFindings | None  # None if an analysis of the deck stopped short
    remarks: tuple[Remark, ...]

    def tables(self) -> dict[str, Table]:
        return ida_tables(self.findings) if self.findings else {}


def _solve(deck: FrameDeck, table: ShakeTable) -> IdaResult:
    findings = run_ida(deck.extras["ida"].request, table) if table.response.completed else None
    return IdaResult(findings, tuple(ida_remarks(findings, table.response)))


def _median(limit: LimitFinding) -> float | None:
    return limit.fragility.median if limit.fragility else None


def _headlines(result: IdaResult) -> list[Headline]:
    if not (findings := result.findings):
        return []
    fit, count = findings.collapse.fragility, len(findings.curves)
    lines = [
        Headline("collapse_median", "Median collapse intensity", _median(findings.collapse), "g"),
        Headline("collapse_beta", "Its dispersion, beta", fit.beta if fit else None),
        Headline("ida_motions", "Motions", count),
        Headline("ida_collapses", "Motions that bring collapse", len(findings.collapse.reached)),
        Headline("ida_not_converged", "Runs that did not converge", findings.unconverged),
    ]
    if findings.first_failure:
        label = "Median intensity of the first failure"
        lines.insert(
            2, Headline("first_failure_median", label, _median(findings.first_failure), "g")
        )
    return lines


def _runs(result: IdaResult) -> list[tuple[Outcome, float]]:
    """A collapse is what was sought: it leaves nothing unfinished."""
    trials = (
        t for each in (result.findings.curves if result.findings else ()) for t in each.trials
    )
    return [(each.outcome, each.energy_error) for each in trials if not each.collapsed]


SUPPLEMENT: Supplement[IdaResult] = Supplement(
    solve=_solve,
    template="ida.j2",
    to_json=lambda result: {"ida": ida_keys(result.findings)} if result.findings else {},
    headlines=_headlines,
    tables=lambda result: list(result.tables().values()),
    plots=lambda result: ida_plots(result.findings) if result.findings else [],
    runs=_runs,
    remarks=lambda result: result.remarks,
)
