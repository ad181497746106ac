"""A frame's stiffness against the sway of its floors, with the joints condensed out."""

from collections.abc import Iterator
from itertools import groupby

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
    floors, joints = len(frame.stories), floor_freedoms(frame) - 1
    # The lower floor's joints, then the sways: what is left once the floors above are gone.
    rest = np.zeros((joints + floors + 1, joints + floors + 1))
    links = np.zeros((joints, joints + floors + 1))
    above, scale = np.zeros(joints), 0.0
    for floor, story in enumerate(_stories(frame)):
        pair = slice(joints + floor, joints + floor + 2)
        block = rest[:joints, :joints] + story.upper
        # A column down to the next floor holds its joint. Only other joints can be loose.
        if not all(frame.stories[floor].columns):
            unreduced = above + story.upper.diagonal()
            _require_beams_held(frame.stories[floor].beams, unreduced, floors - floor, number)
            _require_stable(block, unreduced, floors - floor, number)
        links[:, :joints], links[:, joints:] = story.between, rest[:joints, joints:]
        links[:, pair] += story.upper_sway
        rest[:joints] = 0
        rest[:joints, :joints], rest[:joints, pair] = story.lower, story.lower_sway
        rest[pair, pair] += story.sway
        reached = links[:, : pair.stop]
        try:
            rest[: pair.stop, : pair.stop] -= reached.T @ np.linalg.solve(block, reached)
        except np.linalg.LinAlgError:
            problem = f"the members of frame {number} at story {floors - floor} differ too much in"
            advice = "stiffness to be computed; check their sizes and the bay widths"
            raise MechanismError(f"{problem} {advice}", floors - floor, number) from None
        above, scale = story.lower.diagonal(), max(scale, story.sway[0, 0])
    lateral = rest[joints:-1, joints:-1]
    return frame.copies * (lateral + lateral.T) / 2, frame.copies * float(scale)


class _Story:
    """A story's matrix, cut at its upper joints, its lower joints and its two sways."""

    def __init__(self, matrix: Floats) -> None:
        size = len(matrix) // 2
        upper, lower, sways = slice(0, size - 1), slice(size, -1), slice(size - 1, None, size)
        self.upper, self.lower = matrix[upper, upper], matrix[lower, lower]
        self.between, self.sway = matrix[upper, lower], matrix[sways, sways]
        self.upper_sway, self.lower_sway = matrix[upper, sways], matrix[lower, sways]


def _stories(frame: Frame) -> Iterator[_Story]:
    for story, run in groupby(frame.stories[:-1]):
        parts = _Story(story_stiffness(frame, story, on_ground=False))
        yield from (parts for _ in run)
    yield _Story(story_stiffness(frame, frame.stories[-1], on_ground=True))


def _require_beams_held(beams: tuple[int, ...], unreduced: Floats, story: int, frame: int) -> None:
    """A beam pinned at both ends adds no stiffness, so its joints would pass for untouched."""
    for bay, beam in enumerate(beams):
        for line in (bay, bay + 1):
            if beam and not unreduced[2 * line]:
                raise _loose_joint(line + 1, story, frame)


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
    raise _loose_joint(int(np.abs(loosest).argmax()) // 2 + 1, story, frame)


def _loose_joint(line: int, story: int, frame: int) -> MechanismError:
    return MechanismError(
        f"frame {frame} is a mechanism: the joint on column line {line} at the top of story "
        f"{story} moves freely; expected members that carry it to the ground",
        story,
        frame,
    )
