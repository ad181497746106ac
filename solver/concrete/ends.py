"""The stiffness, strength and rotation capacity of a member's end, from its section.

Each comes from a published formula, times a factor of HingeRules that was fitted to column tests.
"""

import math
from functools import lru_cache

from solver.concrete.model import HingeRules, MemberEnd
from solver.concrete.moment_curvature import moment_curvature, nominal_moments
from solver.concrete.section import AnySection, CurvePoints, GivenSection, MomentCurvature, Section

# The regression for the rotation is not taken past what columns have been tested with.
_MOST_AXIAL_RATIO, _MOST_HOOPS, _MOST_STEEL, _MOST_SLENDERNESS = 0.9, 0.025, 0.07, 40.0


@lru_cache(maxsize=4096)
def member_end(
    section: AnySection, shear_span: float, rules: HingeRules, hinge_length: float | None = None
) -> MemberEnd:
    """A given hinge length keeps the failure curvature, and so scales the rotation at failure."""
    span_ratio = shear_span / section.effective_depth
    pinching = rules.pinching_factor(span_ratio)
    if isinstance(section, GivenSection):
        length = hinge_length or min(section.depth / 2, shear_span)
        return MemberEnd(section.curve, length, span_ratio, pinching)
    length = min(rules.hinge_length_factor * plastic_hinge_length(section, shear_span), shear_span)
    stiffness = rules.stiffness_factor * effective_stiffness(section, shear_span)
    stiffness = min(stiffness, section.gross_stiffness)
    plastic = rules.rotation_factor * capping_rotation(section) / length
    balance = _steel_balance(section)
    signs = []
    for nominal, share in zip(nominal_moments(section), (balance, 1 / balance), strict=True):
        strength = rules.strength_factor * nominal
        yielding, peak = strength / stiffness, rules.peak_strength * strength
        signs.append(CurvePoints(yielding, strength, yielding + share * plastic, peak))
    curve = MomentCurvature(*signs)
    return MemberEnd(curve, hinge_length or length, span_ratio, pinching, is_derived=True)


def plastic_hinge_length(section: Section, shear_span: float) -> float:
    """Paulay and Priestley (1992): 0.08 a + 0.022 db fy, in MPa."""
    yield_strength = section.steel.yield_strength / section.concrete.megapascal
    return 0.08 * shear_span + 0.022 * section.bar_size * yield_strength


def effective_stiffness(section: Section, shear_span: float) -> float:
    """EI with bar slip and shear: the geometric mean of Elwood and Eberhard's (2009) two models.

    One adds slip and shear to the section's flexure, and the other is their short formula. They
    err in different columns, so their mean scatters less than either.
    """
    concrete, bar = section.concrete, section.bar_size
    flexure = moment_curvature(section).stiffness
    bond = 0.8 * math.sqrt(concrete.strength * concrete.megapascal)
    slip = 3 * bar * section.steel.yield_strength / (8 * bond * shear_span)
    shear = 3 * flexure / (shear_span**2 * 0.2 * concrete.modulus * section.area * 5 / 6)
    share = (0.45 + 2.5 * max(section.axial_ratio, 0)) / (1 + 110 * bar / shear_span)
    return math.sqrt(flexure / (1 + slip + shear) * min(share, 1) * section.gross_stiffness)


def capping_rotation(section: Section) -> float:
    """The plastic rotation at peak strength, with bar slip, by Haselton and others (2008)."""
    megapascal = section.concrete.megapascal
    yield_strength = section.steel.yield_strength / megapascal
    slenderness = section.hoop_pitch / section.bar_size * math.sqrt(yield_strength / 100)
    return (
        0.186
        * math.pow(0.16, min(max(section.axial_ratio, 0), _MOST_AXIAL_RATIO))
        * math.pow(0.02 + 40 * min(section.confining_ratio, _MOST_HOOPS), 0.43)
        * math.pow(0.54, 0.01 * section.concrete.strength / megapascal)
        * math.pow(0.66, 0.1 * min(slenderness, _MOST_SLENDERNESS))
        * math.pow(2.27, 10 * min(section.steel_area / section.area, _MOST_STEEL))
    )


def _steel_balance(section: Section) -> float:
    """Fardis and Biskinis's (2003) factor for unequal steel, in sagging."""
    least = 0.01 * section.area * section.concrete.strength / section.steel.yield_strength
    return math.pow(max(section.top_steel, least) / max(section.bottom_steel, least), 0.225)
