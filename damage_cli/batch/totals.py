"""totals.csv: sums over buildings, for each scenario and for a year.

No sum mixes two methods, or buildings within a method's range with those outside it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum
from typing import NamedTuple

import numpy as np

from damage_cli.batch.portfolio import MEAN_OF_1980, METHOD_NAMES, STATE_COLUMNS, Portfolio
from damage_cli.batch.summary import csv_chunks
from damage_cli.ranking import Mask
from parser.errors import printable
from parser.inventory.filling import COST_COLUMN
from solver.arrays import Floats
from solver.damage1980.damageability import capped_mean


class Total(NamedTuple):
    name: str
    value: float
    scenario: str = ""
    is_annual: bool = False

    @property
    def label(self) -> str:
        return self.name[0].upper() + self.name[1:]

    @property
    def is_cost(self) -> bool:
        return "cost" in self.name and not self.name.startswith(("buildings", "percent"))

    def __str__(self) -> str:
        decimals = 0 if self.is_cost or isinstance(self.value, int) else 1
        text = f"{self.label}: {self.value:,.{decimals}f}"
        return f"{printable(self.scenario)}: {text}" if self.scenario else text


@dataclass(frozen=True)
class Loss:
    """One method's expected loss of each building in each scenario, in percent, or NaN."""

    method: str
    percent: Floats
    out_of_range: Mask

    @property
    def is_summed(self) -> Mask:
        return np.asarray(~np.isnan(self.percent) & ~self.out_of_range)


class Totals:
    def __init__(self, portfolio: Portfolio) -> None:
        self.portfolio = portfolio
        self.costs = portfolio.worst(COST_COLUMN)
        hazus, outside = portfolio.worst("expected_loss"), portfolio.out_of_range("expected_loss")
        self.losses = [
            Loss(method, np.where(where, hazus, np.nan), outside)
            for method, where in portfolio.methods.items()
        ]
        self._medians, means = self._losses_of_1980()
        if not np.isnan(means).all():
            self.losses.append(Loss(MEAN_OF_1980, means, portfolio.out_of_range("mean_damage")))
        self._tornado = portfolio.worst("tornado_damage")
        self.severe = portfolio.at_worst_loss("extensive_or_complete") / 100
        self.states = [portfolio.at_worst_loss(name) / 100 for name in STATE_COLUMNS]
        """The chance of each state of structural damage."""

        self.rows = [
            Total(name, value, scenario.name)
            for at, scenario in enumerate(portfolio.scenarios)
            for name, value in (*self._costs(at), *self._severe_damage(at), *self._tornadoes(at))
        ]
        self.rows += [Total(*each, is_annual=True) for each in self._of_a_year()]

    def csv(self, excel: bool) -> Iterator[bytes]:
        width = 3 if any(total.scenario for total in self.rows) else 2
        block = [list(column) for column in zip(*self.rows, strict=True)][:width]
        return csv_chunks(("total", "value", "scenario")[:width], [block], excel)

    def _losses_of_1980(self) -> tuple[Floats, Floats]:
        """Medians and means, without tornadoes: those losses are given a strike, and a tornado
        strikes few of a city's buildings."""
        jobs = self.portfolio.jobs.columns
        medians = np.fmax(jobs.numbers("earthquake_damage"), jobs.numbers("wind_damage"))
        means, is_tornado = (
            jobs.numbers("mean_damage").copy(),
            jobs.equals("governing_hazard", "tornado"),
        )
        means[is_tornado] = [*map(_mean_of, medians[is_tornado].tolist())]
        return self.portfolio.worst_of(medians), self.portfolio.worst_of(means)

    def _costs(self, at: int) -> Iterator[tuple[str, float]]:
        costs = self.costs[:, at]
        priced = [~np.isnan(costs * loss.percent[:, at]) for loss in self.losses]
        if not np.any(priced):
            return
        outside = [loss.out_of_range[:, at] for loss in self.losses]
        summed = np.any(np.array(priced) & ~np.array(outside), axis=0)
        yield "buildings in the sum", _count(summed)
        yield "buildings left out (no cost or no result)", _count(~np.any(priced, axis=0))
        yield "replacement cost", fsum(costs[summed])
        for loss, has_cost, is_outside in zip(self.losses, priced, outside, strict=True):
            name, repairs = METHOD_NAMES[loss.method], costs * loss.percent[:, at] / 100
            if (inside := has_cost & ~is_outside).any():
                expected = fsum(repairs[inside])
                if loss.method == MEAN_OF_1980:
                    median = fsum((costs * self._medians[:, at] / 100)[inside])
                    caution = "; the expected total is higher" if expected > median else ""
                    yield f"repair cost (a sum of medians{caution})", median
                yield f"expected repair cost ({name})", expected
                if _count(inside) < _count(summed):
                    yield f"buildings in that sum ({name})", _count(inside)
                    yield f"replacement cost in that sum ({name})", fsum(costs[inside])
            if (apart := has_cost & is_outside).any():
                yield f"buildings out of range, summed apart ({name})", _count(apart)
                yield f"replacement cost out of range ({name})", fsum(costs[apart])
                yield f"expected repair cost out of range ({name})", fsum(repairs[apart])

    def _severe_damage(self, at: int) -> Iterator[tuple[str, float]]:
        for loss in (each for each in self.losses if each.method != MEAN_OF_1980):
            chances = self.severe[loss.is_summed[:, at], at]
            if chances.size and not np.isnan(chances).any():
                name = METHOD_NAMES[loss.method]
                yield f"buildings expected to be extensive or complete ({name})", fsum(chances)

    def _tornadoes(self, at: int) -> Iterator[tuple[str, float]]:
        repairs = self.costs[:, at] * self._tornado[:, at] / 100
        if (repairs := repairs[~np.isnan(repairs)]).size:
            yield (
                "buildings with a tornado loss, which is given a strike and not summed",
                len(repairs),
            )
            average = fsum(repairs) / len(repairs)
            yield "median repair cost of one building struck by a tornado, on average", average

    def _of_a_year(self) -> Iterator[tuple[str, float]]:
        buildings = self.portfolio.buildings
        costs, outside = buildings.numbers("annual_repair_cost"), buildings.equals("in_range", "no")
        below_first = costs * buildings.numbers("annual_share_below_first")
        for method, name in METHOD_NAMES.items() if self.portfolio.has_annual_loss else ():
            priced = buildings.equals("loss_method", method) & ~np.isnan(costs)
            if (inside := priced & ~outside).any():
                yield f"expected annual repair cost ({name})", (total := fsum(costs[inside]))
                yield f"buildings in the annual sum ({name})", _count(inside)
                share = fsum(below_first[inside]) / total if total else 0.0
                yield f"percent of that from below the first scenario ({name})", share
            if (apart := priced & outside).any():
                yield f"expected annual repair cost out of range ({name})", fsum(costs[apart])
                yield f"buildings out of range, in that sum ({name})", _count(apart)


def _mean_of(median: float) -> float:
    return median if np.isnan(median) else capped_mean(median)


def _count(mask: Mask) -> int:
    return int(np.count_nonzero(mask))
