"""An inventory's results by building and scenario. A building counts once, at its worst job."""

import math
from array import array
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

from damage_cli.batch.task import OK
from parser.inventory.filling import COST_COLUMN, Inventory
from parser.inventory.own_columns import OwnColumns, Value
from solver.hazus.annual import annual_loss

MEAN_OF_1980 = "1980-mean"
_HIGHEST_IS_WORST = (
    *("total_damage", "median_repair_cost", "mean_damage", "mean_repair_cost"),
    *("expected_loss", "expected_repair_cost", COST_COLUMN),
)


class Annual(NamedTuple):
    method: str
    percent: float
    cost: float | None


class Portfolio:
    """A building is known by its first entry in the inventory, and a scenario by its place."""

    def __init__(self, inventory: Inventory) -> None:
        self.inventory, self.scenarios = inventory, inventory.scenarios
        self.buildings = [at for at, first in enumerate(inventory.first_entries) if at == first]
        size = len(inventory)
        self._figures: dict[str, array[float]] = defaultdict(lambda: array("d", [math.nan]) * size)
        self._methods: list[str | None] = [None] * size
        self._method_names: dict[str, str] = {}
        self._failures: dict[int, str] = {}
        self._out_of_range = bytearray(size)
        self._periods = {
            at: each.return_period for at, each in enumerate(self.scenarios) if each.return_period
        }

    @property
    def has_return_periods(self) -> bool:
        return bool(self._periods)

    @property
    def methods(self) -> set[str]:
        return set(self._method_names)

    def has_figure(self, name: str) -> bool:
        return name in self._figures

    def split(self, deck: int) -> tuple[int, int]:
        """A deck's entry in the inventory, and its scenario."""
        return divmod(deck, len(self.scenarios))

    def add(self, deck: int, row: dict[str, Any]) -> int:
        """Puts the repair costs in the row. Gives its scenario."""
        entry, scenario = self.split(deck)
        at = self._place(self.inventory.first_entries[entry], scenario)
        if row["status"] != OK:
            self._failures[at] = min(self._failures.get(at, row["status"]), row["status"])
            return scenario
        cost, median, loss = map(row.get, (COST_COLUMN, "total_damage", "expected_loss"))
        figures: Mapping[str, Any] = row
        if cost is not None and loss is not None:
            row["expected_repair_cost"] = cost * loss / 100
        if cost is not None and median is not None:
            row["median_repair_cost"] = cost * median / 100
            figures = row | {"mean_repair_cost": cost * row["mean_damage"] / 100}
        if loss is not None:
            so_far = self._figures["expected_loss"][at], self._methods[at]
            method = self._method_names.setdefault(row["loss_method"], row["loss_method"])
            if so_far[1] is None or (loss, method) > so_far:
                self._methods[at] = method
        # Each comparison is false where there is no figure yet, for that is NaN.
        for name in _HIGHEST_IS_WORST:
            if (value := figures.get(name)) is not None and not self._figures[name][at] >= value:
                self._figures[name][at] = value
        if (value := row.get("R")) is not None and not self._figures["R"][at] <= value:
            self._figures["R"][at] = value
        self._out_of_range[at] |= row.get("in_range") == "no"
        return scenario

    def figure(self, name: str, building: int, scenario: int) -> float | None:
        """None if any of the building's jobs there failed, for that may be its worst."""
        at = self._place(building, scenario)
        if name not in self._figures or at in self._failures:
            return None
        value = self._figures[name][at]
        return None if math.isnan(value) else value

    def cost(self, building: int) -> float | None:
        """Its replacement cost, unless the scenarios give it several."""
        costs = {self.figure(COST_COLUMN, building, at) for at in range(len(self.scenarios))}
        return costs.pop() if len(costs) == 1 else None

    def method(self, building: int, scenario: int) -> str | None:
        """That of its `expected_loss`."""
        return self._methods[self._place(building, scenario)]

    def is_out_of_range(self, building: int, scenario: int) -> bool:
        return bool(self._out_of_range[self._place(building, scenario)])

    def status(self, building: int) -> str:
        places = range(self._place(building, 0), self._place(building + 1, 0))
        return min(filter(None, map(self._failures.get, places)), default=OK)

    def is_ever_out_of_range(self, building: int) -> bool:
        return 1 in self._out_of_range[self._place(building, 0) : self._place(building + 1, 0)]

    def annual(self, building: int) -> Annual | None:
        """By Hazus where it gives a loss at every return period; else by 1980's mean."""
        methods = {self.method(building, scenario) for scenario in self._periods}
        if len(methods) != 1:
            return None
        if method := methods.pop():
            losses = self._by_period("expected_loss", building)
            costs = self._by_period("expected_repair_cost", building)
        else:
            losses = self._by_period("mean_damage", building)
            costs = self._by_period("mean_repair_cost", building)
        if not losses:
            return None
        cost = annual_loss(costs) if costs else None
        return Annual(method or MEAN_OF_1980, annual_loss(losses), cost)

    @cached_property
    def own_columns(self) -> list[str]:
        """Those of the inventory, but for the two that the results hold already."""
        inventory = self.inventory
        held = [inventory.sheet.find(COST_COLUMN)]
        held += ["building"] if inventory.id_column == "building" else []
        return [name for name in self._own.names if name not in held]

    @cached_property
    def columns_of_jobs(self) -> list[str]:
        """The inventory's own, then any that only the scenarios have."""
        given = (name for each in self.replacements for name in each if name != COST_COLUMN)
        return list(dict.fromkeys([*self.own_columns, *given]))

    @cached_property
    def replacements(self) -> list[dict[str, Value]]:
        """The cells that each scenario gives."""
        return [self._own.replaced_by(each) for each in self.scenarios]

    def cells_of_entry(self, entry: int) -> dict[str, Value]:
        return {name: values[0] for name, values in self._own.block([entry]).items()}

    def cells_of_job(self, deck: int) -> dict[str, Value]:
        entry, scenario = self.split(deck)
        return self.cells_of_entry(entry) | self.replacements[scenario]

    def name(self, entry: int) -> str:
        return self.inventory.names[entry]

    def point(self, entry: int) -> tuple[float, float] | None:
        east, north = self.inventory.points[entry].tolist()
        return None if math.isnan(east) else (east, north)

    @cached_property
    def _own(self) -> OwnColumns:
        return self.inventory.own_columns()

    def _place(self, building: int, scenario: int) -> int:
        return building * len(self.scenarios) + scenario

    def _by_period(self, name: str, building: int) -> list[tuple[float, float]]:
        """Empty unless every return period has the figure."""
        found = []
        for scenario, period in self._periods.items():
            if (value := self.figure(name, building, scenario)) is None:
                return []
            found.append((period, value))
        return found
