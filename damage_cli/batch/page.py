"""A batch as one self-contained page: totals, a ranked table that can be sorted, and a map."""

import base64
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from damage_cli.batch.buildings import Buildings, json_number
from damage_cli.batch.portfolio import Portfolio
from damage_cli.batch.ranking import SIGNS, Ranking, ranking_of
from damage_cli.batch.summary import Row, Summary
from damage_cli.batch.totals import METHOD_NAMES, Total
from damage_cli.render.templates import render
from damage_cli.version import __version__
from parser.inventory.filling import COST_COLUMN

MAX_ROWS_OF_A_VIEW, MAX_ROWS, MAX_OWN_COLUMNS = 20_000, 200_000, 12
_LONGEST_TEXT = 300

# Each column's heading, and the decimals shown of a number. One that no row has is left out.
_COLUMNS: dict[str, tuple[str, int | None]] = {
    "rank": ("Rank", 0),
    "building": ("Building", None),
    "deck": ("Deck", None),
    "job": ("Job", 0),
    "title": ("Name", None),
    "annual_loss": ("Annual loss, %", 3),
    "annual_repair_cost": ("Annual repair cost", 0),
    "total_damage": ("1980 median loss, %", 1),
    "median_repair_cost": ("1980 median repair cost", 0),
    "expected_loss": ("Hazus expected loss, %", 1),
    "expected_repair_cost": ("Hazus expected repair cost", 0),
    "R": ("Residual capacity R, %", 1),
    "level": ("Damage level", None),
    "story_drift": ("Story drift", 4),
    "replacement_cost": ("Replacement cost", 0),
    "ranking": ("Ranked by", None),
    "status": ("Status", None),
    "message": ("Message", None),
}
# Where the map's colour changes, from the best to the worst. R's are its damage levels.
_BREAKS = {"annual_loss": (0.05, 0.1, 0.2, 0.4), "R": (95, 80, 60)}
_LOSS_BREAKS = (2, 10, 25, 50)


@dataclass
class _View:
    """One table of the page. Each row has its entry in the inventory, if there is one."""

    name: str
    hidden: Sequence[str] = ()
    """The inventory's columns that the scenario replaces."""
    rows: list[tuple[int | None, list[Any]]] = field(default_factory=list)
    count: int = 0
    first_ranking: Ranking | None = None
    rankings: set[Ranking] = field(default_factory=set)

    def take(self, rows: Iterable[tuple[int | None, Row]], most: int) -> "_View":
        for entry, row in rows:
            self.count += 1
            if self.count > most:
                continue
            if ranking := ranking_of(row) if row["rank"] else None:
                self.rankings.add(ranking)
                self.first_ranking = self.first_ranking or ranking
                row["ranking"] = _ranking_name(ranking)
            self.rows.append((entry, [_short(row.get(name)) for name in _COLUMNS]))
        return self

    def for_the_script(self) -> dict[str, Any]:
        dull: dict[str, set[Any]] = {"status": {"ok"}, "job": {1}}
        first = self.first_ranking
        if first and len(self.rankings) == 1 and not first.out_of_range:
            dull["ranking"] = {_ranking_name(first)}
        shown = [
            (at, name)
            for at, name in enumerate(_COLUMNS)
            if {cells[at] for _, cells in self.rows} - {None, "", *dull.get(name, ())}
        ]
        names, ranking_at = [name for _, name in shown], list(_COLUMNS).index("ranking")
        coloured = first and _ranking_name(first)
        return {
            "name": self.name,
            "count": self.count,
            "hidden": self.hidden,
            "columns": [(name, *_COLUMNS[name]) for name in names],
            "rows": [[entry, *(cells[at] for at, _ in shown)] for entry, cells in self.rows],
            "map": first
            and {
                "label": coloured,
                "column": names.index(first.figure),
                "breaks": _BREAKS.get(first.figure, _LOSS_BREAKS),
                "lowestIsWorst": SIGNS[first.figure] > 0,
                "rows": sum(cells[ranking_at] == coloured for _, cells in self.rows),
            },
        }


