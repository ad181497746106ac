"""A damage survey of a concrete building, and the tables of the 2001 Guideline that rate it.

The tables are as Maeda, Nakano and Lee (2004) give them. Forces are in kN and lengths in mm.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from solver.remarks import ReadModel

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
class Survey(ReadModel):
    title: str
    stories: tuple[SurveyedStory, ...] = ()
    cracked_members: tuple[CrackedMember, ...] = ()
    crack_sums: tuple[CrackSums, ...] = ()
    curves: tuple[MeasuredCurve, ...] = ()


CLASS_NAMES = ("0", "I", "II", "III", "IV", "V")

# Table 2, in percent, for classes 0 to V.
DUCTILE_ETA = (100, 95, 75, 50, 10, 0)
BRITTLE_ETA = (100, 95, 60, 30, 0, 0)


class Category(NamedTuple):
    description: str
    weight: int
    """The normalised strength of Table 3."""
    eta_percent: tuple[int, ...]


CATEGORIES = {
    "F": Category("ductile column", 1, DUCTILE_ETA),
    "S": Category("brittle column", 1, BRITTLE_ETA),
    "W": Category("wall without boundary columns", 1, BRITTLE_ETA),
    "CW": Category("wall with one boundary column", 2, BRITTLE_ETA),
    "CWC": Category("wall with two boundary columns", 6, BRITTLE_ETA),
}
LEVEL_LIMITS = {"slight": 95, "minor": 80, "moderate": 60}
"""The least R of each level, in percent."""

# The 2004 and 2009 papers, on the buildings of Kobe in 1995. They say nothing of minor damage.
LEVEL_MEANINGS = {
    "slight": "Slight damage is taken as the limit of serviceability: no repair is required.",
    "minor": "Minor damage lies between slight, which needs no repair, and moderate, which is "
    "the limit of repair.",
    "moderate": "Moderate damage is taken as the limit of repair. After the Kobe earthquake about "
    "a third of such buildings were demolished.",
    "severe": "Severe damage is past the limit of repair. After the Kobe earthquake almost all "
    "such buildings were demolished.",
    "collapse": "A collapsed story has no capacity left, and is past the limit of repair.",
}
NOT_RATED = "R does not rate the foundations, or decide whether to restore the building."


def eta(category: str, damage_class: int) -> Fraction:
    """The seismic capacity reduction factor."""
    return Fraction(CATEGORIES[category].eta_percent[damage_class], 100)


def class_of_crack(width: float) -> int:
    """Table 1, from the widest residual crack (mm). Class V is only ever observed."""
    return (width > 0) + (width >= 0.2) + (width >= 1) + (width > 2)


def level_of(capacity: Fraction | float) -> str:
    """The damage level of an R in percent."""
    passed = (level for level, limit in LEVEL_LIMITS.items() if capacity >= limit)
    return next(passed, "severe" if capacity > 0 else "collapse")
