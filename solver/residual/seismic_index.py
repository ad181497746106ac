"""The seismic index Is = E0 SD T of a story (Maeda, Nakano and Lee 2004, appendix).

The papers give E0 = phi C F for one kind of member. Members of different ductility do not peak
together, so they are combined in groups, as the Japanese Standard's second level does. The
Standard was not at hand, so the grouping is assumed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.residual.survey import IndexData, SurveyedMember, SurveyedStory

# The share of its strength that a more ductile member has reached when a brittle group fails.
_UNYIELDED_SHARE = 0.7
_UNYIELDED_FLEXURAL_SHARE = 0.5  # of a flexural column, where the group's F is under 1


@dataclass(frozen=True)
class SeismicIndex:
    story_factor: float  # phi
    strength_index: float  # C
    basic: float  # E0, before damage
    before: float  # Is
    after: float


def seismic_index(story: SurveyedStory, data: IndexData, residual_percent: float) -> SeismicIndex:
    """Every member of the story has a strength. Damage scales the index by the precise R."""
    story_factor = (data.stories + 1) / (data.stories + story.number)
    strength_index = sum((each.strength or 0) / data.weight for each in story.members)
    basic = story_factor * _grouped_capacity(story.members) / data.weight
    before = basic * data.irregularity * data.age
    return SeismicIndex(
        story_factor, strength_index, basic, before, before * residual_percent / 100
    )


def _grouped_capacity(members: Sequence[SurveyedMember]) -> float:
    """The root of the sum of (strength x F) squared over at most three groups, for the grouping
    that gives most. A group is a run of the members sorted by F, and takes its lowest F."""
    ductility, level = np.unique([each.ductility_index for each in members], return_inverse=True)
    strengths = np.array([each.strength for each in members], dtype=float)
    is_flexural = np.array([each.category == "F" for each in members])
    strength = np.bincount(level, strengths)
    flexural = np.bincount(level, strengths * is_flexural)

    def groups_from(first: int) -> Floats:
        """Strength times F of each group that starts at this F, by the F at which it ends."""
        reached = strength[first:].astype(float)
        if ductility[first] <= 1:
            reached[1:] *= _UNYIELDED_SHARE
        if ductility[first] < 1:
            reached[1:] -= (_UNYIELDED_SHARE - _UNYIELDED_FLEXURAL_SHARE) * flexural[first + 1 :]
        return np.asarray(ductility[first] * reached.cumsum())

    count = len(ductility)
    lowest = groups_from(0) ** 2
    highest = np.array([*(groups_from(first)[-1] ** 2 for first in range(1, count)), 0.0])
    best = lowest[-1]  # all in one group
    for middle in range(1, count):  # its last choice of an end leaves no third group
        upper = groups_from(middle) ** 2 + highest[middle:]
        best = max(best, lowest[middle - 1] + upper.max())
    return math.sqrt(best)
