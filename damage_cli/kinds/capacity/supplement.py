"""What *CAPACITY and *AFTERSHOCK add to a frame job, as the commands see it."""

from collections.abc import Mapping
from dataclasses import dataclass

from damage_cli.kinds import Headline
from damage_cli.kinds.capacity.json_keys import capacity_keys
from damage_cli.kinds.capacity.plots import capacity_plots
from damage_cli.kinds.capacity.tables import capacity_tables
from damage_cli.kinds.frame.supplements import Supplement
from damage_cli.report.tables import Table
from parser.concrete.capacity import CapacityDeck
from parser.drain.deck import FrameDeck
from parser.residual.writer import survey_cards
from solver.capacity.remarks import capacity_remarks
from solver.capacity.results import CapacityFindings, Ending
from solver.capacity.study import run_capacity
from solver.frame.results import Outcome
from solver.remarks import HasRemarks, Remark
from solver.studies.shake_table import ShakeTable

_NOT_A_SURVEY = "! Classes from a frame's computed curvatures, by assumed rules. It is no survey."
_TITLE_COLUMNS = 80


@dataclass(frozen=True, eq=False)
class CapacityResult(HasRemarks):
    findings: CapacityFindings
    remarks: tuple[Remark, ...]
    files: Mapping[str, str]

    def tables(self) -> dict[str, Table]:
        return capacity_tables(self.findings)


def _solve(deck: FrameDeck, table: ShakeTable) -> CapacityResult:
    asked: CapacityDeck = deck.extras["capacity"]
    units = deck.extras["concrete"].units
    findings = run_capacity(table, units, asked.rates_histories, asked.aftershocks)
    remarks, files = list(capacity_remarks(findings, table.response, table.study.stories)), {}
    if asked.survey_file and findings.ratings():
        files[asked.survey_file] = _residual_deck(deck.name, findings)
    elif asked.survey_file:
        text = f"Nothing was rated, so {asked.survey_file} was not written."
        remarks.append(Remark("not-written", "warning", text))
    return CapacityResult(findings, tuple(remarks), files)


def _residual_deck(name: str, findings: CapacityFindings) -> str:
    lines = [_NOT_A_SURVEY]
    for rated in (each.by_story for each in findings.ratings()):
        title = f"Frame {name} after {rated.title}".upper()[:_TITLE_COLUMNS]
        lines += survey_cards(title, (each.story for each in rated.stories))
    return "".join(line + "\n" for line in lines)


def _headlines(result: CapacityResult) -> list[Headline]:
    """Of the deck's last time history, and the lowest over the main shocks."""
    findings, lines = result.findings, []
    for rating in list(findings.histories.values())[-1:]:
        worst = rating.by_story.governing if rating else None
        over_hinges = rating.hinge_R if rating else None
        lines += [
            Headline("residual_R", "Residual capacity R", worst.R if worst else None, "%"),
            Headline("residual_level", "Its damage level", worst.level if worst else None),
            Headline("residual_story", "Its story", worst.story.number if worst else None),
            Headline("hinge_R", "R over all hinges", over_hinges, "%"),
        ]
    if shocks := findings.main_shocks():
        known = [found for motion, each in shocks if (found := motion.r_dyn(each)) is not None]
        lines += [
            Headline("lowest_R_dyn", "Lowest R_dyn", min(known, default=None), "%"),
            Headline("without_R_dyn", "Main shocks with no R_dyn", len(shocks) - len(known)),
        ]
    return lines


def _runs(result: CapacityResult) -> list[tuple[Outcome, float]]:
    """A failure is what was sought: it leaves nothing unfinished."""
    outcomes = {Ending.NOT_CONVERGED: Outcome.NOT_CONVERGED}
    searches = (each for _, each in result.findings.searches())
    return [(outcomes.get(each.ending, Outcome.COMPLETED), each.energy_error) for each in searches]


SUPPLEMENT: Supplement[CapacityResult] = Supplement(
    solve=_solve,
    template="capacity.j2",
    to_json=lambda result: capacity_keys(result.findings),
    headlines=_headlines,
    tables=lambda result: list(result.tables().values()),
    plots=lambda result: capacity_plots(result.findings),
    files=lambda result: result.files,
    runs=_runs,
    remarks=lambda result: result.remarks,
)
