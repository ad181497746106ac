"""totals.csv: sums over buildings, for each scenario and for a year. No sum mixes two methods."""

from collections import defaultdict
from collections.abc import Iterator
from math import fsum
from typing import NamedTuple

from damage_cli.batch.portfolio import MEAN_OF_1980, Portfolio
from damage_cli.batch.summary import csv_chunks
from parser.errors import printable
from parser.inventory.filling import COST_COLUMN

METHOD_NAMES = {
    "hazus-pga": "Hazus by ground acceleration",
    "hazus-story": "Hazus by story",
    MEAN_OF_1980: "the mean of the 1980 curves",
}


class Total(NamedTuple):
    name: str
    value: float
    scenario: str = ""
    is_annual: bool = False

    @property
    def label(self) -> str:
        return self.name[0].upper() + self.name[1:]

    def __str__(self) -> str:
        return f"{printable(self.scenario)}: " * bool(self.scenario) + (
            f"{self.label}: {self.value:,.0f}"
        )


def totals_of(portfolio: Portfolio) -> list[Total]:
    if not portfolio.inventory.has_costs:
        return []
    totals = [
        Total(name, value, scenario.name)
        for at, scenario in enumerate(portfolio.scenarios)
        for name, value in _of_scenario(portfolio, at)
    ]
    return totals + [Total(*each, is_annual=True) for each in _of_a_year(portfolio)]


def totals_csv(totals: list[Total], excel: bool) -> Iterator[bytes]:
    width = 3 if any(total.scenario for total in totals) else 2
    header = ("total", "value", "scenario")[:width]
    return csv_chunks(header, (total[:width] for total in totals), excel)


def _of_scenario(portfolio: Portfolio, scenario: int) -> Iterator[tuple[str, float]]:
    def figures(name: str) -> dict[int, float]:
        buildings = portfolio.buildings if portfolio.has_figure(name) else ()
        found = ((each, portfolio.figure(name, each, scenario)) for each in buildings)
        return {building: value for building, value in found if value is not None}

    costs, medians = figures(COST_COLUMN), figures("median_repair_cost")
    by_method: dict[str, list[float]] = defaultdict(list)
    expected = {
        each: cost for each, cost in figures("expected_repair_cost").items() if each in costs
    }
    for building, cost in expected.items():
        by_method[str(portfolio.method(building, scenario))].append(cost)
    if not (summed := medians.keys() | expected.keys()):
        return
    yield "buildings in the sum", len(summed)
    yield "buildings left out (no cost or no result)", len(portfolio.buildings) - len(summed)
    if apart := sum(portfolio.is_out_of_range(each, scenario) for each in summed):
        yield "buildings in the sum that are out of range", apart
    yield "replacement cost", fsum(costs[each] for each in summed)
    if medians:
        median, mean = fsum(medians.values()), fsum(figures("mean_repair_cost").values())
        caution = "; the expected total is higher" if mean > median else ""
        yield f"repair cost (a sum of medians{caution})", median
        by_method[MEAN_OF_1980] = [*figures("mean_repair_cost").values()]
    for method, each in sorted(by_method.items()):
        yield f"expected repair cost ({METHOD_NAMES[method]})", fsum(each)
        if len(each) < len(summed):
            yield f"buildings in that sum ({METHOD_NAMES[method]})", len(each)


def _of_a_year(portfolio: Portfolio) -> Iterator[tuple[str, float]]:
    by_method: dict[str, list[float]] = defaultdict(list)
    for building in portfolio.buildings if portfolio.has_return_periods else ():
        if (annual := portfolio.annual(building)) and annual.cost is not None:
            by_method[annual.method].append(annual.cost)
    for method, costs in sorted(by_method.items()):
        yield f"expected annual repair cost ({METHOD_NAMES[method]})", fsum(costs)
        yield f"buildings in the annual sum ({METHOD_NAMES[method]})", len(costs)
