"""What a section can carry in shear and along its axis, and the drifts at which it loses that.

Each limit depends on the axial load, which changes as a frame sways. So a section is reduced to the
constants of `Capacity`. The formulas that take those serve the kernels as well as Python.
"""

import math
from typing import NamedTuple

from solver.arrays import Record
from solver.concrete.section import Section

LEAST_FAILURE_DRIFT = 0.01
_CRACK_SLOPE = math.tan(math.radians(65))
_SQUAT = 2.0  # the shear span over the depth, up to which the diagonal can crush
_STRONGEST_SQUAT = 60.0  # MPa; the formula credits only 40, so it misjudges stronger concrete
_TOKEN = 1e-3  # of the bars' strength: what a section without hoops is left with


class Capacity(NamedTuple):
    """The defaults are for a section known only by its curve, which has none of these limits."""

    squash_load: float = math.inf
    tensile_strength: float = math.inf  # at which all the bars yield
    concrete_shear: float = 0.0  # the concrete's share of V0, with no axial load
    hoop_shear: float = math.inf
    crushing_shear: float = math.inf  # with no axial load
    per_cracking_load: float = 0.0  # 1 / (ft Ag)
    per_crushing_load: float = 0.0  # 1 / (f'c Ag)
    per_cracking_shear: float = 0.0  # 1 / (sqrt(f'c) b d), in MPa
    hoop_ratio: float = 0.0  # Av / (b s)
    hoop_force: float = math.inf  # Av fyh dc / s


def capacity_of(section: Section, shear_span: float) -> Capacity:
    concrete, area, depth = section.concrete, section.area, section.effective_depth
    root_strength = math.sqrt(concrete.strength * concrete.megapascal)
    bars = section.steel_area * section.steel.yield_strength
    hoops_per_length = section.shear_steel_ratio * section.width * section.hoop_yield_strength
    slenderness = min(max(shear_span / depth, 2.0), 4.0)
    return Capacity(
        squash_load=0.85 * concrete.strength * (area - section.steel_area) + bars,
        tensile_strength=bars,
        concrete_shear=0.5 * root_strength / slenderness * 0.8 * area,
        hoop_shear=max(hoops_per_length * depth, _TOKEN * bars),
        crushing_shear=_crushing_shear(section, shear_span),
        per_cracking_load=1 / (0.5 * root_strength * area),
        per_crushing_load=1 / (concrete.strength * area),
        per_cracking_shear=1 / (root_strength * section.width * depth),
        hoop_ratio=section.shear_steel_ratio,
        hoop_force=max(hoops_per_length * section.core_depth, _TOKEN * bars),
    )


def _crushing_shear(section: Section, shear_span: float) -> float:
    """EN 1998-3, equation A.16, before its factors for axial load and ductility."""
    megapascal = section.concrete.megapascal
    strength = section.concrete.strength / megapascal
    if shear_span > _SQUAT * section.depth * (1 + 1e-9) or strength > _STRONGEST_SQUAT:
        return math.inf
    web = section.width * (section.effective_depth - section.cover)
    diagonal = math.atan(section.depth / (2 * shear_span))
    stress = 4 / 7 * (1 + 45 * section.steel_area / section.area) * math.sqrt(min(strength, 40))
    return stress * megapascal * web * math.sin(2 * diagonal)


def tension_strength(capacity: Record, load: float) -> float:
    """V0, the shear at which a diagonal crack opens (Sezen and Moehle 2004)."""
    clamping = math.sqrt(max(1 + load * capacity.per_cracking_load, 0.0))
    return float(capacity.concrete_shear * clamping + capacity.hoop_shear)


def tension_share(ductility: float) -> float:
    """Sezen and Moehle's k, which falls from 1 to 0.7 between ductilities of 2 and 6."""
    return 1 - 0.3 * min(max((ductility - 2) / 4, 0.0), 1.0)


def crushing_strength(capacity: Record, load: float) -> float:
    """The shear at which a squat member's diagonal crushes (EN 1998-3, equation A.16)."""
    return float(capacity.crushing_shear * (1 + 1.35 * max(load, 0.0) * capacity.per_crushing_load))


def crushing_share(ductility: float) -> float:
    """What that equation leaves of the strength at a ductility."""
    return 1 - 0.02 * min(ductility - 1, 5.0)


def shear_failure_drift(capacity: Record, load: float, peak_shear: float) -> float:
    """The drift at which the strength starts to fall (Elwood and Moehle 2005)."""
    stresses = (
        peak_shear * capacity.per_cracking_shear + max(load, 0.0) * capacity.per_crushing_load
    )
    return float(max(0.03 + 4 * capacity.hoop_ratio - stresses / 40, LEAST_FAILURE_DRIFT))


def axial_failure_drift(capacity: Record, load: float) -> float:
    """The drift at which a column slides down its shear crack (Elwood and Moehle 2005)."""
    sliding = max(load, 0.0) / (capacity.hoop_force * _CRACK_SLOPE)
    return float(0.04 * (1 + _CRACK_SLOPE**2) / (_CRACK_SLOPE + sliding))


def shear_strength(section: Section, shear_span: float) -> float:
    """Under the section's own axial load, before any loss to ductility."""
    capacity, load = capacity_of(section, shear_span), section.axial_load
    return min(tension_strength(capacity, load), crushing_strength(capacity, load))
