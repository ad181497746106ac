"""The report of *IDA."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from damage_cli.render.figures import listed
from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline
from damage_cli.render.tables import Column, Table
from damage_cli.reports.frame.result import StudyReport
from solver.frame.results import Outcome
from solver.remarks import Remark
from solver.studies.fragility import CONFIDENCE
from solver.studies.ida import (
    PERCENTILES,
    IdaCurve,
    IdaFindings,
    LimitFinding,
    ida_remarks,
)
from solver.studies.ida_search import COLLAPSE

if TYPE_CHECKING:
    from matplotlib.figure import Figure


PERCENTILE_POINTS = 20


def ida_tables(findings: IdaFindings) -> dict[str, Table]:
    tables = {"fragility": _fragilities(findings), "motions": _motions(findings)}
    if findings.drift_limits:
        tables["limits"] = _drift_limits(findings)
    if len(findings.curves) > 1:
        tables["percentiles"] = _percentiles(findings)
    return tables | {"runs": _runs_table(findings)}


def _fragilities(findings: IdaFindings) -> Table:
    limits = findings.limits
    fits = [each.fragility for each in limits]
    return Table(
        "IDA FRAGILITY",
        [
            Column("LIMIT STATE", [each.name.upper() for each in limits]),
            Column("MOTIONS THAT REACH IT", [len(each.reached) for each in limits]),
            Column("MEDIAN", [each and each.median for each in fits], "G"),
            Column("BETA", [each and each.beta for each in fits]),
            Column("LOWER LIMIT", [each and each.median_low for each in fits], "G"),
            Column("UPPER LIMIT", [each and each.median_high for each in fits], "G"),
        ],
    )


def _named(findings: IdaFindings) -> list[Column]:
    names = [each.name for each in findings.curves]
    return [Column("MOTION", range(1, len(names) + 1)), Column("NAME", names)]


def _motions(findings: IdaFindings) -> Table:
    curves = findings.curves
    collapses, firsts = [each.collapse for each in curves], [each.first_failure for each in curves]
    failures = [each and each.failure for each in firsts]
    failure_columns = [
        Column("FIRST FAILURE", [each and each.intensity for each in firsts], "G"),
        Column("FAILED MEMBER", [each.member.upper() if each else None for each in failures]),
        Column("KIND OF FAILURE", [each.kind.upper() if each else None for each in failures]),
    ]
    return Table(
        "IDA BY MOTION",
        [
            *_named(findings),
            Column("UNSCALED", [each.unscaled_intensity for each in curves], "G"),
            Column("WITHSTOOD", [each.bracket(COLLAPSE).withstood or None for each in curves], "G"),
            Column("COLLAPSE", [each and each.intensity for each in collapses], "G"),
            Column("STORY", [each and each.story for each in collapses]),
            *(failure_columns if findings.first_failure else []),
            Column("RUNS", [len(each.trials) for each in curves]),
            Column("NOT CONVERGED", [len(each.unconverged) for each in curves]),
        ],
    )


def _drift_limits(findings: IdaFindings) -> Table:
    def column(limit: LimitFinding) -> Column:
        return Column(limit.name.upper(), [each.reached for each in limit.brackets], "G")

    return Table("IDA DRIFT LIMITS", [*_named(findings), *map(column, findings.drift_limits)])


def percentile_values(findings: IdaFindings) -> tuple[list[float], dict[int, list[float | None]]]:
    drifts, intensities = findings.percentile_curves(PERCENTILE_POINTS)
    rows = ([None if np.isnan(value) else value for value in row] for row in intensities.tolist())
    return drifts.tolist(), dict(zip(PERCENTILES, rows, strict=True))


def _percentiles(findings: IdaFindings) -> Table:
    drifts, rows = percentile_values(findings)
    return Table(
        "IDA PERCENTILES",
        [
            Column("STORY DRIFT", [100 * each for each in drifts], "PCT"),
            *(Column(f"{share} PERCENT", row, "G") for share, row in rows.items()),
        ],
    )


def _runs_table(findings: IdaFindings) -> Table:
    numbered = enumerate(findings.curves, start=1)
    runs = [(number, curve.name, trial) for number, curve in numbered for trial in curve.trials]
    numbers, names, trials = zip(*runs, strict=True)
    return Table(
        "IDA RUNS",
        [
            Column("MOTION", numbers),
            Column("NAME", names),
            Column("INTENSITY", [each.intensity for each in trials], "G"),
            Column("STORY DRIFT", [100 * each.drift for each in trials], "PCT"),
            Column("STORY", [each.story for each in trials]),
            Column("ENERGY ERROR", [100 * each.energy_error for each in trials], "PCT"),
            Column("RUN", [each.outcome.value.upper() for each in trials]),
        ],
    )


Keys = dict[str, Any]


def ida_keys(findings: IdaFindings) -> Keys:
    drifts, percentiles = percentile_values(findings)
    return {
        "period": findings.period,
        "time_step": findings.time_step,
        **_fit(findings.collapse),
        "runs": findings.runs,
        "not_converged": findings.unconverged,
        "first_failure": findings.first_failure and _fit(findings.first_failure),
        "drift_limits": [
            {"drift": each.state.drift, **_fit(each), "sa_g": [b.reached for b in each.brackets]}
            for each in findings.drift_limits
        ],
        "percentiles": {"drift": drifts} | {f"sa_g_{n}": row for n, row in percentiles.items()},
        "motions": [_motion(each) for each in findings.curves],
    }


def _fit(limit: LimitFinding) -> Keys:
    fit = limit.fragility
    return {
        "median_g": fit and fit.median,
        "beta": fit and fit.beta,
        "median_interval_g": fit and [fit.median_low, fit.median_high],
        "reached": len(limit.reached),
    }


def _motion(curve: IdaCurve) -> Keys:
    collapse, first = curve.collapse, curve.first_failure
    return {
        "name": curve.name,
        "sa_g": [each.intensity for each in curve.points],
        "drift": [each.drift for each in curve.points],
        "collapse_sa_g": collapse and collapse.intensity,
        "collapse_story": collapse and collapse.story,
        "withstood_sa_g": curve.bracket(COLLAPSE).withstood or None,
        "first_failure_sa_g": first and first.intensity,
        "first_failure": first.failure._asdict() if first and first.failure else None,
        "not_converged_sa_g": [each.intensity for each in curve.unconverged],
        "unscaled_sa_g": curve.unscaled_intensity,
    }


_POINTS = 200


def ida_plots(findings: IdaFindings) -> list[Plot]:
    plots = [Plot("Incremental dynamic analysis", partial(_draw_curves, findings))]
    if any(each.reached for each in findings.limits):
        caption = "Fragility: the share of the motions (steps), and the lognormal fitted to them"
        plots.append(Plot(caption, partial(_draw_fragilities, findings)))
    return plots


def _intensity_label(findings: IdaFindings) -> str:
    return f"Sa at {findings.period:.3g} s, 5 % damping (g)"


def _draw_curves(findings: IdaFindings, figure: "Figure") -> None:
    axes, edge = figure.subplots(), 100 * findings.collapse_drift
    for at, curve in enumerate(findings.curves):
        points = [(0.0, 0.0), *((100 * each.drift, each.intensity) for each in curve.points)]
        points += [(edge, curve.collapse.intensity)] if curve.collapse else []
        label = None if at else "each motion"
        axes.plot(*np.transpose(points), color="0.65", linewidth=0.7, label=label)
    marked = (
        ("first member failure", "o", "C1", [c.first_failure for c in findings.curves]),
        ("not converged", "x", "C3", [each for c in findings.curves for each in c.unconverged]),
    )
    for label, marker, colour, trials in marked:
        if points := [(min(100 * each.drift, edge), each.intensity) for each in trials if each]:
            axes.plot(*np.transpose(points), marker, color=colour, markersize=3.5, label=label)
    if collapses := findings.collapse.reached:
        axes.plot([edge] * len(collapses), collapses, "ks", markersize=3.5, label="collapse")
    if len(findings.curves) > 1:
        drifts, rows = findings.percentile_curves(_POINTS)
        for share, row, style in zip(PERCENTILES, rows, ("--", "-", "-."), strict=True):
            line = np.append(0, 100 * drifts), np.append(0, row)
            axes.plot(*line, style, color="C0", linewidth=2, label=f"{share} %")
    axes.set(xlabel="Peak story drift (%)", ylabel=_intensity_label(findings))
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)


def _draw_fragilities(findings: IdaFindings, figure: "Figure") -> None:
    axes, reached = figure.subplots(), [each for each in findings.limits if each.reached]
    highest = max(each.trials[-1].intensity for each in findings.curves)
    intensities = np.linspace(0, 1.15 * highest, _POINTS)[1:]
    for at, limit in enumerate(reached):
        colour, fit = f"C{at - 1}" if at else "black", limit.fragility
        steps = [0.0, *sorted(limit.reached)]
        shares = 100 * np.arange(len(steps)) / len(limit.brackets)
        label = None if fit else f"{limit.name}: no fit"
        axes.step(steps, shares, where="post", color=colour, linewidth=0.7, label=label)
        if fit:
            label = f"{limit.name}: {fit.median:.3g} g, beta {fit.beta:.2f}"
            axes.plot(intensities, 100 * fit.probability(intensities), color=colour, label=label)
        if fit and not at and fit.median_low and fit.median_high:
            label = f"its median, with {100 * CONFIDENCE:g} % confidence"
            axes.plot([fit.median_low, fit.median_high], [50, 50], "|:", color=colour, label=label)
    axes.set(xlabel=_intensity_label(findings), ylabel="Probability of reaching it (%)")
    axes.set(xlim=(0, intensities[-1]), ylim=(0, 101))
    figure.legend(loc="outside upper center", ncols=2, frameon=False, fontsize="small")


def _median(limit: LimitFinding) -> float | None:
    return limit.fragility.median if limit.fragility else None


class IdaReport(StudyReport[IdaFindings | None]):
    """It has no findings if an analysis of the deck stopped short."""

    template = "ida.j2"

    def tables(self) -> dict[str, Table]:
        return ida_tables(self.findings) if self.findings else {}

    def json_keys(self) -> dict[str, Any]:
        return {"ida": ida_keys(self.findings)} if self.findings else {}

    def headlines(self) -> list[Headline]:
        if not (findings := self.findings):
            return []
        fit, count = findings.collapse.fragility, len(findings.curves)
        lines = [
            Headline(
                "collapse_median", "Median collapse intensity", _median(findings.collapse), "g"
            ),
            Headline("collapse_beta", "Its dispersion, beta", fit.beta if fit else None),
            Headline("ida_motions", "Motions", count),
            Headline(
                "ida_collapses", "Motions that bring collapse", len(findings.collapse.reached)
            ),
            Headline("ida_not_converged", "Runs that did not converge", findings.unconverged),
        ]
        if findings.first_failure:
            label = "Median intensity of the first failure"
            lines.insert(
                2, Headline("first_failure_median", label, _median(findings.first_failure), "g")
            )
        return lines

    def remarks(self) -> Iterator[Remark]:
        return ida_remarks(self.findings, self.response)

    def runs(self) -> list[tuple[Outcome, float]]:
        """A collapse is what was sought: it leaves nothing unfinished."""
        trials = (
            t for each in (self.findings.curves if self.findings else ()) for t in each.trials
        )
        return [(each.outcome, each.energy_error) for each in trials if not each.collapsed]

    @property
    def inputs(self) -> dict[str, str]:
        names = [each.name for each in self.findings.curves] if self.findings else []
        return {"Motions scaled to collapse": listed(names, "; ")} if names else {}

    def csv_tables(self) -> list[Table]:
        return list(self.tables().values())

    def plots(self) -> list[Plot]:
        return ida_plots(self.findings) if self.findings else []
