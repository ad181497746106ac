"""Everything that a frame deck asks for beyond its own analyses."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.studies.request import Study
from solver.studies.sarcf_request import ConcreteStudy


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
