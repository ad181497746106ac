"""What a section can carry in shear and along its axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.concrete.model import HingedBeam
from solver.concrete.section import Section
from solver.concrete.watch import WATCH
from solver.jit import Record

_TOKEN_SHEAR = 1e-6


def shear_strength(section: Section, shear_span: float) -> float:
    """Sezen and Moehle (2004), before any loss to ductility, under the section's axial load."""
    concrete, depth = section.concrete, section.effective_depth
    tensile = 0.5 * math.sqrt(concrete.strength * concrete.megapascal)
    slenderness = min(max(shear_span / depth, 2.0), 4.0)
    clamping = math.sqrt(max(1 + section.axial_load / (tensile * section.area), 0.0))
    of_concrete = tensile / slenderness * clamping * 0.8 * section.area
    hoops_per_length = section.shear_steel_ratio * section.width
    return of_concrete + hoops_per_length * section.hoop_yield_strength * depth


@dataclass(frozen=True)
class AxialStrength:
    compression: float  # the squash load
    tension: float  # at which all the bars yield


def axial_strength(section: Section) -> AxialStrength:
    of_steel = section.steel_area * section.steel.yield_strength
    of_concrete = 0.85 * section.concrete.strength * (section.area - section.steel_area)
    return AxialStrength(of_concrete + of_steel, of_steel)


def new_watch(sections: Sequence[object], beam: HingedBeam) -> Record:
    """For an unloaded member, with these sections at its ends."""
    watch = np.zeros(1, WATCH)[0]
    watch["per_length"] = 1 / beam.length
    for name, section in zip(("end_i", "end_j"), sections, strict=True):
        end, watched = getattr(beam, name), watch[name]
        watched["ductility_factor"] = 1.0
        if isinstance(section, Section):
            span, axial = end.shear_span_ratio * section.effective_depth, axial_strength(section)
            shear = shear_strength(section, span)
            # Tension can crack away all of it where there are no hoops.
            watched["per_shear"] = 1 / max(shear, _TOKEN_SHEAR * axial.tension)
            watched["per_compression"] = 1 / axial.compression
            watched["per_tension"] = 1 / axial.tension
            yield_moment = min(each.yield_moment for each in beam.backbones(end))
            watched["per_yield_rotation"] = 3 * beam.stiffness / (yield_moment * span)
    return watch
