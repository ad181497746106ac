"""buildings.csv and buildings.geojson: a row or a point for each building, in the sheet's order."""

import json
import math
from collections.abc import Iterator
from decimal import Decimal
from functools import partial

import numpy as np

from damage_cli.batch.portfolio import Portfolio
from damage_cli.batch.summary import Block, apart_from, csv_chunks, in_blocks
from damage_cli.files import encoded
from damage_cli.ranking import Columns, Indexes
from parser.sheet.headings import column_name
from solver.runtime import Mapper

_OVERALL = (
    *("building_id", "status", "rank", "annual_loss", "annual_repair_cost"),
    *("loss_method", "in_range"),
)
_BY_SCENARIO = ("total_damage", "expected_loss", "extensive_or_complete", "R")


class Buildings:
    def __init__(self, portfolio: Portfolio) -> None:
        self._portfolio, inventory = portfolio, portfolio.inventory
        columns = portfolio.buildings.by_name | {"rank": portfolio.ranks.rank_column()}
        self._ours = [*_OVERALL, *columns.keys() & {"annual_share_below_first"}]
        for figure in (each for each in _BY_SCENARIO if each in portfolio.jobs.columns):
            for scenario, worst in zip(portfolio.scenarios, portfolio.worst(figure).T, strict=True):
                name = f"{figure}_{column_name(scenario.name) or scenario.name}".rstrip("_")
                columns[name] = worst
                self._ours.append(name)
        self._columns = Columns(columns, len(portfolio.entries))
        own = [inventory.cost_column, *portfolio.own_columns]
        self._own = [n for n in own if n in portfolio.own.names and n != inventory.id_column]
        self._header = [*self._ours, *apart_from(self._ours, self._own)]

    def csv(self, excel: bool, share: Mapper) -> Iterator[bytes]:
        return csv_chunks(self._header, map(self._block, self._rows()), excel, share)

    def geojson(self, share: Mapper) -> Iterator[bytes]:
        """RFC 7946. A building with no coordinates has a null geometry."""
        points = self._portfolio.inventory.points[self._portfolio.entries]
        blocks = ([*points[rows].T.tolist(), *self._block(rows)] for rows in self._rows())
        yield b'{"type": "FeatureCollection", "features": ['
        for at, features in enumerate(share(partial(_features, self._header), blocks)):
            yield b",\n" if at else b"\n"
            yield features
        yield b"\n]}\n"

    def _rows(self) -> Iterator[Indexes]:
        return in_blocks(np.arange(self._columns.size))

    def _block(self, rows: Indexes) -> Block:
        own = self._portfolio.own.block(self._portfolio.entries[rows].tolist(), self._own)
        return [*(self._columns.cells(name, rows) for name in self._ours), *own.values()]


def _features(header: list[str], block: Block) -> bytes:
    """The block's first two columns are the longitudes and the latitudes."""
    encode = json.JSONEncoder(ensure_ascii=False, check_circular=False, default=json_number).encode
    features = (
        {
            "type": "Feature",
            "geometry": _point(east, north),
            "properties": dict(zip(header, cells, strict=True)),
        }
        for east, north, *cells in zip(*block, strict=True)
    )
    return encoded(",\n".join(map(encode, features)))


def _point(east: float, north: float) -> dict[str, object] | None:
    return None if math.isnan(east) else {"type": "Point", "coordinates": (east, north)}


def json_number(number: Decimal) -> int | float:
    return float(number) if "." in str(number) or "E-" in str(number) else int(number)
