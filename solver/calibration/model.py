"""A survey of damaged buildings, and the judgment that it is to revise."""

from dataclasses import dataclass

REPORT_STEEL_PARTICIPATION, REPORT_CONCRETE_PARTICIPATION = 2.34, 1.05
"""DAMAGE (1980), section 2.2. Its threshold ductilities were worked out with these."""


@dataclass(frozen=True)
class SurveyedBuilding:
    """Its drift is measured, or else estimated from `load`. Inches and seconds."""

    name: str
    damage: float
    """Percent of replacement cost."""
    drift: float | None = None
    load: float | None = None
    """Modified Mercalli intensity, or wind speed in mph."""
    stories: int | None = None
    story_height: float = 150.0
    period: float | None = None
    site_velocity: float | None = None
    """Measured nearby, in in/s. It takes the place of the intensity."""


@dataclass(frozen=True)
class Prior:
    """Lognormal. A variation of 100 % means that one standard deviation is a factor of 2."""

    ductility_to_failure: float
    ductility_variation: float
    threshold_damage: float = 0.5
    threshold_variation: float = 100.0


@dataclass(frozen=True)
class CalibrationSurvey:
    title: str
    is_steel: bool
    magnitude: float | None
    """None for a survey of wind damage."""
    period: float
    """Of the typical building, for the duration factor."""
    drift_to_yield: float
    threshold_ductility: float
    participation: float
    fewest_stories: int
    least_damage: float
    prior: Prior
    buildings: tuple[SurveyedBuilding, ...]

    def admits(self, building: SurveyedBuilding) -> bool:
        is_tall = building.stories is None or building.stories >= self.fewest_stories
        return is_tall and building.damage >= self.least_damage
