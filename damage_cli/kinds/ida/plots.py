"""The curves of an incremental dynamic analysis, and its fragilities."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from damage_cli.report.plot import Plot
from solver.ida.fragility import CONFIDENCE
from solver.ida.results import PERCENTILES, IdaFindings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
