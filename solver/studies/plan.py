"""Everything that a frame deck asks for beyond its own analyses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from solver.studies.request import Study
from solver.studies.sarcf_request import ConcreteStudy

if TYPE_CHECKING:
    from solver.studies.runs import FurtherStudy


@dataclass(frozen=True)
class StudyPlan:
    study: Study
    """The motions and settings that every stage shares."""
    reports_ensemble: bool = False
    """Whether the deck has *ENSEMBLE, *SCALING, *SHAKING or *REPAIR."""
    concrete: ConcreteStudy | None = None
    further: Mapping[str, "FurtherStudy"] = field(default_factory=dict)
    """By the name under which the findings are given."""
