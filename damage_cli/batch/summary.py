"""summary.csv and totals.csv. Rows wait in a temporary file, so memory does not grow with them."""

import pickle
from collections import Counter
from collections.abc import Iterator
from typing import IO, Any

from damage_cli.batch.task import OK
from damage_cli.ownership import OutputFolder
from damage_cli.report.csv_files import csv_text

SUMMARY, TOTALS = "summary.csv", "totals.csv"
_FIRST = ("deck", "job", "status", "rank", "building", "program", "title")
_LAST = ("replacement_cost", "median_repair_cost", "golden", "notes", "message")
# The figures that rank, and the sign that puts the worst building first.
_RANKED_BY = {"total_damage": -1, "R": 1}


class Summary:
    def __init__(self, spool: IO[bytes], by_rank: bool) -> None:
        self._spool, self._by_rank = spool, by_rank
        self._index: list[tuple[int, int]] = []  # each row's deck, and its place in the spool
        self._ranked: dict[str, list[tuple[float, int, int]]] = {key: [] for key in _RANKED_BY}
        self._columns: dict[str, tuple[int, int]] = dict.fromkeys(_FIRST[:3], (0, 0))
        self._costs: list[tuple[float, float]] = []
        self.statuses: Counter[str] = Counter()

    def add(self, deck: int, row: dict[str, Any]) -> None:
        """Decks may come in any order, and the summary is the same."""
        place = self._spool.tell()
        self.statuses[row["status"]] += 1
        for key, sign in _RANKED_BY.items():
            if row.get(key) is not None and row["status"] == OK:
                self._ranked[key].append((sign * row[key], deck, place))
                row["rank"] = None
        if "rank" in row and "replacement_cost" in row and "total_damage" in row:
            row["median_repair_cost"] = row["replacement_cost"] * row["total_damage"] / 100
            self._costs.append((row["replacement_cost"], row["median_repair_cost"]))
        for at, name in enumerate(row):
            self._columns[name] = min(self._columns.get(name, (deck, at)), (deck, at))
        self._index.append((deck, place))
        pickle.dump(row, self._spool)

    def totals(self) -> dict[str, float]:
        if not self._costs:
            return {}
        replacement, repair = (sum(sorted(costs)) for costs in zip(*self._costs, strict=True))
        return {
            "buildings in the sum": len(self._costs),
            "buildings left out (no cost or no result)": len(self._index) - len(self._costs),
            "replacement cost": replacement,
            "repair cost (a sum of medians; the expected total is higher)": repair,
        }

    def write(self, folder: OutputFolder, excel: bool) -> None:
        ranks = {
            place: rank
            for rows in self._ranked.values()
            for rank, (_, _, place) in enumerate(sorted(rows), start=1)
        }
        self._index.sort()
        if self._by_rank:
            self._index.sort(key=lambda entry: ranks.get(entry[1], len(ranks) + 1))
        middle = sorted(
            self._columns.keys() - {*_FIRST, *_LAST}, key=lambda n: (self._columns[n], n)
        )
        names = [name for name in (*_FIRST, *middle, *_LAST) if name in self._columns]

        def lines() -> Iterator[bytes]:
            yield csv_text([names], excel=excel).encode()
            for _, place in self._index:
                self._spool.seek(place)
                row = pickle.load(self._spool) | {"rank": ranks.get(place)}
                yield csv_text([[row.get(name) for name in names]]).encode()

        if totals := self.totals():
            text = csv_text([("total", "value"), *totals.items()], excel=excel)
            folder.write(TOTALS, [text.encode()])
        folder.write(SUMMARY, lines())
