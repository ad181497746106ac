"""The state that the hinge, damage and member kernels work on, and its starting values."""

from dataclasses import fields

import numpy as np

from solver.concrete.model import Backbone, HingedBeam, HingeRules, MemberEnd
from solver.jit import Record, layout

RULES = layout(*(field.name for field in fields(HingeRules)))

BACKBONE = layout(
    "yield_curvature", "yield_moment", "hardening_stiffness", "failure_curvature", "failure_moment"
)

# One sign's share of the damage. Curvatures and moments are magnitudes.
TALLY = layout(
    "largest_curvature",  # of any excursion
    "largest_counted",  # of those that counted
    "level",  # the curvature of the latest level
    "level_before",
    "cycles",  # n at the latest level
    "earlier_levels",  # their terms of equation 1, summed
    "index",
    "strength_lost",  # the sum of dM, up to its limit
    excursions=np.int64,  # those that counted
    backbone=BACKBONE,
)

DAMAGE = layout(
    "sign",  # of the open excursion's moment; 0 before the first
    "peak_curvature",  # of the open excursion, in its own direction
    "peak_moment",
    positive=TALLY,
    negative=TALLY,
    rules=RULES,
)

# Where a straight branch starts, and its slope, measured in the direction of its side.
CORNER = layout("curvature", "moment", "slope")

# The way ahead in one direction from the committed state.
SIDE = layout(
    "unloading_stiffness",
    turn=CORNER,  # the end of the elastic branch: the last reversal, or zero moment
    pinch=CORNER,  # where the cracks close
    peak=CORNER,  # the earlier peak, less the strength lost; the backbone goes on from it
)

HINGE = layout(
    "stiffness",
    "pinching_factor",
    "elastic_slope",  # the unloading stiffness of the side that the moment is on
    "curvature",
    "moment",
    "work",
    "trial_curvature",
    "trial_moment",
    "trial_tangent",
    branch=np.int64,
    trial_branch=np.int64,
    has_yielded=np.int64,
    positive=SIDE,
    negative=SIDE,
    damage=DAMAGE,
)

# A rotation is that of a simply supported beam under the hinge's moments, sagging positive.
END = layout("hinge_length", "rotation", "trial_rotation", hinge=HINGE)

MEMBER = layout(
    "flexibility",  # L / 6EI
    "moment_i",  # the trial's results, counterclockwise on the member
    "moment_j",
    "tangent_ii",
    "tangent_ij",
    "tangent_jj",
    end_i=END,
    end_j=END,
)


def new_member(model: HingedBeam) -> Record:
    """An unloaded member. Assign it to a MEMBER field or row to copy it there."""
    member = np.zeros(1, MEMBER)[0]
    member["flexibility"] = model.length / (6 * model.stiffness)
    member["tangent_ii"] = member["tangent_jj"] = 4 * model.stiffness / model.length
    member["tangent_ij"] = 2 * model.stiffness / model.length
    for name, end in (("end_i", model.end_i), ("end_j", model.end_j)):
        member[name]["hinge_length"] = end.hinge_length
        member[name]["hinge"] = new_hinge(model, end)
    return member


def new_hinge(model: HingedBeam, end: MemberEnd) -> Record:
    """An unloaded hinge, for one end of a member."""
    hinge = np.zeros(1, HINGE)[0]
    hinge["stiffness"] = hinge["elastic_slope"] = hinge["trial_tangent"] = model.stiffness
    hinge["pinching_factor"] = model.rules.pinching_factor(end.shear_span_ratio)
    hinge["damage"]["rules"] = _values(model.rules, RULES)
    for name, curve in zip(("positive", "negative"), model.backbones(end), strict=True):
        hinge["damage"][name]["backbone"] = _values(curve, BACKBONE)
        at_yield = (curve.yield_curvature, curve.yield_moment, curve.hardening_stiffness)
        hinge[name] = (model.stiffness, at_yield, at_yield, at_yield)
    return hinge


def _values(source: HingeRules | Backbone, record: np.dtype[np.void]) -> tuple[float, ...]:
    return tuple(getattr(source, name) for name in record.names or ())
