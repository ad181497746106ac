"""An inventory's results by building and scenario. A building counts once, at its worst job."""

from functools import cached_property
from typing import Any

import numpy as np

from damage_cli.batch.annual import AnnualSums
from damage_cli.batch.jobs import Jobs
from damage_cli.batch.task import ERROR, OK, UNFINISHED
from damage_cli.ranking import LOWEST_IS_WORST, Columns, Indexes, Mask, Ranks, has_result, rank
from parser.inventory.filling import COST_COLUMN, Inventory
from solver.arrays import Floats

MEAN_OF_1980 = "1980-mean"
METHOD_NAMES = {
    "hazus-spectrum": "Hazus by spectrum",
    "hazus-story": "Hazus by story",
    "hazus-pga": "Hazus by ground acceleration",
    MEAN_OF_1980: "the mean of the 1980 curves",
}
STATE_COLUMNS = tuple(f"{s}_damage" for s in ("no", "slight", "moderate", "extensive", "complete"))


class Portfolio:
    """Arrays of results have a row for each building and a column for each scenario."""

    def __init__(self, inventory: Inventory, jobs: Jobs, annual: AnnualSums) -> None:
        self.inventory, self.scenarios, self.jobs = inventory, inventory.scenarios, jobs
        self.has_annual_loss, self._annual_sums = annual.has_curve, annual
        self.entries, self.building_of_entry = np.unique(
            inventory.first_entries, return_inverse=True
        )
        """Each building's first entry in the inventory, and each entry's building."""
        self._shape = len(self.entries), len(self.scenarios)
        self._cell_of_job = self.building_of_entry[jobs.entry] * len(self.scenarios) + jobs.scenario
        self.failed = self._any(~has_result(jobs.columns, jobs.finished))

        self.own = inventory.own_columns()
        self.replacements = [self.own.replaced_by(each) for each in self.scenarios]
        """The cells that each scenario gives."""
        held = [inventory.cost_column, "building" if inventory.id_column == "building" else None]
        self.own_columns = [name for name in self.own.names if name not in held]
        """The inventory's columns, but for the two that the results hold already."""
        given = (name for each in self.replacements for name in each)
        given = (name for name in given if name not in (COST_COLUMN, inventory.cost_column))
        self.columns_of_jobs = list(dict.fromkeys([*self.own_columns, *given]))

    def worst(self, name: str) -> Floats:
        """NaN where any of the building's jobs failed, for that one may be its worst."""
        return self.worst_of(self.jobs.columns.numbers(name), name in LOWEST_IS_WORST)

    def worst_of(self, by_job: Floats, lowest: bool = False) -> Floats:
        worst = np.full(self.failed.size, np.nan)
        (np.fmin if lowest else np.fmax).at(worst, self._cell_of_job, by_job)
        return np.where(self.failed, np.nan, worst.reshape(self._shape))

    def at_worst_loss(self, name: str) -> Floats:
        """A figure of the job that has the building's greatest Hazus loss."""
        return np.where(self.failed, np.nan, self.jobs.columns.numbers(name)[self.worst_job])

    def out_of_range(self, figure: str) -> Mask:
        return self._any(self.jobs.columns.out_of_range(figure))

    @cached_property
    def methods(self) -> dict[str, Mask]:
        """Where each of Hazus's methods gave the building's loss."""
        columns = self.jobs.columns
        found = {
            name: columns.equals("loss_method", name)[self.worst_job] & ~self.failed
            for name in METHOD_NAMES
        }
        return {name: where for name, where in found.items() if where.any()}

    @cached_property
    def buildings(self) -> Columns:
        """What holds for each building over all its scenarios."""
        size, jobs = len(self.entries), self.jobs.columns
        status = np.full(size, OK, object)
        status[self.building_of_entry[self._annual_sums.failed]] = ERROR
        status[self._any(jobs.equals("status", UNFINISHED)).any(axis=1)] = UNFINISHED
        status[self._any(jobs.equals("status", ERROR)).any(axis=1)] = ERROR
        costs = self.worst(COST_COLUMN)
        method = np.full(size, None, object)
        for name, where in self.methods.items():
            method[where[:, 0]] = name
        columns = Columns({"status": status, "loss_method": method}, size)
        columns.by_name["building_id"] = np.array(self.inventory.names, object)[self.entries]
        columns.by_name[COST_COLUMN] = np.where(np.ptp(costs, axis=1) == 0, costs[:, 0], np.nan)
        if self.has_annual_loss:
            self._add_annual_loss(columns)
        is_hazus = ~np.equal(method, np.array(None)) & ~columns.equals("loss_method", MEAN_OF_1980)
        outside = [self.out_of_range(each).any(axis=1) for each in ("expected_loss", "mean_damage")]
        in_range = np.full(size, None, object)
        in_range[(status == OK) | ~np.isnan(columns.numbers("annual_loss"))] = "yes"
        in_range[np.where(is_hazus, *outside)] = "no"
        columns.by_name["in_range"] = in_range
        return columns

    @cached_property
    def ranks(self) -> Ranks:
        """Of the buildings: by annual loss, or else by their results in the only scenario."""
        buildings = self.buildings
        if len(self.scenarios) == 1:
            names = ("expected_loss", "total_damage", "repair_cost", "R", "story_drift")
            figures = {name: self.worst(name)[:, 0] for name in names if name in self.jobs.columns}
            buildings = Columns(buildings.by_name | figures, buildings.size)
        return rank(buildings, np.ones(buildings.size, bool))

    def cells_of_jobs(self, rows: Indexes) -> list[list[Any]]:
        """The `columns_of_jobs` of these jobs, with each cell that their scenario replaces."""
        own = self.own.block(self.jobs.entry[rows].tolist(), self.own_columns)
        block = {name: own.get(name) or [None] * len(rows) for name in self.columns_of_jobs}
        scenarios = self.jobs.scenario[rows]
        for scenario, replaced in enumerate(self.replacements):
            for name in replaced.keys() & block.keys():
                for at in np.flatnonzero(scenarios == scenario).tolist():
                    block[name][at] = replaced[name]
        return list(block.values())

    def _add_annual_loss(self, columns: Columns) -> None:
        """By Hazus where one of its methods gives every loss on the curve; else by 1980's mean."""
        on_curve = [bool(each.return_period) for each in self.scenarios]
        by_method = {name: where[:, on_curve] for name, where in self.methods.items()}
        chosen: dict[str, Any] = {name: where.all(axis=1) for name, where in by_method.items()}
        chosen[MEAN_OF_1980] = np.ones(columns.size, bool)
        for where in by_method.values():
            chosen[MEAN_OF_1980] &= ~where.any(axis=1)
        annual = np.full((3, columns.size), np.nan)
        for method, where in chosen.items():
            sums = np.zeros_like(annual)
            loss = "mean_damage" if method == MEAN_OF_1980 else "expected_loss"
            with np.errstate(invalid="ignore"):  # An entry with no sum leaves its building none.
                np.maximum.at(sums.T, self.building_of_entry, self._annual_sums.sums[loss].T)
            known = where & ~np.isnan(sums[0])
            annual[:, known] = sums[:, known]
            columns["loss_method"][known] = method
        percent, below_first, cost = annual
        columns.by_name |= {
            "annual_loss": percent,
            "annual_repair_cost": cost,
            "annual_share_below_first": 100 * below_first / np.where(percent == 0, 1, percent),
        }

    @cached_property
    def worst_job(self) -> Indexes:
        loss = np.nan_to_num(self.jobs.columns.numbers("expected_loss"), nan=-1)
        order = np.lexsort((-loss, self._cell_of_job))
        firsts = np.searchsorted(self._cell_of_job[order], np.arange(self.failed.size))
        return np.asarray(order[firsts].reshape(self._shape))

    def _any(self, by_job: Mask) -> Mask:
        found = np.zeros(self._shape, bool)
        found.flat[self._cell_of_job[by_job]] = True
        return found
