"""The state that the hinge, damage and member kernels work on, and its starting values."""

from dataclasses import fields

import numpy as np

from solver.concrete.model import Backbone, ConcreteMember, HingeRules, MemberEnd
from solver.jit import Record


def _record(*floats: str, **others: np.dtype[np.generic]) -> np.dtype[np.void]:
    layout = [*((name, np.dtype(np.float64)) for name in floats), *others.items()]
    return np.dtype((np.record, layout), align=True)


_INTEGER = np.dtype(np.int64)

RULES = _record(*(field.name for field in fields(HingeRules)))

BACKBONE = _record(
    "yield_curvature", "yield_moment", "hardening_stiffness", "failure_curvature", "failure_moment"
)

# One sign's share of the damage. Curvatures and moments are magnitudes.
TALLY = _record(
    "largest_curvature",  # of any excursion
    "largest_counted",  # of those that counted
    "level",  # the curvature of the latest level
    "level_before",
    "cycles",  # n at the latest level
    "earlier_levels",  # their terms of equation 1, summed
    "index",
    "strength_lost",  # the sum of dM, up to its limit
    excursions=_INTEGER,  # those that counted
    backbone=BACKBONE,
)

DAMAGE = _record(
    "sign",  # of the open excursion's moment; 0 before the first
    "peak_curvature",  # of the open excursion, in its own direction
    "peak_moment",
    positive=TALLY,
    negative=TALLY,
    rules=RULES,
)

# Where a straight branch starts, and its slope, measured in the direction of its side.
CORNER = _record("curvature", "moment", "slope")

# The way ahead in one direction from the committed state.
SIDE = _record(
    "unloading_stiffness",
    turn=CORNER,  # the end of the elastic branch: the last reversal, or zero moment
    pinch=CORNER,  # where the cracks close
    peak=CORNER,  # the earlier peak, less the strength lost; the backbone goes on from it
)

HINGE = _record(
    "stiffness",
    "pinching_factor",
    "elastic_slope",  # the unloading stiffness of the side that the moment is on
    "curvature",
    "moment",
    "work",
    "trial_curvature",
    "trial_moment",
    "trial_tangent",
    branch=_INTEGER,
    trial_branch=_INTEGER,
    positive=SIDE,
    negative=SIDE,
    damage=DAMAGE,
)

# A rotation is that of a simply supported beam under the hinge's moments, sagging positive.
END = _record("hinge_length", "rotation", "trial_rotation", hinge=HINGE)

MEMBER = _record(
    "flexibility",  # L / 6EI
    "moment_i",  # the trial's results, counterclockwise on the member
    "moment_j",
    "tangent_ii",
    "tangent_ij",
    "tangent_jj",
    end_i=END,
    end_j=END,
)


def new_member(model: ConcreteMember) -> Record:
    """An unloaded member. Assign it to a MEMBER field or row to copy it there."""
    member = np.zeros(1, MEMBER)[0]
    member["flexibility"] = model.length / (6 * model.stiffness)
    member["tangent_ii"] = member["tangent_jj"] = 4 * model.stiffness / model.length
    member["tangent_ij"] = 2 * model.stiffness / model.length
    for name, end in (("end_i", model.end_i), ("end_j", model.end_j)):
        member[name]["hinge_length"] = end.hinge_length
        member[name]["hinge"] = new_hinge(model, end)
    return member


def new_hinge(model: ConcreteMember, end: MemberEnd) -> Record:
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


def _values(source: HingeRules | Backbone, layout: np.dtype[np.void]) -> tuple[float, ...]:
    return tuple(getattr(source, name) for name in layout.names or ())
