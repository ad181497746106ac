"""Hazus by story: the expected loss from each story's drift and floor acceleration."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean

from solver.errors import ModelError
from solver.hazus.model import Asset, LossCurve, LossModel, LossTables, NotInTablesError
from solver.remarks import Remark

STORY_DISPERSION = 0.4  # assumed


@dataclass(frozen=True)
class PartLosses:
    """Means, in percent of replacement cost."""

    structural: float
    drift_sensitive: float
    acceleration_sensitive: float

    @property
    def total(self) -> float:
        return self.structural + self.drift_sensitive + self.acceleration_sensitive


@dataclass(frozen=True)
class StoryLoss(PartLosses):
    """The building's loss is the plain mean of its stories'. Lists run from the top."""

    model: LossModel
    drifts: tuple[float, ...]
    accelerations: tuple[float, ...]  # g, of the floor above each story
    stories: tuple[PartLosses, ...]  # each in percent of the story's own cost

    @property
    def repair_cost(self) -> float | None:
        return self.model.asset.repair_cost(self.total)

    @property
    def worst_story(self) -> int:
        """Counted from 1 at the ground. Of equals, as after a collapse, that which drifts most."""
        pairs = zip(self.stories, self.drifts, strict=True)
        ranks = [(story.total, drift) for story, drift in pairs][::-1]
        return ranks.index(max(ranks)) + 1

    @property
    def worst_story_loss(self) -> float:
        return max(story.total for story in self.stories)

    def remarks(self) -> Iterator[Remark]:
        yield Remark(
            "hazus-by-story",
            "note",
            f"The Hazus loss is a mean for the class of building, {self.model.asset.type}, and "
            "leaves out contents and downtime. It averages the stories, which hides a soft one: "
            "see the worst story too.",
        )


def story_curves(
    tables: LossTables, asset: Asset, dispersion: float = STORY_DISPERSION
) -> tuple[LossCurve, LossCurve, LossCurve]:
    """The structural, the drift-sensitive and the acceleration-sensitive curve."""
    return _story_curves(tables, (asset.type, asset.code, asset.occupancy), dispersion)


@lru_cache(maxsize=4096)  # an inventory has many buildings of few classes
def _story_curves(
    tables: LossTables, of_class: tuple[str, str, str], dispersion: float
) -> tuple[LossCurve, LossCurve, LossCurve]:
    asset = Asset(*of_class)
    structural = tables.by_height_class("STR", asset).get("")
    if structural is None:
        raise NotInTablesError("type", "a story has no height class; expected STR.type.code rows")
    drift_sensitive = tables.fragility("NSD", "type")
    acceleration_sensitive = tables.fragility(f"NSA.{asset.code}", "code")
    return (
        LossCurve(structural, tables.costs_of("STR", asset), dispersion),
        LossCurve(drift_sensitive, tables.costs_of("NSD", asset), dispersion),
        LossCurve(acceleration_sensitive, tables.costs_of("NSA", asset), dispersion),
    )


def loss_by_story(
    model: LossModel, drifts: Iterable[float], accelerations: Iterable[float]
) -> StoryLoss:
    """Peak drift ratios, and peak absolute accelerations in g of the floor above each story."""
    drifts, accelerations = _peaks(drifts), _peaks(accelerations)
    if not drifts or len(drifts) != len(accelerations):
        raise ModelError("a loss by story needs a drift and a floor acceleration for each story")
    stories = tuple(
        PartLosses(
            model.structural.expected_loss(drift),
            model.drift_sensitive.expected_loss(drift),
            model.acceleration_sensitive.expected_loss(acceleration),
        )
        for drift, acceleration in zip(drifts, accelerations, strict=True)
    )
    return StoryLoss(*_mean_parts(stories), model, drifts, accelerations, stories)


def collapse_loss(
    model: LossModel, drifts: Iterable[float], accelerations: Iterable[float]
) -> StoryLoss:
    """Complete damage to every part of every story. The demands are only recorded."""
    drifts, accelerations = _peaks(drifts), _peaks(accelerations)
    parts = [curve.costs[-1] for curve in model.curves]
    stories = (PartLosses(*parts),) * len(drifts)
    return StoryLoss(*_mean_parts(stories), model, drifts, accelerations, stories)


def mean_loss(losses: Sequence[StoryLoss]) -> StoryLoss:
    """Over several motions. It is the mean of the losses, not the loss at the mean demands."""
    by_story = zip(*(loss.stories for loss in losses), strict=True)
    return StoryLoss(
        *_mean_parts(losses),
        losses[0].model,
        tuple(map(fmean, zip(*(loss.drifts for loss in losses), strict=True))),
        tuple(map(fmean, zip(*(loss.accelerations for loss in losses), strict=True))),
        tuple(PartLosses(*_mean_parts(story)) for story in by_story),
    )


def _mean_parts(losses: Sequence[PartLosses]) -> tuple[float, float, float]:
    return (
        fmean([each.structural for each in losses]),
        fmean([each.drift_sensitive for each in losses]),
        fmean([each.acceleration_sensitive for each in losses]),
    )


def _peaks(values: Iterable[float]) -> tuple[float, ...]:
    peaks = tuple(map(math.fabs, values))
    if not all(map(math.isfinite, peaks)):
        raise ModelError("a drift or a floor acceleration is not finite, so it has no loss")
    return peaks


TWO_LOSS_FIGURES = Remark(
    "two-loss-figures",
    "note",
    "The 1980 figure and the Hazus loss differ because they are different measures. The "
    "first is a median, fitted to damaged buildings of one earthquake. It follows drift "
    "and magnitude, and soon saturates. The second is a mean over damage states set by "
    "engineering judgement. It follows drift and floor acceleration, and prices the "
    "structure and the nonstructural parts apart. Do not add or average them.",
)