def batch_page(
    title: str,
    summary: Summary,
    buildings: Buildings | None,
    totals: Sequence[Total],
    templates: Mapping[str, str],
) -> str:
    portfolio = summary.portfolio
    views = list(_views(summary, buildings))
    data = {"views": [view.for_the_script() for view in views], "own": [], "entries": {}}
    if portfolio:
        data |= _entries(portfolio, views)
    # With no < in it, nothing that a user typed can end the script that holds it.
    data_text = json.dumps(data, separators=(",", ":"), default=json_number).replace("<", "\\u003c")
    script = render("batch_script.j2", templates)
    rankings = {ranking for view in views for ranking in view.rankings}
    return render(
        "batch.html.j2",
        templates,
        title=title,
        version=__version__,
        statuses=sorted(summary.statuses.items()),
        building_count=len(portfolio.buildings) if portfolio else None,
        scenarios=_scenarios(portfolio) if portfolio else [],
        totals=_totals_table([total for total in totals if not total.is_annual]),
        annual_totals=[total for total in totals if total.is_annual],
        figures={ranking.figure for ranking in rankings},
        methods=portfolio.methods if portfolio else {ranking.method for ranking in rankings},
        has_out_of_range=any(ranking.out_of_range for ranking in rankings),
        has_map=bool(portfolio and portfolio.inventory.coordinates.columns),
        data=data_text,
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _views(summary: Summary, buildings: Buildings | None) -> Iterator[_View]:
    portfolio, rows = summary.portfolio, summary.rows(by_rank=True)
    if not portfolio or not buildings:
        yield _View("All jobs").take(((None, row) for _, row in rows), MAX_ROWS_OF_A_VIEW)
        return
    most = min(MAX_ROWS_OF_A_VIEW, MAX_ROWS // (len(portfolio.scenarios) + 1))
    if portfolio.has_return_periods:
        annual = (
            (at, row | {"building": row["building_id"], COST_COLUMN: portfolio.cost(at)})
            for at, row in buildings.by_rank()
        )
        replaced = sorted(set.intersection(*map(set, portfolio.replacements)))
        if (view := _View("Annual loss", replaced).take(annual, most)).rankings:
            yield view
    for scenario, some in groupby(rows, lambda each: portfolio.split(each[0])[1]):
        # The inventory's own columns have the name, and the ID stands for the deck.
        jobs = ((portfolio.split(at)[0], row | {"deck": None, "title": None}) for at, row in some)
        name = portfolio.scenarios[scenario].name or "All buildings"
        yield _View(name, list(portfolio.replacements[scenario])).take(jobs, most)


def _entries(portfolio: Portfolio, views: Sequence[_View]) -> dict[str, Any]:
    """The point and the own cells of each entry that some view lists."""
    inventory = portfolio.inventory
    held = (inventory.id_column, *inventory.coordinates.columns)
    names = [name for name in portfolio.own_columns if name not in held]
    names = sorted(names, key=lambda name: name != "name")[:MAX_OWN_COLUMNS]
    entries = {}
    for entry in sorted({at for view in views for at, _ in view.rows if at is not None}):
        cells = portfolio.cells_of_entry(entry)
        entries[entry] = [portfolio.point(entry), *(_short(cells[name]) for name in names)]
    sheet = inventory.sheet
    own = [(name, _short(sheet.headings[sheet.columns[name]])) for name in names]
    return {"own": own, "entries": entries}


def _scenarios(portfolio: Portfolio) -> list[dict[str, Any]]:
    return [
        vars(scenario) | {"values": ", ".join(f"{name} = {cell}" for name, cell in cells.items())}
        for scenario, cells in zip(portfolio.scenarios, portfolio.replacements, strict=True)
        if scenario.name
    ]


def _totals_table(totals: Sequence[Total]) -> dict[str, Any]:
    rows: dict[str, dict[str, float]] = {}
    for total in totals:
        rows.setdefault(total.label, {})[total.scenario] = total.value
    return {"scenarios": list(dict.fromkeys(total.scenario for total in totals)), "rows": rows}


def _ranking_name(ranking: Ranking) -> str:
    names = {"total_damage": "the 1980 curves", "R": "the 2001 guideline"}
    name = METHOD_NAMES.get(ranking.method) or names.get(ranking.figure, ranking.figure)
    return name + ", out of range" * ranking.out_of_range


def _short(value: Any) -> Any:
    if isinstance(value, float):
        return round(value, 6)
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        return value[:_LONGEST_TEXT] + "..."
    return value
