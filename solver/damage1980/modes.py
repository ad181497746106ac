"""Reduces any of the three structural models to weights, a lateral stiffness matrix and modes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.damage1980.frame_stiffness import (
    NEGLIGIBLE,
    MechanismError,
    framing_weights,
    lateral_stiffness,
)
from solver.damage1980.structure import (
    DetailedModel,
    EmpiricalModel,
    StructuralModel,
    alike_frames,
    story_heights,
)
from solver.story_order import floor_levels, ground_up
from solver.units import GRAVITY

MODES = 6
MEASURED_PARTICIPATION = 1.05  # fitted to instrumented buildings: DAMAGE (1980), section 2.2
PERIOD_PER_STORY, STEEL_PERIOD_PER_STORY = 0.10, 0.16  # s: DAMAGE (1980), section 2.2


@dataclass(frozen=True, eq=False)
class Structure:
    """Arrays run by story from the top, in kips, inches and seconds."""

    heights: Floats
    weights: Floats
    stiffness: Floats
    frequencies: Floats
    """Hz."""
    shapes: Floats
    """Each column is a mode shape, scaled so that its largest entry is 1."""
    given_participation: float | None = None
    """The factor of the empirical model's one mode. It scales the response but not the mass ratio.
    """

    @property
    def periods(self) -> Floats:
        return 1 / self.frequencies

    @property
    def levels(self) -> Floats:
        """The height of each floor above the ground."""
        return floor_levels(self.heights)

    @property
    def participation(self) -> Floats:
        if self.given_participation:
            return np.array([self.given_participation])
        factors: Floats = self.weights @ self.shapes / (self.weights @ self.shapes**2)
        return factors

    @property
    def amplitude_ratio(self) -> tuple[float | None, ...]:
        """1 / participation, or None for a mode that the ground does not excite."""
        return tuple(
            1 / each if abs(each) > 1e-12 else None for each in self.participation.tolist()
        )

    @property
    def mass_ratio(self) -> Floats:
        excited, generalised = self.weights @ self.shapes, self.weights @ self.shapes**2
        ratios: Floats = excited / generalised * excited / self.weights.sum()
        return ratios


def between_floors(at_floors: Floats) -> Floats:
    """Subtract from each floor's value that of the floor below, taking the ground's as 0."""
    differences = at_floors.copy()
    differences[:-1] -= at_floors[1:]
    return differences


def build_structure(
    model: StructuralModel, is_steel_frame: bool = False, rules_1980: bool = False
) -> Structure:
    heights = np.array(story_heights(model), dtype=np.float64)
    if isinstance(model, DetailedModel):
        is_pinned = any(frame.has_pins for frame in model.frames)
        return _with_modes(heights, *_assemble_frames(model, rules_1980), is_pinned)
    weights = np.array([story.weight for story in model.stories], dtype=np.float64)
    if isinstance(model, EmpiricalModel):
        per_story = STEEL_PERIOD_PER_STORY if is_steel_frame else PERIOD_PER_STORY
        period = model.period or per_story * len(heights)
        structure = _with_linear_mode(heights, weights, period)
        own = float(structure.participation[0])
        usual = own if rules_1980 else min(own, MEASURED_PARTICIPATION)
        return replace(structure, given_participation=model.participation or usual)
    springs = np.array([story.stiffness for story in model.stories], dtype=np.float64)
    return _with_modes(heights, weights, _shear_building(springs), springs.max())


def _assemble_frames(model: DetailedModel, rules_1980: bool) -> tuple[Floats, Floats, float]:
    weights = np.array(model.floor_weights, dtype=np.float64)
    stiffness, scale = np.zeros((len(weights), len(weights))), 0.0
    for frame, numbers in alike_frames(model):
        floors = slice(-len(frame.stories), None)
        matrix, largest = lateral_stiffness(frame, numbers[0], rules_1980)
        stiffness[floors, floors] += len(numbers) * matrix
        weights[floors] += len(numbers) * framing_weights(frame)
        scale = max(scale, largest)
    return weights, stiffness, scale


def _shear_building(springs: Floats) -> Floats:
    deflection = between_floors(np.eye(len(springs)))
    return deflection.T @ (springs[:, None] * deflection)


def _with_modes(
    heights: Floats, weights: Floats, stiffness: Floats, scale: float, is_pinned: bool = False
) -> Structure:
    if not weights.all():
        story = len(weights) - int(weights.argmin())
        raise MechanismError(f"the floor over story {story} has no weight", story)
    root_mass = np.sqrt(weights / GRAVITY)
    squares, vectors = np.linalg.eigh(stiffness / np.outer(root_mass, root_mass))
    shapes = vectors[:, :MODES] / root_mass[:, None]
    if squares[0] <= NEGLIGIBLE * max(scale * GRAVITY / weights.max(), squares[-1]):
        deflection = np.abs(between_floors(shapes[:, 0]))
        if is_pinned:
            raise _sway_mechanism(deflection / heights)
        story = len(weights) - int(deflection.argmax())
        raise MechanismError(
            f"story {story} has no lateral stiffness, or too little beside the stiffest and "
            "lightest story to be computed",
            story,
        )
    shapes /= shapes[np.abs(shapes).argmax(axis=0), np.arange(shapes.shape[1])]
    return Structure(heights, weights, stiffness, np.sqrt(squares[:MODES]) / (2 * math.pi), shapes)


def _sway_mechanism(drift: Floats) -> MechanismError:
    swaying = np.flatnonzero(ground_up(drift) > 0.01 * drift.max()) + 1
    lowest, highest = int(swaying[0]), int(swaying[-1])
    stories = (
        f"story {lowest} sways" if lowest == highest else f"stories {lowest} to {highest} sway"
    )
    return MechanismError(
        f"the pins make the building a mechanism: {stories} freely; expected a brace, a beam end "
        "that is not pinned, or a fixed base",
        lowest,
    )


def _with_linear_mode(heights: Floats, weights: Floats, period: float) -> Structure:
    """Build the shear building whose first mode is a straight line and has this period."""
    shape = floor_levels(heights) / heights.sum()
    shears = (2 * math.pi / period) ** 2 * np.cumsum(weights / GRAVITY * shape)
    stiffness = _shear_building(shears * heights.sum() / heights)
    return Structure(heights, weights, stiffness, np.array([1 / period]), shape[:, None])
