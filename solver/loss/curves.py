"""One part of a building: the chance of each damage state, and what each costs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

DAMAGE_STATES = ("slight", "moderate", "extensive", "complete")
"""Complete includes collapse, which Hazus prices alike."""


@dataclass(frozen=True)
class Fragility:
    id: str  # its row of the table, such as STR.C1.MC
    medians: tuple[float, ...]  # of the demand at which each damage state is reached
    beta: float


@dataclass(frozen=True)
class LossCurve:
    fragility: Fragility
    costs: tuple[float, ...]  # of each damage state, in percent of replacement cost
    demand_dispersion: float  # s, the lognormal deviation of the demand

    def exceedance(self, demand: float) -> list[float]:
        """The chance of each state or a worse one: Phi(ln(demand / median) / b)."""
        if demand == 0:
            return [0.0] * len(self.costs)
        scale = math.sqrt(2) * math.hypot(self.fragility.beta, self.demand_dispersion)
        log_demand = math.log(demand)
        return [
            0.5 * math.erfc((math.log(median) - log_demand) / scale)
            for median in self.fragility.medians
        ]

    def probabilities(self, demand: float) -> list[float]:
        """The chance of being in each damage state. What is left is that of no damage."""
        passed = self.exceedance(demand)
        return [this - worse for this, worse in zip(passed, [*passed[1:], 0.0], strict=True)]

    def expected_loss(self, demand: float) -> float:
        """In percent of replacement cost."""
        return self.mean_cost(self.probabilities(demand))

    def mean_cost(self, chances: Iterable[float]) -> float:
        return sum(chance * cost for chance, cost in zip(chances, self.costs, strict=True))
