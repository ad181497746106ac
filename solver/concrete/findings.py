"""What a study of a concrete frame finds."""

from dataclasses import dataclass

from solver.arrays import Floats
from solver.concrete.layout import Member
from solver.concrete.repair import RepairCost
from solver.concrete.results import Ensemble, HingeDamage, Loop, Response
from solver.concrete.study import Scaling, Study, Variation
from solver.design.loop import Design
from solver.frame.analyses import Analysis


@dataclass(frozen=True, eq=False)
class AnalysisDamage:
    """After one of the deck's own analyses, and all before it."""

    number: int
    analysis: Analysis
    completed: bool
    damage: HingeDamage
    softening: float | None = None  # of a time history, as is the next
    repair: RepairCost | None = None


@dataclass(frozen=True, eq=False)
class Assessment:
    """One design under the ensemble."""

    members: tuple[Member, ...]
    ensemble: Ensemble
    loops: tuple[Loop, ...]
    repair: RepairCost | None


@dataclass(frozen=True, eq=False)
class Influence:
    """Chung and Jeon's table 1."""

    variation: Variation
    ensembles: tuple[Ensemble, ...]  # one a case
    changes: Floats  # in the mean index, by case, member and end


@dataclass(frozen=True, eq=False)
class ScaledResponses:
    """Chung and Jeon's table 2: a response for each peak."""

    scaling: Scaling
    original: tuple[Response, ...]
    improved: tuple[Response, ...] | None


@dataclass(frozen=True, eq=False)
class Findings:
    study: Study
    members: tuple[Member, ...]
    analyses: tuple[AnalysisDamage, ...]
    gravity_compression: Floats | None  # by member and end, if the first analysis is of gravity
    given: Assessment | None = None
    influences: tuple[Influence, ...] = ()
    design: Design | None = None
    designed: Assessment | None = None
    scalings: tuple[ScaledResponses, ...] = ()

    def responses(self) -> list[Response]:
        """Of every time history that the study ran."""
        ensembles = [self.given.ensemble] if self.given else []
        ensembles += [each for influence in self.influences for each in influence.ensembles]
        ensembles += [each.ensemble for each in self.design.iterations[1:]] if self.design else []
        scaled = [each for s in self.scalings for each in (*s.original, *(s.improved or ()))]
        return [*(each for ensemble in ensembles for each in ensemble.responses), *scaled]
