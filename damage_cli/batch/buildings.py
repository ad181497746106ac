"""buildings.csv and buildings.geojson: a row or a point for each building."""

import json
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from damage_cli.batch.portfolio import Portfolio
from damage_cli.batch.ranking import Ranker, ranking_of
from damage_cli.batch.summary import Row, apart_from, csv_chunks
from damage_cli.batch.task import OK
from parser.inventory.filling import COST_COLUMN
from parser.sheet.headings import column_name

_ANNUAL = ("rank", "annual_loss", "annual_repair_cost", "loss_method", "in_range")
_BY_SCENARIO = ("total_damage", "expected_loss", "R")


class Buildings:
    """In the inventory's order. They are ranked by annual loss, in percent."""

    def __init__(self, portfolio: Portfolio) -> None:
        self._portfolio = portfolio
        self._by_scenario = {
            f"{figure}_{column_name(scenario.name) or scenario.name}".rstrip("_"): (figure, at)
            for figure in filter(portfolio.has_figure, _BY_SCENARIO)
            for at, scenario in enumerate(portfolio.scenarios)
        }
        cost = portfolio.inventory.sheet.find(COST_COLUMN)
        self._ours = ["building_id", "status", *_ANNUAL, *self._by_scenario]
        own = [*filter(None, [cost]), *portfolio.own_columns]
        self._own = [name for name in own if name != portfolio.inventory.id_column]
        self._header = [*self._ours, *apart_from(self._ours, self._own)]
        self._annual = [*map(portfolio.annual, portfolio.buildings)]
        ranker = Ranker()
        for at in range(len(portfolio.buildings)):
            figures = self._annual_figures(at)
            ranker.add(at, 0, ranking_of(figures), figures)
        self._standings = ranker.standings()

    def by_rank(self) -> Iterator[tuple[int, Row]]:
        """Each building's entry in the inventory, and its figures."""
        return ((self._portfolio.buildings[at], self._row(at)) for at in self._standings.order)

    def csv(self, excel: bool) -> Iterator[bytes]:
        return csv_chunks(self._header, map(self._cells, range(len(self._annual))), excel)

    def geojson(self) -> Iterator[bytes]:
        """RFC 7946. A building with no coordinates has a null geometry."""
        encode = json.JSONEncoder(ensure_ascii=False, default=json_number).encode
        yield b'{"type": "FeatureCollection", "features": ['
        for at, building in enumerate(self._portfolio.buildings):
            point = self._portfolio.point(building)
            feature = {
                "type": "Feature",
                "geometry": point and {"type": "Point", "coordinates": point},
                "properties": dict(zip(self._header, self._cells(at), strict=True)),
            }
            yield f"{',' * bool(at)}\n{encode(feature)}".encode(errors="replace")
        yield b"\n]}\n"

    def _annual_figures(self, at: int) -> Row:
        portfolio, annual = self._portfolio, self._annual[at]
        building = portfolio.buildings[at]
        figures: Row = {"status": portfolio.status(building)}
        if portfolio.is_ever_out_of_range(building):
            figures["in_range"] = "no"
        elif annual or figures["status"] == OK:
            figures["in_range"] = "yes"
        if annual:
            figures["loss_method"], figures["annual_loss"], figures["annual_repair_cost"] = annual
        return figures

    def _row(self, at: int) -> Row:
        portfolio, row = self._portfolio, self._annual_figures(at)
        building = portfolio.buildings[at]
        row["building_id"] = portfolio.name(building)
        row["rank"] = int(self._standings.ranks[at]) or None
        row.setdefault("loss_method", portfolio.method(building, 0))
        for name, (figure, scenario) in self._by_scenario.items():
            row[name] = portfolio.figure(figure, building, scenario)
        return row

    def _cells(self, at: int) -> list[Any]:
        own = self._portfolio.cells_of_entry(self._portfolio.buildings[at])
        return [*map(self._row(at).get, self._ours), *map(own.get, self._own)]


def json_number(number: Decimal) -> int | float:
    return int(number) if number.as_tuple().exponent == 0 else float(number)
