"""The three models of a structure. Kips and inches; stories from the top, bays from the left."""

from dataclasses import dataclass, field
from enum import IntEnum
from itertools import accumulate, groupby


@dataclass(frozen=True)
class Material:
    modulus: float
    shear_modulus: float = 0.0
    unit_weight: float = 0.0
    """In lb/ft3."""


@dataclass(frozen=True)
class SteelSection:
    number: int
    area: float
    inertia: float
    weight: float = 0.0
    """In kips per inch."""


@dataclass(frozen=True)
class GeneralSection:
    number: int
    area: float
    inertia: float
    form_factor: float = 0.0
    """Area over shear area. With 0 there is no shear deformation."""


Section = SteelSection | GeneralSection


@dataclass(frozen=True)
class Bay:
    width: float
    rigid_left: float = 0.0
    rigid_right: float = 0.0


class BracePattern(IntEnum):
    RISING_RIGHT = 1
    RISING_LEFT = 2
    CROSSED = 3


@dataclass(frozen=True)
class Brace:
    bay: int
    """Counted from 1."""
    area: float
    pattern: BracePattern = BracePattern.RISING_RIGHT


@dataclass(frozen=True)
class BeamPin:
    """The ends of a bay's beam that carry no moment. A pin is where the rigid length ends."""

    bay: int
    """Counted from 1."""
    left: bool = True
    right: bool = True


@dataclass(frozen=True)
class FrameStory:
    """A story's columns and braces, and the beams over them.

    Each beam and column is given as its section's number, or as 0 where there is none.
    """

    height: float
    beams: tuple[int, ...]
    columns: tuple[int, ...]
    rigid_top: float = 0.0
    rigid_bottom: float = 0.0
    braces: tuple[Brace, ...] = ()
    pins: tuple[BeamPin, ...] = ()


class _PlaneFrame:
    stories: tuple[FrameStory, ...]
    bays: tuple[Bay, ...]
    pinned_bases: tuple[int, ...]
    bay_cards: tuple[int, ...]

    @property
    def bay_runs(self) -> list[tuple[int, Bay]]:
        """The count and bay of each BAY card, as in the deck unless the bays were since edited."""
        if sum(self.bay_cards) == len(self.bays):
            starts = accumulate(self.bay_cards, initial=0)
            runs = [(n, self.bays[at]) for n, at in zip(self.bay_cards, starts, strict=False)]
            if [bay for count, bay in runs for _ in range(count)] == list(self.bays):
                return runs
        return [(len(list(run)), bay) for bay, run in groupby(self.bays)]

    @property
    def has_pins(self) -> bool:
        return bool(self.pinned_bases) or any(story.pins for story in self.stories)


@dataclass(frozen=True)
class SteelFrame(_PlaneFrame):
    modulus: float
    beam_types: tuple[SteelSection, ...]
    column_types: tuple[SteelSection, ...]
    bays: tuple[Bay, ...]
    stories: tuple[FrameStory, ...]
    """From the frame's own top to the ground."""
    copies: int = 1
    pinned_bases: tuple[int, ...] = ()
    """Column lines, counted from 1. The others are fixed at the ground."""
    bay_cards: tuple[int, ...] = field(default=(), compare=False, repr=False)
    """The N of each BAY card of its deck, for the echo."""

    @property
    def beam_material(self) -> Material:
        return Material(self.modulus)

    @property
    def column_material(self) -> Material:
        return Material(self.modulus)


@dataclass(frozen=True)
class GeneralFrame(_PlaneFrame):
    beam_material: Material
    column_material: Material
    beam_types: tuple[GeneralSection, ...]
    column_types: tuple[GeneralSection, ...]
    bays: tuple[Bay, ...]
    stories: tuple[FrameStory, ...]
    """From the frame's own top to the ground."""
    copies: int = 1
    pinned_bases: tuple[int, ...] = ()
    """Column lines, counted from 1. The others are fixed at the ground."""
    bay_cards: tuple[int, ...] = field(default=(), compare=False, repr=False)
    """The N of each BAY card of its deck, for the echo."""


Frame = SteelFrame | GeneralFrame


@dataclass(frozen=True)
class DetailedModel:
    frames: tuple[Frame, ...]
    floor_weights: tuple[float, ...]
    """These leave out the weight of the framing, which the solver adds."""


@dataclass(frozen=True)
class Story:
    height: float
    weight: float
    stiffness: float | None = None


@dataclass(frozen=True)
class StoryStiffnessModel:
    stories: tuple[Story, ...]


@dataclass(frozen=True)
class EmpiricalModel:
    stories: tuple[Story, ...]
    period: float | None = None
    participation: float | None = None
    """If given, this replaces the default participation factor."""


StructuralModel = DetailedModel | StoryStiffnessModel | EmpiricalModel


def story_heights(model: StructuralModel) -> list[float]:
    if isinstance(model, DetailedModel):
        tallest = max(model.frames, key=lambda frame: len(frame.stories))
        return [story.height for story in tallest.stories]
    return [story.height for story in model.stories]


def alike_frames(model: DetailedModel) -> list[tuple[Frame, list[int]]]:
    """List each distinct frame, with the numbers, from 1, of all the frames that equal it."""
    frames: list[Frame] = []
    numbers: list[list[int]] = []
    for number, frame in enumerate(model.frames, start=1):
        if frame not in frames:
            frames.append(frame)
            numbers.append([])
        numbers[frames.index(frame)].append(number)
    return list(zip(frames, numbers, strict=True))
