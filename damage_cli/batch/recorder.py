"""Turns each deck's results into rows of the summary, and shows its messages and the progress."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from damage_cli.batch.annual import LOSSES, AnnualSums
from damage_cli.batch.goldens import Goldens
from damage_cli.batch.items import InventoryItems, Item
from damage_cli.batch.jobs import JobCollector
from damage_cli.batch.task import ERROR, OK, JobRow
from damage_cli.ranking import Indexes
from damage_cli.reports.hazus.city import price_city
from parser.errors import Message
from parser.inventory.filling import COST_COLUMN
from solver.runtime import Progress

_ENTRIES_PRICED_AT_ONCE = 25_000


class Recorder:
    def __init__(
        self,
        inventory: InventoryItems | None,
        goldens: Goldens | None,
        progress: Progress,
        show: Callable[[Sequence[Message]], None],
    ) -> None:
        self._items, self._goldens, self._progress, self._show = inventory, goldens, progress, show
        self.collector = JobCollector()
        self.annual = (
            AnnualSums(len(inventory.names), inventory.inventory.cases) if inventory else None
        )
        self._done = self._count = 0
        self._entry, self._shown = -1, set[Message]()

    def price_what_needs_no_deck(self, summary_only: bool) -> Indexes:
        """Price the shipped `city` template's rows as arrays, wherever no files are wanted.

        Returns the numbers of the items that do need a deck, such as those with a bad cell.
        """
        assert self._items and self.annual
        inventory, left = self._items.inventory, []
        entries, cases = range(len(inventory.entries)), len(inventory.cases)
        if not inventory.is_city:
            return np.arange(len(entries) * cases)
        # The unlisted cases come first, as they do where the listed ones go through decks. So the
        # annual loss is summed in one order, and has the same digits with files as without.
        in_order = sorted(enumerate(inventory.cases), key=lambda each: each[1].is_listed)
        for start in entries[::_ENTRIES_PRICED_AT_ONCE]:
            self._progress("buildings", start, len(entries))
            for case, scenario in in_order:
                some = entries[start:][:_ENTRIES_PRICED_AT_ONCE]
                if scenario.is_listed and not summary_only:
                    left.append(np.array(some) * cases + case)
                    continue
                priced = price_city(inventory, some, case)
                left.append(np.array(priced.left, np.intp) * cases + case)
                if not len(priced.entries):
                    continue
                figures = dict(priced.figures)
                cost = figures.pop(COST_COLUMN, np.full(len(priced.entries), np.nan))
                self.annual.add(priced.entries, case, figures, cost)
                if scenario.is_listed:
                    opening = {"job": 1, "status": OK} | self._items.columns(priced.entries, case)
                    opening |= {} if np.isnan(cost).all() else {COST_COLUMN: cost}
                    columns = opening | figures | {"message": ""}
                    self.collector.add_block(priced.entries, case, columns)
        self._progress("buildings", len(entries), len(entries))
        return np.sort(np.concatenate(left))

    def expect(self, count: int) -> None:
        self._count = count
        self._progress("decks", 0, count)

    def record(self, item: Item, rows: list[JobRow]) -> None:
        if item.kept_figures:
            self._record_point(item, rows)
        else:
            self._record_jobs(item, rows)
        if self.annual:
            self._add_to_annual(self.annual, item, rows)
        self._done += 1
        self._progress("decks", self._done, self._count)

    def _record_jobs(self, item: Item, rows: list[JobRow]) -> None:
        golden = {}
        if self._goldens and all(row.status != ERROR for row in rows):
            golden["golden"] = self._goldens.check(item.stem)
        for job, row in enumerate(rows, start=1):
            messages = [*item.warnings, *map(item.locate, row.messages)]
            first_lines = [str(m).partition("\n")[0] for m in messages if m.severity != "note"]
            opening = {"job": job, "status": row.status, "deck": item.label} | item.columns
            ending = golden | {"message": " | ".join(first_lines)}
            self.collector.add_row(item.entry, item.case, opening | row.figures | ending)
            self._show_once(item.entry, messages)

    def _record_point(self, item: Item, rows: list[JobRow]) -> None:
        """A point of the hazard curve has no row. Its fault is shown, if it is the first."""
        assert self.annual
        faults = [item.locate(m) for row in rows for m in row.messages if m.severity == "error"]
        if faults and not self.annual.failed[item.entry] and not all(map(_has_result, rows)):
            where = "between or below the scenarios, so the building has no annual loss"
            self._show([replace(faults[0], text=f"{faults[0].text} (at a return period {where})")])

    def _add_to_annual(self, annual: AnnualSums, item: Item, rows: list[JobRow]) -> None:
        losses = {}
        if not all(map(_has_result, rows)):
            annual.failed[item.entry] = True
        elif annual.has_curve:
            for name in LOSSES:
                found = [each for row in rows if (each := row.figures.get(name)) is not None]
                losses[name] = max(found, default=math.nan)
        annual.add(item.entry, item.case, losses, item.columns.get(COST_COLUMN, math.nan))

    def _show_once(self, entry: int, messages: list[Message]) -> None:
        """A building's message is not shown again for its next scenario."""
        if entry != self._entry:
            self._entry, self._shown = entry, set()
        if new := [each for each in messages if each not in self._shown]:
            self._shown.update(new)
            self._show(new)


def _has_result(row: JobRow) -> bool:
    return row.status == OK or row.figures.get("outcome") == "collapsed"
