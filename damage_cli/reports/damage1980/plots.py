"""The plots of a DAMAGE job: its results, and elevations of the structure as it was read."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from damage_cli.render.plot import Plot
from solver.damage1980.damageability import one_sigma_bounds
from solver.damage1980.earthquake import PRINTED_PERIODS
from solver.damage1980.model import DamageJob
from solver.damage1980.modes import Structure
from solver.damage1980.results import DamageResult, EarthquakeResult, HazardResult, WindResult
from solver.damage1980.structure import BracePattern, DetailedModel, Frame, Story, alike_frames
from solver.damage1980.units import Unit, building_units
from solver.story_order import ground_up
from solver.units import INCHES_PER_FOOT

_DRAWN_MODES = 3
_MOST_MARKED_STORIES = 30  # more markers run together
_QUALITY_COLOURS = {"good": "C0", "average": "C1", "poor": "C3"}
_WALLS = {
    "wall1": "Wall 1, front",
    "wall2": "Wall 2, back",
    "wall3": "Wall 3, side",
    "wall4": "Wall 4, side",
    "corners": "Corners",
}
_WALL_COLOURS = ("C2", "C4", "C5", "C9", "black")
_MOST_FRAMES = 12
# A pin is drawn this share of the bay from the column, to show that it belongs to the beam.
_PIN_INSET = 0.08
_MOST_LABELLED_STORIES, _MOST_LABELLED_BAYS = 25, 12

Segment = tuple[tuple[float, float], tuple[float, float]]


def plots(result: DamageResult) -> Iterator[Plot]:
    for name, hazard in result.hazards.items():
        caption = f"{name.capitalize()}: drift and damage by story, to one sigma"
        yield Plot(caption, partial(_draw_by_story, result, hazard))
        caption = f"{name.capitalize()}: the building on its 1980 damage curve"
        drift = building_units(result.job.units).drift
        yield Plot(caption, partial(_draw_damage_curve, hazard, drift))
        caption = f"{name.capitalize()}: nonstructural damage by story and quality"
        yield Plot(caption, partial(_draw_nonstructural, result, hazard))
    if result.earthquake:
        caption = "Spectrum, and the modes on it in the last pass"
        yield Plot(caption, partial(_draw_spectrum, result))
    yield Plot("Mode shapes", partial(_draw_modes, result.structure, _drawn_length(result.job)))
    if isinstance(result.job.structure, DetailedModel):
        yield from elevations(result.job)


def _draw_by_story(result: DamageResult, hazard: HazardResult, figure: Figure) -> None:
    drift, damage = figure.subplots(1, 2, sharey=True)
    stories = np.arange(len(hazard.drift), 0, -1)
    drift.barh(stories, hazard.drift, color="C0")
    to_yield = result.job.construction.capacity.drift_to_yield
    drift.axvline(to_yield, color="C3", linestyle="--", label="Yield")
    drift.set(xlabel=f"Drift ({building_units(result.job.units).drift.symbol})")
    drift.xaxis.set_major_locator(MaxNLocator(3))
    _story_axis(drift, len(stories))
    low, high = np.array([one_sigma_bounds(median) for median in hazard.story_damage]).T
    spread = [hazard.story_damage - low, high - hazard.story_damage]
    if len(stories) <= _MOST_MARKED_STORIES:
        damage.errorbar(hazard.story_damage, stories, xerr=spread, fmt="o", label="Story")
    else:
        damage.plot(hazard.story_damage, stories, label="Story")
        damage.fill_betweenx(stories, low, high, alpha=0.15)
    damage.axvline(hazard.total_damage, color="C1", label="Whole building")
    damage.set(xlabel="Repair cost (%)", xlim=(0, None))
    figure.legend(loc="outside upper center", ncols=3, frameon=False)


def _draw_nonstructural(result: DamageResult, hazard: HazardResult, figure: Figure) -> None:
    left, right = figure.subplots(1, 2, sharey=True)
    stories = np.arange(len(hazard.drift), 0, -1)
    own = result.job.construction.nonstructural_quality.name.lower()
    is_marked = len(stories) <= _MOST_MARKED_STORIES
    if isinstance(hazard, WindResult):
        panels = [(left, "Ceilings and partitions", hazard.partition_damage)]
        for (name, label), colour in zip(_WALLS.items(), _WALL_COLOURS, strict=True):
            damage = getattr(hazard.glass_damage, name)
            line = "x:" if is_marked else ":"
            right.plot(damage, stories, line, color=colour, label=label, clip_on=False)
        right.set_title("Glass, by wall", fontsize="medium")
    else:
        assert isinstance(hazard, EarthquakeResult)
        panels = [
            (left, "Sensitive to floor motion", hazard.floor_motion_damage),
            (right, "Glass", hazard.glass_damage),
        ]
    for axes, title, by_quality in panels:
        axes.set_title(title, fontsize="medium")
        for quality, colour in _QUALITY_COLOURS.items():
            label = (f"{quality} (this building)" if quality == own else quality).capitalize()
            style = {"linewidth": 2.5 if quality == own else 1, "color": colour, "clip_on": False}
            damage = getattr(by_quality, quality)
            line = ".-" if is_marked else "-"
            axes.plot(damage, stories, line, label=label if axes is left else None, **style)
    for axes in (left, right):
        axes.set(xlabel="Components damaged (%)", xlim=(0, max(1.0, axes.get_xlim()[1])))
    _story_axis(left, len(stories))
    figure.legend(loc="outside upper center", ncols=3, frameon=False)


def _draw_damage_curve(hazard: HazardResult, unit: Unit, figure: Figure) -> None:
    axes, curve = figure.subplots(), hazard.curve
    reach = max(1.6 * curve.critical_drift, 1.2 * hazard.average_drift)
    drifts = np.linspace(0, reach, 201)[1:]
    medians = curve.damage(drifts)
    low, high = np.array([one_sigma_bounds(median) for median in medians]).T
    axes.plot(drifts, medians, label="Median")
    axes.fill_between(drifts, low, high, alpha=0.15, label="One sigma")
    point = hazard.average_drift, hazard.total_damage
    axes.plot(*point, "o", color="C3", label="This building", clip_on=False)
    axes.set(xlabel=f"Average drift ({unit.symbol})", ylabel="Repair cost (%)")
    axes.set(xlim=(0, reach), ylim=(0, 102))
    figure.legend(loc="outside upper center", ncols=3, frameon=False)


def _story_axis(axes: Axes, stories: int) -> None:
    axes.set(ylabel="Story", ylim=(0.4, stories + 0.6))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def _draw_spectrum(result: DamageResult, figure: Figure) -> None:
    assert result.earthquake
    axes, last = figure.subplots(), result.earthquake.iterations[-1]
    label = "Ground, not amplified" if result.earthquake.site else "Response at 5 % damping"
    unit = building_units(result.job.units).velocity
    axes.plot(PRINTED_PERIODS, unit.from_solver(result.earthquake.spectrum), label=label)
    at_modes = unit.from_solver(last.spectral_velocity)
    axes.plot(last.periods, at_modes, "o", label=f"Modes at {last.damping:.1f} %")
    axes.set(xlabel="Period (s)", ylabel=f"Pseudo-velocity ({unit.symbol})")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.legend()


def _draw_modes(structure: Structure, length: Unit, figure: Figure) -> None:
    axes = figure.subplots()
    levels = np.append(structure.levels, 0) / length.size
    for mode, period in enumerate(structure.periods[:_DRAWN_MODES]):
        shape = np.append(structure.shapes[:, mode], 0)
        axes.plot(shape, levels, marker=".", label=f"Mode {mode + 1}: {period:.3f} s")
    axes.set(xlabel="Sway, largest 1", ylabel=f"Height ({length.symbol})", xlim=(-1.1, 1.1))
    figure.legend(loc="outside upper center", ncols=_DRAWN_MODES, frameon=False)


def elevations(job: DamageJob) -> Iterator[Plot]:
    """Draw each distinct frame, or the floors if the model has no frames. No solution is needed."""
    if not isinstance(job.structure, DetailedModel):
        caption = "The floors and stories as read"
        yield Plot(caption, partial(_draw_floors, job, job.structure.stories))
        return
    for frame, numbers in alike_frames(job.structure)[:_MOST_FRAMES]:
        name = "Frames" if len(numbers) > 1 else "Frame"
        copies = f", {frame.copies} copies" if frame.copies > 1 else ""
        caption = f"{name} {', '.join(map(str, numbers))} as read{copies}, with type numbers"
        yield Plot(caption, partial(_draw_frame, frame, _drawn_length(job)))


def _drawn_length(job: DamageJob) -> Unit:
    """A building in the units of 1980 is drawn in feet."""
    return building_units(job.units).length if job.units else Unit("ft", INCHES_PER_FOOT)


def _draw_floors(job: DamageJob, stories: Sequence[Story], figure: Figure) -> None:
    units, length, axes = building_units(job.units), _drawn_length(job), figure.subplots()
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


def _draw_frame(frame: Frame, length: Unit, figure: Figure) -> None:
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
            if pin.left:
                pins.append((left + inset, top))
            if pin.right:
                pins.append((right - inset, top))
        foot = top
    members = [member for member in members if member[1]]
    axes.add_collection(LineCollection([segment for segment, _ in members], colors="C0"))
    axes.add_collection(LineCollection(braces, colors="C1"))
    axes.add_collection(LineCollection(rigid, colors="black", linewidths=3))
    if len(frame.stories) <= _MOST_LABELLED_STORIES and len(frame.bays) <= _MOST_LABELLED_BAYS:
        _label_members(axes, members)
    axes.axhline(0, color="grey")
    if pins:
        axes.plot(*zip(*pins, strict=True), "o", color="black", markerfacecolor="white", ms=5)
    axes.autoscale()
    key = "rigid beam ends in black, pins open" if pins else "rigid beam ends in black"
    axes.set(xlabel=f"Distance ({length.symbol}); {key}", ylabel=f"Height ({length.symbol})")
    axes.grid(False)


def _label_members(axes: Axes, members: list[tuple[Segment, int]]) -> None:
    background = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
    for segment, number in members:
        x, y = np.mean(segment, axis=0)
        axes.text(x, y, str(number), ha="center", va="center", fontsize=7, bbox=background)
