"""What every study reads from a time history."""

from collections.abc import Sequence

from solver.arrays import Floats
from solver.frame.results import Response
from solver.frame.stories import StoryLines


def softening_index(history: Response) -> float | None:
    """DiPasquale and Cakmak's index, as Chung and Jeon give it in section 5.2."""
    if history.longest_period is None or history.undamaged_period is None:
        return None
    return max(1 - history.undamaged_period / history.longest_period, 0.0)


def peak_drifts(history: Response, named: Sequence[StoryLines]) -> Floats:
    """From the top: of the named stories, or else of those of the frame's shape."""
    return history.named_story_drifts.peak if named else history.story_drifts.peak[::-1]
