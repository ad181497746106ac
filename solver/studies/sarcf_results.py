"""What a study of a concrete frame finds."""

from dataclasses import dataclass

from solver.arrays import Floats
from solver.concrete.failures import Failure, Failures
from solver.concrete.layout import ConcreteMember
from solver.concrete.results import DamageEnsemble, HingeDamage, Loop
from solver.frame.analyses import Analysis
from solver.studies.design import Design
from solver.studies.plan import Variation
from solver.studies.repair import RepairCost
from solver.studies.results import MotionResponse, StudyFindings


@dataclass(frozen=True, eq=False)
class AnalysisDamage:
    """After one of the deck's own analyses, and all before it."""

    number: int
    analysis: Analysis
    completed: bool
    damage: HingeDamage
    failures: Failures
    softening: float | None = None  # of a time history, as are the next two
    repair: RepairCost | None = None
    window_period: float | None = None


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


@dataclass(frozen=True, eq=False, kw_only=True)
class ConcreteFindings(StudyFindings):
    """The findings of the general study, with what concrete members add to them."""

    members: tuple[ConcreteMember, ...]
    analyses: tuple[AnalysisDamage, ...]
    given: Assessment | None = None
    influences: tuple[Influence, ...] = ()
    design: Design | None = None
    designed: Assessment | None = None

    def first_failure(self, of_column: bool = False) -> tuple[Failure, str] | None:
        """With where it came: in the deck's own analyses, or else in the first run that has one,
        of the ensemble and then of the scaling studies. The frame is the one that was given."""
        runs = [*(self.given.ensemble.responses if self.given else ())]
        runs += [each for scaled in self.scalings for each in scaled.original]
        found = [(each.failures, "") for each in self.analyses[-1:]]
        found += [(r.readouts["failures"], f"{r.motion} at {r.peak_g:.3g} g") for r in runs]
        for failures, run in found:
            if first := failures.first_column if of_column else failures.first:
                return first, run or f"analysis {first.analysis}"
        return None

    def responses(self) -> list[MotionResponse]:
        """Of every time history that the study ran."""
        ensembles = [self.given.ensemble] if self.given else []
        ensembles += [each for influence in self.influences for each in influence.ensembles]
        ensembles += [each.ensemble for each in self.design.iterations[1:]] if self.design else []
        scaled = [each for s in self.scalings for each in (*s.original, *(s.improved or ()))]
        return [*(each for ensemble in ensembles for each in ensemble.responses), *scaled]
