"""What the analyses of an SDF job give."""

from dataclasses import dataclass

from solver.aftershock.model import DAMAGE_CLASSES, Case, SdfJob
from solver.arrays import Floats
from solver.remarks import HasRemarks, Remark


@dataclass(frozen=True)
class DamagedCapacity:
    damage_class: int
    main_factor: float
    main_ductility: float
    residual_ductility: float
    """The signed displacement after the rest, over the yield displacement."""
    ultimate_factor: float  # A_di
    r_dyn: float
    eta: float


@dataclass(frozen=True)
class Capacities:
    case: Case
    ultimate_factor: float  # A_d0
    damaged: tuple[DamagedCapacity, ...]


@dataclass(frozen=True, eq=False)
class History:
    case: Case
    main_factor: float
    aftershock_factor: float
    peak_ductility: float
    time_of_peak: float
    reached_ultimate: bool
    """If so, the run stopped there."""
    times: Floats
    ductility: Floats
    """Signed displacement over the yield displacement."""
    force: Floats
    """Spring force over weight."""


@dataclass(frozen=True, eq=False)
class DuctilityCurve:
    case: Case
    damage_class: int
    factors: Floats
    ductility: Floats
    """The peak of each run, and the ultimate where the run stopped there."""


@dataclass(frozen=True)
class ClassSummary:
    damage_class: int
    count: int
    at_or_above_eta: int
    lowest: float
    mean: float
    highest: float

    @property
    def share(self) -> float:
        """Percent."""
        return 100 * self.at_or_above_eta / self.count


@dataclass(frozen=True)
class SdfResult(HasRemarks):
    title: str
    remarks: tuple[Remark, ...]
    job: SdfJob
    capacities: tuple[Capacities, ...]
    histories: tuple[History, ...]
    curves: tuple[DuctilityCurve, ...]

    def summary(self) -> list[ClassSummary]:
        """R_dyn of every case against eta, by class."""
        rows = []
        for at, damage_class in enumerate(DAMAGE_CLASSES if self.capacities else ()):
            found = [each.damaged[at] for each in self.capacities]
            ratios = [each.r_dyn for each in found]
            safe = sum(each.r_dyn >= each.eta for each in found)
            spread = min(ratios), sum(ratios) / len(ratios), max(ratios)
            rows.append(ClassSummary(damage_class, len(found), safe, *spread))
        return rows
