"""summary.csv: a row for each job. Also the CSV writer that a batch's other tables share."""

import csv
import io
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from damage_cli.batch.jobs import Jobs
from damage_cli.batch.portfolio import Portfolio
from damage_cli.files import encoded
from damage_cli.ranking import Columns, Indexes
from damage_cli.render.tables import csv_text, inert
from solver.runtime import Mapper

SUMMARY, TOTALS = "summary.csv", "totals.csv"
BUILDINGS, POINTS = "buildings.csv", "buildings.geojson"
_FIRST = ("deck", "job", "status", "rank", "building", "scenario", "program", "title")
_COSTS = ("replacement_cost", "median_repair_cost", "expected_repair_cost")
_SCENARIO = ("return_period_years", "hazard_factor")
_LAST = ("ranking", "golden", "notes", "warnings", "message")
_ROWS_AT_ONCE = 10_000

Block = list[list[Any]]
"""Some rows of a table, as a list of cells for each column."""


def summary_csv(
    jobs: Jobs, portfolio: Portfolio | None, excel: bool, share: Mapper
) -> Iterator[bytes]:
    """An inventory's rows are in order of rank, and have its own columns."""
    columns = Columns(dict(jobs.columns.by_name), jobs.columns.size)
    if jobs.ranks.rankings:
        columns.by_name |= {
            "rank": jobs.ranks.rank_column(),
            "ranking": jobs.ranks.ranking_column(),
        }
    fixed = {*_FIRST, *_COSTS, *_SCENARIO, *_LAST}
    figures = [name for name in columns.by_name if name not in fixed]
    first = [name for name in (*_FIRST, *figures, *_COSTS, *_SCENARIO) if name in columns]
    last = [name for name in _LAST if name in columns]
    own = portfolio.columns_of_jobs if portfolio else []

    def block(rows: Indexes) -> Block:
        own_cells = portfolio.cells_of_jobs(rows) if portfolio else []
        before, after = ([columns.cells(name, rows) for name in names] for names in (first, last))
        return [*before, *own_cells, *after]

    header = [*first, *apart_from({*fixed, *figures}, own), *last]
    order = jobs.ranks.order if portfolio else np.arange(columns.size)
    return csv_chunks(header, map(block, in_blocks(order)), excel, share)


def in_blocks(rows: Indexes) -> Iterator[Indexes]:
    return (rows[at : at + _ROWS_AT_ONCE] for at in range(0, len(rows), _ROWS_AT_ONCE))


def apart_from(ours: Collection[str], own: Sequence[str]) -> list[str]:
    """Names for an inventory's own columns: `rank` is taken, so it becomes `inventory_rank`."""
    names, folded = [], {name.casefold() for name in ours}
    taken = {*folded, *own}
    for name in own:
        if name in folded:
            while name in taken:
                name = f"inventory_{name}"
            taken.add(name)
        names.append(name)
    return names


def csv_chunks(
    header: Sequence[str], blocks: Iterable[Block], excel: bool, share: Mapper = map
) -> Iterator[bytes]:
    """`share` may hand the blocks to workers, since formatting is most of a large batch."""
    yield encoded(csv_text([header], excel=excel))
    yield from share(_csv_rows, blocks)


def _csv_rows(block: Block) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(zip(*map(_inert, block), strict=True))
    return encoded(text.getvalue())


def _inert(cells: list[Any]) -> list[Any]:
    """Most columns hold no text, or the same few words, so each text is looked at only once."""
    if not any(issubclass(kind, str) for kind in set(map(type, cells))):
        return cells
    changed = {cell: safe for cell in set(cells) if (safe := inert(cell)) != cell}
    return [changed.get(cell, cell) for cell in cells] if changed else cells
