"""The stiffness of one story of a plane frame, and the weight of its framing.

A floor's freedoms are a lift and a rotation at each column line, then its sway. A story's
matrix has those of the floor above it, then those of the floor below.
"""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from solver.arrays import Floats
from solver.linear.model import (
    BracePattern,
    Frame,
    FrameStory,
    GeneralSection,
    Material,
    Section,
    SteelSection,
)
from solver.units import INCHES_PER_FOOT, POUNDS_PER_KIP

_Spring = tuple[float, ...]
"""One way in which a member deforms: its stiffness, four freedoms, and its measure by each."""


def floor_freedoms(frame: Frame) -> int:
    return 2 * (len(frame.bays) + 1) + 1


def story_stiffness(frame: Frame, story: FrameStory, on_ground: bool) -> Floats:
    size = 2 * floor_freedoms(frame)
    springs = [*_beams(frame, story), *_columns(frame, story, on_ground), *_braces(frame, story)]
    if not springs:
        return np.zeros((size, size))
    table = np.fromiter(chain.from_iterable(springs), np.float64).reshape(-1, 9)
    stiffness, freedoms, measure = table[:, 0], table[:, 1:5].astype(np.intp), table[:, 5:]
    entries = stiffness[:, None, None] * measure[:, :, None] * measure[:, None, :]
    places = freedoms[:, :, None] * size + freedoms[:, None, :]
    total = np.bincount(places.ravel(), entries.ravel(), size * size)
    return np.asarray(total, dtype=np.float64).reshape(size, size)


def framing_weights(frame: Frame) -> Floats:
    """At each floor: its beams, and the columns under it over half this story and the next up.

    A story with no members is not part of the frame, and so adds nothing to the one below.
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


def _columns(frame: Frame, story: FrameStory, on_ground: bool) -> Iterator[_Spring]:
    sections = {section.number: section for section in frame.column_types}
    material, below = frame.column_material, floor_freedoms(frame)
    sway = below - 1
    # Example 2 of DAMAGE (1980) ignores the rigid length at the foot of the ground story.
    ends = (story.rigid_top, 0.0 if on_ground else story.rigid_bottom)
    for line, number in enumerate(story.columns):
        if number:
            section, lift = sections[number], 2 * line
            axial = material.modulus * section.area / story.height
            yield (axial, *(lift, below + lift, 0, 0), *(1.0, -1.0, 0.0, 0.0))
            # Seen from its top, a column is a beam whose transverse axis points along the sway.
            freedoms = (sway, lift + 1, below + sway, below + lift + 1)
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
    """A Timoshenko beam between rigid ends: single curvature, then double curvature.

    With one pin it bends in one way only, as a cantilever loaded at the pin. With two it does not.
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
