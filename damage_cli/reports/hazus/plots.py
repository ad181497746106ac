"""The plots of a Hazus loss."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from damage_cli.render.plot import Plot
from damage_cli.reports.hazus.tables import PART_LABELS, STATES
from solver.hazus.by_spectrum import SpectrumLoss
from solver.hazus.by_story import StoryLoss
from solver.hazus.curves import duration_of, reduced_spectrum, secant_period
from solver.hazus.job import GroundLoss

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def loss_plot(loss: StoryLoss | SpectrumLoss | GroundLoss) -> Plot:
    if isinstance(loss, StoryLoss):
        return Plot("Expected loss of each story, by Hazus", partial(_draw_stories, loss))
    if isinstance(loss, SpectrumLoss):
        return Plot("Hazus's capacity curve and the demand on it", partial(_draw_capacity, loss))
    return Plot("Expected loss against peak ground acceleration", partial(_draw_curve, loss))


def state_plot(loss: SpectrumLoss | GroundLoss) -> Plot:
    return Plot("Chance of each damage state", partial(_draw_states, loss), (6, 3))


def _draw_stories(loss: StoryLoss, figure: "Figure") -> None:
    axes, count = figure.subplots(), len(loss.stories)
    stories, so_far = np.arange(count, 0, -1), np.zeros(count)
    for part, label in PART_LABELS.items():
        widths = np.array([getattr(story, part) for story in loss.stories])
        axes.barh(stories, widths, left=so_far, label=label)
        so_far = so_far + widths
    axes.axvline(loss.total, color="0.2", linestyle=":", label="the building")
    axes.set(xlabel="Expected loss (% of the story's cost)", ylabel="Story")
    axes.set_ylim(0.4, count + 0.6)
    axes.locator_params(axis="y", integer=True, min_n_ticks=1)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)


def _draw_capacity(loss: SpectrumLoss, figure: "Figure") -> None:
    axes, building_class = figure.subplots(), loss.building_class
    reach = 2 * max(loss.displacement, building_class.yield_point[0])
    d = np.linspace(0, reach, 301)[1:]
    a = building_class.capacity(d)
    duration = duration_of(np.array([loss.magnitude], dtype=float))
    kappa = building_class.kappas[int(duration[0])]
    short, long = reduced_spectrum(secant_period(d, a), building_class.damping(d, kappa))
    demand = np.minimum(loss.sa03_g * short, loss.sa10_g * long)
    axes.plot(d, a, label=f"capacity of {building_class.id}")
    axes.plot(d, demand, label="demand, at that displacement's period and damping")
    axes.plot(loss.displacement, loss.acceleration, "ko", label="performance point")
    axes.set(xlabel="Spectral displacement (in)", ylabel="Spectral acceleration (g)")
    axes.set(xlim=(0, reach), ylim=(0, None))
    axes.legend()


def _draw_curve(loss: GroundLoss, figure: "Figure") -> None:
    axes = figure.subplots()
    pgas = np.linspace(0, max(1.0, 1.25 * loss.pga_g), 101)
    axes.plot(pgas, loss.curve.expected_loss(pgas), label=loss.curve.fragility.id)
    axes.plot(loss.pga_g, loss.total, "o", label="this job", clip_on=False)
    axes.set(xlabel="Peak ground acceleration (g)", ylabel="Expected loss (% of replacement cost)")
    axes.set(xlim=(0, pgas[-1]), ylim=(0, 100))
    axes.legend()


def _draw_states(loss: SpectrumLoss | GroundLoss, figure: "Figure") -> None:
    axes = figure.subplots()
    colours = ("#4575b4", "#91bfdb", "#fee090", "#fc8d59", "#d73027")
    axes.bar_label(axes.bar(STATES, 100 * np.array(loss.chances), color=colours), fmt="%.1f")
    axes.set(ylabel="Chance (%)")
    axes.margins(y=0.12)
