"""The report of *ENSEMBLE, *SCALING and *REPAIR. Lists by story run from the top."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from damage_cli.render.figures import listed
from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline
from damage_cli.render.tables import Column, Table
from damage_cli.reports.frame.json_keys import floor_keys
from damage_cli.reports.frame.result import StudyReport
from damage_cli.reports.frame.tables import floor_table
from solver.frame.results import Outcome, Response
from solver.remarks import Remark
from solver.story_order import ground_up
from solver.studies.remarks import repair_remarks, run_remarks, softening_remarks
from solver.studies.repair import RepairCost
from solver.studies.results import (
    DeckHistory,
    Ensemble,
    MotionResponse,
    ScaledResponses,
    StudyFindings,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Keys = dict[str, Any]
Added = Callable[[MotionResponse], Keys]
"""The keys of a response's readouts."""
Responses = Sequence[MotionResponse]
MOST_OF_A_KIND = 6

General = TypeVar("General", bound=StudyFindings, covariant=True)


class EnsembleReport(StudyReport[General]):
    """The report of a concrete frame extends this one with the readouts of its members."""

    template = "studies.j2"

    def json_keys(self) -> Keys:
        findings = self.findings
        keys: Keys = {}
        if findings.histories:
            keys["history_damage"] = [
                {"analysis": each.number, "softening_index": each.softening}
                | {"window_period": each.window_period, **repair_keys(each.repair)}
                for each in findings.histories
            ]
        if findings.ensemble:
            step = {"time_step": findings.study.time_step}
            keys["ensemble"] = step | ensemble_keys(findings.ensemble, findings.repair)
        if findings.scalings:
            keys["scaling"] = [scaling_keys(each) for each in findings.scalings]
        return keys

    def headlines(self) -> list[Headline]:
        """Of the ensemble, or else of the last of the deck's own time histories."""
        ensemble, lines = self.findings.ensemble, []
        cases = [(each.softening, each.repair) for each in self.findings.histories[-1:]]
        for softening, cost in [(ensemble.softening, self.findings.repair)] if ensemble else cases:
            lines.append(Headline("softening_index", "Softening index", softening))
            if cost:
                lines.append(Headline("repair_cost", "Repair cost", cost.total, "%"))
        if ensemble and (drifts := ground_up(ensemble.drifts)).size:
            lines += [
                Headline("peak_drift", "Peak story drift (mean)", 100 * float(drifts.max()), "%"),
                Headline("governing_story", "Governing story", int(drifts.argmax()) + 1),
            ]
        return lines

    def remarks(self) -> Iterator[Remark]:
        study, responses = self.findings.study, self.findings.responses()
        indices = [each.softening for each in self.findings.histories]
        yield from softening_remarks(indices + [each.softening for each in responses])
        stepped = [each.analysis for each in self.response.analyses if isinstance(each, Response)]
        yield from run_remarks(study, stepped, responses)
        yield from repair_remarks(study)

    def runs(self) -> list[tuple[Outcome, float]]:
        return [(each.outcome, each.energy_error) for each in self.findings.responses()]

    @property
    def inputs(self) -> dict[str, str]:
        study = self.findings.study
        motions = [*study.motions, *(each.motion for each in study.scalings)]
        named = [f"{each.name} ({abs(each.peak):.3g} g)" for each in motions]
        return {"Motions of the study": listed(named, "; ")} if named else {}

    def plots(self) -> list[Plot]:
        return [*drift_plots(self.findings.ensemble), *scaling_plots(self.findings.scalings)]

    def csv_tables(self) -> list[Table]:
        return [
            *([self.history_table()] if self.findings.histories else []),
            *self.history_repair_tables().values(),
            *self.ensemble_tables().values(),
            *self.scaling_tables(),
            *self.floor_tables(),
        ]

    def readout_columns(self, responses: Responses) -> list[Column]:
        """What the members' readouts add to a table with a row for each run."""
        return []

    def history_table(self) -> Table:
        return history_table(self.findings.histories)

    def history_repair_tables(self) -> dict[int, Table]:
        """By the number of the analysis."""
        return {
            each.number: repair_table(each.repair, f" AFTER ANALYSIS {each.number}")
            for each in self.findings.histories
            if each.repair
        }

    def ensemble_tables(self) -> dict[str, Table]:
        ensemble, repair = self.findings.ensemble, self.findings.repair
        if ensemble is None:
            return {}
        found = {"repair": repair_table(repair)} if repair else {}
        found["motions"] = motion_table(ensemble, repair)
        return found | ({"drifts": drift_table(ensemble)} if ensemble.drifts.size else {})

    def scaling_tables(self) -> list[Table]:
        scalings = enumerate(self.findings.scalings, start=1)
        return [scaling_table(*each, self.readout_columns) for each in scalings]

    def floor_tables(self) -> list[Table]:
        return floor_tables(self.findings.ensemble, self.findings.scalings)


