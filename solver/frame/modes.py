"""Periods and shapes of the tangent stiffness.

With M = S S', the eigenvalues of S' inv(K) S are 1 / omega^2. Equations without mass drop out
exactly, and the longest periods are the most accurate.
"""

from collections.abc import Callable

import numpy as np

from solver.arrays import Floats, first_greatest
from solver.frame.analyses import Modes
from solver.frame.assembly import Assembly
from solver.frame.results import ModalResponse, Outcome
from solver.frame.skyline import padded, solve
from solver.frame.sparse import quadratic_form

_DENSE_LIMIT = 400
_NEGLIGIBLE = 1e-13  # of the first eigenvalue: rounding, and no mode


def find_modes(assembly: Assembly, request: Modes) -> ModalResponse:
    numbering, equations = assembly.numbering, assembly.equations
    count, damping = len(numbering.freedoms), assembly.structure.damping
    factor, singular = assembly.factored(assembly.stiffness(assembly.tangents()))
    columns, rows, values = _mass_roots(assembly)
    size = int(columns.max(initial=-1)) + 1 if singular is None else 0

    def deflect(weights: Floats) -> Floats:
        loads = np.bincount(rows, values * weights[columns], padded(count)).astype(np.float64)
        solve(factor, loads, False)
        return loads[:count]

    def flexibility(weights: Floats) -> Floats:
        return np.bincount(columns, values * deflect(weights)[rows], size).astype(np.float64)

    roots, vectors = _greatest_eigenpairs(flexibility, size, request.count)
    # By equation, and of unit modal mass.
    modes = np.array([deflect(vector) for vector in vectors]).reshape(-1, count)
    modes /= roots[:, None]
    shapes = np.array([numbering.at_nodes(mode) for mode in modes])
    shapes = shapes.reshape(-1, len(numbering.rows), 3)
    scales = np.array([_largest_translation(shape) for shape in shapes])
    excitation = -modes @ np.stack([equations["ground_x"], equations["ground_y"]], axis=1)
    moving = _moving_mass(assembly)
    return ModalResponse(
        request,
        2 * np.pi * np.sqrt(roots),
        shapes / scales[:, None, None] + 0.0,
        excitation * scales[:, None] + 0.0,
        np.divide(excitation**2, moving, out=np.zeros_like(excitation), where=moving > 0),
        np.array([quadratic_form(damping, mode) for mode in modes]) * np.sqrt(roots) / 2,
        Outcome.COMPLETED if singular is None else Outcome.UNSTABLE,
        ""
        if singular is None
        else f"no stiffness is left at {numbering.name(singular)}: it has no period",
    )


def _mass_roots(assembly: Assembly) -> tuple[np.ndarray, np.ndarray, Floats]:
    """The terms of S: a column for each distinct way in which a mass moves."""
    numbering = assembly.numbering
    masses: dict[tuple[tuple[int, float], ...], float] = {}
    for mass in assembly.frame.masses:
        terms = numbering.terms(mass.node, mass.direction)
        moving = tuple(term for term in terms if term[0] < numbering.free)
        if moving and mass.mass:
            masses[moving] = masses.get(moving, 0.0) + mass.mass
    entries = [
        (column, equation, weight * mass**0.5)
        for column, (moving, mass) in enumerate(masses.items())
        for equation, weight in moving
    ]
    columns, rows, values = np.array(entries).reshape(-1, 3).T
    return columns.astype(np.int64), rows.astype(np.int64), values


def _moving_mass(assembly: Assembly) -> Floats:
    numbering, totals = assembly.numbering, np.zeros(3)
    for mass in assembly.frame.masses:
        if any(at < numbering.free for at, _ in numbering.terms(mass.node, mass.direction)):
            totals[mass.direction] += mass.mass
    return totals[:2]


def _greatest_eigenpairs(
    multiply: Callable[[Floats], Floats], size: int, count: int
) -> tuple[Floats, Floats]:
    if not size:
        return np.zeros(0), np.zeros((0, 0))
    if size <= _DENSE_LIMIT:
        roots, vectors = np.linalg.eigh(np.array([multiply(unit) for unit in np.eye(size)]))
    else:
        from scipy.sparse.linalg import LinearOperator, eigsh

        operator = LinearOperator((size, size), multiply, dtype=float)
        roots, vectors = eigsh(operator, count, v0=np.random.default_rng(0).random(size))
    order = np.argsort(-roots)[:count]
    order = order[roots[order] > _NEGLIGIBLE * roots.max()]
    return roots[order], vectors.T[order]


def _largest_translation(shape: Floats) -> float:
    """With its sign. Of equal ones it is the first, so that rounding cannot flip a mode shape."""
    values = shape[:, :2].ravel()
    if np.abs(values).max() <= 1e-9 * np.abs(shape).max():
        values = shape[:, 2]
    return float(values[first_greatest(np.abs(values))])
