"""What a DAMAGE job gives. Arrays by story run from the top; damage is in percent.

Kips, inches and seconds, whatever the units of the deck: its reports convert them.
"""

from dataclasses import dataclass

from solver.arrays import Floats
from solver.damage1980 import damageability
from solver.damage1980.damageability import ByQuality
from solver.damage1980.earthquake import SiteMotion
from solver.damage1980.loss import HazusLoss
from solver.damage1980.model import DamageJob
from solver.damage1980.modes import Structure
from solver.damage1980.seismic import Iteration
from solver.remarks import HasRemarks, Remark
from solver.story_order import ground_up


@dataclass(frozen=True, eq=False)
class HazardResult:
    drift: Floats
    shear: Floats
    average_drift: float
    total_damage: float
    """The median repair cost of the building, at its average drift."""
    story_damage: Floats
    """The same curve at each story's own drift, small values included."""
    frame_damage: ByQuality
    wall_damage: ByQuality
    curve: damageability.DamageCurve
    """Of the building's class and quality, under this hazard."""

    @property
    def bounds(self) -> tuple[float, float]:
        """Of the total damage, at one standard deviation."""
        return damageability.one_sigma_bounds(self.total_damage)

    @property
    def bounds_95(self) -> tuple[float, float]:
        return damageability.two_sigma_bounds(self.total_damage)

    @property
    def mean_damage(self) -> float:
        """The mean of the scatter about `total_damage`, with outcomes capped at a total loss."""
        return damageability.capped_mean(self.total_damage)

    @property
    def worst_story(self) -> int:
        """Counted from 1 at the ground. Of stories that differ only by round-off, the lowest."""
        return 1 + int((abs(ground_up(self.drift)) >= self.worst_drift * (1 - 1e-9)).argmax())

    @property
    def worst_drift(self) -> float:
        return float(abs(self.drift).max())

    @property
    def worst_damage(self) -> float:
        return float(self.story_damage.max())

    def chance_of_exceeding(self, limit: float) -> float:
        """From 0 to 1: that the total damage passes a limit in percent."""
        return damageability.chance_of_exceeding(self.total_damage, limit)


@dataclass(frozen=True, eq=False)
class EarthquakeResult(HazardResult):
    site: SiteMotion | None
    """None where a design spectrum or a record takes its place."""
    spectrum: Floats
    """In/s at 0.1, 0.2 ... 10 s: the ground's, not amplified, or else the 5 % response."""
    velocity: Floats
    acceleration: Floats
    floor_motion_damage: ByQuality
    glass_damage: ByQuality
    converged: bool
    iterations: tuple[Iteration, ...]
    hazus: HazusLoss | None = None
    """With a LOSS card."""


@dataclass(frozen=True, eq=False)
class ByWall:
    """With the wind square to wall 1: windward, leeward, the two sides, and the corners."""

    wall1: Floats
    wall2: Floats
    wall3: Floats
    wall4: Floats
    corners: Floats


@dataclass(frozen=True, eq=False)
class WindResult(HazardResult):
    pressure: Floats
    """Psf, at the floor over each story."""
    deflection: Floats
    """Of each floor."""
    partition_damage: ByQuality
    glass_damage: ByWall
    internal_coefficient: float
    annual_probability: float | None
    """Of a tornado's strike, or that the wind is exceeded. The damage is that given the storm."""

    @property
    def broken_glass(self) -> float:
        """The share of the panes that break on the worst wall, at its worst story."""
        glass = self.glass_damage
        return float(max(w.max() for w in (glass.wall1, glass.wall2, glass.wall3, glass.wall4)))


@dataclass(frozen=True, eq=False)
class DamageResult(HasRemarks):
    title: str
    job: DamageJob
    structure: Structure
    earthquake: EarthquakeResult | None
    wind: WindResult | None
    tornado: WindResult | None
    remarks: tuple[Remark, ...] = ()

    @property
    def hazus(self) -> HazusLoss | None:
        return self.earthquake.hazus if self.earthquake else None

    @property
    def in_range(self) -> bool:
        """Whether the building is as tall as those that the 1980 curves were made from."""
        return len(self.structure.heights) >= damageability.FEWEST_STORIES

    @property
    def hazards(self) -> dict[str, HazardResult]:
        """Those that were run, by name."""
        every = {"earthquake": self.earthquake, "wind": self.wind, "tornado": self.tornado}
        return {name: result for name, result in every.items() if result}

    @property
    def storms(self) -> dict[str, WindResult]:
        return {name: each for name, each in self.hazards.items() if isinstance(each, WindResult)}
