"""What the Hazus methods add to a report: the building's class, its curves and its loss."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline
from damage_cli.render.tables import Column, Table
from solver.hazus.by_ground import GroundLossJob
from solver.hazus.by_story import PartLosses, StoryLoss
from solver.hazus.model import Asset, LossCurve, LossModel

if TYPE_CHECKING:
    from matplotlib.figure import Figure


BY_STORY, BY_GROUND_ACCELERATION = "hazus-story", "hazus-pga"
"""Values of the headline `loss_method`. Losses of different methods are never ranked together."""


def method_headlines(method: str, asset: Asset, percent: float | None) -> list[Headline]:
    cost = None if percent is None else asset.repair_cost(percent)
    return [
        Headline("expected_loss", "Expected loss (Hazus)", percent, "%"),
        Headline("expected_repair_cost", "Expected repair cost", cost),
        Headline("loss_method", "Loss method", method),
    ]


def range_headline(in_range: bool) -> Headline:
    return Headline("in_range", "Within the method's range", "yes" if in_range else "no")


def class_keys(model: LossModel | GroundLossJob, curves: Sequence[LossCurve]) -> dict[str, Any]:
    return asdict(model.asset) | {
        "dispersion": curves[0].demand_dispersion,
        "fragility_table": model.fragility_file,
        "cost_table": model.cost_file,
        "curves": [asdict(curve.fragility) | {"costs": curve.costs} for curve in curves],
    }


_PARTS = {
    "structural": "structural",
    "drift_sensitive": "nonstructural, by drift",
    "acceleration_sensitive": "nonstructural, by acceleration",
}


def part_keys(loss: PartLosses) -> dict[str, float]:
    return {part: getattr(loss, part) for part in (*_PARTS, "total")}


def part_columns(losses: Sequence[PartLosses]) -> list[Column]:
    return [
        Column(part.replace("_", " ").upper(), [getattr(each, part) for each in losses], "PCT")
        for part in (*_PARTS, "total")
    ]


def loss_keys(loss: StoryLoss) -> dict[str, Any]:
    return figure_keys(loss) | class_keys(loss.model, loss.model.curves)


def figure_keys(loss: StoryLoss) -> dict[str, Any]:
    """In percent. Lists run from the top."""
    stories = zip(loss.drifts, loss.accelerations, loss.stories, strict=True)
    return {
        **part_keys(loss),
        "repair_cost": loss.repair_cost,
        "worst_story": loss.worst_story,
        "stories": [
            {"drift": drift, "acceleration": acceleration, **part_keys(parts)}
            for drift, acceleration, parts in stories
        ],
    }


def loss_headlines(loss: StoryLoss) -> list[Headline]:
    return [
        *method_headlines(BY_STORY, loss.model.asset, loss.total),
        Headline(
            "worst_story_loss", "Expected loss of the worst story", loss.worst_story_loss, "%"
        ),
    ]


def loss_table(loss: StoryLoss, suffix: str = "") -> Table:
    return Table(
        f"HAZUS LOSS BY STORY{suffix}",
        [
            Column("STORY", range(len(loss.stories), 0, -1)),
            Column("PEAK DRIFT", [100 * drift for drift in loss.drifts], "PCT"),
            Column("FLOOR ACCELERATION", loss.accelerations, "G"),
            *part_columns(loss.stories),
        ],
    )


def loss_plot(loss: StoryLoss, caption: str = "Expected loss of each story, by Hazus") -> Plot:
    return Plot(caption, partial(_draw_stories, loss))


def _draw_stories(loss: StoryLoss, figure: "Figure") -> None:
    axes, count = figure.subplots(), len(loss.stories)
    stories, so_far = np.arange(count, 0, -1), np.zeros(count)
    for part, label in _PARTS.items():
        widths = np.array([getattr(story, part) for story in loss.stories])
        axes.barh(stories, widths, left=so_far, label=label)
        so_far = so_far + widths
    axes.axvline(loss.total, color="0.2", linestyle=":", label="the building")
    axes.set(xlabel="Expected loss (% of the story's cost)", ylabel="Story")
    axes.set_ylim(0.4, count + 0.6)
    axes.locator_params(axis="y", integer=True, min_n_ticks=1)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
