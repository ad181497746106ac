"""The report of *LOSS."""

from collections.abc import Iterator, Sequence
from typing import Any

from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline
from damage_cli.render.tables import Column, Table
from damage_cli.reports.frame.result import StudyReport
from damage_cli.reports.hazus.plots import loss_plot
from damage_cli.reports.hazus.tables import (
    BY_STORY,
    asset_inputs,
    loss_table,
    method_headlines,
    model_keys,
    part_columns,
    range_headline,
    story_headlines,
    story_keys,
)
from solver.frame.results import Outcome
from solver.remarks import Remark
from solver.studies.loss import EnsembleLoss, FrameLoss, RunLoss

_OF_DESIGN = {"original": "", "final": ", FINAL DESIGN"}


def _run_table(name: str, runs: Sequence[RunLoss]) -> Table:
    repairs = [run.repair_1980 for run in runs]
    return Table(
        name,
        [
            Column("NAME", [run.motion[-24:] for run in runs]),
            Column("PEAK", [run.peak_g for run in runs], "G"),
            *part_columns([run.loss for run in runs]),
            Column("WORST STORY", [run.loss.worst_story_loss for run in runs], "PCT"),
            *([] if None in repairs else [Column("1980 REPAIR COST", repairs, "PCT")]),
            Column("RUN", [run.outcome.value.upper() for run in runs]),
        ],
    )


def _run_keys(run: RunLoss) -> dict[str, Any]:
    motion = {"name": run.motion, "peak_g": run.peak_g} if run.peak_g is not None else {}
    return motion | {"outcome": run.outcome.value, **story_keys(run.loss)}


class LossReport(StudyReport[FrameLoss]):
    template = "loss_frame.j2"

    def story_tables(self) -> list[tuple[RunLoss | EnsembleLoss, Table]]:
        found = self.findings
        cases: dict[str, RunLoss | EnsembleLoss] = {
            **{f" AFTER ANALYSIS {number}": run for number, run in found.histories.items()},
            **{f", ENSEMBLE MEAN{_OF_DESIGN[name]}": x for name, x in found.ensembles.items()},
        }
        return [(case, loss_table(case.loss, suffix)) for suffix, case in cases.items()]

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

    def json_keys(self) -> dict[str, Any]:
        found = self.findings
        keys = story_keys(found.governing.loss) if found.governing else {}
        keys |= model_keys(found.model, found.model.curves)
        keys["time_histories"] = [
            {"analysis": n} | _run_keys(x) for n, x in found.histories.items()
        ]
        keys["ensemble"] = {
            name: {
                **story_keys(ensemble.loss),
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

    def headlines(self) -> list[Headline]:
        governing = self.findings.governing
        if governing is None:
            return method_headlines(BY_STORY, self.findings.model.asset, None)
        is_bound = any(run.outcome is Outcome.NOT_CONVERGED for run in governing.runs)
        return [*story_headlines(governing.loss), range_headline(not is_bound)]

    def plots(self) -> list[Plot]:
        governing = self.findings.governing
        return [loss_plot(governing.loss)] if governing else []

    def remarks(self) -> Iterator[Remark]:
        return self.findings.remarks()

    def csv_tables(self) -> list[Table]:
        return [*(table for _, table in self.story_tables()), *self.run_tables()]

    @property
    def inputs(self) -> dict[str, str]:
        return asset_inputs(self.findings.model.asset)
