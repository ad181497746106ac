"""Draws a frame as it was read. Nothing here needs a solution."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from damage_cli.render.plot import Plot
from solver.arrays import Floats
from solver.frame.model import Frame, Member, Node

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LABELS = 150
_MOST_LISTED_GROUPS = 20


def elevation(frame: Frame) -> Plot:
    caption = "The frame as read"
    if _is_labelled(frame):
        caption += ", with the numbers of nodes in black and of elements in colour"
    return Plot(caption, partial(_draw_frame, frame), (9.0, 6.0))


def member_ends(frame: Frame, member: Member) -> Floats:
    return _places([frame.node(member.node_i), frame.node(member.node_j)])


def draw_lines(axes: Any, pieces: list[Floats], **style: Any) -> None:
    gap = np.full((1, 2), np.nan)
    axes.plot(*np.concatenate([part for piece in pieces for part in (piece, gap)]).T, **style)
    axes.set_aspect("equal", adjustable="datalim")


def _places(nodes: Sequence[Node]) -> Floats:
    return np.array([(node.x, node.y) for node in nodes])


def _is_labelled(frame: Frame) -> bool:
    return max(len(frame.nodes), len(frame.members)) <= _MOST_LABELS


def _draw_frame(frame: Frame, figure: "Figure") -> None:
    axes = figure.subplots()
    _draw_members(frame, axes)
    _draw_nodes(frame, axes)
    axes.set(xlabel="X", ylabel="Y")
    if len(frame.groups) <= _MOST_LISTED_GROUPS:
        axes.legend(fontsize=7, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _draw_members(frame: Frame, axes: Any) -> None:
    links = [_places([frame.node(tie.master), frame.node(tie.slave)]) for tie in frame.slavings]
    if links:
        draw_lines(axes, links, color="0.85", linewidth=5, label="slaved nodes")
    rigid = []
    for number, group in enumerate(frame.groups, start=1):
        pieces = [member_ends(frame, member) for member in group.members]
        has_length = group.members[0].spring_direction is None
        colour, label = f"C{number - 1}", f"{number} {group.title}"[:28]
        marker = "" if has_length else "s"
        draw_lines(axes, pieces, color=colour, marker=marker, fillstyle="none", label=label)
        for member, ends in zip(group.members, pieces, strict=True):
            offsets = np.reshape(member.rigid_ends, (2, 2)).T
            pairs = zip(ends, offsets, strict=True)
            rigid += [np.array([end, end + offset]) for end, offset in pairs if offset.any()]
            if has_length and _is_labelled(frame):
                # The number stands off the middle, where two braces would cross.
                place = 0.6 * ends[0] + 0.4 * ends[1]
                plate = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
                style = {"ha": "center", "va": "center", "fontsize": 6, "bbox": plate}
                axes.text(*place, str(member.number), color=colour, **style)
    if rigid:
        draw_lines(axes, rigid, color="black", linewidth=2.5, label="rigid end")


def _draw_nodes(frame: Frame, axes: Any) -> None:
    with_mass = {mass.node for mass in frame.masses if mass.mass}
    for label, marker, nodes in (
        ("restrained node", "^", [node for node in frame.nodes if node.fixed]),
        ("mass", "o", [node for node in frame.nodes if node.number in with_mass]),
    ):
        if nodes:
            axes.plot(*_places(nodes).T, marker, color="0.15", markersize=4, label=label)
    # The nodes of a spring share a place, so their numbers share a label.
    numbers: dict[tuple[float, float], list[str]] = {}
    for node in frame.nodes if _is_labelled(frame) else ():
        numbers.setdefault((node.x, node.y), []).append(str(node.number))
    for place, here in numbers.items():
        axes.annotate(", ".join(here), place, (3, 3), textcoords="offset points", fontsize=6)
