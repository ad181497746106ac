"""Expected damage and cost by building type, or by any column of the inventory."""

import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from damage_cli.batch.totals import Loss, Totals
from damage_cli.ranking import Indexes
from solver.arrays import Floats

MAX_GROUPS = 40
_MOST_NUMBERS_LISTED = 15
_EMPTY = "(empty)"


class Grouping(NamedTuple):
    names: list[str]
    group: Indexes
    """Each building's index into `names`."""
    is_ordered: bool
    """Whether the groups are numbers, which are listed in their own order."""


def grouping(cells: Sequence[Any]) -> Grouping | None:
    """Numbers fall into ranges, and rare texts into one group. None if no two texts are alike."""
    codes: dict[Any, int] = {}
    code = np.array([codes.setdefault(cell, len(codes)) for cell in cells])
    values = list(codes)
    if all(isinstance(each, int | float | Decimal) for each in values if each is not None):
        return _by_number(np.array(values, float)[code])
    if len(values) == len(cells) > MAX_GROUPS:
        return None
    commonest = np.argsort(-np.bincount(code), kind="stable")[:MAX_GROUPS].tolist()
    group = np.full(len(values), len(commonest))
    group[commonest] = range(len(commonest))
    names = [_EMPTY if values[at] is None else str(values[at]) for at in commonest]
    return Grouping([*names, f"({len(values) - len(names):,} others)"], group[code], False)


def _by_number(numbers: Floats) -> Grouping:
    known = numbers[~np.isnan(numbers)]
    distinct = np.unique(known)
    if len(distinct) <= _MOST_NUMBERS_LISTED:
        names, group = [*map(_shown, distinct)], np.searchsorted(distinct, numbers)
    else:
        edges = _edges(known)
        between = (f"{_shown(low)} to under {_shown(high)}" for low, high in pairwise(edges))
        names = [f"under {_shown(edges[0])}", *between, f"{_shown(edges[-1])} or more"]
        group = np.searchsorted(edges, numbers, side="right")
    return Grouping([*names, _EMPTY], np.where(np.isnan(numbers), len(names), group), True)


def _edges(numbers: Floats) -> list[float]:
    """Round numbers: equal steps for such as years, and 1, 2, 5, 10 for such as costs."""
    low, high = np.percentile(numbers, [5, 95]).tolist()
    if low == high:
        low, high = float(numbers.min()), float(numbers.max())
    if 0 < 4 * low < high:
        return [each for each in _round_numbers(low, numbers.max()) if each > low][:MAX_GROUPS]
    least = (high - low) / 12
    step = next(each for each in _round_numbers(least, 10 * least) if each >= least)
    return [step * at for at in range(math.floor(low / step) + 1, math.ceil(high / step) + 1)]


def _round_numbers(low: float, high: float) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    return [first * 10.0**power for power in powers for first in (1, 2, 5)]


def _shown(number: float) -> str:
    return f"{number:,.12g}" if abs(number) >= 10_000 else f"{number:.12g}"


def breakdown(groups: Grouping, totals: Totals, loss: Loss, scenario: int) -> list[list[Any]]:
    """For each group that has buildings in the sum: its name, their count, their replacement and
    repair costs, and the expected count in each damage state. A figure that is unknown is None."""
    summed = loss.is_summed[:, scenario]
    group, costs = groups.group[summed], totals.costs[summed, scenario]

    def sums(values: Floats) -> list[float | None]:
        known = ~np.isnan(values)
        counts, added = (
            np.bincount(group, each, len(groups.names)) for each in (known, _or_0(values))
        )
        return [float(f"{each:.6g}") if n else None for each, n in zip(added, counts, strict=True)]

    columns = [
        groups.names,
        np.bincount(group, minlength=len(groups.names)).tolist(),
        sums(costs),
        sums(costs * loss.percent[summed, scenario] / 100),
        *(sums(chances[summed, scenario]) for chances in totals.states),
        sums(totals.severe[summed, scenario]),
    ]
    rows = [list(row) for row in zip(*columns, strict=True) if row[1]]
    if not groups.is_ordered:
        rows.sort(key=lambda row: (-(row[-1] or 0), -(row[3] or 0)))
    return rows


def _or_0(values: Floats) -> Floats:
    return np.where(np.isnan(values), 0, values)
