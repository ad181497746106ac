"""Ranks jobs or buildings, worst first. Figures that cannot be compared are ranked apart."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats

Column = NDArray[Any]
"""Floats with NaN for an empty cell, or objects with None."""
Mask = NDArray[np.bool_]
Indexes = NDArray[np.intp]

# A row is ranked by the first of these figures that it has. Hazus's loss comes before the 1980
# figure, which can rate a modern wall building as worse than an old frame.
FIGURES = ("annual_loss", "expected_loss", "total_damage", "repair_cost", "R")
LOWEST_IS_WORST = ("R",)
COLLAPSE = "collapse"
"""The ranking of frames that collapsed and have none of those figures. It is listed first."""
_BY_LOSS_METHOD = ("annual_loss", "expected_loss")
_DECIMALS = 9  # Figures that differ only by round-off are tied.


@dataclass
class Columns:
    """Rows of results, held by column. A column that no row has reads as empty."""

    by_name: dict[str, Column]
    size: int

    def __contains__(self, name: str) -> bool:
        return name in self.by_name

    def __getitem__(self, name: str) -> Column:
        return self.by_name[name] if name in self else np.full(self.size, np.nan)

    def numbers(self, name: str) -> Floats:
        return self[name].astype(float, copy=False)

    def equals(self, name: str, text: str) -> Mask:
        column = self[name]
        return np.asarray(column == text if column.dtype == object else np.zeros(self.size, bool))

    def cells(self, name: str, rows: Indexes) -> list[Any]:
        """As Python's own values, with None for an empty cell."""
        return as_objects(self.by_name[name][rows]).tolist() if name in self else [None] * len(rows)

    def out_of_range(self, figure: str) -> Mask:
        """A DAMAGE job can be within the range of Hazus and outside that of the 1980 method."""
        outside = self.equals("in_range", "no")
        if figure != "expected_loss":
            return outside
        has_hazus_range = self.equals("hazus_in_range", "yes")
        return self.equals("hazus_in_range", "no") | (outside & ~has_hazus_range)


def columns_of(rows: list[Mapping[str, Any]]) -> Columns:
    by_name = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        values = [row.get(name) for row in rows]
        is_real = all(value is None or isinstance(value, float) for value in values)
        by_name[name] = np.array(values, float if is_real else object)
    return Columns(by_name, len(rows))


def as_objects(column: Column) -> Column:
    objects = column.astype(object, copy=False)
    if column.dtype.kind == "f":
        objects[np.isnan(column)] = None
    return objects


class Ranking(NamedTuple):
    figure: str
    method: str = ""
    out_of_range: bool = False

    def __str__(self) -> str:
        name = f"{self.figure} by {self.method}" if self.method else self.figure
        return f"{name}, out of range" if self.out_of_range else name


@dataclass(frozen=True)
class Ranks:
    rankings: list[Ranking]
    """In the order in which they are listed."""
    ranking: Indexes
    """Each row's index into `rankings`; one past the last for a row with no rank."""
    rank: Indexes
    """Each row's, from 1; 0 for none. Equal figures share a rank."""
    order: Indexes
    """The rows by group, ranking and rank. Ties go by drift, and then keep their order."""

    def rank_column(self) -> Column:
        return np.where(self.rank > 0, self.rank.astype(object), np.array(None))

    def ranking_column(self) -> Column:
        return np.array([*map(str, self.rankings), None], object)[self.ranking]


def has_result(rows: Columns, finished: Mask) -> Mask:
    """An analysis that stopped at a collapse did not finish, but the collapse is its result."""
    return finished | rows.equals("outcome", "collapsed")


def rank(rows: Columns, finished: Mask, groups: Indexes | None = None) -> Ranks:
    """Each of the `groups`, such as a scenario, is ranked by itself."""
    members = _members(rows, finished)
    rankings = sorted(members, key=lambda each: each.out_of_range)
    ranking, badness = np.full(rows.size, len(rankings)), np.zeros(rows.size)
    for at, each in enumerate(rankings):
        ranking[members[each]] = at
        if each.figure != COLLAPSE:
            figure = rows.numbers(each.figure)[members[each]].round(_DECIMALS)
            badness[members[each]] = -figure if each.figure in LOWEST_IS_WORST else figure
    is_ranked = ranking < len(rankings)
    drift = np.nan_to_num(np.fmax(rows.numbers("story_drift"), rows.numbers("peak_drift")))
    groups = np.zeros(rows.size, np.intp) if groups is None else groups
    order = np.lexsort((-drift * is_ranked, -badness, ranking, groups))

    places = np.arange(rows.size)
    opens_ranking = _changes(groups[order]) | _changes(ranking[order])
    first_of_ranking = np.maximum.accumulate(places * opens_ranking)
    first_of_tie = np.maximum.accumulate(places * (opens_ranking | _changes(badness[order])))
    ranks = np.zeros(rows.size, np.intp)
    ranks[order] = first_of_tie - first_of_ranking + 1
    return Ranks(rankings, ranking, ranks * is_ranked, order)


def _members(rows: Columns, finished: Mask) -> dict[Ranking, Mask]:
    """The rows of each ranking that has any."""
    members, left = {}, has_result(rows, finished)
    for figure in (each for each in FIGURES if each in rows):
        taken = left & ~np.isnan(rows.numbers(figure))
        left, outside = left & ~taken, rows.out_of_range(figure)
        by_method = {"": taken}
        if figure in _BY_LOSS_METHOD:
            methods = sorted(set(rows["loss_method"][taken].tolist()))
            by_method = {each: taken & rows.equals("loss_method", each) for each in methods}
        for method, of_method in by_method.items():
            members[Ranking(figure, method)] = of_method & ~outside
            members[Ranking(figure, method, out_of_range=True)] = of_method & outside
    members = {Ranking(COLLAPSE): left & rows.equals("outcome", "collapsed")} | members
    return {ranking: of_ranking for ranking, of_ranking in members.items() if of_ranking.any()}


def _changes(values: Column) -> Mask:
    return np.asarray(np.diff(values, prepend=np.nan) != 0)
