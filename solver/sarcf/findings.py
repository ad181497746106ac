"""What a study of a concrete frame finds."""

from dataclasses import dataclass

from solver.arrays import Floats
from solver.concrete.layout import ConcreteMember
from solver.concrete.results import DamageEnsemble, HingeDamage, Loop
from solver.design.loop import Design
from solver.frame.analyses import Analysis
from solver.sarcf.request import ConcreteStudy, Variation
from solver.studies.repair import RepairCost
from solver.studies.results import MotionResponse, ScaledResponses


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

    members: tuple[ConcreteMember, ...]
    ensemble: DamageEnsemble
    loops: tuple[Loop, ...]
    repair: RepairCost | None


@dataclass(frozen=True, eq=False)
class Influence:
    """Chung and Jeon's table 1."""

    variation: Variation
    ensembles: tuple[DamageEnsemble, ...]  # one a case
    changes: Floats  # in the mean index, by case, member and end


@dataclass(frozen=True, eq=False)
class Findings:
    study: ConcreteStudy
    members: tuple[ConcreteMember, ...]
    analyses: tuple[AnalysisDamage, ...]
    gravity_compression: Floats | None  # by member and end, if the first analysis is of gravity
    given: Assessment | None = None
    influences: tuple[Influence, ...] = ()
    design: Design | None = None
    designed: Assessment | None = None
    scalings: tuple[ScaledResponses, ...] = ()

    def responses(self) -> list[MotionResponse]:
        """Of every time history that the study ran."""
        ensembles = [self.given.ensemble] if self.given else []
        ensembles += [each for influence in self.influences for each in influence.ensembles]
        ensembles += [each.ensemble for each in self.design.iterations[1:]] if self.design else []
        scaled = [each for s in self.scalings for each in (*s.original, *(s.improved or ()))]
        return [*(each for ensemble in ensembles for each in ensemble.responses), *scaled]
