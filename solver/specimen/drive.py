"""A member's forces, damage index and shear demand along a history of displacements."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Floats
from solver.concrete.cantilever import drive_cantilever
from solver.concrete.capacity import new_watch
from solver.concrete.layout import ConcreteMember
from solver.concrete.model import HingeRules
from solver.concrete.section import AnySection, Section
from solver.concrete.watch import FULL_SHEAR_UNTIL, LEAST_SHEAR_FROM, LEAST_SHEAR_SHARE


@dataclass(frozen=True)
class Specimen:
    member: ConcreteMember
    fixed_end: int  # 0 for I; in double curvature the two ends are alike
    double_curvature: bool
    p_delta: bool

    @property
    def section(self) -> AnySection:
        return self.member.sections[self.fixed_end]

    @property
    def shear_span(self) -> float:
        return self.member.length / (2 if self.double_curvature else 1)

    @property
    def axial_load(self) -> float:
        return self.section.axial_load if isinstance(self.section, Section) else 0.0

    def with_rules(self, rules: HingeRules) -> "Specimen":
        return replace(self, member=replace(self.member, rules=rules))


@dataclass(frozen=True, eq=False)
class Driven:
    """A row for each displacement."""

    force: Floats
    index: Floats
    shear_ratio: Floats | None  # the largest demand over capacity so far, if the section is known
    axial_ratio: float | None


def _bending(specimen: Specimen, displacement: Floats) -> tuple[Floats, Floats]:
    """The end moment over the shear span, and the index."""
    member = specimen.member
    sway = displacement * specimen.shear_span / member.length
    history = drive_cantilever(
        specimen.section, specimen.shear_span, sway, member.rules, member.hinge_length
    )
    return history.force, history.index


def _less_p_delta(specimen: Specimen, displacement: Floats, shear: Floats) -> Floats:
    return shear - specimen.p_delta * specimen.axial_load * displacement / specimen.member.length


def lateral_force(specimen: Specimen, displacement: Floats) -> Floats:
    return _less_p_delta(specimen, displacement, _bending(specimen, displacement)[0])


def drive(specimen: Specimen, displacement: Floats) -> Driven:
    shear, index = _bending(specimen, displacement)
    force = _less_p_delta(specimen, displacement, shear)
    if not isinstance(specimen.section, Section):
        return Driven(force, index, None, None)
    span, sections = specimen.shear_span, (specimen.section, specimen.section)
    beam = replace(specimen.member, sections=sections, shear_span=span).mechanics()
    watched = new_watch(sections, beam)["end_i"]
    plastic = displacement / specimen.member.length - shear * span**2 / (3 * beam.stiffness)
    ductility = 1 + np.maximum.accumulate(abs(plastic)) * watched["per_yield_rotation"]
    share = np.interp(ductility, (FULL_SHEAR_UNTIL, LEAST_SHEAR_FROM), (1, LEAST_SHEAR_SHARE))
    load = specimen.axial_load
    return Driven(
        force,
        index,
        np.maximum.accumulate(abs(shear) * watched["per_shear"] / share),
        float(max(load * watched["per_compression"], -load * watched["per_tension"])),
    )
