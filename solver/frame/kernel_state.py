"""The state that the integrator's kernels work on."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Floats, Integers, Record, Records, layout
from solver.frame.skyline import Factor, Matrices, aligned_zeros, padded
from solver.numba_extensions import four_columns

# A member's four deformations. Sway is the movement of node j from node i, across the member.
ELONGATION, ROTATION_I, ROTATION_J, SWAY = range(4)

# What controls an analysis, and how it ended.
LOAD, DISPLACEMENT, GROUND = range(3)
RUNNING, COLLAPSED, UNSTABLE, NOT_CONVERGED = range(4)

EQUATION_ROWS = (
    "displacement",
    "increment",  # since the last commit; kept apart, since a short step is lost in the total
    "velocity",
    "momentum",
    "load",
    "restoring",
    "viscous",
    "hinge_viscous",  # the part of it that cancels the damping of hinges, from the step before
    "inertial",
    "unbalance",  # 0 at a support
    "last_displacement",  # the same at the last commit
    "last_velocity",
    "last_momentum",
    "last_load",
    "last_viscous",
    "last_hinge_viscous",
    "last_inertial",
    "held",  # the constant load that earlier analyses left
    "pattern",  # the load for a unit load factor
    "ground_x",  # the load for a unit ground acceleration
    "ground_y",
    "is_free",  # 1, or 0 at a support
    "force_weight",  # 1, or for a rotation one over a typical length, to compare it with a force
    "displacement_weight",  # its inverse
    "rounding",  # the unbalance that rounding alone can leave, for a unit displacement
    "control",  # its weight in the controlled displacement
    "in_base_shear",
    "mode_shape",  # of the undamaged frame, where its period is tracked
)
"""The table of equations has these rows, and a column for each equation."""

four_equations = four_columns(EQUATION_ROWS)
"""In a kernel: the four equations from an index, with each row as an attribute."""

# The rows that kernels also take whole.
DISPLACEMENTS = EQUATION_ROWS.index("displacement")
INCREMENTS = EQUATION_ROWS.index("increment")
VELOCITIES = EQUATION_ROWS.index("velocity")
MOMENTA = EQUATION_ROWS.index("momentum")
LOADS = EQUATION_ROWS.index("load")
RESTORING = EQUATION_ROWS.index("restoring")
VISCOUS = EQUATION_ROWS.index("viscous")
HINGE_VISCOUS = EQUATION_ROWS.index("hinge_viscous")
IN_BASE_SHEAR = EQUATION_ROWS.index("in_base_shear")


def new_equations(count: int) -> tuple[Floats, Record]:
    """An empty table for the kernels, and for Python a view of it that has its rows by name."""
    table = aligned_zeros(len(EQUATION_ROWS) * padded(count)).reshape(len(EQUATION_ROWS), -1)
    fields: Any = {
        name: ((float, count), at * table.strides[0]) for at, name in enumerate(EQUATION_ROWS)
    }
    return table, np.ndarray(1, np.dtype(fields), table)[0]


SPAN = layout("tension_i", "tension_j", "shear_i", "shear_j", "moment_i", "moment_j")
"""A span's load: fixed-end moments, and the forces at the ends of a simply supported member."""

TANGENT = layout("axial", "ii", "ij", "jj", "sway")

_BY_DEFORMATION = (np.float64, (4,))
MEMBER = layout(
    # The deformations for a unit rotation of node i, movement of node j from node i in X and in Y,
    # and rotation of node j. They are the last four columns of `transformation`.
    compatibility=(np.float64, (4, 4)),
    deformation=_BY_DEFORMATION,
    force=_BY_DEFORMATION,
    last_deformation=_BY_DEFORMATION,
    last_force=_BY_DEFORMATION,
    work=_BY_DEFORMATION,
    inverse_limit=_BY_DEFORMATION,  # one over each deformation at collapse
    equations=(np.uint32, (6,)),
    p_delta=np.float64,  # one over the distance between its nodes, or 0 without P-delta
    sway_stiffness=np.float64,
    assembled=TANGENT,  # what the stiffness matrix holds of it
    first_equation=np.int64,
    inverse_length=np.float64,  # of the flexible part; 0 for a spring
    inverse_distance=np.float64,  # from node to node; 0 if they are at one place
    accumulated=_BY_DEFORMATION,  # the sum of the sizes of all changes in plastic deformation
    held=SPAN,
    pattern=SPAN,
    transformation=(np.float64, (4, 6)),  # deformations for a unit displacement of each equation
    beta=np.float64,  # its damping over its initial stiffness
    filler=(np.float64, (2,)),  # to a whole number of Quads
)

