"""The factors against LAPACK on ragged profiles, and their sparse form against the dense one."""

import numpy as np
import pytest

from solver.frame.skyline import (
    Factor,
    Matrices,
    factorize,
    nonzero_terms,
    padded,
    places,
    profile,
    solve,
)
from solver.frame.sparse import quadratic_form, sparse_matrix


@pytest.mark.parametrize("size", [1, 3, 4, 5, 8, 14, 31, 64])
def test_an_indefinite_matrix_before_and_after_a_change_to_its_last_rows(size):
    random = np.random.default_rng(size)
    widths = np.minimum(random.integers(0, 14, size), np.arange(size))
    rows = profile(widths)
    reach = np.subtract.outer(np.arange(size), np.arange(size))
    matrix = np.where((reach > 0) & (reach <= widths[:, None]), random.normal(size=reach.shape), 0)
    matrix += matrix.T + np.diag(random.choice([-20, 20], size))
    kept = (reach >= 0) & (np.arange(size) >= rows["first"][:, None])
    factor = Factor.empty(rows)
    where, values = places(rows, *np.nonzero(kept)), np.zeros_like(factor.lower)
    for start in (0, size // 2):
        matrix[start, start] += 3
        values[where] = matrix[kept]
        parts = Matrices(values / 2, values / 8, values / 12)
        factorize(parts, 2.0, 3.0, factor, start)
        loads = random.normal(size=size)
        answer = np.append(loads, np.zeros(padded(size) - size))
        solve(factor, answer, False)
        assert answer[:size] == pytest.approx(np.linalg.solve(matrix, loads), abs=1e-13)
        assert (factor.inverse_pivots < 0).sum() == (np.linalg.eigvalsh(matrix) < 0).sum()
        sparse = sparse_matrix(*nonzero_terms(rows, values))
        assert quadratic_form(sparse, loads) == pytest.approx(loads @ matrix @ loads, rel=1e-12)
