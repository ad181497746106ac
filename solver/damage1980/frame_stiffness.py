"""A plane frame's lateral stiffness matrix, and the weight of its framing.

A floor's degrees of freedom are a vertical displacement and a rotation at each column line, and
then its sway. A story's matrix has those of the floor above it, and then those of the floor below.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, groupby

import numpy as np

from solver.arrays import Floats
from solver.damage1980.structure import (
    BracePattern,
    Frame,
    FrameStory,
    GeneralSection,
    Material,
    Section,
    SteelSection,
)
from solver.errors import ModelError
from solver.units import INCHES_PER_FOOT, POUNDS_PER_KIP

_Spring = tuple[float, ...]
"""One deformation mode of a member: its stiffness, four degrees of freedom, and the four
coefficients that give the deformation from their displacements.
"""
_SHEAR_FACTOR_1980 = 4.0
"""A fault of the 1980 program, recovered from its Example 1: below a frame's top story, a column
deformed in shear four times as much as it should."""
NEGLIGIBLE = 1e-12
"""A stiffness that is less than this share of another is round-off."""


class MechanismError(ModelError):
    """The structure is unstable. Stories count from 1 at the ground, and frames from 1."""

    def __init__(self, text: str, story: int, frame: int | None = None) -> None:
        super().__init__(text, story, frame)
        self.story, self.frame = story, frame

    def __str__(self) -> str:
        return str(self.args[0])


def floor_freedoms(frame: Frame) -> int:
    return 2 * (len(frame.bays) + 1) + 1


def story_stiffness(
    frame: Frame, story: FrameStory, on_ground: bool, shear_factor: float
) -> Floats:
    """`shear_factor` multiplies the shear deformation of the columns."""
    size = 2 * floor_freedoms(frame)
    columns = _columns(frame, story, on_ground, shear_factor)
    springs = [*_beams(frame, story), *columns, *_braces(frame, story)]
    if not springs:
        return np.zeros((size, size))
    table = np.fromiter(chain.from_iterable(springs), np.float64).reshape(-1, 9)
    stiffness, freedoms, coefficients = table[:, 0], table[:, 1:5].astype(np.intp), table[:, 5:]
    entries = stiffness[:, None, None] * coefficients[:, :, None] * coefficients[:, None, :]
    places = freedoms[:, :, None] * size + freedoms[:, None, :]
    total = np.bincount(places.ravel(), entries.ravel(), size * size)
    return np.asarray(total, dtype=np.float64).reshape(size, size)


def framing_weights(frame: Frame) -> Floats:
    """Return each floor's weight of beams and columns.

    The columns are those under the floor, taken over half this story's height and half that of the
    story above. A story with no members is not part of the frame, and adds no height.
    """
    beams = {s.number: weight_per_inch(s, frame.beam_material) for s in frame.beam_types}
    columns = {s.number: weight_per_inch(s, frame.column_material) for s in frame.column_types}
    weights, above = [], 0.0
    for story in frame.stories:
        spans = zip(story.beams, frame.bays, strict=True)
        weight = sum(beams[number] * bay.width for number, bay in spans if number)
        weight += sum(columns[n] for n in story.columns if n) * (story.height + above) / 2
        weights.append(weight * frame.copies)
        above = story.height if any(story.columns) or any(story.beams) or story.braces else 0.0
    return np.array(weights, dtype=np.float64)


def weight_per_inch(section: Section, material: Material) -> float:
    if isinstance(section, SteelSection):
        return section.weight
    return section.area * material.unit_weight / INCHES_PER_FOOT**3 / POUNDS_PER_KIP


def _beams(frame: Frame, story: FrameStory) -> Iterator[_Spring]:
    sections = {section.number: section for section in frame.beam_types}
    material = frame.beam_material
    pins = {pin.bay - 1: (pin.left, pin.right) for pin in story.pins}
    for at, (number, bay) in enumerate(zip(story.beams, frame.bays, strict=True)):
        if number:
            freedoms = (2 * at, 2 * at + 1, 2 * at + 2, 2 * at + 3)
            ends = (bay.rigid_left, bay.rigid_right)
            pinned = pins.get(at, (False, False))
            yield from _bending(sections[number], material, bay.width, ends, pinned, freedoms)


def _columns(
    frame: Frame, story: FrameStory, on_ground: bool, shear_factor: float
) -> Iterator[_Spring]:
    sections = {section.number: section for section in frame.column_types}
    material, below = frame.column_material, floor_freedoms(frame)
    material = replace(material, shear_modulus=material.shear_modulus / shear_factor)
    sway = below - 1
    # Example 2 of DAMAGE (1980) ignores the rigid length at the foot of the ground story.
    ends = (story.rigid_top, 0.0 if on_ground else story.rigid_bottom)
    for line, number in enumerate(story.columns):
        if number:
            section, vertical = sections[number], 2 * line
            axial = material.modulus * section.area / story.height
            freedoms = (vertical, below + vertical, 0, 0)
            yield (axial, *freedoms, 1.0, -1.0, 0.0, 0.0)
            # Seen from its top, a column is a beam whose transverse axis points along the sway.
            freedoms = (sway, vertical + 1, below + sway, below + vertical + 1)
            pinned = (False, on_ground and line + 1 in frame.pinned_bases)
            yield from _bending(section, material, story.height, ends, pinned, freedoms)


def _bending(
    section: Section,
    material: Material,
    length: float,
    rigid_ends: tuple[float, float],
    pinned: tuple[bool, bool],
    freedoms: tuple[int, int, int, int],
) -> tuple[_Spring, ...]:
    """Return the single- and double-curvature modes of a Timoshenko beam between rigid ends.

    With one pin it has one mode, that of a cantilever loaded at the pin. With two it has none.
    """
    if all(pinned):
        return ()
    first, second = rigid_ends
    clear = length - first - second
    rigidity = material.modulus * section.inertia
    flexibility = clear**3 / ((3 if any(pinned) else 12) * rigidity)
    if isinstance(section, GeneralSection) and section.form_factor:
        flexibility += clear * section.form_factor / (material.shear_modulus * section.area)
    if any(pinned):
        to_pin = (first, second + clear) if pinned[0] else (first + clear, second)
        return ((1 / flexibility, *freedoms, 1.0, to_pin[0], -1.0, to_pin[1]),)
    return (
        (rigidity / clear, *freedoms, 0.0, 1.0, 0.0, -1.0),
        (1 / flexibility, *freedoms, 1.0, first + clear / 2, -1.0, second + clear / 2),
    )


def _braces(frame: Frame, story: FrameStory) -> Iterator[_Spring]:
    below = floor_freedoms(frame)
    sway = below - 1
    for brace in story.braces:
        width = frame.bays[brace.bay - 1].width
        length = math.hypot(width, story.height)
        axial, sine = frame.column_material.modulus * brace.area / length, story.height / length
        left, right = 2 * (brace.bay - 1), 2 * brace.bay
        for pattern, top, foot, cosine in (
            (BracePattern.RISING_RIGHT, right, left, width / length),
            (BracePattern.RISING_LEFT, left, right, -width / length),
        ):
            if brace.pattern in (pattern, BracePattern.CROSSED):
                freedoms = (sway, top, below + sway, below + foot)
                yield (axial, *freedoms, cosine, sine, -cosine, -sine)


def lateral_stiffness(frame: Frame, number: int, rules_1980: bool) -> tuple[Floats, float]:
    """Return the lateral stiffness matrix, and its largest term before static condensation.

    That term sets the size of the round-off. The joints are condensed out one floor at a time from
    the top, so that only two floors are ever in memory.
    """
    floors, joints = len(frame.stories), floor_freedoms(frame) - 1
    # This holds the lower floor's joints and then all the sways, with the floors above condensed
    # out.
    condensed = np.zeros((joints + floors + 1, joints + floors + 1))
    coupling = np.zeros((joints, joints + floors + 1))
    above, scale = np.zeros(joints), 0.0
    for floor, story in enumerate(_story_blocks(frame, rules_1980)):
        pair = slice(joints + floor, joints + floor + 2)
        block = condensed[:joints, :joints] + story.upper
        # A joint with a column under it is stable, so only floors that lack a column are checked.
        if not all(frame.stories[floor].columns):
            unreduced = above + story.upper.diagonal()
            _require_beams_held(frame.stories[floor].beams, unreduced, floors - floor, number)
            _require_stable(block, unreduced, floors - floor, number)
        coupling[:, :joints], coupling[:, joints:] = story.between, condensed[:joints, joints:]
        coupling[:, pair] += story.upper_sway
        condensed[:joints] = 0
        condensed[:joints, :joints], condensed[:joints, pair] = story.lower, story.lower_sway
        condensed[pair, pair] += story.sway
        reached = coupling[:, : pair.stop]
        try:
            condensed[: pair.stop, : pair.stop] -= reached.T @ np.linalg.solve(block, reached)
        except np.linalg.LinAlgError:
            problem = f"the members of frame {number} at story {floors - floor} differ too much in"
            advice = "stiffness to be computed; check their sizes and the bay widths"
            raise MechanismError(f"{problem} {advice}", floors - floor, number) from None
        above, scale = story.lower.diagonal(), max(scale, story.sway[0, 0])
    lateral = condensed[joints:-1, joints:-1]
    return frame.copies * (lateral + lateral.T) / 2, frame.copies * float(scale)


class _StoryBlocks:
    """A story's matrix, partitioned into its upper joints, its lower joints and its two sways."""

    def __init__(self, matrix: Floats) -> None:
        size = len(matrix) // 2
        upper, lower, sways = slice(0, size - 1), slice(size, -1), slice(size - 1, None, size)
        self.upper, self.lower = matrix[upper, upper], matrix[lower, lower]
        self.between, self.sway = matrix[upper, lower], matrix[sways, sways]
        self.upper_sway, self.lower_sway = matrix[upper, sways], matrix[lower, sways]


def _story_blocks(frame: Frame, rules_1980: bool) -> Iterator[_StoryBlocks]:
    """Yield each story's matrix from the top. Consecutive equal stories share one."""
    below_top = _SHEAR_FACTOR_1980 if rules_1980 else 1.0
    lowest = len(frame.stories) - 1
    cases = [(s, at == lowest, below_top if at else 1.0) for at, s in enumerate(frame.stories)]
    for case, run in groupby(cases):
        parts = _StoryBlocks(story_stiffness(frame, *case))
        yield from (parts for _ in run)


def _require_beams_held(beams: tuple[int, ...], unreduced: Floats, story: int, frame: int) -> None:
    """Refuse an unsupported beam that is pinned at both ends.

    It adds no stiffness, so `_require_stable` would take its joints for unused ones.
    """
    for bay, beam in enumerate(beams):
        for line in (bay, bay + 1):
            if beam and not unreduced[2 * line]:
                raise _loose_joint(line + 1, story, frame)


def _require_stable(block: Floats, unreduced: Floats, story: int, frame: int) -> None:
    """Restrain, in place, the degrees of freedom that no member uses. Refuse an unstable joint."""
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
