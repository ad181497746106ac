"""The state that the integrator's kernels work on, as structured arrays."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Integers
from solver.frame.moving_period import WINDOW
from solver.frame.skyline import Factor, Matrices
from solver.jit import Records, layout

# The rows of a member's `shape`. Sway is the movement of node j from node i, across the member.
ELONGATION, ROTATION_I, ROTATION_J, SWAY = range(4)

# What drives an analysis, and how it ended.
LOAD, DISPLACEMENT, GROUND = range(3)
RUNNING, COLLAPSED, UNSTABLE, NOT_CONVERGED = range(4)

EQUATION = layout(
    "displacement",
    "move",  # since the last commit; kept apart, since a short step is lost beside the whole
    "velocity",
    "momentum",
    "load",
    "restoring",
    "viscous",
    "inertial",
    "unbalance",
    "last_displacement",  # the same at the last commit
    "last_velocity",
    "last_momentum",
    "last_load",
    "last_viscous",
    "last_inertial",
    "held",  # the load that earlier analyses left
    "pattern",  # the load for a unit load factor
    "ground_x",  # the load for a unit ground acceleration
    "ground_y",
    "control",  # its weight in the controlled displacement
    "per_force",  # 1, or for a rotation one over a typical length
    "per_displacement",  # its inverse
    "rounding",  # the unbalance that rounding alone can leave, for a unit displacement
    "in_base_shear",
    "mode_shape",  # of the undamaged frame, where its period is followed
    couplings_end=np.uint64,
)

COUPLING = layout("mass", "damping", column=np.uint64)
"""A term of the mass and damping matrices that is not zero. They are kept row after row."""

SPAN = layout("tension_i", "tension_j", "shear_i", "shear_j", "moment_i", "moment_j")
"""A span's load: fixed-end moments, and the forces at the ends of a simply supported member."""

TANGENT = layout("axial", "ii", "ij", "jj", "sway")

MEMBER = layout(
    "inverse_length",  # of the flexible part; 0 for a spring
    "inverse_reach",  # from node to node; 0 if they are at one place
    "p_delta",  # 1 or 0
    "sway",
    "sway_stiffness",
    "work",
    "sway_work",
    "travel",  # the sum of the sizes of all its plastic elongations
    "travel_i",
    "travel_j",
    shape=(np.float64, (4, 6)),  # deformations for a unit displacement of each of its equations
    equations=(np.uint32, (6,)),
    first_equation=np.int64,
    only_turns=np.int64,  # a spring in rotation: most members of some frames, and far less work
    assembled=TANGENT,  # what the stiffness matrix holds of it
    last_deformation=(np.float64, (4,)),
    last_force=(np.float64, (4,)),
    held=SPAN,
    pattern=SPAN,
)

BATCH = layout(
    try_all=np.int64, commit_all=np.int64, states=np.int64, basics=np.int64, count=np.int64
)
"""The addresses of a group's routines and records."""

PROGRESS = layout(
    "step",  # of the time, the load factor or the controlled displacement
    "total",
    "origin",  # the controlled displacement at the start
    "position",  # how far it has come, of the total
    "last_position",
    "factor",
    "last_factor",
    "factor_change",  # along the search direction
    "ground_x",
    "ground_y",
    "rate",  # 2 / dt; in statics, 0 or the viscosity of a relaxed iteration
    "factored_rate",
    "tolerance",
    "force_scale",  # the largest force met so far
    "trial_force_scale",
    "collapse_drift",
    "input_work",  # by the ground, or by the loads that this analysis adds
    "peak_input_work",
    "held_work",
    "viscous_work",
    "lowest_eigenvalue",  # of the tangent, so far; 0 if it is not tracked or has reached 0
    drive=np.int64,
    status=np.int64,
    culprit=np.int64,  # the member that collapsed, or the equation that failed
    steps=np.int64,  # in all
    steps_done=np.int64,
    commits=np.int64,
    iterations=np.int64,
    cuts=np.int64,
    stale_from=np.int64,  # the first row that has changed since it was factored
    tangent_changed=np.int64,  # since the eigenvalue was looked at
    soft_pivots=np.int64,
    met_soft_pivot=np.int64,  # in any iteration of this step
    most_soft_pivots=np.int64,
    has_span_pattern=np.int64,
    steps_per_row=np.int64,
    rows=np.int64,
    window=WINDOW,
)

TERM = layout("weight", equation=np.uint32, reading=np.uint32)

MEMBER_READINGS = (
    "axial_i",
    "axial_j",
    "shear_i",
    "shear_j",
    "moment_i",
    "moment_j",
    "elongation",
    "rotation_i",
    "rotation_j",
    "plastic_elongation",
    "plastic_i",
    "plastic_j",
)
MEMBER_READING = layout(*MEMBER_READINGS)
FRAME_READINGS = ("position", "load_factor", "base_shear", "roof_sway", "ground_x", "ground_y")
FRAME_READING = layout(*FRAME_READINGS)
FLOOR_READINGS = ("velocity", "acceleration")  # absolute
FLOOR_READING = layout(*FLOOR_READINGS)
FLOOR = layout("move", "velocity", "half_step", has_mass=np.int64)  # from the ground


class Structure(NamedTuple):
    """What finding the forces needs."""

    progress: Records
    """One record."""
    equations: Records
    couplings: Records
    members: Records
    basics: Records
    batches: Records


class Algebra(NamedTuple):
    matrices: Matrices
    factor: Factor
    direction: Floats
    per_load: Floats
    """The displacements for a unit load factor."""


class Shaking(NamedTuple):
    start: float
    dt: float
    acceleration: Floats


class Envelopes(NamedTuple):
    """`now` holds every reading. The others are its extremes, and where they were reached."""

    now: Floats
    highest: Floats
    lowest: Floats
    highest_at: Floats
    lowest_at: Floats


class Floors(NamedTuple):
    """The first floor is the ground."""

    states: Records
    terms: Records
    readings: Records
    """A part of `envelopes.now`."""


class Instruments(NamedTuple):
    """The first four are parts of `envelopes.now`."""

    whole: Records
    members: Records
    reactions: Floats
    displacements: Floats
    """The last is the roof's sway."""
    terms: Records
    floors: Floors
    envelopes: Envelopes
    watched: Integers
    """The only readings that have envelopes. If it is empty, all have."""
    kept: Integers
    """The readings that have a history."""
    history: Floats
    """Row after row."""
