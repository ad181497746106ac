"""A batch as one self-contained page: totals, damage by group, a map and a ranked table."""

import base64
import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from damage_cli.batch.breakdown import Grouping, breakdown, grouping
from damage_cli.batch.buildings import json_number
from damage_cli.batch.jobs import Jobs
from damage_cli.batch.portfolio import METHOD_NAMES, Portfolio
from damage_cli.batch.task import OK
from damage_cli.batch.totals import Loss, Total, Totals
from damage_cli.ranking import (
    COLLAPSE,
    LOWEST_IS_WORST,
    Columns,
    Indexes,
    Mask,
    Ranking,
    Ranks,
    has_result,
)
from damage_cli.render.templates import render
from damage_cli.version import __version__
from solver.arrays import Floats

MAX_ROWS_OF_A_VIEW, MAX_ROWS, MAX_OWN_COLUMNS = 30_000, 200_000, 12
_LONGEST_TEXT = 300
_CAUSES_NAMED = 5

# Each column's heading, and how the script shows its numbers. One that no row has is left out.
_COLUMNS = {
    "rank": ("Rank", "count"),
    "building": ("Building", "text"),
    "deck": ("Deck", "text"),
    "job": ("Job", "count"),
    "title": ("Name", "text"),
    "annual_loss": ("Annual loss, %", "rough"),
    "annual_repair_cost": ("Annual repair cost", "rough"),
    "expected_loss": ("Hazus expected loss, %", "percent"),
    "extensive_or_complete": ("Chance of extensive or complete, %", "percent"),
    "expected_repair_cost": ("Hazus expected repair cost", "rough"),
    "hazus_class": ("Hazus class", "text"),
    "sa03_g": ("Sa(0.3\u00a0s), g", "rough"),
    "sa10_g": ("Sa(1\u00a0s), g", "rough"),
    "total_damage": ("1980 median loss, %", "percent"),
    "median_repair_cost": ("1980 median repair cost", "rough"),
    "governing_hazard": ("Hazard of the 1980 loss", "text"),
    "story_drift": ("1980 drift of the worst story", "rough"),
    "broken_glass": ("Broken glass, %", "percent"),
    "repair_cost": ("1980 repair cost of the frame, %", "percent"),
    "outcome": ("Outcome", "text"),
    "R": ("Residual capacity R, %", "tenths"),
    "level": ("Damage level", "text"),
    "worst_class": ("Worst member's class", "text"),
    "replacement_cost": ("Replacement cost", "count"),
    "ranking": ("Ranked by", "text"),
    "status": ("Status", "text"),
    "warnings": ("Warnings", "text"),
    "message": ("Message", "text"),
}
_UNREMARKABLE = {"status": OK, "job": 1, "outcome": "completed", "governing_hazard": "earthquake"}
"""A column that holds nothing else is left out."""
_RANKED_BY = {
    "total_damage": "the 1980 curves",
    "repair_cost": "the 1980 curves for frames",
    "R": "the 2001 guideline",
    COLLAPSE: "collapse",
}
# Where the map's colour changes, from the best to the worst. R's are its damage levels.
_BREAKS = {"annual_loss": (0.01, 0.02, 0.05, 0.1, 0.2, 0.5), "R": (95, 80, 60)}
_LOSS_BREAKS = (1, 2, 5, 10, 25, 50)
_NO_VALUE = 0xFFFF