def ensemble_keys(
    ensemble: Ensemble, repair: RepairCost | None, added: Added = lambda _: {}
) -> Keys:
    return {
        "period": ensemble.period,
        "softening_index": ensemble.softening,
        "drift": ensemble.drifts,
        "motions": [_response(each) | added(each) for each in ensemble.responses],
        **repair_keys(repair),
    }


def scaling_keys(scaled: ScaledResponses, added: Added = lambda _: {}) -> Keys:
    runs = {"original": scaled.original, "final": scaled.improved}
    return {
        "motion": scaled.scaling.motion.name,
        "peaks_g": scaled.scaling.peaks,
        **{name: [_response(r) | added(r) for r in each] for name, each in runs.items() if each},
    }


def repair_keys(repair: RepairCost | None) -> Keys:
    if repair is None:
        return {}
    keys = {
        "total_damage": repair.total,
        "critical_ductility": repair.critical_ductility,
        "story_damage": repair.stories.mean(axis=0),
        "total_by_motion": repair.totals,
    }
    return {"repair": keys}


def _response(response: MotionResponse) -> Keys:
    return {
        "name": response.motion,
        "peak_g": response.peak_g,
        "completed": response.outcome is Outcome.COMPLETED,
        "outcome": response.outcome.value,
        "energy_error": response.energy_error,
        "softening_index": response.softening,
        "window_period": response.window_period,
        "drift": response.drifts,
        **floor_keys(response.floors),
    }


def _softening(responses: Responses) -> Column:
    return Column("SOFTENING INDEX", [each.softening for each in responses])


def window_periods(runs: Sequence[Any]) -> Column:
    return Column("WINDOW PERIOD", [each.window_period for each in runs], "S")


def _worst_drift(responses: Responses) -> Column:
    drifts = [100 * float(each.drifts.max()) if each.drifts.size else None for each in responses]
    return Column("STORY DRIFT", drifts, "PCT")


def _outcome(responses: Responses) -> Column:
    return Column("RUN", [each.outcome.value.upper() for each in responses])


def motion_table(
    ensemble: Ensemble, repair: RepairCost | None, suffix: str = "", added: Sequence[Column] = ()
) -> Table:
    responses = ensemble.responses
    return Table(
        f"RESPONSE TO EACH MOTION{suffix}",
        [
            Column("MOTION", range(1, len(responses) + 1)),
            Column("NAME", [each.motion[-24:] for each in responses]),
            Column("PEAK", [each.peak_g for each in responses], "G"),
            *added,
            _softening(responses),
            _worst_drift(responses),
            *([Column("REPAIR COST", repair.totals, "PCT")] if repair else []),
            Column("ENERGY ERROR", [100 * each.energy_error for each in responses], "PCT"),
            _outcome(responses),
            window_periods(responses),
        ],
    )


def drift_table(ensemble: Ensemble) -> Table:
    drifts = 100 * ensemble.drifts_by_motion
    return Table(
        "PEAK STORY DRIFT OVER THE MOTIONS",
        [
            Column("STORY", range(drifts.shape[1], 0, -1)),
            Column("MEAN", drifts.mean(axis=0), "PCT"),
            Column("LEAST", drifts.min(axis=0), "PCT"),
            Column("LARGEST", drifts.max(axis=0), "PCT"),
        ],
    )


