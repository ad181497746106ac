"""The plots of a frame with concrete members."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from damage_cli.kinds.studies.plots import MOST_OF_A_KIND, scaling_plots
from damage_cli.report.plot import Plot
from solver.arrays import Floats
from solver.concrete.layout import ConcreteMember
from solver.concrete.results import Loop
from solver.design.loop import Design
from solver.sarcf.findings import Findings, Influence

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELLED = 60  # members
_WIDE = (8.0, 4.0)


def plots(findings: Findings) -> list[Plot]:
    members, found = findings.members, []
    for after in findings.analyses[-1:]:
        if after.damage.index.any():
            draw = partial(_draw_map, members, after.damage.index, after.damage.index.max())
            found.append(Plot(f"Damage index after analysis {after.number}", draw, (7, 5)))
    named = {"": findings.given, ", final design": findings.designed}
    assessed = {suffix: each for suffix, each in named.items() if each}
    top = max((each.ensemble.mean.max() for each in assessed.values()), default=0.0)
    for suffix, each in assessed.items():
        draw = partial(_draw_map, members, each.ensemble.mean, top)
        found.append(Plot(f"Mean damage index{suffix}", draw, (7, 5)))
        caption = f"The worst hinges in motion {each.loops[0].motion}{suffix}"
        found.append(Plot(caption, partial(_draw_loops, each.loops), _WIDE))
    if findings.design:
        found.append(Plot("Design iterations", partial(_draw_design, findings.design), _WIDE))
    for influence in findings.influences[:MOST_OF_A_KIND]:
        variation = influence.variation
        caption = f"Influence of {variation.parameter.value}, {100 * variation.change:+g} %"
        found.append(Plot(caption, partial(_draw_influence, members, influence), (7, 6)))
    return found + scaling_plots(findings.scalings)


def _draw_map(
    members: Sequence[ConcreteMember], damage: Floats, top: float, figure: "Figure"
) -> None:
    axes, top = figure.subplots(), top or 1.0
    ends = np.array([[(joint.x, joint.y) for joint in member.joints] for member in members])
    axes.plot(ends[:, :, 0].T, ends[:, :, 1].T, color="0.55", linewidth=1, zorder=1)
    spots = (0.83 * ends + 0.17 * ends[:, ::-1]).reshape(-1, 2)
    labelled = len(members) <= _MOST_LABELLED
    sizes = (8 + 170 * damage.ravel() / top) * (1 if labelled else 0.3)
    dots = axes.scatter(
        spots[:, 0],
        spots[:, 1],
        s=sizes,
        c=damage.ravel(),
        cmap="YlOrRd",
        vmin=0,
        vmax=top,
        edgecolors="0.3",
    )
    for at, (spot, index) in enumerate(zip(spots, damage.ravel(), strict=True)):
        if labelled and index >= 0.0005:
            is_beam = members[at // 2].is_beam
            axes.annotate(
                f"{index:.3f}",
                tuple(spot),
                (0, 12) if is_beam else (8, -4),
                textcoords="offset points",
                fontsize=6.5,
                ha="center" if is_beam else "left",
                va="center",
            )
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    axes.set_axis_off()
    figure.colorbar(dots, ax=axes, label="Damage index", shrink=0.8)


def _draw_loops(loops: Sequence[Loop], figure: "Figure") -> None:
    for axes, loop in zip(figure.subplots(1, len(loops), squeeze=False)[0], loops, strict=True):
        part = "Beam" if loop.member.is_beam else "Column"
        axes.axhline(0, color="0.7", linewidth=0.6)
        axes.axvline(0, color="0.7", linewidth=0.6)
        axes.plot(loop.curvature, loop.moment, linewidth=0.8)
        axes.set_title(f"{part}: {loop.member.name}, end {'IJ'[loop.end]}", fontsize=10)
        axes.set(xlabel="Curvature (sagging positive)", ylabel="Moment")
        axes.ticklabel_format(scilimits=(-2, 5))
        axes.locator_params(axis="x", nbins=5)


def _draw_design(design: Design, figure: "Figure") -> None:
    beams, spread = figure.subplots(1, 2, sharex=True)
    criteria, done = design.criteria, design.iterations
    rows = [member.is_beam for member in design.final.members]
    beams.axhspan(
        criteria.target - criteria.tolerance, criteria.target + criteria.tolerance, color="#e3eedd"
    )
    lines = beams.plot([e.ensemble.mean[rows].mean(axis=1) for e in done], "0.55", linewidth=0.7)
    lines[0].set_label("each beam")
    beams.plot(np.array([each.damage.beam_mean for each in done]), "o-", label="mean")
    for name, label in (
        ("beam_std", "standard deviation"),
        ("beam_deviation", "beam furthest from the mean"),
    ):
        spread.plot([getattr(each.damage, name) for each in done], "o-", label=label)
    spread.axhline(criteria.deviation, color="C1", linestyle=":", label="allowed for that beam")
    for axes, label in ((beams, "Damage index"), (spread, "Spread of beam damage")):
        axes.axvline(design.chosen, color="0.2", linewidth=0.8, linestyle="--", label="final")
        axes.set(xlabel="Iteration", ylabel=label, ylim=(0, 1.3 * axes.get_ylim()[1]))
        axes.locator_params(axis="x", integer=True)
        axes.legend(fontsize=8, loc="upper right")


def _draw_influence(
    members: Sequence[ConcreteMember], influence: Influence, figure: "Figure"
) -> None:
    axes, changes = figure.subplots(), influence.changes.mean(axis=2).T
    reach = float(np.abs(changes).max()) or 1.0
    image = axes.imshow(changes, cmap="RdBu_r", vmin=-reach, vmax=reach, aspect="auto")
    variation = influence.variation
    changed = ["together"] if variation.together else _labels(variation.members)
    for axis, labels in ((axes.xaxis, changed), (axes.yaxis, _labels(members))):
        step = 1 + len(labels) // _MOST_LABELLED
        axis.set_ticks(range(0, len(labels), step), labels[::step], fontsize=7)
    axes.tick_params(axis="x", labelrotation=90)
    axes.set(xlabel="Member changed (group, element)", ylabel="Member affected")
    figure.colorbar(image, ax=axes, label="Change of mean damage index")


def _labels(members: Sequence[ConcreteMember]) -> list[str]:
    return [f"G{member.group} E{member.number}" for member in members]
