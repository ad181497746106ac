"""A damaged frame's classes on its elevation, and R beside R_dyn."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from damage_cli.kinds.studies.plots import MOST_OF_A_KIND
from damage_cli.report.plot import Plot
from solver.capacity.rating import FrameRating
from solver.capacity.results import CapacityFindings, Ending, MotionCapacity
from solver.concrete.layout import ConcreteMember
from solver.residual.guideline import CLASS_NAMES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CLASS_COLOURS = ("white", "#91bfdb", "#fee090", "#fc8d59", "#d73027", "black")
_MOST_AT_FULL_SIZE = 60  # members


def capacity_plots(findings: CapacityFindings) -> list[Plot]:
    plots = [
        Plot(f"R beside R_dyn, motion {each.motion}", partial(_draw_capacities, each))
        for each in findings.motions[:MOST_OF_A_KIND]
    ]
    for each in findings.ratings()[:MOST_OF_A_KIND]:
        draw = partial(_draw_classes, findings.members, each)
        plots.append(Plot(f"Damage classes after {each.by_story.title}", draw))
    return plots


def _draw_capacities(motion: MotionCapacity, figure: "Figure") -> None:
    axes, shocks = figure.subplots(), sorted(motion.main_shocks, key=lambda each: each.peak)
    peaks = [each.peak for each in shocks]
    lines = {
        "R, from the columns": ("s--", [e.rating and e.rating.by_story.R for e in shocks]),
        "R over all hinges": ("^:", [each.rating and each.rating.hinge_R for each in shocks]),
        "R_dyn": ("o-", [motion.r_dyn(each) for each in shocks]),
    }
    for label, (style, values) in lines.items():
        axes.plot(peaks, np.array(values, dtype=float), style, label=label, clip_on=False)
    if failed := [each.peak for each in shocks if each.capacity.ending is Ending.ALREADY_FAILED]:
        label = "failed in the main shock"
        axes.vlines(failed, 0, 100, color="C3", linewidth=0.8, label=label)
    axes.set(xlabel="Peak of the main shock (g)", ylabel="Capacity left (%)")
    axes.set(xlim=(0, 1.05 * peaks[-1]), ylim=(0, max(105, axes.get_ylim()[1])))
    figure.legend(loc="outside upper center", ncols=2, frameon=False)


def _draw_classes(members: Sequence[ConcreteMember], rating: FrameRating, figure: "Figure") -> None:
    axes, size = figure.subplots(), 60 if len(members) <= _MOST_AT_FULL_SIZE else 15
    ends = np.array([[(joint.x, joint.y) for joint in member.joints] for member in members])
    axes.plot(*ends.transpose(2, 1, 0), color="0.55", linewidth=1, zorder=1)
    hinges = 0.83 * ends + 0.17 * ends[:, ::-1]
    for rank, (name, colour) in enumerate(zip(CLASS_NAMES, _CLASS_COLOURS, strict=True)):
        x, y = hinges[rating.hinge_classes == rank].T
        axes.scatter(x, y, s=size, color=colour, edgecolors="0.3", label=name)
    axes.set_aspect("equal")
    axes.set_axis_off()
    figure.legend(loc="outside lower center", ncols=len(CLASS_NAMES), frameon=False, title="Class")
