"""The plots of an ensemble and of a scaling study."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from damage_cli.report.plot import Plot
from solver.studies.results import Ensemble, ScaledResponses

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_OF_A_KIND = 6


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
