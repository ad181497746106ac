"""Oscillators shaken by a main shock and an aftershock (Maeda and Kang 2009, section 4)."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from solver.arrays import Floats
from solver.errors import ModelError
from solver.motion.model import GroundMotion
from solver.remarks import HasRemarks, ReadModel, Remark
from solver.residual.survey import BRITTLE_ETA, DUCTILE_ETA
from solver.residual.takeda_model import TakedaModel, TakedaShape
from solver.units import STANDARD_GRAVITY

DAMAGE_CLASSES = (1, 2, 3, 4)
MAX_RUN_STEPS = 10_000_000


@dataclass(frozen=True)
class SdfSystem:
    shape: TakedaShape
    class_ductilities: tuple[float, ...]
    """The peak ductility of a main shock that leaves class I, II, III and IV."""
    brittle: bool
    """Which column of the Guideline's eta it is compared with."""

    def __post_init__(self) -> None:
        steps = (0, *self.class_ductilities)
        in_order = all(low <= high for low, high in pairwise(steps)) and steps[1] > 0
        if len(steps) != 5 or not in_order or steps[-1] >= self.shape.ultimate_ductility:
            raise ModelError(
                "the ductilities of classes I to IV must rise, and stay below the ultimate"
            )

    def eta(self, damage_class: int) -> float:
        return (BRITTLE_ETA if self.brittle else DUCTILE_ETA)[damage_class] / 100


def class_ductilities(shape: TakedaShape) -> tuple[float, ...]:
    """How far a main shock goes to leave classes I to IV: to the upper end of each but the last,
    which ends at failure. It is assumed, since the paper's figure is lost."""
    peak = shape.peak_ductility
    return 1.0, (1 + peak) / 2, peak, (peak + shape.ultimate_ductility) / 2


@dataclass(frozen=True)
class Procedure:
    yield_coefficient: float = 0.3
    """Yield force over weight."""
    damping: float = 0.05
    """Fraction of critical at the initial stiffness. The coefficient stays constant."""
    rest: float = 5.0
    """Seconds of still ground after each shock."""
    steps_per_period: int = 100
    scan_step: float = 0.02
    """Each factor of a scan is greater than the last by this fraction."""
    aftershock_sign: int = 1

    def __post_init__(self) -> None:
        if not (self.scan_step > 0 and self.steps_per_period >= 50 and 0 <= self.rest < math.inf):
            raise ModelError("expected a scan step above 0, 50 or more steps a period, and a rest")
        if not 0 <= self.damping < 1 or self.aftershock_sign not in (1, -1):
            raise ModelError("expected damping from 0 to below critical, and a sign of 1 or -1")


@dataclass(frozen=True)
class Case:
    """One oscillator under one motion."""

    period: float
    system: SdfSystem
    motion: GroundMotion
    procedure: Procedure = field(default_factory=Procedure)

    def __post_init__(self) -> None:
        if not 0 < self.period < math.inf:
            raise ModelError(f"a period must be above 0, not {self.period:g}")
        if abs(self.motion.peak) < 1e-12:
            raise ModelError(f"motion {self.motion.name} is zero throughout; expected a motion")
        if self.steps > MAX_RUN_STEPS:
            raise ModelError(
                f"{self.name}: a run takes {self.steps:,} steps; expected {MAX_RUN_STEPS:,} or "
                "fewer (a longer period, a shorter motion or fewer steps a period)"
            )

    @property
    def name(self) -> str:
        ductility = self.system.shape.ultimate_ductility
        return f"period {self.period:g} s, ultimate ductility {ductility:g}, {self.motion.name}"

    @property
    def spring(self) -> TakedaModel:
        """For a unit mass, in metres and seconds."""
        strength = self.procedure.yield_coefficient * STANDARD_GRAVITY
        return TakedaModel((2 * math.pi / self.period) ** 2, strength, self.system.shape)

    @property
    def substeps(self) -> int:
        return math.ceil(
            self.motion.dt * self.procedure.steps_per_period / self.period * (1 - 1e-9)
        )

    @property
    def rest_points(self) -> int:
        return round(self.procedure.rest / self.motion.dt)

    @property
    def steps(self) -> int:
        """Of one shock and the rest after it."""
        return (self.motion.npts - 1 + self.rest_points) * self.substeps


@dataclass(frozen=True)
class HistoryRequest:
    factor: float | None = 1.0
    """Of the main shock. None takes the lowest that reaches `damage_class`."""
    aftershock_factor: float = 0.0
    damage_class: int | None = None


@dataclass(frozen=True)
class CurveRequest:
    damage_class: int = 0
    """What a main shock has done before each run; 0 is no main shock."""
    points: int = 50
    top_factor: float | None = None
    """None takes the lowest factor that reaches ultimate."""


@dataclass(frozen=True)
class SdfJob(ReadModel):
    """Each analysis is made for every period, system and motion."""

    title: str
    periods: tuple[float, ...]
    systems: tuple[SdfSystem, ...]
    motions: tuple[GroundMotion, ...]
    procedure: Procedure = field(default_factory=Procedure)
    study: bool = True
    histories: tuple[HistoryRequest, ...] = ()
    curves: tuple[CurveRequest, ...] = ()
    save_motions: bool = False

    def cases(self) -> list[Case]:
        return [
            Case(period, system, motion, self.procedure)
            for system in self.systems
            for motion in self.motions
            for period in self.periods
        ]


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
