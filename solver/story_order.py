"""The one place where a list of stories changes its order.

Stories are numbered from 1 at the ground. DAMAGE's cards, every table by story and the studies'
results list them from the top, as the 1980 printout does. A frame finds its stories, and
`regular_frame` takes them, from the ground up.
"""

from typing import Any, Protocol, Self, TypeVar

import numpy as np

from solver.arrays import Floats


class _Sliceable(Protocol):
    def __getitem__(self, part: slice, /) -> Self | Any: ...


ByStory = TypeVar("ByStory", bound=_Sliceable)
"""A list, tuple or array with one entry a story."""


def top_down(from_the_ground: ByStory) -> ByStory:
    return from_the_ground[::-1]


def ground_up(from_the_top: ByStory) -> ByStory:
    return top_down(from_the_top)


def floor_levels(heights: Floats) -> Floats:
    """Each floor's height above the ground, from the story heights. Both run from the top."""
    return top_down(np.cumsum(ground_up(heights)))
