"""What both Hazus methods report alike: the building's class, its curves and the headlines."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from damage_cli.kinds import Headline
from solver.loss.by_ground import GroundLossJob
from solver.loss.by_story import StoryLossModel
from solver.loss.curves import LossCurve
from solver.loss.model import Asset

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


def class_keys(
    model: StoryLossModel | GroundLossJob, curves: Sequence[LossCurve]
) -> dict[str, Any]:
    return asdict(model.asset) | {
        "dispersion": curves[0].demand_dispersion,
        "fragility_table": model.fragility_file,
        "cost_table": model.cost_file,
        "curves": [asdict(curve.fragility) | {"costs": curve.costs} for curve in curves],
    }