def floor_tables(ensemble: Ensemble | None, scalings: Sequence[ScaledResponses]) -> list[Table]:
    """Of every run of a study."""
    found = [("UNDER EACH MOTION", ensemble.responses, "MOTION")] if ensemble else []
    for number, scaled in enumerate(scalings, start=1):
        found.append((f"IN SCALING {number}", scaled.original, "RUN"))
        if scaled.improved:
            found.append((f"OF THE FINAL DESIGN IN SCALING {number}", scaled.improved, "RUN"))
    return [
        floor_table(f"FLOOR MOTION {name}", [each.floors for each in responses], numbered_as)
        for name, responses, numbered_as in found
        if responses[0].drifts.size
    ]


def repair_table(repair: RepairCost, suffix: str = "", added: Sequence[Column] = ()) -> Table:
    """Means are over the motions."""
    return Table(
        f"REPAIR COST BY STORY{suffix}",
        [
            Column("STORY", range(len(repair.levels), 0, -1)),
            Column("MEAN PEAK DRIFT", 100 * repair.drifts.mean(axis=0), "PCT"),
            Column("MEAN COST", repair.stories.mean(axis=0), "PCT"),
            Column("LEAST COST", repair.stories.min(axis=0), "PCT"),
            Column("LARGEST COST", repair.stories.max(axis=0), "PCT"),
            *added,
        ],
    )


def history_table(histories: Sequence[DeckHistory]) -> Table:
    return Table(
        "DAMAGE AFTER EACH TIME HISTORY",
        [
            Column("ANALYSIS", [each.number for each in histories]),
            Column("SOFTENING INDEX", [each.softening for each in histories]),
            Column("REPAIR COST", [each.repair and each.repair.total for each in histories], "PCT"),
            window_periods(histories),
        ],
    )


def scaling_table(
    number: int, scaled: ScaledResponses, added: Callable[[Responses], Sequence[Column]]
) -> Table:
    """Chung and Jeon's table 2."""

    def columns_of(prefix: str, runs: Responses) -> list[Column]:
        found = (_softening(runs), *added(runs), _worst_drift(runs), _outcome(runs))
        return [each._replace(name=prefix + each.name) for each in found]

    columns = [Column("PEAK", scaled.scaling.peaks, "G")]
    columns += columns_of("ORIGINAL " if scaled.improved else "", scaled.original)
    if scaled.improved:
        pairs = zip(scaled.original, scaled.improved, strict=True)
        gains = [(after.softening or 0.0) - (before.softening or 0.0) for before, after in pairs]
        columns += [*columns_of("FINAL ", scaled.improved), Column("CHANGE OF SOFTENING", gains)]
    for prefix, runs in (("", scaled.original), ("FINAL ", scaled.improved)):
        columns += [window_periods(runs)._replace(name=f"{prefix}WINDOW PERIOD")] if runs else []
    return Table(f"scaling-{number}", columns)


def drift_plots(ensemble: Ensemble | None) -> list[Plot]:
    if ensemble is None or not ensemble.drifts.size:
        return []
    return [Plot("Peak story drift under each motion", partial(_draw_drifts, ensemble))]


def scaling_plots(scalings: Sequence[ScaledResponses]) -> list[Plot]:
    return [
        Plot(f"Softening index under {each.scaling.motion.name}", partial(_draw_scaling, each))
        for each in scalings[:MOST_OF_A_KIND]
    ]


def _draw_drifts(ensemble: Ensemble, figure: "Figure") -> None:
    axes, stories = figure.subplots(), np.arange(ensemble.drifts.size, 0, -1)
    lines = axes.plot(100 * ensemble.drifts_by_motion.T, stories, ".-", color="0.6", linewidth=0.7)
    lines[0].set_label("each motion")
    axes.plot(100 * ensemble.drifts, stories, "o-", label="mean")
    axes.set(xlabel="Peak story drift (%)", ylabel="Story")
    axes.set_xlim(left=0)
    axes.locator_params(axis="y", integer=True)
    axes.legend()


def _draw_scaling(scaled: ScaledResponses, figure: "Figure") -> None:
    axes, order = figure.subplots(), np.argsort(scaled.scaling.peaks)
    for label, responses in (("original", scaled.original), ("final design", scaled.improved)):
        if responses:
            softening = np.array([each.softening for each in responses])
            axes.plot(np.array(scaled.scaling.peaks)[order], softening[order], "o-", label=label)
    axes.set(xlabel="Peak ground acceleration (g)", ylabel="Softening index", ylim=(-0.02, 1.02))
    axes.set_xlim(left=0)
    axes.legend()
