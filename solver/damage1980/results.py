"""The results of a DAMAGE job. Arrays by story run from the top, and damage is in percent.

Values are in kips, inches and seconds, whatever the units of the deck. The reports convert them.
"""

from dataclasses import dataclass

from solver.arrays import Floats
from solver.damage1980 import damageability
from solver.damage1980.damageability import ByQuality
from solver.damage1980.earthquake import SiteMotion
from solver.damage1980.model import DamageJob
from solver.damage1980.modes import Structure
from solver.damage1980.seismic import Iteration
from solver.hazus.by_spectrum import SpectrumLoss
from solver.hazus.by_story import StoryLoss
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
    """The same curve at each story's own drift. Values under the threshold are not set to 0."""
    frame_damage: ByQuality
    wall_damage: ByQuality
    curve: damageability.DamageCurve
    """The damage curve of the building's class and quality under this hazard."""

    @property
    def bounds(self) -> tuple[float, float]:
        """The total damage at one standard deviation below and above the median."""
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
        """The story that drifts most, from 1 at the ground. A tie goes to the lowest."""
        return 1 + int((abs(ground_up(self.drift)) >= self.worst_drift * (1 - 1e-9)).argmax())

    @property
    def worst_drift(self) -> float:
        return float(abs(self.drift).max())

    @property
    def worst_damage(self) -> float:
        return float(self.story_damage.max())

    def chance_of_exceeding(self, limit: float) -> float:
        """Return the probability, from 0 to 1, that the total damage passes a limit in percent."""
        return damageability.chance_of_exceeding(self.total_damage, limit)


@dataclass(frozen=True, eq=False)
class EarthquakeResult(HazardResult):
    site: SiteMotion | None
    """None where a design spectrum or a record takes its place."""
    spectrum: Floats
    """In in/s at 0.1, 0.2 ... 10 s: the ground's spectrum, or the 5 % response if one was given."""
    velocity: Floats
    acceleration: Floats
    floor_motion_damage: ByQuality
    glass_damage: ByQuality
    converged: bool
    iterations: tuple[Iteration, ...]
    hazus: StoryLoss | SpectrumLoss | None = None
    """None unless the job has a LOSS card."""


@dataclass(frozen=True, eq=False)
class ByWall:
    """Glass damage by wall. With the wind normal to wall 1, wall 2 is leeward and 3 and 4 are
    sides.
    """

    wall1: Floats
    wall2: Floats
    wall3: Floats
    wall4: Floats
    corners: Floats


@dataclass(frozen=True, eq=False)
class WindResult(HazardResult):
    pressure: Floats
    """In psf, at the floor over each story."""
    deflection: Floats
    """The sway of each floor from the ground."""
    partition_damage: ByQuality
    glass_damage: ByWall
    internal_coefficient: float
    annual_probability: float | None
    """The probability of a tornado strike or of a faster wind. The damage is not multiplied by it.
    """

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
    def hazus(self) -> StoryLoss | SpectrumLoss | None:
        return self.earthquake.hazus if self.earthquake else None

    @property
    def in_range(self) -> bool:
        """Whether the building is as tall as those that the 1980 curves were made from."""
        return len(self.structure.heights) >= damageability.FEWEST_STORIES

    @property
    def hazards(self) -> dict[str, HazardResult]:
        """The results of the hazards that were run, by name."""
        every = {"earthquake": self.earthquake, "wind": self.wind, "tornado": self.tornado}
        return {name: result for name, result in every.items() if result}

    @property
    def storms(self) -> dict[str, WindResult]:
        return {name: each for name, each in self.hazards.items() if isinstance(each, WindResult)}
