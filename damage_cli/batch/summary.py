"""summary.csv. Rows wait in a temporary file, so that memory hardly grows with them."""

import pickle
from array import array
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from damage_cli.batch.ranking import Ranker, Standings, ranking_of
from damage_cli.batch.task import OK
from damage_cli.render.tables import csv_text

if TYPE_CHECKING:
    from damage_cli.batch.portfolio import Portfolio

SUMMARY, TOTALS = "summary.csv", "totals.csv"
BUILDINGS, POINTS = "buildings.csv", "buildings.geojson"
_FIRST = ("deck", "job", "status", "rank", "building", "scenario", "program", "title")
_COSTS = ("replacement_cost", "median_repair_cost", "expected_repair_cost")
_SCENARIO = ("return_period_years", "hazard_factor")
_LAST = ("ranking", "golden", "notes", "message")
_ROWS_AT_ONCE = 1000

Row = dict[str, Any]


class Summary:
    def __init__(self, spool: IO[bytes], portfolio: "Portfolio | None") -> None:
        self._spool, self.portfolio = spool, portfolio
        self._ranker = Ranker()
        self._decks, self._ends = array("q"), array("q", [0])
        """Each row's deck, and where it ends in the spool."""
        self._shapes: dict[tuple[str, ...], int] = {}
        """Each set of columns that a row has had, and the first deck with it."""
        self.statuses: Counter[str] = Counter()

    def add(self, deck: int, row: Row) -> None:
        """Decks may come in any order, and the summary is the same."""
        self.statuses[row["status"]] += 1
        if ranking := ranking_of(row) if row["status"] == OK else None:
            row["rank"], row["ranking"] = None, str(ranking)
        scenario = self.portfolio.add(deck, row) if self.portfolio else 0
        self._ranker.add(deck, scenario, ranking, row)
        if self._shapes.setdefault(shape := tuple(row), deck) > deck:
            self._shapes[shape] = deck
        self._decks.append(deck)
        self._ends.append(self._ends[-1] + self._spool.write(pickle.dumps(row)))

    def rows(self, by_rank: bool) -> Iterator[tuple[int, Row]]:
        """Each row with its deck's number, once all have been added."""
        standings = self._standings
        self._spool.flush()
        # Unbuffered, or each row would cost a whole buffer's reading.
        with open(self._spool.fileno(), "rb", buffering=0, closefd=False) as spool:
            for at in standings.order if by_rank else np.argsort(self._decks, kind="stable"):
                spool.seek(self._ends[at])
                row = pickle.loads(spool.read(self._ends[at + 1] - self._ends[at]))
                row["rank"] = int(standings.ranks[at]) or None
                yield self._decks[at], row

    def csv(self, excel: bool) -> Iterator[bytes]:
        """An inventory's rows are in order of rank, and have its own columns."""
        places: dict[str, tuple[int, int]] = dict.fromkeys(_FIRST[:3], (0, 0))
        for shape, deck in self._shapes.items():
            for at, name in enumerate(shape):
                places[name] = min(places.get(name, (deck, at)), (deck, at))
        fixed = {*_FIRST, *_COSTS, *_SCENARIO, *_LAST}
        figures = sorted(places.keys() - fixed, key=lambda name: (places[name], name))
        first = [name for name in (*_FIRST, *figures, *_COSTS, *_SCENARIO) if name in places]
        last = [name for name in _LAST if name in places]
        portfolio = self.portfolio
        own = portfolio.columns_of_jobs if portfolio else []

        def cells(deck: int, row: Row) -> list[Any]:
            own_cells = portfolio.cells_of_job(deck) if portfolio else {}
            return [*map(row.get, first), *map(own_cells.get, own), *map(row.get, last)]

        header = [*first, *apart_from({*fixed, *figures}, own), *last]
        return csv_chunks(header, (cells(*each) for each in self.rows(bool(portfolio))), excel)

    @cached_property
    def _standings(self) -> Standings:
        return self._ranker.standings()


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
    header: Sequence[str], rows: Iterable[Sequence[Any]], excel: bool
) -> Iterator[bytes]:
    yield csv_text([header], excel=excel).encode(errors="replace")
    rows = iter(rows)
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        yield csv_text(some).encode(errors="replace")
