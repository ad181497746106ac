"""What a Hazus loss adds to a report: its headlines, its JSON keys and its table."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from damage_cli.render.report import Headline
from damage_cli.render.tables import Column, Table
from solver.hazus.by_spectrum import SpectrumLoss
from solver.hazus.by_story import PartLosses, StoryLoss
from solver.hazus.curves import DAMAGE_STATES, LossCurve
from solver.hazus.job import GroundLoss
from solver.hazus.labels import CODE_LEVELS, height_in
from solver.hazus.model import Asset, LossModel

BY_SPECTRUM, BY_STORY, BY_GROUND_ACCELERATION = "hazus-spectrum", "hazus-story", "hazus-pga"
"""Values of the headline `loss_method`. Losses of different methods are never ranked together."""

STATES = ("none", *DAMAGE_STATES)
CHANCE_KEYS = ("no_damage", *(f"{state}_damage" for state in DAMAGE_STATES))
PART_LABELS = {
    "structural": "structural",
    "drift_sensitive": "nonstructural, by drift",
    "acceleration_sensitive": "nonstructural, by acceleration",
}


def method_headlines(method: str, asset: Asset, percent: float | None) -> list[Headline]:
    cost = None if percent is None else asset.repair_cost(percent)
    return [
        Headline("expected_loss", "Expected loss (Hazus)", percent, "%"),
        Headline("expected_repair_cost", "Expected repair cost", cost),
        Headline("loss_method", "Loss method", method),
    ]


def range_headline(in_range: bool) -> Headline:
    return Headline("in_range", "Within the method's range", "yes" if in_range else "no")


def class_headlines(loss: SpectrumLoss | GroundLoss) -> list[Headline]:
    """Keep these in step with `price_city`, which gives the same figures in arrays."""
    asset, method = loss.model.asset, BY_GROUND_ACCELERATION
    details: dict[str, Any] = {"building_type": asset.type, "code_level": asset.code}
    if isinstance(loss, SpectrumLoss):
        method = BY_SPECTRUM
        details["hazus_class"] = loss.building_class.id
        details |= {"sa03_g": loss.sa03_g, "sa10_g": loss.sa10_g}
    *lighter, extensive, complete = (100 * chance for chance in loss.chances)
    details |= zip(CHANCE_KEYS, (*lighter, extensive), strict=False)
    return [
        *method_headlines(method, asset, loss.total),
        *(Headline(key, key, value, is_detail=True) for key, value in details.items()),
        *_heavy_damage_headlines(complete, extensive + complete),
    ]


def story_headlines(loss: StoryLoss) -> list[Headline]:
    worst = loss.worst_story_loss
    return [
        *method_headlines(BY_STORY, loss.model.asset, loss.total),
        Headline("worst_story_loss", "Expected loss of the worst story", worst, "%"),
        *_heavy_damage_headlines(100 * loss.complete, 100 * loss.extensive_or_complete),
    ]


def loss_headlines(loss: StoryLoss | SpectrumLoss) -> list[Headline]:
    """These are for a DAMAGE job, which already uses the key `in_range` for the 1980 curves."""
    if isinstance(loss, StoryLoss):
        lines, in_range = story_headlines(loss), True
    else:
        lines, in_range = class_headlines(loss), loss.in_range
    return [*lines, range_headline(in_range)._replace(key="hazus_in_range", is_detail=True)]


def _heavy_damage_headlines(complete: float, either: float) -> list[Headline]:
    return [
        Headline("complete_damage", "Chance of complete damage", complete, "%"),
        Headline("extensive_or_complete", "Chance of extensive or complete damage", either, "%"),
    ]


def asset_inputs(asset: Asset) -> dict[str, str]:
    code = CODE_LEVELS.get(asset.code, f"code level {asset.code}")
    inputs = {"Hazus class": f"type {asset.type}, {code}, occupancy {asset.occupancy}"}
    if asset.replacement_cost is not None:
        inputs["Replacement cost"] = f"{asset.replacement_cost:,.10g}"
    return inputs


def loss_keys(loss: StoryLoss | SpectrumLoss | GroundLoss) -> dict[str, Any]:
    figures = story_keys(loss) if isinstance(loss, StoryLoss) else _class_keys(loss)
    return figures | model_keys(loss.model, loss.curves)


def model_keys(model: LossModel, curves: Sequence[LossCurve]) -> dict[str, Any]:
    card = {name: value for name, value in vars(model.asset).items() if name != "stated_height"}
    return card | {
        "dispersion": curves[0].demand_dispersion,
        "fragility_table": model.fragility_file,
        "cost_table": model.cost_file,
        "curves": [asdict(curve.fragility) | {"costs": curve.costs} for curve in curves],
    }


def story_keys(loss: StoryLoss) -> dict[str, Any]:
    """Losses and probabilities are in percent, and the stories run from the top."""
    stories = zip(loss.drifts, loss.accelerations, loss.stories, strict=True)
    return {
        **_part_keys(loss),
        "repair_cost": loss.repair_cost,
        "complete": 100 * loss.complete,
        "extensive_or_complete": 100 * loss.extensive_or_complete,
        "worst_story": loss.worst_story,
        "stories": [
            {"drift": drift, "acceleration": acceleration, **_part_keys(parts)}
            for drift, acceleration, parts in stories
        ],
    }


def _class_keys(loss: SpectrumLoss | GroundLoss) -> dict[str, Any]:
    """Losses and probabilities are in percent. A GroundLoss has no parts, so those are None."""
    chances = [100 * chance for chance in loss.chances]
    keys: dict[str, Any] = {part: getattr(loss, part, None) for part in PART_LABELS} | {
        "total": loss.total,
        "repair_cost": loss.model.asset.repair_cost(loss.total),
        "complete": chances[-1],
        "extensive_or_complete": chances[-2] + chances[-1],
        "probabilities": dict(zip(STATES, chances, strict=True)),
        "height_class": height_in(loss.curves[0].fragility.id),
        "worst_story": None,
        "stories": [],
    }
    if isinstance(loss, GroundLoss):
        return keys
    return keys | {
        "class": loss.building_class.id,
        "sa03_g": loss.sa03_g,
        "sa10_g": loss.sa10_g,
        "magnitude": loss.magnitude,
        "displacement_in": loss.displacement,
        "acceleration_g": loss.acceleration,
    }


def _part_keys(loss: PartLosses) -> dict[str, float]:
    return {part: getattr(loss, part) for part in (*PART_LABELS, "total")}


def part_columns(losses: Sequence[PartLosses]) -> list[Column]:
    return [
        Column(part.replace("_", " ").upper(), [getattr(each, part) for each in losses], "PCT")
        for part in (*PART_LABELS, "total")
    ]


def loss_table(loss: StoryLoss | SpectrumLoss | GroundLoss, suffix: str = "") -> Table:
    """Tabulate a loss by story if it has stories, and otherwise by damage state."""
    if not isinstance(loss, StoryLoss):
        return _state_table(loss)
    columns = [
        Column("STORY", range(len(loss.stories), 0, -1)),
        Column("PEAK DRIFT", [100 * drift for drift in loss.drifts], "PCT"),
        Column("FLOOR ACCELERATION", loss.accelerations, "G"),
        *part_columns(loss.stories),
    ]
    return Table(f"HAZUS LOSS BY STORY{suffix}", columns)


def _state_table(loss: SpectrumLoss | GroundLoss) -> Table:
    """The costs are those of the whole building, so the expected losses sum to the total."""
    medians, blanks = [None, *loss.curves[0].fragility.medians], [None] * len(STATES)
    is_by_spectrum = isinstance(loss, SpectrumLoss)
    shares = [chance * cost for chance, cost in zip(loss.chances, loss.state_costs, strict=True)]
    columns = [
        Column("DAMAGE STATE", [state.upper() for state in STATES]),
        Column("MEDIAN PGA", blanks if is_by_spectrum else medians, "G"),
        Column("PROBABILITY", [100 * chance for chance in loss.chances], "PCT"),
        Column("REPAIR COST", loss.state_costs, "PCT"),
        Column("EXPECTED LOSS", shares, "PCT"),
        Column("MEDIAN DISPLACEMENT", medians if is_by_spectrum else blanks, "IN"),
    ]
    return Table("damage_states", columns)