def batch_page(title: str, jobs: Jobs, totals: Totals | None, templates: Mapping[str, str]) -> str:
    data: dict[str, Any] = {"own": [], "entries": {}}
    portfolio = totals.portfolio if totals else None
    if totals:
        data |= _inventory_data(totals)
    else:
        table = _table(
            jobs.columns, jobs.ranks, jobs.ranks.order, _failed(jobs), MAX_ROWS_OF_A_VIEW
        )
        data["views"] = [table | {"name": "All jobs", "entries": None}]
    # With no < in it, nothing that a user typed can end the script that holds it.
    data_text = json.dumps(data, separators=(",", ":"), default=json_number).replace("<", "\\u003c")
    script = render("batch_script.j2", templates)
    rankings = [*jobs.ranks.rankings, *(portfolio.ranks.rankings if portfolio else ())]
    rows = totals.rows if totals else []
    return render(
        "batch.html.j2",
        templates,
        title=title,
        version=__version__,
        statuses=list(jobs.statuses.items()),
        failures=int(_failed(jobs).sum()),
        causes=_causes(jobs),
        building_count=len(portfolio.entries) if portfolio else None,
        scenarios=_scenarios(portfolio) if portfolio else [],
        totals=_totals_table([total for total in rows if not total.is_annual]),
        annual_totals=[(total.label, _rounded(total)) for total in rows if total.is_annual],
        figures={ranking.figure for ranking in rankings},
        methods={ranking.method for ranking in rankings},
        has_out_of_range=any(ranking.out_of_range for ranking in rankings),
        has_tornado="tornado_damage" in jobs.columns,
        has_map="points" in data,
        data=data_text,
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _inventory_data(totals: Totals) -> dict[str, Any]:
    portfolio = totals.portfolio
    inventory, sheet = portfolio.inventory, portfolio.inventory.sheet
    held = (inventory.id_column, *inventory.coordinates.columns)
    names = sorted((n for n in portfolio.own_columns if n not in held), key=lambda n: n != "name")
    headings = {name: _short(sheet.headings[sheet.columns[name]]) for name in names}
    views = list(_inventory_views(totals, headings))
    listed = sorted({entry for view in views for entry in view["entries"]})
    cells = portfolio.own.block(listed, names[:MAX_OWN_COLUMNS])
    own = [
        portfolio.building_of_entry[listed].tolist(),
        *([*map(_short, c)] for c in cells.values()),
    ]
    data = {
        "views": views,
        "own": [(name, headings[name]) for name in cells],
        "entries": dict(zip(listed, zip(*own, strict=True), strict=True)),
    }
    if inventory.coordinates.columns:
        data["points"] = _base64(inventory.points[portfolio.entries].astype("<f4"))
    return data


def _inventory_views(totals: Totals, headings: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    """One for each scenario, after one for the annual loss."""
    portfolio, jobs = totals.portfolio, totals.portfolio.jobs
    most = min(MAX_ROWS_OF_A_VIEW, MAX_ROWS // (len(portfolio.scenarios) + 1))
    if portfolio.has_annual_loss and portfolio.ranks.rankings:
        by_name, ranks = portfolio.buildings.by_name, portfolio.ranks
        buildings = Columns(by_name | {"building": by_name["building_id"]}, len(ranks.order))
        failed = ~buildings.equals("status", OK) & (ranks.rank == 0)
        view = _table(buildings, ranks, ranks.order, failed, most, portfolio.entries)
        losses = np.where(ranks.ranking == 0, buildings.numbers("annual_loss"), np.nan)
        view |= {
            "name": "Annual loss",
            "layers": [_layer("annual_loss", ranks.rankings[0], losses)],
        }
        yield view | {"hidden": sorted(set.intersection(*map(set, portfolio.replacements)))}

    # The inventory's own columns have the name, and the ID stands for the deck.
    shown = {name: each for name, each in jobs.columns.by_name.items() if name in _COLUMNS}
    columns = Columns({n: shown[n] for n in shown.keys() - {"deck", "title"}}, jobs.columns.size)
    groupings, failed = _groupings(portfolio, headings) if totals.losses else {}, _failed(jobs)
    for at, scenario in enumerate(portfolio.scenarios):
        rows = jobs.ranks.order[jobs.scenario[jobs.ranks.order] == at]
        view = _table(columns, jobs.ranks, rows, failed, most, jobs.entry)
        view |= {"name": scenario.name or "All buildings", "hidden": [*portfolio.replacements[at]]}
        view["layers"] = list(_layers(portfolio, rows, at))
        if loss := _main_loss(totals, at):
            view["method"] = METHOD_NAMES[loss.method]
            view["groups"] = [
                (
                    _short(label),
                    [[*map(_short, row)] for row in breakdown(groups, totals, loss, at)],
                )
                for (name, label), groups in groupings.items()
                if name not in portfolio.replacements[at]
            ]
        yield view


def _table(
    columns: Columns,
    ranks: Ranks,
    rows: Indexes,
    failed: Mask,
    most: int,
    entry: Indexes | None = None,
) -> dict[str, Any]:
    """The first `most` of these rows that have a result, and then every one that failed."""
    listed = np.concatenate([rows[~failed[rows]][:most], rows[failed[rows]]])
    rankings = [*map(_ranking_name, ranks.rankings), None]
    cells = {name: columns.cells(name, listed) for name in _COLUMNS if name in columns}
    cells["rank"] = [each or None for each in ranks.rank[listed].tolist()]
    present = set(ranks.ranking[listed].tolist()) - {len(ranks.rankings)}
    if len(present) > 1 or any(ranks.rankings[at].out_of_range for at in present):
        cells["ranking"] = [rankings[at] for at in ranks.ranking[listed].tolist()]
    return {
        "count": len(rows),
        "failed": int(failed[rows].sum()),
        "inFirstRanking": int((ranks.ranking[listed] == min(present, default=-1)).sum()),
        "entries": None if entry is None else entry[listed].tolist(),
        "columns": [
            (name, *_COLUMNS[name], [*map(_short_figure, cells[name])])
            for name in _COLUMNS
            if set(cells.get(name, ())) - {None, "", _UNREMARKABLE.get(name)}
        ],
    }


def _layers(portfolio: Portfolio, rows: Indexes, scenario: int) -> Iterator[dict[str, Any]]:
    """What the map can show of a scenario: the figures of the buildings in its first ranking."""
    jobs = portfolio.jobs
    ranked = [at for at, each in enumerate(jobs.ranks.rankings) if each.figure != COLLAPSE]
    for at in sorted(set(ranked) & set(jobs.ranks.ranking[rows].tolist()))[:1]:
        ranking = jobs.ranks.rankings[at]
        for name in (ranking.figure, "extensive_or_complete"):
            by_job = np.where(jobs.ranks.ranking == at, jobs.columns.numbers(name), np.nan)
            values = portfolio.worst_of(by_job, name in LOWEST_IS_WORST)[:, scenario]
            if not np.isnan(values).all():
                yield _layer(name, ranking, values)


def _layer(figure: str, ranking: Ranking, values: Floats) -> dict[str, Any]:
    """Two bytes a building, so that a million fit in a page."""
    breaks = _BREAKS.get(figure, _LOSS_BREAKS)
    scale = 5000 if figure == "annual_loss" else 500
    steps = np.minimum(np.floor(values * scale + 1e-6), _NO_VALUE - 1)
    return {
        "label": _COLUMNS[figure][0],
        "method": _ranking_name(ranking),
        "breaks": breaks,
        "lowestIsWorst": figure in LOWEST_IS_WORST,
        "scale": scale,
        "values": _base64(np.nan_to_num(steps, nan=_NO_VALUE).astype("<u2")),
    }


def _main_loss(totals: Totals, scenario: int) -> Loss | None:
    """Hazus's where the scenario has it, as in the ranks."""
    return next((each for each in totals.losses if each.is_summed[:, scenario].any()), None)


def _groupings(
    portfolio: Portfolio, headings: Mapping[str, str]
) -> dict[tuple[str, str], Grouping]:
    """By each column's name and heading. The first has all the buildings in one group."""
    entries, found = portfolio.entries.tolist(), {}
    found["", "All buildings"] = grouping(["All buildings"] * len(entries))
    if "building_type" in portfolio.jobs.columns:
        types = portfolio.jobs.columns.cells("building_type", portfolio.worst_job[:, 0])
        found["type", "Hazus building type"] = grouping(types)
    for name in (each for each in headings if each != "name"):
        found[name, headings[name]] = grouping(portfolio.own.block(entries, [name])[name])
    return {key: groups for key, groups in found.items() if groups}


def _failed(jobs: Jobs) -> Mask:
    return ~has_result(jobs.columns, jobs.finished)


def _causes(jobs: Jobs) -> list[tuple[int, str]]:
    """The commonest kinds of failure, each with its count and its first message."""
    counts: Counter[str] = Counter()
    firsts: dict[str, str] = {}
    for message in jobs.columns["message"][_failed(jobs)].tolist():
        kind = re.sub(r"'[^']*'|[-+.\d]+", "", message)
        counts[kind] += 1
        firsts.setdefault(kind, message)
    return [(count, _short(firsts[kind])) for kind, count in counts.most_common(_CAUSES_NAMED)]


def _scenarios(portfolio: Portfolio) -> list[dict[str, Any]]:
    return [
        vars(scenario) | {"values": ", ".join(f"{name} = {cell}" for name, cell in cells.items())}
        for scenario, cells in zip(portfolio.scenarios, portfolio.replacements, strict=True)
        if scenario.name
    ]


def _totals_table(totals: Sequence[Total]) -> dict[str, Any]:
    rows: dict[str, dict[str, str]] = {}
    for total in totals:
        rows.setdefault(total.label, {})[total.scenario] = _rounded(total)
    return {"scenarios": list(dict.fromkeys(total.scenario for total in totals)), "rows": rows}


def _rounded(total: Total) -> str:
    """A count is exact. An estimate has three digits, which is more than it is good to."""
    value = total.value if isinstance(total.value, int) else float(f"{total.value:.3g}")
    for size, word in ((1e9, "billion"), (1e6, "million")) if total.is_cost else ():
        if value >= size:
            return f"{value / size:,.12g} {word}"
    return f"{round(value, 1):,.12g}"


def _ranking_name(ranking: Ranking) -> str:
    name = METHOD_NAMES.get(ranking.method) or _RANKED_BY.get(ranking.figure, ranking.figure)
    return f"{name}, out of range" if ranking.out_of_range else name


def _base64(array: Any) -> str:
    return base64.b64encode(array.tobytes()).decode()


def _short_figure(value: Any) -> Any:
    """Enough digits to sort by, and every digit of a cost that was given."""
    if isinstance(value, float):
        return round(value) if abs(value) >= 1e4 else float(f"{value:.5g}")
    return _short(value)


def _short(value: Any) -> Any:
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        return value[:_LONGEST_TEXT] + "..."
    return value
