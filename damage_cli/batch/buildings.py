"""buildings.csv and buildings.geojson: a row or a point for each building, in the sheet's order."""

import json
import math
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from damage_cli.batch.portfolio import Portfolio
from damage_cli.batch.summary import Block, apart_from, csv_chunks, in_blocks
from damage_cli.files import encoded
from damage_cli.ranking import Columns, Indexes
from parser.sheet.headings import column_name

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

    def csv(self, excel: bool) -> Iterator[bytes]:
        blocks = map(self._block, in_blocks(np.arange(self._columns.size)))
        return csv_chunks(self._header, blocks, excel)

    def geojson(self) -> Iterator[bytes]:
        """RFC 7946. A building with no coordinates has a null geometry."""
        encode = json.JSONEncoder(ensure_ascii=False, default=json_number).encode
        separator = "\n"
        yield b'{"type": "FeatureCollection", "features": ['
        for rows in in_blocks(np.arange(self._columns.size)):
            points = self._portfolio.inventory.points[self._portfolio.entries[rows]]
            features = (
                {
                    "type": "Feature",
                    "geometry": _point(east, north),
                    "properties": dict(zip(self._header, cells, strict=True)),
                }
                for east, north, *cells in zip(*points.T.tolist(), *self._block(rows), strict=True)
            )
            yield encoded(separator + ",\n".join(map(encode, features)))
            separator = ",\n"
        yield b"\n]}\n"

    def _block(self, rows: Indexes) -> Block:
        own = self._portfolio.own.block(self._portfolio.entries[rows].tolist(), self._own)
        return [*(self._columns.cells(name, rows) for name in self._ours), *own.values()]


def _point(east: float, north: float) -> dict[str, object] | None:
    return None if math.isnan(east) else {"type": "Point", "coordinates": (east, north)}


def json_number(number: Decimal) -> int | float:
    return float(number) if "." in str(number) or "E-" in str(number) else int(number)
