"""Repair cost from the peak drifts of time histories, by the curves of DAMAGE (1980)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.damage1980.construction import Quality, System, tabulated_capacity
from solver.damage1980.damageability import critical_ductility, structural_damage
from solver.errors import ModelError
from solver.frame.stories import StoryLines
from solver.story_order import top_down


@dataclass(frozen=True)
class RepairRequest:
    system: System
    quality: Quality
    magnitude: float
    stories: tuple[StoryLines, ...] = ()  # from the top; left out, those of the frame's shape


@dataclass(frozen=True, eq=False)
class RepairCost:
    """Medians, in percent of replacement cost."""

    critical_ductility: float
    levels: tuple[tuple[float, float], ...]  # the bottom and top of each story
    drifts: Floats  # by motion, and by story from the top
    stories: Floats  # likewise
    totals: Floats  # by motion; with no story lost, at the plain mean of its story drifts

    @property
    def total(self) -> float:
        return float(self.totals.mean())

    @property
    def worst_story(self) -> float:
        """The largest of the stories' mean costs."""
        return float(self.stories.mean(axis=0).max())


def repair_cost(
    request: RepairRequest,
    drifts: Floats,
    lost: np.ndarray,
    period: float,
    found: Sequence[StoryLines],
) -> RepairCost:
    """`period` is the elastic one, and `found` the stories of the frame's shape, from the base.

    Each motion goes through the curve by itself, because the curve is not straight. `lost` marks,
    by motion and story, what must be rebuilt whatever its drift. Such a story costs all of its
    value, and the total is at least the share of the stories that are lost.
    """
    stories = request.stories or top_down(tuple(found))
    if not stories:
        raise ModelError("the frame's shape shows no story, so *REPAIR needs a card for each")
    capacity = tabulated_capacity(request.system, request.quality)
    critical = critical_ductility(capacity, period, request.magnitude)
    return RepairCost(
        critical,
        tuple((story.bottom, story.top) for story in stories),
        drifts,
        np.where(lost, 100.0, structural_damage(drifts, capacity, critical)),
        np.maximum(
            structural_damage(drifts.mean(axis=1), capacity, critical), 100 * lost.mean(axis=1)
        ),
    )
