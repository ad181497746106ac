"""What *LOSS adds to a frame job, as the commands see it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from damage_cli.registry import Headline
from damage_cli.render.plot import Plot
from damage_cli.render.tables import Column, Table
from damage_cli.reports.frame.supplements import Supplement
from damage_cli.reports.hazus import tables as by_story
from damage_cli.reports.hazus.tables import BY_STORY, class_keys, method_headlines, range_headline
from parser.frame.deck import FrameDeck
from solver.frame.results import Outcome
from solver.studies.loss import frame_loss
from solver.studies.loss_results import EnsembleLoss, FrameLoss, RunLoss
from solver.studies.runner import ShakeTable

_OF_DESIGN = {"original": "", "final": ", FINAL DESIGN"}


@dataclass(frozen=True)
class LossResult:
    findings: FrameLoss

    def story_tables(self) -> list[tuple[RunLoss | EnsembleLoss, Table]]:
        found = self.findings
        cases: dict[str, RunLoss | EnsembleLoss] = {
            **{f" AFTER ANALYSIS {number}": run for number, run in found.histories.items()},
            **{f", ENSEMBLE MEAN{_OF_DESIGN[name]}": x for name, x in found.ensembles.items()},
        }
        return [(case, by_story.loss_table(case.loss, suffix)) for suffix, case in cases.items()]

    def run_tables(self) -> list[Table]:
        ensembles = [
            _run_table(f"HAZUS LOSS UNDER EACH MOTION{_OF_DESIGN[name]}", ensemble.runs)
            for name, ensemble in self.findings.ensembles.items()
        ]
        return ensembles + [
            _run_table(f"HAZUS LOSS IN SCALING {number}{_OF_DESIGN[name]}", runs)
            for name, cards in self.findings.scalings.items()
            for number, runs in enumerate(cards, start=1)
        ]


def _run_table(name: str, runs: Sequence[RunLoss]) -> Table:
    repairs = [run.repair_1980 for run in runs]
    return Table(
        name,
        [
            Column("NAME", [run.motion[-24:] for run in runs]),
            Column("PEAK", [run.peak_g for run in runs], "G"),
            *by_story.part_columns([run.loss for run in runs]),
            Column("WORST STORY", [run.loss.worst_story_loss for run in runs], "PCT"),
            *[Column("1980 REPAIR COST", repairs, "PCT")] * (None not in repairs),
            Column("RUN", [run.outcome.value.upper() for run in runs]),
        ],
    )


def _solve(deck: FrameDeck, table: ShakeTable) -> LossResult:
    return LossResult(frame_loss(deck.extras["loss"].model, table))


def _run_keys(run: RunLoss) -> dict[str, Any]:
    motion = {"name": run.motion, "peak_g": run.peak_g} if run.peak_g is not None else {}
    return motion | {"outcome": run.outcome.value, **by_story.figure_keys(run.loss)}


def _to_json(result: LossResult) -> dict[str, Any]:
    found = result.findings
    keys = by_story.figure_keys(found.governing.loss) if found.governing else {}
    keys |= class_keys(found.model, found.model.curves)
    keys["time_histories"] = [{"analysis": n} | _run_keys(x) for n, x in found.histories.items()]
    keys["ensemble"] = {
        name: {
            **by_story.figure_keys(ensemble.loss),
            "standard_error": ensemble.standard_error,
            "motions": [_run_keys(run) for run in ensemble.runs],
        }
        for name, ensemble in found.ensembles.items()
    }
    keys["scaling"] = {
        name: [[_run_keys(run) for run in card] for card in cards]
        for name, cards in found.scalings.items()
        if cards
    }
    return {"hazus": keys}


def _headlines(result: LossResult) -> list[Headline]:
    governing = result.findings.governing
    if governing is None:
        return method_headlines(BY_STORY, result.findings.model.asset, None)
    is_bound = any(run.outcome is Outcome.NOT_CONVERGED for run in governing.runs)
    return [*by_story.loss_headlines(governing.loss), range_headline(not is_bound)]


def _plots(result: LossResult) -> list[Plot]:
    governing = result.findings.governing
    return [by_story.loss_plot(governing.loss)] if governing else []


SUPPLEMENT: Supplement[LossResult] = Supplement(
    solve=_solve,
    template="loss_frame.j2",
    to_json=_to_json,
    headlines=_headlines,
    tables=lambda result: [*(table for _, table in result.story_tables()), *result.run_tables()],
    plots=_plots,
    remarks=lambda result: tuple(result.findings.remarks()),
)
