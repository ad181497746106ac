"""Everything that a frame deck asks for beyond its own analyses."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum

from solver.concrete.layout import ConcreteMember
from solver.concrete.section import Section
from solver.motion.model import GroundMotion
from solver.studies.design_rules import DesignCriteria
from solver.studies.request import Study


class Parameter(Enum):
    STEEL = "longitudinal steel"
    HOOPS = "confinement"
    DEPTH = "depth"


@dataclass(frozen=True)
class Variation:
    """One parameter changed in each of some members in turn, or in all of them together."""

    parameter: Parameter
    change: float  # a share of the present value
    members: tuple[ConcreteMember, ...]
    together: bool = False

    def cases(self) -> list[tuple[ConcreteMember, ...]]:
        """The members of each case, as changed."""
        changed = tuple(member.changed(self._apply) for member in self.members)
        return [changed] if self.together else [(member,) for member in changed]

    def _apply(self, section: Section) -> Section:
        factor = 1 + self.change
        if self.parameter is Parameter.HOOPS:
            return replace(section, hoop_ratio=section.hoop_ratio * factor)
        if self.parameter is Parameter.DEPTH:
            return replace(section, depth=section.depth * factor)
        top, bottom = section.top_steel * factor, section.bottom_steel * factor
        return replace(section, top_steel=top, bottom_steel=bottom)


@dataclass(frozen=True)
class ConcreteStudy:
    """What concrete members add to the general study, besides their damage in each run."""

    variations: tuple[Variation, ...] = ()
    criteria: DesignCriteria | None = None  # of *DESIGN

    def run_counts(self, study: Study) -> list[tuple[GroundMotion, int]]:
        """Each motion, with the most time histories that it may take in both studies."""
        cases = sum(1 if each.together else len(each.members) for each in self.variations)
        ensembles = 1 + cases + (self.criteria.iterations if self.criteria else 0)
        designs = 2 if self.criteria else 1
        counts = [(motion, ensembles) for motion in study.motions]
        return counts + [(each.motion, designs * len(each.peaks)) for each in study.scalings]


@dataclass(frozen=True)
class StudyPlan:
    study: Study
    """The motions and settings that every stage shares."""
    reports_ensemble: bool = False
    """Whether the deck has *ENSEMBLE, *SCALING, *SHAKING or *REPAIR."""
    concrete: ConcreteStudy | None = None
    further: Mapping[str, object] = field(default_factory=dict)
    """The request of each further study, by name. None of them loads numba, so a deck is checked
    quickly."""
