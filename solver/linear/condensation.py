"""A frame's stiffness against the sway of its floors, with the joints condensed out."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Floats
from solver.errors import ModelError
from solver.linear.members import floor_freedoms, story_stiffness
from solver.linear.model import Frame

NEGLIGIBLE = 1e-12
"""A stiffness this small beside another is round-off."""


class MechanismError(ModelError):
    """A structure that moves freely. Stories count from 1 at the ground, frames from 1."""

    def __init__(self, text: str, story: int, frame: int | None = None) -> None:
        super().__init__(text, story, frame)
        self.story, self.frame = story, frame

    def __str__(self) -> str:
        return str(self.args[0])


def lateral_stiffness(frame: Frame, number: int) -> tuple[Floats, float]:
    """The matrix, and its largest term before condensation: the scale of its round-off.

    Joints are eliminated a floor at a time from the top, so that only two floors are ever held.
    """
    floors, size = len(frame.stories), floor_freedoms(frame)
    joints, upper, lower = size - 1, slice(0, size - 1), slice(size, 2 * size - 1)
    lateral = np.zeros((floors + 1, floors + 1))
    # What the floors above leave on this floor's joints, and between those and the sways.
    carried, coupling = np.zeros((joints, joints)), np.zeros((joints, floors + 1))
    unreduced, scale = np.zeros(joints), 0.0
    for floor, story in enumerate(_story_matrices(frame)):
        pair, reach = slice(floor, floor + 2), slice(0, floor + 2)
        lateral[pair, pair] += story[joints::size, joints::size]
        scale = max(scale, story[joints, joints])
        coupling[:, pair] += story[upper, joints::size]
        block = carried + story[upper, upper]
        unreduced = unreduced + story.diagonal()[upper]
        # A column down to the next floor holds its joint. Only other joints can be loose.
        if not all(frame.stories[floor].columns):
            _require_stable(block, unreduced, floors - floor, number)
        links = np.concatenate([story[upper, lower], coupling[:, reach]], axis=1)
        reduction = links.T @ np.linalg.solve(block, links)
        lateral[reach, reach] -= reduction[joints:, joints:]
        carried = story[lower, lower] - reduction[:joints, :joints]
        coupling[:, reach] = -reduction[:joints, joints:]
        coupling[:, pair] += story[lower, joints::size]
        unreduced = story.diagonal()[lower]
    lateral = lateral[:-1, :-1]
    return frame.copies * (lateral + lateral.T) / 2, frame.copies * float(scale)


def _story_matrices(frame: Frame) -> Iterator[Floats]:
    matrix, previous = np.empty(0), None
    for at, story in enumerate(frame.stories, start=1):
        on_ground = at == len(frame.stories)
        if on_ground or story != previous:
            matrix, previous = story_stiffness(frame, story, on_ground), story
        yield matrix


def _require_stable(block: Floats, unreduced: Floats, story: int, frame: int) -> None:
    """Fix, in place, the freedoms that no member touches, and refuse a joint that is loose."""
    if not unreduced.all():
        untouched = np.flatnonzero(unreduced == 0)
        block[untouched, untouched] = 1.0
    try:
        if (np.linalg.cholesky(block).diagonal() ** 2 > NEGLIGIBLE * unreduced).all():
            return
    except np.linalg.LinAlgError:
        pass
    root = np.sqrt(np.where(unreduced > 0, unreduced, 1.0))
    loosest = np.linalg.eigh(block / np.outer(root, root))[1][:, 0]
    line = int(np.abs(loosest).argmax()) // 2 + 1
    raise MechanismError(
        f"frame {frame} is a mechanism: the joint on column line {line} at the top of story "
        f"{story} moves freely; expected members that carry it to the ground",
        story,
        frame,
    )
