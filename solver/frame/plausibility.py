"""Warns of a first period that does not suit the frame's height: a wrong g, mass or unit."""

from collections.abc import Iterator

from solver.frame.results import FrameResponse
from solver.remarks import Remark
from solver.units import STANDARD_GRAVITY

_TOLERATED_FACTOR = 4.0  # either way from the usual period; assumed, as are the next two
_USUAL_STORY = 3.5  # m
_STORY_HEIGHTS = (0.3, 50.0)  # m


def usual_period(height: float) -> float:
    """Of a moment frame this many metres high: Eurocode 8, part 1, equation 4.6."""
    return float(0.075 * height**0.75)


def plausibility_remarks(response: FrameResponse, gravity: float | None) -> Iterator[Remark]:
    """`gravity` is g in the frame's units. Without it the height is guessed from the number of
    stories, and twice the factor is tolerated."""
    stories, periods = response.stories, response.initial.periods
    if not stories or not periods.size:
        return
    height, factor = len(stories) * _USUAL_STORY, 2 * _TOLERATED_FACTOR
    frame = f"a frame of {len(stories)} {'story' if len(stories) == 1 else 'stories'}"
    if gravity:
        height = (stories[-1].top - stories[0].bottom) * STANDARD_GRAVITY / gravity
        factor, frame = _TOLERATED_FACTOR, f"a frame {height:.3g} m high"
        if not _STORY_HEIGHTS[0] <= height / len(stories) <= _STORY_HEIGHTS[1]:
            yield Remark(
                "implausible-height",
                "warning",
                f"With a g of {gravity:g}, a story is {height / len(stories):.3g} m high. Check "
                "that g is in the units of the nodes: the period and the drifts rest on it.",
            )
    usual = usual_period(height)
    if not usual / factor <= periods[0] <= usual * factor:
        yield Remark(
            "implausible-period",
            "warning",
            f"The first period is {periods[0]:.3g} s, where about {usual:.2g} s is usual for "
            f"{frame}. Check the masses, the g that divides them, and the units.",
        )
