"""Draws the structure of a DAMAGE job as it was read. Nothing here needs a solution."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from damage_cli.render.plot import Plot
from solver.damage1980.model import DamageJob
from solver.damage1980.structure import BracePattern, DetailedModel, Frame, Story, alike_frames
from solver.damage1980.units import Unit, building_units
from solver.story_order import ground_up
from solver.units import INCHES_PER_FOOT

_MOST_FRAMES = 12
_PIN_INSET = 0.08  # of the bay, so that a pin is seen to be the beam's and not the column's
_MOST_LABELLED_STORIES, _MOST_LABELLED_BAYS = 25, 12

Segment = tuple[tuple[float, float], tuple[float, float]]


def elevations(job: DamageJob) -> Iterator[Plot]:
    """One for each distinct frame, or one of the floors where the model has no frames."""
    if not isinstance(job.structure, DetailedModel):
        yield Plot("The floors and stories as read", partial(_floors, job, job.structure.stories))
        return
    for frame, numbers in alike_frames(job.structure)[:_MOST_FRAMES]:
        name = "Frames" if len(numbers) > 1 else "Frame"
        copies = f", {frame.copies} copies" if frame.copies > 1 else ""
        caption = f"{name} {', '.join(map(str, numbers))} as read{copies}, with type numbers"
        yield Plot(caption, partial(_frame, frame, drawn_length(job)))


def drawn_length(job: DamageJob) -> Unit:
    """A building in the units of 1980 is drawn in feet."""
    return building_units(job.units).length if job.units else Unit("ft", INCHES_PER_FOOT)


def _floors(job: DamageJob, stories: Sequence[Story], figure: Figure) -> None:
    units, length, axes = building_units(job.units), drawn_length(job), figure.subplots()
    level = sum(story.height for story in stories) / length.size
    axes.plot([0, 0], [0, level], color="C0")
    for story in stories:
        height = story.height / length.size
        axes.plot(0, level, "o", color="black")
        if len(stories) <= _MOST_LABELLED_STORIES:
            weight = f"{units.force.from_solver(story.weight):g} {units.force.symbol}"
            axes.text(0.05, level, weight, va="center", fontsize=8)
            if story.stiffness is not None:
                unit = units.stiffness
                stiffness = f"{unit.from_solver(story.stiffness):g} {unit.symbol}"
                axes.text(-0.05, level - height / 2, stiffness, ha="right", va="center", fontsize=8)
        level -= height
    axes.axhline(0, color="grey")
    axes.set(xlim=(-1, 1), xticks=[], ylabel=f"Height ({length.symbol})")
    axes.grid(False)


def _frame(frame: Frame, length: Unit, figure: Figure) -> None:
    axes = figure.subplots()
    lines = np.cumsum([0.0, *(bay.width for bay in frame.bays)]) / length.size
    members: list[tuple[Segment, int]] = []
    braces: list[Segment] = []
    rigid: list[Segment] = []
    pins = [(lines[number - 1], 0.0) for number in frame.pinned_bases]
    foot = 0.0
    for story in ground_up(frame.stories):
        top = foot + story.height / length.size
        members += [(((x, foot), (x, top)), n) for x, n in zip(lines, story.columns, strict=True)]
        for left, right, number, bay in zip(
            lines, lines[1:], story.beams, frame.bays, strict=False
        ):
            members.append((((left, top), (right, top)), number))
            if number:
                rigid.append(((left, top), (left + bay.rigid_left / length.size, top)))
                rigid.append(((right - bay.rigid_right / length.size, top), (right, top)))
        for brace in story.braces:
            left, right = lines[brace.bay - 1], lines[brace.bay]
            if brace.pattern != BracePattern.RISING_LEFT:
                braces.append(((left, foot), (right, top)))
            if brace.pattern != BracePattern.RISING_RIGHT:
                braces.append(((right, foot), (left, top)))
        for pin in story.pins:
            left, right = lines[pin.bay - 1], lines[pin.bay]
            inset = _PIN_INSET * (right - left)
            pins += [(left + inset, top)] if pin.left else []
            pins += [(right - inset, top)] if pin.right else []
        foot = top
    members = [member for member in members if member[1]]
    axes.add_collection(LineCollection([segment for segment, _ in members], colors="C0"))
    axes.add_collection(LineCollection(braces, colors="C1"))
    axes.add_collection(LineCollection(rigid, colors="black", linewidths=3))
    if len(frame.stories) <= _MOST_LABELLED_STORIES and len(frame.bays) <= _MOST_LABELLED_BAYS:
        _label(axes, members)
    axes.axhline(0, color="grey")
    if pins:
        axes.plot(*zip(*pins, strict=True), "o", color="black", markerfacecolor="white", ms=5)
    axes.autoscale()
    axes.set(
        xlabel=f"Distance ({length.symbol}); rigid beam ends in black"
        + (", pins open" if pins else "")
    )
    axes.set(ylabel=f"Height ({length.symbol})")
    axes.grid(False)


def _label(axes: Axes, members: list[tuple[Segment, int]]) -> None:
    plate = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
    for segment, number in members:
        x, y = np.mean(segment, axis=0)
        axes.text(x, y, str(number), ha="center", va="center", fontsize=7, bbox=plate)
