"""One part of a building: the chance of each damage state, and what each costs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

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
        log_demand, scale = math.log(demand), self._scale
        return [0.5 * math.erfc((log_median - log_demand) / scale) for log_median, _ in self._steps]

    def probabilities(self, demand: float) -> list[float]:
        """The chance of being in each damage state. What is left is that of no damage."""
        passed = self.exceedance(demand)
        return [this - worse for this, worse in zip(passed, [*passed[1:], 0.0], strict=True)]

    def expected_loss(self, demand: float) -> float:
        """In percent of replacement cost. Each state that is passed adds its step in cost."""
        if demand == 0:
            return 0.0
        log_demand, scale, total = math.log(demand), self._scale, 0.0
        for log_median, step in self._steps:
            total += step * math.erfc((log_median - log_demand) / scale)
        return total / 2

    def mean_cost(self, chances: Iterable[float]) -> float:
        return sum(chance * cost for chance, cost in zip(chances, self.costs, strict=True))

    @cached_property
    def _scale(self) -> float:
        return math.sqrt(2) * math.hypot(self.fragility.beta, self.demand_dispersion)

    @cached_property
    def _steps(self) -> list[tuple[float, float]]:
        """The logarithm of each state's median, and what it costs more than the state before."""
        steps = (cost - before for before, cost in pairwise((0.0, *self.costs)))
        return list(zip(map(math.log, self.fragility.medians), steps, strict=True))
