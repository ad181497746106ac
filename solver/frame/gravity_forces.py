"""The members' axial forces under gravity, for those whose strength depends on them.

A deck is read without numba, so this is a linear solution by SciPy, with no P-delta.
"""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from solver.arrays import Floats
from solver.frame.analyses import Analysis, Gravity, Modes
from solver.frame.geometry import member_geometry
from solver.frame.model import Direction, Frame
from solver.frame.numbering import number_equations


def first_gravity(analyses: Sequence[Analysis]) -> list[Gravity]:
    """The gravity analyses that come before any push or shaking."""
    first = takewhile(lambda each: isinstance(each, Gravity | Modes), analyses)
    return [each for each in first if isinstance(each, Gravity)]


def gravity_compression(frame: Frame, gravity: Sequence[Gravity]) -> dict[tuple[int, int], Floats]:
    """At ends i and j, by group and member number. A mechanism gets zeros: its run refuses it."""
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import splu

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
    places = (np.repeat(equations, 6, axis=1).ravel(), np.tile(equations, 6).ravel())
    stiffness = coo_array((blocks.ravel(), places), shape=(size, size)).tocsc()[:free, :free]
    displacements = np.zeros(size)
    try:
        displacements[:free] = splu(stiffness).solve(loads[:free])
    except RuntimeError:
        return {key: np.zeros(2) for key in rows}
    tension = axial * (geometry.elongation * displacements[equations]).sum(axis=1)
    at_ends = np.stack([fixed_ends[:, 0] - tension, -fixed_ends[:, 3] - tension], axis=1)
    return dict(zip(rows, at_ends, strict=True))
