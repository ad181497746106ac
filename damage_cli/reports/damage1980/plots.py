"""Plots of a DAMAGE job."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from damage_cli.render.plot import Plot
from damage_cli.reports.damage1980.elevation import drawn_length, elevations
from solver.damage1980.damageability import one_sigma_bounds
from solver.damage1980.earthquake import PRINTED_PERIODS
from solver.damage1980.modes import Structure
from solver.damage1980.results import DamageResult, EarthquakeResult, HazardResult, WindResult
from solver.damage1980.structure import DetailedModel
from solver.damage1980.units import Unit, building_units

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


def plots(result: DamageResult) -> Iterator[Plot]:
    for name, hazard in result.hazards.items():
        caption = f"{name.capitalize()}: drift and damage by story, to one sigma"
        yield Plot(caption, partial(_by_story, result, hazard))
        caption = f"{name.capitalize()}: the building on its 1980 damage curve"
        drift = building_units(result.job.units).drift
        yield Plot(caption, partial(_damage_curve, hazard, drift))
        caption = f"{name.capitalize()}: nonstructural damage by story and quality"
        yield Plot(caption, partial(_nonstructural, result, hazard))
    if result.earthquake:
        yield Plot("Spectrum, and the modes on it in the last pass", partial(_spectrum, result))
    yield Plot("Mode shapes", partial(_modes, result.structure, drawn_length(result.job)))
    if isinstance(result.job.structure, DetailedModel):
        yield from elevations(result.job)


def _by_story(result: DamageResult, hazard: HazardResult, figure: Figure) -> None:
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


def _nonstructural(result: DamageResult, hazard: HazardResult, figure: Figure) -> None:
    left, right = figure.subplots(1, 2, sharey=True)
    stories = np.arange(len(hazard.drift), 0, -1)
    own = result.job.construction.nonstructural_quality.name.lower()
    is_marked = len(stories) <= _MOST_MARKED_STORIES
    if isinstance(hazard, WindResult):
        panels = [(left, "Ceilings and partitions", hazard.partition_damage)]
        for (name, label), colour in zip(_WALLS.items(), _WALL_COLOURS, strict=True):
            damage = getattr(hazard.glass_damage, name)
            right.plot(
                damage,
                stories,
                "x:" if is_marked else ":",
                color=colour,
                label=label,
                clip_on=False,
            )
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


def _damage_curve(hazard: HazardResult, unit: Unit, figure: Figure) -> None:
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


def _spectrum(result: DamageResult, figure: Figure) -> None:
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


def _modes(structure: Structure, length: Unit, figure: Figure) -> None:
    axes = figure.subplots()
    levels = np.append(structure.levels, 0) / length.size
    for mode, period in enumerate(structure.periods[:_DRAWN_MODES]):
        shape = np.append(structure.shapes[:, mode], 0)
        axes.plot(shape, levels, marker=".", label=f"Mode {mode + 1}: {period:.3f} s")
    axes.set(xlabel="Sway, largest 1", ylabel=f"Height ({length.symbol})", xlim=(-1.1, 1.1))
    figure.legend(loc="outside upper center", ncols=_DRAWN_MODES, frameon=False)
