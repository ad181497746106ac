"""The members' axial forces under gravity, for those whose strength depends on them.

A deck is read without numba, so this is a linear solution of its own, with no P-delta.
"""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from solver.arrays import Floats, Integers
from solver.frame.analyses import Analysis, Gravity, Modes
from solver.frame.geometry import member_geometry
from solver.frame.model import Direction, Frame
from solver.frame.numbering import number_equations

_DENSE_LIMIT = 600  # equations; SciPy's sparse solver takes a fifth of a short run to import


def first_gravity(analyses: Sequence[Analysis]) -> list[Gravity]:
    """The gravity analyses that come before any push or shaking."""
    first = takewhile(lambda each: isinstance(each, Gravity | Modes), analyses)
    return [each for each in first if isinstance(each, Gravity)]


def gravity_compression(frame: Frame, gravity: Sequence[Gravity]) -> dict[tuple[int, int], Floats]:
    """At ends i and j, by group and member number. A mechanism gets zeros: its run refuses it."""
    numbering = number_equations(frame)
    geometry, rows = member_geometry(frame, numbering), {k: i for i, k in enumerate(frame.members)}
    size, free, equations = len(numbering.freedoms), numbering.free, geometry.equations
    loads, fixed_ends = np.zeros(size), np.zeros((len(rows), 6))
    for analysis in gravity:
        for node, *forces in analysis.loads.nodal:
            for direction, force in zip(Direction, forces, strict=True):
                for equation, weight in numbering.terms(int(node), direction):
                    loads[equation] += weight * force
        for group, number, ends in analysis.loads.spans:
            fixed_ends[rows[group, number]] += ends
    np.subtract.at(loads, equations, np.einsum("me,meq->mq", fixed_ends, geometry.end_motions))

    members = zip(frame.members.values(), geometry.length.tolist(), strict=True)
    axial, ii, jj, ij = np.array([m.behaviour.elastic_stiffness(span) for m, span in members]).T
    zero = np.zeros_like(axial)
    basic = np.array([[axial, zero, zero], [zero, ii, ij], [zero, ij, jj]]).transpose(2, 0, 1)
    shapes = np.stack([geometry.elongation, geometry.rotation_i, geometry.rotation_j], axis=1)
    blocks = shapes.transpose(0, 2, 1) @ basic @ shapes
    places = np.repeat(equations, 6, axis=1).ravel(), np.tile(equations, 6).ravel()
    is_free = np.maximum(*places) < free
    displacements = np.zeros(size)
    try:
        displacements[:free] = _solve(
            places[0][is_free], places[1][is_free], blocks.ravel()[is_free], loads[:free]
        )
    except (RuntimeError, np.linalg.LinAlgError):
        return {key: np.zeros(2) for key in rows}
    tension = axial * (geometry.elongation * displacements[equations]).sum(axis=1)
    at_ends = np.stack([fixed_ends[:, 0] - tension, -fixed_ends[:, 3] - tension], axis=1)
    return dict(zip(rows, at_ends, strict=True))


def _solve(rows: Integers, columns: Integers, terms: Floats, loads: Floats) -> Floats:
    """The displacements under these loads. Terms of the stiffness at one place are added."""
    size = len(loads)
    if size <= _DENSE_LIMIT:
        stiffness = np.bincount(rows * size + columns, terms, size * size).reshape(size, size)
        return np.asarray(np.linalg.solve(stiffness, loads))
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    return np.asarray(splu(csc_array((terms, (rows, columns)), shape=(size, size))).solve(loads))
