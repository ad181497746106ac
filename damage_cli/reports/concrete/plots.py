"""The plots of a frame with concrete members, and the damage map of its printout."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from damage_cli.render.fields import field
from damage_cli.render.plot import Plot
from damage_cli.reports.studies.ensemble import MOST_OF_A_KIND, scaling_plots
from solver.arrays import Floats
from solver.concrete.layout import ConcreteMember, is_foundation
from solver.concrete.results import Loop
from solver.studies.design import Design
from solver.studies.sarcf_results import ConcreteFindings, Influence

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_MOST_LABELLED = 60  # members
_WIDE = (8.0, 4.0)

# The printed damage map, in characters.
_BAY_COLUMNS = 20
_STORY_LINES = 4
_PANEL_COLUMNS = 6 * _BAY_COLUMNS
_LABEL_COLUMNS = 6
MAX_GRID_CELLS = 5000


def plots(findings: ConcreteFindings) -> list[Plot]:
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


class _Canvas:
    """The lines of the frame's grid are evenly spaced, whatever their true distances."""

    def __init__(self, members: Sequence[ConcreteMember]) -> None:
        joints = [joint for member in members for joint in member.joints]
        across = sorted({joint.x for joint in joints})
        down = sorted({joint.y for joint in joints}, reverse=True)
        self.column_at = {x: _BAY_COLUMNS * at for at, x in enumerate(across)}
        self.line_at = {y: _STORY_LINES * at for at, y in enumerate(down)}
        self.marks: dict[tuple[int, int], str] = {}

    def write(self, line: int, column: int, text: str) -> None:
        self.marks.update({(line, column + at): mark for at, mark in enumerate(text)})

    def draw(self, member: ConcreteMember, damage: Sequence[float]) -> None:
        places = [(self.line_at[joint.y], self.column_at[joint.x]) for joint in member.joints]
        ends = sorted(zip(places, map(_label, damage), strict=True))
        ((top, left), first), ((bottom, right), last) = ends
        if member.is_beam:
            self.write(top, left + 1, f"-{first} ".ljust(right - left - len(last) - 3, "-"))
            self.write(top, right - len(last) - 2, f" {last}-")
        else:
            for line in range(top + 1, bottom):
                self.write(line, left, "|")
            self.write(top + 1, left + 1, first)
            self.write(bottom - 1, left + 1, last)
        for place, joint in zip(places, member.joints, strict=True):
            self.write(*place, "#" if is_foundation(joint) else "+")

    def panels(self) -> list[str]:
        """Side by side they make the frame; each repeats the last column line of the one before."""
        width, lines = max(self.column_at.values()), range(max(self.line_at.values()) + 1)
        panels = []
        for start in range(0, max(width, 1), _PANEL_COLUMNS):
            columns = range(start, start + _PANEL_COLUMNS + _LABEL_COLUMNS + 1)
            rows = ("".join(self.marks.get((line, at), " ") for at in columns) for line in lines)
            panels.append("\n".join("   " + (row.rstrip() or ":") for row in rows))
        return panels


def _label(index: float) -> str:
    return field(index, "F1.3" if index < 9.9995 else "F1.0") if index else "0"


def _is_on_grid(member: ConcreteMember) -> bool:
    start, end = member.joints
    return start.x == end.x or start.y == end.y


def damage_map(title: str, members: Sequence[ConcreteMember], damage: Floats) -> str:
    """The frame in characters, with the index at each end. `damage` is by member and end."""
    drawn = [pair for pair in zip(members, damage.tolist(), strict=True) if _is_on_grid(pair[0])]
    canvas = _Canvas([member for member, _ in drawn])
    if not 0 < len(canvas.column_at) * len(canvas.line_at) <= MAX_GRID_CELLS:
        return f" {title}\n NOT DRAWN: THE MEMBERS DO NOT LIE ON A GRID OF BAYS AND STORIES"
    for member, ends in drawn:
        canvas.draw(member, ends)
    key = "NOT TO SCALE; # IS A FOUNDATION"
    if len(drawn) < len(members):
        key += "; SLOPING MEMBERS ARE LEFT OUT"
    return f" {title} ({key})\n" + "\n\n CONTINUED TO THE RIGHT\n".join(canvas.panels())
