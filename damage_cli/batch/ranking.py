"""Ranks, worst first. Results that cannot be compared are in rankings of their own."""

from array import array
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# The first of these that a job has ranks it. The sign puts the worst first.
SIGNS = {"total_damage": -1, "expected_loss": -1, "R": 1, "annual_loss": -1}
_DECIMALS = 9  # figures that differ only in rounding are tied


class Ranking(NamedTuple):
    """The fields are in the order in which rankings are listed."""

    out_of_range: bool
    figure: str
    method: str

    def __str__(self) -> str:
        return (
            self.figure
            + f" by {self.method}" * bool(self.method)
            + (", out of range" * self.out_of_range)
        )


def ranking_of(row: Mapping[str, Any]) -> Ranking | None:
    for figure in SIGNS:
        if row.get(figure) is not None:
            method = "" if figure == "total_damage" else row.get("loss_method") or ""
            return Ranking(row.get("in_range") == "no", figure, method)
    return None


class Standings(NamedTuple):
    order: NDArray[np.intp]
    """The rows by scenario, ranking and rank. Ties go by drift; rows with no rank come last."""
    ranks: NDArray[np.int64]
    """Of each row as it was added; 0 for none."""


class Ranker:
    """Keeps five numbers a row, so that a million rows take little memory."""

    def __init__(self) -> None:
        self._rankings: dict[Ranking | None, int] = {None: 0}
        self._keys = array("d")

    def add(
        self, number: int, scenario: int, ranking: Ranking | None, row: Mapping[str, Any]
    ) -> None:
        """`number` orders the rows that nothing else does."""
        code = self._rankings.setdefault(ranking, len(self._rankings))
        figure = SIGNS[ranking.figure] * row[ranking.figure] if ranking else 0
        drift = (row.get("story_drift") or 0) if ranking else 0
        self._keys.extend((scenario, code, figure, -drift, number))

    def standings(self) -> Standings:
        scenario, code, figure, drift, number = np.array(self._keys).reshape(-1, 5).T
        listed = [*sorted(filter(None, self._rankings)), None]
        ranking = np.array([listed.index(each) for each in self._rankings])[code.astype(int)]
        figure = figure.round(_DECIMALS)
        order = np.lexsort((number, drift, figure, ranking, scenario))
        opens = _changes(scenario[order]) | _changes(ranking[order])
        places = np.arange(len(order))
        first_of_ranking = np.maximum.accumulate(places * opens)
        first_of_tie = np.maximum.accumulate(places * (opens | _changes(figure[order])))
        ranks = np.zeros(len(order), np.int64)
        ranks[order] = first_of_tie - first_of_ranking + 1
        return Standings(order, ranks * (code > 0))


def _changes(values: NDArray[Any]) -> NDArray[np.bool_]:
    changes: NDArray[np.bool_] = np.diff(values, prepend=np.nan) != 0
    return changes
