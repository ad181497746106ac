"""What a building is made of, and how well."""

from dataclasses import dataclass, replace
from functools import cached_property

from solver.damageability.systems import (
    Capacity,
    Quality,
    System,
    programmed_capacity,
    tabulated_capacity,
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
    """The frame or the wall. Required when the building has both."""
    nonstructural_quality: Quality = Quality.AVERAGE
    own_capacity: OwnCapacity | None = None

    @property
    def system(self) -> System:
        """The class of the building."""
        system = self.classified_by or self.frame or self.wall
        assert system
        return system

    @cached_property
    def capacity(self) -> Capacity:
        return self.capacity_of(self.system, self.quality)

    def capacity_of(self, system: System, quality: Quality) -> Capacity:
        if not self.own_capacity or (system, quality) != (self.system, self.quality):
            return programmed_capacity(system, quality)
        own = {name: value for name, value in vars(self.own_capacity).items() if value is not None}
        # The program's rounded drifts belong to the table's drift to yield, and to no other.
        table = tabulated_capacity if "drift_to_yield" in own else programmed_capacity
        return replace(table(system, quality), **own)
