"""A damage survey of a concrete building. Forces are in kN and lengths in mm."""

from collections.abc import Mapping
from dataclasses import dataclass

ClassCounts = tuple[int, ...]
"""How many members are in class 0, I, II, III, IV and V."""


@dataclass(frozen=True)
class SurveyedMember:
    name: str
    category: str
    damage_class: int
    crack_width: float | None = None
    strength: float | None = None
    ductility_index: float = 1.0


@dataclass(frozen=True)
class IndexData:
    """What the seismic index Is needs besides the members."""

    stories: int
    weight: float
    """Of all that the story carries."""
    irregularity: float = 1.0  # SD
    age: float = 1.0  # T


@dataclass(frozen=True)
class SurveyedStory:
    """One story in one direction. Counts and members describe the same members."""

    number: int
    """From 1 at the ground."""
    direction: str
    counts: Mapping[str, ClassCounts]
    members: tuple[SurveyedMember, ...] = ()
    collapsed: bool = False
    index: IndexData | None = None


@dataclass(frozen=True)
class CrackedMember:
    """The constants of equations 6 and 7, with a residual drift or a crack width to convert."""

    name: str
    depth: float
    clear_height: float
    flexural_share: float  # alpha
    flexural_cracks: float  # n_f: the sum of the widths over the widest
    shear_cracks: float  # n_s
    angle: float = 45.0  # degrees from the horizontal
    drift: float | None = None  # rad
    crack_width: float | None = None


@dataclass(frozen=True)
class CrackSums:
    """All the residual cracks of a member, added up."""

    name: str
    depth: float
    clear_height: float
    flexural: float
    shear: float
    angle: float = 45.0


@dataclass(frozen=True)
class Excursion:
    peak: float
    residual: float | None = None
    """The displacement left at zero force. None unloads along the curve's first slope."""


@dataclass(frozen=True)
class MeasuredCurve:
    """The envelope of a test, from the origin, with rising displacements."""

    name: str
    displacements: tuple[float, ...]
    forces: tuple[float, ...]
    excursions: tuple[Excursion, ...]
    ultimate_strength_ratio: float = 0.8


@dataclass(frozen=True)
class Survey:
    title: str
    stories: tuple[SurveyedStory, ...] = ()
    cracked_members: tuple[CrackedMember, ...] = ()
    crack_sums: tuple[CrackSums, ...] = ()
    curves: tuple[MeasuredCurve, ...] = ()
