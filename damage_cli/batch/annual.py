"""Each entry's annual loss: a weighted sum of its losses at points of the hazard curve."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from damage_cli.ranking import Indexes
from parser.inventory.scenarios import Scenario

LOSSES = ("expected_loss", "mean_damage")
"""Hazus's, and the mean of the 1980 curves."""


class AnnualSums:
    """A sum is NaN if the entry lacks its loss, or its cost, at any point."""

    def __init__(self, entries: int, cases: Sequence[Scenario]) -> None:
        self._cases = cases
        self.has_curve = any(case.annual_weight for case in cases)
        self.sums = {loss: np.zeros((3, entries if self.has_curve else 0)) for loss in LOSSES}
        """For each loss, three rows: percent a year, the part of that which comes from below the
        first scenario, and cost a year."""
        self.failed = np.zeros(entries, bool)

    def add(self, entries: Indexes | int, case: int, losses: Mapping[str, Any], cost: Any) -> None:
        """For one entry with its numbers, or for many with arrays."""
        point = self._cases[case]
        for name, sums in self.sums.items() if point.annual_weight else ():
            term = point.annual_weight * losses.get(name, np.nan)
            sums[0, entries] += term
            sums[1, entries] += term if point.is_below_first else 0.0
            sums[2, entries] += term * cost / 100
