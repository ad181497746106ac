"""The truss bar, DRAIN-2DX's type 1: an elastic part beside one that yields or buckles."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from solver.arrays import Record, Records, layout
from solver.frame.elements.contract import (
    ON_SURFACE,
    Behaviour,
    Cell,
    Columns,
    ElementType,
    Loop,
    Stiffness,
    guarded_hardening,
    require_positive,
)
from solver.frame.model import require

_COLUMNS = Columns(
    "bar",
    {"axial_i": "TENSION", "elongation": "ELONGATION", "plastic_elongation": "PLASTIC"},
    (Loop("elongation", "axial_i", "Elongation", "Tension"),),
)


@dataclass(frozen=True)
class Truss(Behaviour):
    modulus: float
    area: float
    tension_yield: float = math.inf
    """A stress, as is the next."""
    compression_yield: float = math.inf
    hardening: float = 0.0
    buckles: bool = False
    """In compression it buckles elastically, and straightens again with no set."""

    bends: ClassVar[bool] = False

    def __post_init__(self) -> None:
        require_positive(modulus=self.modulus, area=self.area)
        require(self.tension_yield > 0, "the yield stress in tension must be above 0")
        require(self.compression_yield >= 0, "the yield stress in compression must be 0 or more")
        require(0 <= self.hardening <= 1, "the hardening ratio must be from 0 to 1")

    def element_type(self) -> ElementType:
        return TRUSS

    def elastic_stiffness(self, length: float) -> Stiffness:
        return Stiffness(self.modulus * self.area / length)

    def input_tables(self) -> dict[str, list[list[Cell]]]:
        row = [
            Cell("MODULUS", self.modulus),
            Cell("HARDENING", self.hardening),
            Cell("AREA", self.area),
            Cell(r"YIELD STRESS\IN TENSION", self.tension_yield),
            Cell(r"YIELD STRESS\IN COMPRESSION", self.compression_yield),
            Cell(r"IN\COMPRESSION", "BUCKLES" if self.buckles else "YIELDS", "A8"),
        ]
        return {"PROPERTIES": [row]}

    @property
    def columns(self) -> Columns:
        return _COLUMNS


# The limits and `force` are those of the yielding part, as if it had the whole stiffness.
STATE = layout(
    "stiffness",
    "hardening",
    "tension",
    "compression",
    "plastic",
    "trial_plastic",
    "elongation",
    "force",
    "trial_force",
    buckles=np.int64,
)


def _new_state(truss: Truss, length: float) -> Record:
    state = np.zeros(1, STATE)[0]
    state["stiffness"] = truss.elastic_stiffness(length).axial
    state["hardening"] = guarded_hardening(truss.hardening)
    state["tension"] = truss.tension_yield * truss.area
    state["compression"] = truss.compression_yield * truss.area
    state["buckles"] = truss.buckles
    return state


def _try(bar: Record, basic: Record) -> None:
    force = bar.stiffness * (basic.elongation - bar.plastic)
    bar.trial_plastic = bar.plastic
    basic.tangent_axial = bar.stiffness
    if force > bar.tension * ON_SURFACE or force < -bar.compression * ON_SURFACE:
        stretched = force > 0
        force = bar.tension if stretched else -bar.compression
        basic.tangent_axial = bar.hardening * bar.stiffness
        if stretched or not bar.buckles:
            bar.trial_plastic = basic.elongation - force / bar.stiffness
    bar.trial_force = force
    basic.axial = bar.hardening * bar.stiffness * basic.elongation + (1 - bar.hardening) * force
    basic.plastic_elongation = bar.trial_plastic


def _commit(bar: Record, basic: Record) -> None:
    bar.plastic, bar.force, bar.elongation = bar.trial_plastic, bar.trial_force, basic.elongation


def _stored_energy(bars: Records) -> float:
    stiffness, hardening, force = bars["stiffness"], bars["hardening"], bars["force"]
    # A buckled bar gives back, besides, its force times the shortening since it buckled.
    yielding = force * (bars["elongation"] - bars["plastic"]) - force**2 / (2 * stiffness)
    elastic = stiffness * bars["elongation"] ** 2 / 2
    return float(np.sum(hardening * elastic + (1 - hardening) * yielding))


TRUSS = ElementType("truss", STATE, _new_state, _try, _commit, stored_energy=_stored_energy)
