"""The rows of a batch's jobs, held by column so that a million take little memory."""

import sys
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from damage_cli.batch.task import OK
from damage_cli.ranking import Column, Columns, Indexes, Mask, Ranks, as_objects, columns_of, rank
from parser.inventory.filling import COST_COLUMN

_ROWS_A_BLOCK = 5000
_REPAIR_COSTS = {"median_repair_cost": "total_damage", "expected_repair_cost": "expected_loss"}


@dataclass
class Jobs:
    """In the order of the decks, or of an inventory's entries and then of its scenarios."""

    columns: Columns
    entry: Indexes
    """Each job's deck, or its entry in the inventory."""
    scenario: Indexes

    @cached_property
    def statuses(self) -> dict[str, int]:
        return dict(sorted(Counter(self.columns["status"].tolist()).items()))

    @cached_property
    def finished(self) -> Mask:
        return self.columns.equals("status", OK)

    @cached_property
    def ranks(self) -> Ranks:
        return rank(self.columns, self.finished, self.scenario)


class JobCollector:
    """Takes rows one by one or in blocks, and gives the same `Jobs` either way."""

    def __init__(self) -> None:
        self._rows: list[Mapping[str, Any]] = []
        self._places: list[tuple[int, int]] = []
        self._blocks: list[Jobs] = []
        self._first_seen: dict[str, tuple[int, int, int]] = {}
        """The first entry and scenario that have each column, and its place in that row."""
        self._last_names: tuple[str, ...] = ()

    def add_row(self, entry: int, scenario: int, row: Mapping[str, Any]) -> None:
        """Rows must come in order."""
        if (names := tuple(row)) != self._last_names:
            self._last_names = names
            self._note_names(entry, scenario, names)
        # Each row from a worker has its own copy of words such as "ok".
        self._rows.append({k: sys.intern(v) if type(v) is str else v for k, v in row.items()})
        self._places.append((entry, scenario))
        if len(self._rows) == _ROWS_A_BLOCK:
            self._close_block()

    def add_block(self, entries: Indexes, scenario: int, columns: Mapping[str, Any]) -> None:
        """Each column is an array, or one value for all the entries."""
        if size := len(entries):
            self._note_names(int(entries[0]), scenario, tuple(columns))
            arrays = {name: _array(values, size) for name, values in columns.items()}
            self._blocks.append(Jobs(Columns(arrays, size), entries, np.full(size, scenario)))

    def jobs(self) -> Jobs:
        """It empties the collector, column by column, so that no row is held twice."""
        self._close_block()
        blocks, self._blocks = self._blocks, []
        entry = np.concatenate([block.entry for block in blocks])
        scenario = np.concatenate([block.scenario for block in blocks])
        order, columns = np.lexsort((scenario, entry)), Columns({}, len(entry))
        for name in sorted(self._first_seen, key=self._first_seen.__getitem__):
            parts = [block.columns[name] for block in blocks]
            for block in blocks:
                block.columns.by_name.pop(name, None)
            if any(part.dtype == object for part in parts):
                parts = [*map(as_objects, parts)]
            columns.by_name[name] = np.concatenate(parts)[order]
        for name, percent in _REPAIR_COSTS.items():
            if COST_COLUMN in columns and percent in columns:
                cost = columns.numbers(COST_COLUMN) * columns.numbers(percent) / 100
                columns.by_name[name] = np.where(np.isnan(cost), columns.numbers(name), cost)
        return Jobs(columns, entry[order], scenario[order])

    def _note_names(self, entry: int, scenario: int, names: tuple[str, ...]) -> None:
        for at, name in enumerate(names):
            place = (entry, scenario, at)
            self._first_seen[name] = min(self._first_seen.get(name, place), place)

    def _close_block(self) -> None:
        if self._rows:
            entries, scenarios = np.array(self._places).T
            self._blocks.append(Jobs(columns_of(self._rows), entries, scenarios))
            self._rows, self._places = [], []


def _array(values: Any, size: int) -> Column:
    array = np.array(values, object) if isinstance(values, str | list) else np.asarray(values)
    return np.broadcast_to(array if array.dtype == float else array.astype(object), size)
