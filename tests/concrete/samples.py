"""Sections and hinges that several tests use. Kips and inches."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.concrete.hinge import commit_hinge, new_hinge, try_hinge
from solver.concrete.materials import Concrete, Steel
from solver.concrete.model import HingedBeam, HingeRules, MemberEnd
from solver.concrete.run_readouts import read_damage
from solver.concrete.section import CurvePoints, MomentCurvature, Section

KSI_PER_MPA = 0.1450377
CONCRETE = Concrete(4.0, KSI_PER_MPA)
STEEL = Steel(60.0, 29000.0)
BEAM = Section(14.0, 24.0, 2.5, 3.0, 1.6, 0.008, CONCRETE, STEEL)
COLUMN = Section(20.0, 20.0, 2.5, 4.0, 4.0, 0.012, CONCRETE, STEEL, axial_load=250.0)

# K = 100, pK = 1, and Mf = 0.8 x 120 = 96: round numbers to work by hand.
ROUND = CurvePoints(1.0, 100.0, 21.0, 120.0)
ROUND_RULES = HingeRules(
    unloading_exponent=0.4,
    pinching_slope=0.4,
    pinching_offset=0.6,
    strength_loss_factor=1.0,
    greatest_pinching_factor=1.0,
)
NO_DEGRADING = replace(ROUND_RULES, strength_loss_limit=0.0, unloading_exponent=0.0)


def round_member(rules=None, shear_span_ratio=5.0, hogging=ROUND):
    rules = rules or ROUND_RULES
    pinching = rules.pinching_factor(shear_span_ratio)
    end = MemberEnd(MomentCurvature(ROUND, hogging), 0.5, shear_span_ratio, pinching)
    return HingedBeam(10.0, end, end, rules)


def round_hinge(rules=None, shear_span_ratio=5.0, hogging=ROUND):
    member = round_member(rules, shear_span_ratio, hogging)
    return new_hinge(member, member.end_i)


def hinge_damage(hinge):
    return read_damage(np.array(hinge))


def drive(hinge, curvatures):
    """Commit each curvature in turn, and give the moments."""
    moments = []
    for curvature in curvatures:
        moments.append(try_hinge(hinge, float(curvature))[0])
        commit_hinge(hinge)
    return np.array(moments)


def through(peaks, steps=40):
    """A path from zero through the peaks, in equal steps between each two."""
    legs = [np.linspace(start, end, steps + 1)[1:] for start, end in pairwise([0.0, *peaks])]
    return np.concatenate(legs)


def random_peaks(generator, count=30, reach=12):
    """Large swings, and small ones about wherever the large ones end."""
    peaks = [0.0]
    for _ in range(count):
        wide = generator.random() < 0.4
        peaks.append(generator.uniform(-reach, reach) if wide else peaks[-1] + generator.normal())
    return peaks[1:]