GROUP = layout(
    try_all=np.int64, commit_all=np.int64, states=np.int64, basics=np.int64, count=np.int64
)
"""The addresses of an element group's routines and records."""

WINDOW_BLOCKS = 12
WINDOW = layout(
    "block_time",  # 0 where the period is not tracked
    "last_force",
    "most_motion",
    "lowest_eigenvalue",
    block=np.int64,
    work=(np.float64, (WINDOW_BLOCKS,)),  # the sum of p dr in each block
    motion=(np.float64, (WINDOW_BLOCKS,)),  # that of p^2 dt
)
"""The moving window of moving_period.py."""

STATE = layout(
    "step",  # of the time, the load factor or the controlled displacement
    "total",
    "origin",  # the controlled displacement at the start
    "position",  # how far the analysis has come, of the total
    "last_position",
    "load_factor",
    "last_load_factor",
    "load_factor_change",  # along the search direction
    "ground_x",
    "ground_y",
    "rate",  # 2 / dt; in statics, 0 or the viscosity of a relaxed iteration
    "factored_rate",
    "tolerance",
    "force_scale",  # the largest force met so far
    "trial_force_scale",
    "input_work",  # by the ground, or by the loads that this analysis adds
    "peak_input_work",
    "held_work",
    "viscous_work",
    "lowest_eigenvalue",  # of the tangent, so far; 0 if it is not tracked or has reached 0
    control=np.int64,
    status=np.int64,
    culprit=np.int64,  # the member that collapsed, or the equation that failed
    steps=np.int64,  # in all
    steps_done=np.int64,
    commits=np.int64,
    iterations=np.int64,
    cuts=np.int64,
    stale_from=np.int64,  # the first row that has changed since it was factored
    tangent_changed=np.int64,  # since the eigenvalue was last found
    negative_pivots=np.int64,
    met_negative_pivot=np.int64,  # in any iteration of this step
    most_negative_pivots=np.int64,
    has_span_pattern=np.int64,
    has_span_loads=np.int64,  # held, or in the pattern
    steps_per_row=np.int64,
    rows=np.int64,
    window=WINDOW,
)
"""The state of the analysis that is running."""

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
FLOOR = layout("increment", "velocity", "half_step", has_mass=np.int64)  # relative to the ground
FLOOR_TERM = layout("weight", equation=np.uint32, floor=np.uint32)


class Structure(NamedTuple):
    """All that is needed to find the forces."""

    state: Records
    """One record."""
    equations: Floats
    mass: Records
    damping: Records
    members: Records
    basics: Records
    groups: Records


class LinearSystem(NamedTuple):
    matrices: Matrices
    factor: Factor
    direction: Floats
    per_load: Floats
    """The displacements for a unit load factor."""


class GroundAcceleration(NamedTuple):
    start: float
    dt: float
    values: Floats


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


class Recorders(NamedTuple):
    """The first four are parts of `envelopes.now`, which begins with the displacements."""

    displacements: Floats
    """The first is the roof's sway."""
    whole: Records
    members: Records
    reactions: Floats
    sums: Records
    """The sparse matrix that gives the displacements from those of the equations."""
    floors: Floors
    envelopes: Envelopes
    kept: Integers
    """The readings that have a history."""
    history: Floats
    """Row after row."""
    first_support: int
    """Its equation."""
    drifts_only: bool
    """Then the displacements stop after the story drifts, and nothing else is recorded."""
