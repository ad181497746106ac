"""Hazus by story: the expected loss from each story's drift and floor acceleration."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Floats
from solver.errors import ModelError
from solver.hazus.curves import LossCurve
from solver.hazus.model import LossModel
from solver.remarks import Remark
from solver.story_order import ground_up

TOTAL_LOSS = 100.0  # percent

TWO_LOSS_FIGURES = Remark(
    "two-loss-figures",
    "note",
    "The 1980 figure and the Hazus loss differ because they are different measures. The "
    "first is a median, fitted to damaged buildings of one earthquake. It follows drift "
    "and magnitude, and soon saturates. The second is a mean over damage states set by "
    "engineering judgement. It follows drift and floor acceleration, and prices the "
    "structure and the nonstructural parts apart. Do not add or average them.",
)


@dataclass(frozen=True)
class PartLosses:
    """Means, in percent of replacement cost."""

    structural: float
    drift_sensitive: float
    acceleration_sensitive: float
    total: float


@dataclass(frozen=True)
class StoryLoss(PartLosses):
    """The loss of one building by story. Sequences run from the top.

    Each part is the mean over the stories. The total also includes the chance that the building is
    condemned.
    """

    model: LossModel
    drifts: tuple[float, ...]
    accelerations: tuple[float, ...]  # g, of the floor above each story
    stories: tuple[PartLosses, ...]  # each in percent of the story's own cost
    extensive_or_complete: float  # the greatest chance among the stories' structures
    complete: float  # the same, for complete damage alone

    @property
    def curves(self) -> tuple[LossCurve, ...]:
        return self.model.curves

    @property
    def repair_cost(self) -> float | None:
        return self.model.asset.repair_cost(self.total)

    @property
    def worst_story(self) -> int:
        """The story of highest loss, from 1 at the ground. A tie goes to the greater drift."""
        pairs = zip(self.stories, self.drifts, strict=True)
        from_the_ground = ground_up([(story.total, drift) for story, drift in pairs])
        return from_the_ground.index(max(from_the_ground)) + 1

    @property
    def worst_story_loss(self) -> float:
        return max(story.total for story in self.stories)

    def remarks(self) -> Iterator[Remark]:
        yield Remark(
            "hazus-by-story",
            "note",
            f"The Hazus loss is a mean for the class of building, {self.model.asset.type}, and "
            "leaves out contents and downtime. Each part is the mean of the stories. A story with "
            "complete structural damage condemns the building, so the total is above their sum.",
        )


def loss_by_story(
    model: LossModel,
    drifts: ArrayLike,
    accelerations: ArrayLike,
    failed: ArrayLike = False,
    extensive: ArrayLike = False,
) -> StoryLoss:
    """Price peak drift ratios, and peak absolute accelerations in g of the floor above each story.

    `failed` marks the stories that are a total loss whatever their demand. `extensive` marks those
    whose structure has at least extensive damage. Either may be one flag for all stories.
    """
    drifts, accelerations = np.fabs(drifts), np.fabs(accelerations)
    if not drifts.size or drifts.shape != accelerations.shape:
        raise ModelError("a loss by story needs a drift and a floor acceleration for each story")
    if not np.isfinite([drifts, accelerations]).all():
        raise ModelError("a drift or a floor acceleration is not finite, so it has no loss")
    is_lost = np.broadcast_to(failed, drifts.shape)[:, None]
    exceedances = [
        np.where(is_lost, 1.0, curve.exceedance(demand))
        for curve, demand in zip(model.curves, (drifts, drifts, accelerations), strict=True)
    ]
    exceedances[0][np.broadcast_to(extensive, drifts.shape), :-1] = 1.0
    parts = [curve.mean_cost(each) for curve, each in zip(model.curves, exceedances, strict=True)]
    by_story = np.column_stack([*parts, np.sum(parts, axis=0)])
    heavy, complete = exceedances[0].max(axis=0)[-2:]
    # Assumed: complete damage to the structure of any story condemns the building.
    total = TOTAL_LOSS * complete + (1 - complete) * by_story[:, -1].mean()
    return _story_loss(model, drifts, accelerations, by_story, np.array([total, heavy, complete]))


def mean_loss(losses: Sequence[StoryLoss]) -> StoryLoss:
    """Average the losses of several motions, which differs from the loss at the mean demands."""
    return _story_loss(
        losses[0].model,
        np.mean([loss.drifts for loss in losses], axis=0),
        np.mean([loss.accelerations for loss in losses], axis=0),
        np.mean([[[*vars(story).values()] for story in loss.stories] for loss in losses], axis=0),
        np.mean([(x.total, x.extensive_or_complete, x.complete) for x in losses], axis=0),
    )


def _story_loss(
    model: LossModel, drifts: Floats, accelerations: Floats, by_story: Floats, whole: Floats
) -> StoryLoss:
    structural, drift_sensitive, acceleration_sensitive, _ = by_story.mean(axis=0).tolist()
    total, extensive, complete = whole.tolist()
    return StoryLoss(
        structural,
        drift_sensitive,
        acceleration_sensitive,
        total,
        model,
        tuple(drifts.tolist()),
        tuple(accelerations.tolist()),
        tuple(PartLosses(*story) for story in by_story.tolist()),
        extensive,
        complete,
    )
