"""What a building is made of, how well it is built, and what drift each system can take."""

from dataclasses import dataclass, replace
from enum import Enum, IntEnum
from functools import cache


class Quality(IntEnum):
    POOR = 1
    AVERAGE = 2
    GOOD = 3


class System(Enum):
    STEEL_FRAME = "steel frame"
    CONCRETE_FRAME = "reinforced concrete frame"
    PRECAST_FRAME = "precast concrete frame"
    CONCRETE_WALL = "reinforced concrete shearwall"
    PRECAST_WALL = "precast concrete shearwall"
    MASONRY_WALL = "brick masonry shearwall"


# These are indexed by the codes on the DAMAGE card, where 0 means none.
FRAMES = (None, System.STEEL_FRAME, System.CONCRETE_FRAME, System.PRECAST_FRAME)
WALLS = (None, System.CONCRETE_WALL, System.PRECAST_WALL, System.MASONRY_WALL)

THRESHOLD_DAMAGE = 0.5  # percent


@dataclass(frozen=True)
class Capacity:
    drift_to_yield: float
    ductility_to_failure: float
    threshold_damage: float
    """The damage in percent at the threshold ductility."""
    threshold_ductility: float

    @property
    def drift_to_failure(self) -> float:
        return self.drift_to_yield * self.ductility_to_failure


# DAMAGE (1980), Table 2-12: drift to yield and ductility to failure.
# fmt: off
_TABLE_2_12 = {
    #                       good           average        poor
    System.STEEL_FRAME:    ((.0125, 21.0), (.0077, 11.5), (.0036, 4.4)),
    System.CONCRETE_FRAME: ((.0084, 17.2), (.0052,  9.6), (.0029, 4.3)),
    System.PRECAST_FRAME:  ((.0049,  5.1), (.0027,  3.8), (.0013, 2.5)),
    System.CONCRETE_WALL:  ((.0045, 10.3), (.0026,  6.7), (.0017, 3.4)),
    System.PRECAST_WALL:   ((.0029,  3.2), (.0016,  2.3), (.0010, 1.6)),
    System.MASONRY_WALL:   ((.0059,  6.9), (.0041,  4.4), (.0021, 2.0)),
}
# fmt: on


def tabulated_capacity(system: System, quality: Quality) -> Capacity:
    drift_to_yield, ductility_to_failure = _TABLE_2_12[system][Quality.GOOD - quality]
    threshold_ductility = 0.39 if system is System.STEEL_FRAME else 0.19
    return Capacity(drift_to_yield, ductility_to_failure, THRESHOLD_DAMAGE, threshold_ductility)


@cache
def programmed_capacity(system: System, quality: Quality) -> Capacity:
    """Table 2-12 as the 1980 program held it.

    Example 1 shows that an average concrete frame had the rounded drifts .0010 at the threshold
    and .0500 at failure, where the table's products are .000988 and .04992.
    """
    capacity = tabulated_capacity(system, quality)
    if (system, quality) != (System.CONCRETE_FRAME, Quality.AVERAGE):
        return capacity
    return replace(
        capacity,
        threshold_ductility=0.0010 / capacity.drift_to_yield,
        ductility_to_failure=0.0500 / capacity.drift_to_yield,
    )


@dataclass(frozen=True)
class OwnCapacity:
    """Replaces Table 2-12 for the building's class and quality. None keeps the table's value."""

    drift_to_yield: float | None = None
    ductility_to_failure: float | None = None
    threshold_damage: float | None = None
    threshold_ductility: float | None = None


@dataclass(frozen=True)
class Construction:
    frame: System | None = None
    wall: System | None = None
    quality: Quality = Quality.AVERAGE
    classified_by: System | None = None
    """The system whose curve gives the total. It is required if there is both a frame and a wall.
    """
    nonstructural_quality: Quality = Quality.AVERAGE
    own_capacity: OwnCapacity | None = None

    @property
    def system(self) -> System:
        """The class of the building."""
        system = self.classified_by or self.frame or self.wall
        assert system
        return system

    @property
    def capacity(self) -> Capacity:
        return self.capacity_of(self.system, self.quality)

    def capacity_of(self, system: System, quality: Quality) -> Capacity:
        if not self.own_capacity or (system, quality) != (self.system, self.quality):
            return programmed_capacity(system, quality)
        own = {name: value for name, value in vars(self.own_capacity).items() if value is not None}
        # The program's rounded drifts belong to the table's drift to yield, and to no other.
        table = tabulated_capacity if "drift_to_yield" in own else programmed_capacity
        return replace(table(system, quality), **own)
