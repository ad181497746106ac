"""The plots of a frame job: its results, and an elevation of the frame as it was read."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from damage_cli.render.plot import Plot
from damage_cli.reports.frame.result import FrameResult, analysis_name, position_name
from solver.arrays import Floats
from solver.frame.analyses import Gravity, Pushover, TimeHistory
from solver.frame.model import Direction, Frame, Member, Node
from solver.frame.results import FrameResponse, Histories, ModalResponse, Response

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_MODES = 3
_MOST_LOOPS = 4
_MOST_ANALYSES = 12
_STATIONS = np.linspace(0, 1, 9)[:, None]
_LIGHT_GREY = "0.78"
_MOST_LABELS = 150
_MOST_LISTED_GROUPS = 20


def frame_plots(result: FrameResult) -> Iterator[Plot]:
    whole, frame = result.response, result.deck.frame
    yield elevation(frame)
    if whole.initial.periods.size:
        yield Plot("Elastic modes", partial(_draw_modes, frame, whole.initial), (7.5, 3.6))
    loaded = [pair for pair in result.stepped() if not isinstance(pair[1].analysis, Gravity)]
    cycles = _pushover_cycles(result)
    for number, response in loaded[:_MOST_ANALYSES]:
        name, histories = analysis_name(number, response.analysis), response.histories
        if histories and isinstance(response.analysis, TimeHistory):
            yield Plot(
                f"Ground motion and roof sway in {name}", partial(_draw_sway, response, histories)
            )
        elif legs := cycles.get(number):
            span = f"analyses {number} to {number + len(legs) - 1}" if legs[1:] else name
            yield Plot(f"Pushover curve of {span}", partial(_draw_pushover, legs))
        if whole.stories:
            yield Plot(f"Drift by story in {name}", partial(_draw_drifts, whole, response))
        if any(total.any() for group in response.groups for total in group.accumulated.values()):
            caption = f"Yielding by the end of {name}: a hinge's area is as its peak rotation"
            yield Plot(caption, partial(_draw_yielding, frame, response))
        if histories and histories.members:
            caption = f"Hysteresis in {name}: of the members with histories, the most worked"
            yield Plot(caption, partial(_draw_loops, frame, histories), (7, 5.5))


def _pushover_cycles(result: FrameResult) -> dict[int, list[Response]]:
    """Group the pushovers into curves, keyed by the number of each curve's first analysis.

    Consecutive pushovers with the same load pattern and control are the legs of one cyclic curve.
    """
    cycles: dict[int, list[Response]] = {}
    first, next_leg = 0, None
    for number, response in result.stepped():
        if isinstance(push := response.analysis, Pushover) and response.histories:
            first = first if next_leg == (number, push.loads, push.control) else number
            cycles.setdefault(first, []).append(response)
            next_leg = (number + 1, push.loads, push.control)
    return cycles


def _draw_undeformed(axes: Any, frame: Frame) -> None:
    lines = [_member_ends(frame, member) for member in frame.members.values()]
    _draw_lines(axes, lines, color=_LIGHT_GREY, linewidth=1)
    axes.set_axis_off()


def _deflected_shape(frame: Frame, member: Member, moved_i: Floats, moved_j: Floats) -> Floats:
    """Return points on the cubic that matches the displacements and rotations of both ends."""
    start, end = _member_ends(frame, member)
    span = end - start
    points = start + moved_i[:2] + _STATIONS * (span + moved_j[:2] - moved_i[:2])
    if member.behaviour.bends:
        across = np.array([-span[1], span[0]])
        chord_rotation = (moved_j[:2] - moved_i[:2]) @ across / (span @ span)
        turn_i, turn_j = moved_i[2] - chord_rotation, moved_j[2] - chord_rotation
        bow = turn_i * (1 - _STATIONS) - turn_j * _STATIONS
        points += _STATIONS * (1 - _STATIONS) * bow * across
    return np.asarray(points)


def _draw_modes(frame: Frame, modes: ModalResponse, figure: "Figure") -> None:
    count = min(len(modes.periods), _MOST_MODES)
    rows = {node.number: row for row, node in enumerate(frame.nodes)}
    size = np.ptp([(node.x, node.y) for node in frame.nodes], axis=0).max() or 1.0
    for mode, axes in enumerate(figure.subplots(1, count, squeeze=False)[0]):
        shape = modes.shapes[mode]
        shape = shape * min(0.08 * size, 0.6 / max(np.abs(shape[:, 2]).max(), 1e-300))
        lines = [
            _deflected_shape(frame, member, shape[rows[member.node_i]], shape[rows[member.node_j]])
            for member in frame.members.values()
        ]
        _draw_undeformed(axes, frame)
        _draw_lines(axes, lines)
        axes.set_title(f"Mode {mode + 1}: {modes.periods[mode]:.4g} s", fontsize=10)


def _draw_sway(response: Response, histories: Histories, figure: "Figure") -> None:
    assert isinstance(response.analysis, TimeHistory)
    ground, roof = figure.subplots(2, 1, sharex=True)
    times = histories.frame["position"]
    for way in (each.direction for each in response.analysis.excitations):
        values = histories.frame["ground_x" if way == Direction.X else "ground_y"]
        ground.plot(times, values, linewidth=0.6, label=way.name)
    ground.set(ylabel="Ground acceleration")
    ground.legend(fontsize=8)
    roof.plot(times, histories.frame["roof_sway"], linewidth=0.8)
    roof.set(xlabel="Time (s)", ylabel="Roof sway")


def _joined_curve(legs: list[Response]) -> dict[str, Floats]:
    """Join the legs end to end. Each counts its position and load factor from its own start."""
    curves = [leg.histories.frame for leg in legs if leg.histories]
    joined = {name: np.concatenate([each[name] for each in curves]) for name in curves[0]}
    for name in ("position", "load_factor"):
        starts = np.cumsum([0, *(each[name][-1] for each in curves[:-1])])
        joined[name] += np.repeat(starts, [len(each[name]) for each in curves])
    return joined


def _draw_pushover(legs: list[Response], figure: "Figure") -> None:
    axes, curve, response = figure.subplots(), _joined_curve(legs), legs[0]
    if np.ptp(curve["base_shear"]) > 1e-6 * response.reactions.peak.max():
        axes.plot(curve["roof_sway"], curve["base_shear"])
        axes.set(xlabel="Roof sway", ylabel="Base shear")
    else:
        axes.plot(curve["position"], curve["load_factor"])
        axes.set(xlabel=position_name(response.analysis).capitalize(), ylabel="Load factor")
    axes.grid(linewidth=0.4)


def _draw_drifts(whole: FrameResponse, response: Response, figure: "Figure") -> None:
    axes, drifts = figure.subplots(), response.story_drifts
    numbers = [story.number for story in whole.stories]
    axes.barh(numbers, 100 * drifts.peak, label="peak")
    axes.barh(numbers, 100 * np.abs(drifts.final), height=0.35, label="at the end")
    axes.set(xlabel="Drift (%)", ylabel="Story", yticks=numbers[:: 1 + len(numbers) // 25])
    axes.legend()


def _draw_yielding(frame: Frame, response: Response, figure: "Figure") -> None:
    axes = figure.subplots()
    _draw_undeformed(axes, frame)
    hinges = []
    bars: list[Floats] = []
    springs: list[Floats] = []
    for group, found in zip(frame.groups, response.groups, strict=True):
        peaks = {name: found.envelopes[name].peak for name in found.accumulated}
        for at, member in enumerate(group.members):
            start, end = ends = _member_ends(frame, member)
            if peaks["plastic_elongation"][at]:
                (bars if member.spring_direction is None else springs).append(ends)
            for name, along in (("plastic_i", 0.12), ("plastic_j", 0.88)):
                if peaks[name][at]:
                    hinges.append((*(start + along * (end - start)), peaks[name][at]))
    if bars:
        _draw_lines(axes, bars, color="C1", linewidth=1.6, label="yielded bar")
    if springs:
        _draw_lines(axes, springs, color="C1", marker="s", label="yielded spring")
    if hinges:
        x, y, turn = np.array(hinges).T
        label = f"hinge, up to {turn.max():.3g} rad"
        axes.scatter(x, y, 3 + 90 * turn / turn.max(), color="C3", zorder=3, label=label)
    axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False)


def _draw_loops(frame: Frame, histories: Histories, figure: "Figure") -> None:
    loops = []
    for (group, number), readings in histories.members.items():
        for loop in frame.member(group, number).behaviour.columns.loops:
            title = f"Group {group}, element {number}" + (f", end {loop.end}" if loop.end else "")
            x, y = readings[loop.deformation], readings[loop.force]
            loops.append((float(np.diff(x) @ (y[1:] + y[:-1])), title, x, y, loop))
    loops = sorted(loops, key=lambda loop: -loop[0])[:_MOST_LOOPS]
    for at, (_, title, x, y, loop) in enumerate(loops, start=1):
        axes = figure.add_subplot((len(loops) + 1) // 2, min(len(loops), 2), at)
        axes.plot(x, y, linewidth=0.7)
        axes.set(xlabel=loop.x_label, ylabel=loop.y_label)
        axes.set_title(title, fontsize=9)
        axes.locator_params(nbins=5)


def elevation(frame: Frame) -> Plot:
    """Draw the frame as it was read. No solution is needed."""
    caption = "The frame as read"
    if _is_labelled(frame):
        caption += ", with the numbers of nodes in black and of elements in colour"
    return Plot(caption, partial(_draw_frame, frame), (9.0, 6.0))


def _member_ends(frame: Frame, member: Member) -> Floats:
    return _coordinates([frame.node(member.node_i), frame.node(member.node_j)])


def _draw_lines(axes: Any, pieces: list[Floats], **style: Any) -> None:
    gap = np.full((1, 2), np.nan)
    axes.plot(*np.concatenate([part for piece in pieces for part in (piece, gap)]).T, **style)
    axes.set_aspect("equal", adjustable="datalim")


def _coordinates(nodes: Sequence[Node]) -> Floats:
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
    links = [
        _coordinates([frame.node(tie.master), frame.node(tie.slave)]) for tie in frame.slavings
    ]
    if links:
        _draw_lines(axes, links, color="0.85", linewidth=5, label="slaved nodes")
    rigid = []
    for number, group in enumerate(frame.groups, start=1):
        pieces = [_member_ends(frame, member) for member in group.members]
        has_length = group.members[0].spring_direction is None
        colour, label = f"C{number - 1}", f"{number} {group.title}"[:28]
        marker = "" if has_length else "s"
        _draw_lines(axes, pieces, color=colour, marker=marker, fillstyle="none", label=label)
        for member, ends in zip(group.members, pieces, strict=True):
            offsets = np.reshape(member.rigid_ends, (2, 2)).T
            pairs = zip(ends, offsets, strict=True)
            rigid += [np.array([end, end + offset]) for end, offset in pairs if offset.any()]
            if has_length and _is_labelled(frame):
                # The label is off centre, so that the labels of two crossing braces do not overlap.
                place = 0.6 * ends[0] + 0.4 * ends[1]
                background = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
                style = {"ha": "center", "va": "center", "fontsize": 6, "bbox": background}
                axes.text(*place, str(member.number), color=colour, **style)
    if rigid:
        _draw_lines(axes, rigid, color="black", linewidth=2.5, label="rigid end")


def _draw_nodes(frame: Frame, axes: Any) -> None:
    with_mass = {mass.node for mass in frame.masses if mass.mass}
    for label, marker, nodes in (
        ("restrained node", "^", [node for node in frame.nodes if node.fixed]),
        ("mass", "o", [node for node in frame.nodes if node.number in with_mass]),
    ):
        if nodes:
            axes.plot(*_coordinates(nodes).T, marker, color="0.15", markersize=4, label=label)
    # The two nodes of a spring coincide, so their numbers share one label.
    numbers: dict[tuple[float, float], list[str]] = {}
    for node in frame.nodes if _is_labelled(frame) else ():
        numbers.setdefault((node.x, node.y), []).append(str(node.number))
    for place, here in numbers.items():
        axes.annotate(", ".join(here), place, (3, 3), textcoords="offset points", fontsize=6)
