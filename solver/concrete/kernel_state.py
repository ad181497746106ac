"""The state that the hinge, damage and member kernels work on, and its starting values."""

import numpy as np

from solver.concrete.model import Backbone, HingedBeam, HingeRules, MemberEnd
from solver.jit import Record, layout

RULES = layout(
    "strength_drop_exponent",
    "unloading_exponent",
    "level_tolerance",
    "park_ang_beta",
    "strength_loss_factor",
)

BACKBONE = layout(
    "yield_curvature",
    "yield_moment",
    "hardening_stiffness",
    "peak_curvature",
    "peak_moment",
    "falling_stiffness",
    "failure_curvature",
    "failure_moment",
    "residual_moment",
    "greatest_loss",
)

# What is kept of a rise that may yet go on: its range, what it has added to the index and to the
# strength lost, and the last five of TALLY's reals as they were when it began.
TROUGH, PEAK, SHARE, DROP, LEVEL, BEFORE, CYCLES, NEXT_SHARE, LARGEST = range(9)
OPEN_RISES = 6

# One sign's share of the damage. Curvatures and moments are magnitudes.
TALLY = layout(
    "extreme",  # the peak of the present rise, or the trough of the present fall
    "largest_curvature",
    "total",  # equation 1's sum
    "index",
    "strength_lost",  # the sum of dM
    "level",  # the size of the latest level's cycles
    "level_before",
    "cycles",  # n at the latest level
    "next_share",  # what one more cycle there would add
    "largest_size",
    is_rising=np.int64,
    open_rises=np.int64,
    excursions=np.int64,  # the rises that counted
    backbone=BACKBONE,
    rises=(np.float64, (OPEN_RISES, LARGEST + 1)),  # each lies within the one before
)

DAMAGE = layout("failed_at", positive=TALLY, negative=TALLY, rules=RULES)

ELASTIC, SLIP, RELOADING, HARDENING, FALLING, RESIDUAL = range(6)
_BY_BRANCH = (np.float64, (RESIDUAL + 1,))
_RESIDUAL_SLOPE = 1e-5  # of K: with none, a joint between two spent hinges could spin

# The way ahead in one direction from the committed state, measured in that direction. Slip starts
# at the last reversal or at zero moment, reloading where the cracks close, and hardening at the
# earlier peak, less the strength lost.
SIDE = layout(
    "unloading_stiffness",
    "unloaded_curvature",  # where unloading from the earlier peak came to zero moment
    "strength_lost",  # as much of the tally's as has set in
    curvature=_BY_BRANCH,  # where each branch starts
    moment=_BY_BRANCH,
    slope=_BY_BRANCH,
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
    can_yield=np.int64,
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
    hinge["pinching_factor"], hinge["can_yield"] = end.pinching_factor, end.yields
    hinge["damage"]["rules"] = _values(model.rules, RULES)
    hinge["damage"]["failed_at"] = np.nan
    for name, curve in zip(("positive", "negative"), model.backbones(end), strict=True):
        hinge["damage"][name]["backbone"] = _values(curve, BACKBONE)
        hinge[name] = (model.stiffness, 0.0, 0.0, *_branches(curve, model.stiffness))
        if not end.yields:
            hinge[name]["curvature"] = np.inf
    return hinge


def _branches(curve: Backbone, stiffness: float) -> tuple[tuple[float, ...], ...]:
    """Their starting curvatures, their starting moments and their slopes."""
    at_yield = (curve.yield_curvature, curve.yield_moment, curve.hardening_stiffness)
    at_peak = (curve.peak_curvature, curve.peak_moment, -curve.falling_stiffness)
    spent = (curve.residual_curvature, curve.residual_moment, _RESIDUAL_SLOPE * stiffness)
    return tuple(zip(*[at_yield] * FALLING, at_peak, spent, strict=True))


def _values(source: HingeRules | Backbone, record: np.dtype[np.void]) -> tuple[float, ...]:
    return tuple(getattr(source, name) for name in record.names or ())
