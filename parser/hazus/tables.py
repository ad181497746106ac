"""Hazus's tables, and a user's own fragility or repair-cost table in the same layout."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import TypeVar

from parser.errors import Diagnostics, InputError, Message
from parser.sheet.grid import too_many
from parser.sheet.reader import read_sheet
from parser.sheet.table import AmbiguousNumberError, Sheet
from parser.source import Source, open_source
from solver.hazus.curves import DAMAGE_STATES, PARTS, BuildingClass, Fragility
from solver.hazus.model import LossTables

HAZUS_FOLDER = Path(__file__).with_name("data")
MAX_ROWS = 20_000

Entry = TypeVar("Entry")

_NAME = r"[^.\s]+"
_FRAGILITY_ID = re.compile(
    rf"STR\.{_NAME}\.{_NAME}|NSD|NSA\.{_NAME}|LF\.{_NAME}(\.[LMH])?\.{_NAME}"
)
_FRAGILITY_IDS = "STR.type.code, NSD, NSA.code, LF.type.code or LF.type.height.code"
_COST_ID = re.compile(rf"(STR|NSD|NSA|LF)\.{_NAME}")
_COST_IDS = "STR, NSD, NSA or LF, then a point and the occupancy"
_DRIFT = ("story drift", 0.5, "a drift ratio (not percent)")
_DEMANDS = {  # Each part has a demand, a largest median, and a description of its medians.
    "STR": _DRIFT,
    "NSD": _DRIFT,
    "NSA": ("floor acceleration (g)", 50.0, "an acceleration in g"),
    "LF": ("ground acceleration (g)", 50.0, "an acceleration in g"),
}


@dataclass(frozen=True)
class _Row:
    sheet: Sheet
    row: int
    cells: list[str]

    def text(self, name: str) -> str:
        return self.sheet.cell(self.cells, self.sheet.find(name) or "")

    @property
    def id(self) -> str:
        return self.text("id").upper()

    def fault(self, name: str, expected: str) -> InputError:
        given = f"'{self.text(name)}'" if self.text(name) else "blank"
        problem = f"{name} is {given}; expected {expected}"
        return InputError(Message(self.sheet.file, problem, self.row))

    def number(self, name: str, low: float, high: float, meaning: str) -> float:
        try:
            value = self.sheet.number(self.text(name))
        except AmbiguousNumberError:
            value = None
        if value is None or not low <= value <= high:
            raise self.fault(name, f"{meaning} from {low:g} to {high:g}")
        return value

    def by_state(self, low: float, high: float, meaning: str) -> tuple[float, ...]:
        values = tuple(self.number(state, low, high, meaning) for state in DAMAGE_STATES)
        for state, before, value in zip(DAMAGE_STATES[1:], values, values[1:], strict=False):
            if value < before:
                raise self.fault(state, f"no less than the {before:g} of the state before")
        return values


@cache
def hazus_tables() -> LossTables:
    return LossTables(
        _fragilities(open_source(HAZUS_FOLDER / "fragility.tsv")),
        _costs(open_source(HAZUS_FOLDER / "repair-cost.tsv")),
        {each.id: each for each in _building_classes()},
    )


def read_tables(fragility: Source | None, costs: Source | None) -> LossTables:
    """Read the user's tables, and use Hazus's own for one that is None."""
    if fragility is None and costs is None:
        return hazus_tables()
    # Sources of one file differ only in `beside`, so it is reset to let the cache match them.
    return _own_tables(*(x and replace(x, beside=open_source) for x in (fragility, costs)))


@lru_cache(maxsize=8)  # Every job of a batch may name the same two tables.
def _own_tables(fragility: Source | None, costs: Source | None) -> LossTables:
    return LossTables(
        _fragilities(fragility) if fragility else hazus_tables().fragilities,
        _costs(costs) if costs else hazus_tables().costs,
        hazus_tables().classes,
    )


def _building_classes() -> Iterator[BuildingClass]:
    lines = (HAZUS_FOLDER / "building-classes.tsv").read_text("utf-8").splitlines()
    for cells in csv.DictReader(lines, delimiter="\t"):
        name = cells.pop("id")
        row = {heading: float(cell) for heading, cell in cells.items()}
        fragilities = {
            part: Fragility(
                f"{part}.{name}",
                tuple(row[f"{part}_{state}"] for state in DAMAGE_STATES),
                tuple(row[f"{part}_{state}_beta"] for state in DAMAGE_STATES),
            )
            for part in PARTS
        }
        yield BuildingClass(
            name,
            (row["dy_in"], row["ay_g"]),
            (row["du_in"], row["au_g"]),
            row["damping"],
            (row["kappa_short"], row["kappa_moderate"], row["kappa_long"]),
            fragilities,
        )


def _fragilities(table: Source) -> dict[str, Fragility]:
    def read(row: _Row) -> Fragility:
        if not _FRAGILITY_ID.fullmatch(row.id):
            raise row.fault("id", _FRAGILITY_IDS)
        demand, largest, meaning = _DEMANDS[row.id.split(".")[0]]
        if row.text("demand").lower() != demand:
            raise row.fault("demand", f"'{demand}', which is what {row.id} is given")
        medians = row.by_state(1e-6, largest, meaning)
        return Fragility(row.id, medians, row.number("beta", 0.001, 3, "a lognormal deviation"))

    return _by_id(_sheet(table, ("id", "demand", *DAMAGE_STATES, "beta")), read)


def _costs(table: Source) -> dict[str, tuple[float, ...]]:
    def read(row: _Row) -> tuple[float, ...]:
        if not _COST_ID.fullmatch(row.id):
            raise row.fault("id", _COST_IDS)
        shares = row.by_state(0, 1, "a share of replacement cost (not percent)")
        return tuple(100 * share for share in shares)

    sheet = _sheet(table, ("id", *DAMAGE_STATES))
    if sheet.find("beta"):
        problem = "this is a fragility table; expected one of repair costs, with no beta"
        raise InputError(Message(table.name, problem))
    return _by_id(sheet, read)


def _sheet(table: Source, names: tuple[str, ...]) -> Sheet:
    sheet = read_sheet(table, set(names))
    if not all(map(sheet.find, names)):
        problem = f"expected the headings {', '.join(names)}"
        raise InputError(Message(table.name, problem, sheet.header_row))
    if len(sheet.rows) > MAX_ROWS:
        raise too_many(table.name, MAX_ROWS, "rows")
    return sheet


def _by_id(sheet: Sheet, read: Callable[[_Row], Entry]) -> dict[str, Entry]:
    """Read the rows by id. Raises InputError with an error for each bad row."""
    found, faults = {}, Diagnostics()
    first_rows: dict[str, int] = {}
    for number, cells in sheet.rows:
        if cells[0].startswith(("#", "!")):
            continue
        with faults.collecting():
            row = _Row(sheet, number, cells)
            if number in sheet.rows.overflowing:
                raise InputError(sheet.message(number, None, "has more cells than the header"))
            if (first := first_rows.setdefault(row.id, number)) != number:
                raise row.fault("id", f"each once, but this repeats line {first}")
            found[row.id] = read(row)
    faults.raise_errors()
    return found
