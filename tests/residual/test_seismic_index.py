"""E0 by groups of ductility, against hand calculation and against every grouping."""

import math
from itertools import combinations_with_replacement, pairwise

import numpy as np
import pytest

from tests.residual.support import rated


def index_of(*members, damage="0"):
    """Members are (category, strength, F), in the one story of a building of 1,000 kN."""
    cards = "".join(f"M{at},{kind},{damage},,{q},{f}\n" for at, (kind, q, f) in enumerate(members))
    return rated(f"*STORY\n1,X\n*MEMBERS\n{cards}*SEISMIC INDEX\n1,1000\n").stories[0].index


@pytest.mark.parametrize(
    ("members", "basic"),
    [
        ([("S", 300, 1.0), ("F", 130, 2.6)], math.hypot(0.3, 0.338)),  # their sum is 0.638
        ([("F", 200, 2.0), ("F", 100, 2.0)], 0.6),
        ([("S", 500, 1.0), ("F", 100, 1.5)], 0.5 + 0.7 * 0.1),
        ([("S", 500, 0.8), ("W", 100, 1.0), ("F", 100, 1.2)], 0.8 * (0.5 + 0.07 + 0.05)),
        ([("F", 200, 2.0), ("F", 200, 2.2)], 2.0 * 0.4),
        ([("W", 400, 1.0), ("F", 100, 3.0), ("F", 100, 3.1)], math.hypot(0.4, 0.6)),
    ],
)
def test_cases_worked_by_hand(members, basic):
    assert index_of(*members).basic == pytest.approx(basic)


def test_damage_scales_the_index_by_R():
    index = index_of(("S", 300, 1.0), ("F", 130, 2.6), damage="II")
    assert round(index.before, 3) == 0.452
    assert index.after == pytest.approx(index.before * (0.6 * 300 + 0.75 * 338) / 638)


def group_capacity(group):
    lowest = min(f for _, _, f in group)

    def share(kind, f):
        if lowest > 1 or f == lowest:
            return 1.0
        return 0.5 if kind == "F" and lowest < 1 else 0.7

    return lowest * sum(share(kind, f) * q for kind, q, f in group) / 1000


@pytest.mark.parametrize("seed", range(40))
def test_no_grouping_gives_more(seed):
    random = np.random.default_rng(seed)
    members = [
        (random.choice(["F", "S", "W"]), int(900 / f**3 * random.uniform(0.3, 1)) + 1, f)
        for f in np.sort(random.choice([0.8, 1.0, 1.27, 2.0, 3.2, 8.0], random.integers(1, 9)))
    ]
    totals = []
    for cuts in combinations_with_replacement(range(len(members) + 1), 2):
        groups = (members[start:end] for start, end in pairwise([0, *cuts, len(members)]))
        totals.append(math.hypot(*(group_capacity(group) for group in groups if group)))
    assert index_of(*members[::-1]).basic == pytest.approx(max(totals))
