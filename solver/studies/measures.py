"""What every study reads from a time history."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.frame.results import Response
from solver.frame.stories import StoryLines
from solver.story_order import top_down


def softening_index(history: Response) -> float | None:
    """DiPasquale and Cakmak's index, as Chung and Jeon give it in section 5.2."""
    if history.longest_period is None or history.undamaged_period is None:
        return None
    return max(1 - history.undamaged_period / history.longest_period, 0.0)


def peak_drifts(history: Response, named: Sequence[StoryLines]) -> Floats:
    """From the top: of the named stories, or else of those of the frame's shape."""
    return history.named_story_drifts.peak if named else top_down(history.story_drifts.peak)


@dataclass(frozen=True, eq=False)
class FloorResponse:
    """By story from the top, in the deck's units. The floor is the one over the story."""

    acceleration: Floats  # the peak, absolute, in X
    velocity: Floats
    residual_drift: Floats  # its size as the run ends, over the story's height
    ground_acceleration: float
    ground_velocity: float


NO_FLOORS = FloorResponse(np.zeros(0), np.zeros(0), np.zeros(0), 0.0, 0.0)


def floor_response(history: Response, named: Sequence[StoryLines] = ()) -> FloorResponse:
    """Of a time history: of the named stories, or else of those of the frame's shape."""
    floors = history.named_floors if named else history.floors
    drifts = history.named_story_drifts if named else history.story_drifts
    assert floors is not None
    down = slice(None, None, 1 if named else -1)
    return FloorResponse(
        floors.acceleration[down],
        floors.velocity[down],
        abs(drifts.final[down]),
        floors.ground_acceleration,
        floors.ground_velocity,
    )
