"""Hazus's tables, and a user's own fragility or repair-cost table in the same layout."""

import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from parser.cards.stream import Line
from parser.errors import Diagnostics, InputError, Message
from parser.numbers import NumberError, parse_real
from parser.source import Source, open_source
from parser.text import DecodedText, read_text
from solver.hazus.curves import DAMAGE_STATES, PARTS, BuildingClass, Fragility
from solver.hazus.model import LossTables

HAZUS_FOLDER = Path(__file__).with_name("data")
MAX_ROWS = 20_000

_HEADINGS = re.compile(r"(?:^|[\t;,])[ \"]*id[ \"]*(?:$|[\t;,])", re.IGNORECASE)
_NAME = r"[^.\s]+"
_FRAGILITY_ID = re.compile(
    rf"STR\.{_NAME}\.{_NAME}|NSD|NSA\.{_NAME}|LF\.{_NAME}(\.[LMH])?\.{_NAME}"
)
_FRAGILITY_IDS = "STR.type.code, NSD, NSA.code, LF.type.code or LF.type.height.code"
_COST_ID = re.compile(rf"(STR|NSD|NSA|LF)\.{_NAME}")
_COST_IDS = "STR, NSD, NSA or LF, then a point and the occupancy"
_DRIFT = ("story drift", 0.5, "a drift ratio (not percent)")
_DEMANDS = {  # of each part: its name, its largest median, and what a median is
    "STR": _DRIFT,
    "NSD": _DRIFT,
    "NSA": ("floor acceleration (g)", 50.0, "an acceleration in g"),
    "LF": ("ground acceleration (g)", 50.0, "an acceleration in g"),
}


@dataclass(frozen=True)
class _Row:
    line: Line
    cells: Mapping[str, str]
    has_decimal_commas: bool

    @property
    def id(self) -> str:
        return self.cells["id"].upper()

    def fault(self, column: str, expected: str) -> InputError:
        given = f"'{self.cells[column]}'" if self.cells[column] else "blank"
        return InputError(self.line.message(f"{column} is {given}; expected {expected}"))

    def number(self, column: str, low: float, high: float, meaning: str) -> float:
        text = self.cells[column]
        try:
            value = parse_real(text.replace(",", ".") if self.has_decimal_commas else text)
        except NumberError:
            value = None
        if value is None or not low <= value <= high:
            raise self.fault(column, f"{meaning} from {low:g} to {high:g}")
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
        _fragilities(read_text(open_source(HAZUS_FOLDER / "fragility.tsv"))),
        _costs(read_text(open_source(HAZUS_FOLDER / "repair-cost.tsv"))),
        {each.id: each for each in _building_classes()},
    )


def read_tables(fragility: Source | None, costs: Source | None) -> LossTables:
    """Hazus's table stands in for one that is left out."""
    if fragility is None and costs is None:
        return hazus_tables()
    return _own_tables(*(source and read_text(source) for source in (fragility, costs)))


@lru_cache(maxsize=8)  # every job of a batch may name the same two
def _own_tables(fragility: DecodedText | None, costs: DecodedText | None) -> LossTables:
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


def _fragilities(table: DecodedText) -> dict[str, Fragility]:
    found, faults = {}, Diagnostics()
    for row in _rows(table, ("id", "demand", *DAMAGE_STATES, "beta"), faults):
        try:
            if not _FRAGILITY_ID.fullmatch(row.id):
                raise row.fault("id", _FRAGILITY_IDS)
            demand, largest, meaning = _DEMANDS[row.id.split(".")[0]]
            if row.cells["demand"].lower() != demand:
                raise row.fault("demand", f"'{demand}', which is what {row.id} is given")
            medians = row.by_state(1e-6, largest, meaning)
            beta = row.number("beta", 0.001, 3, "a lognormal deviation")
            found[row.id] = Fragility(row.id, medians, beta)
        except InputError as error:
            faults.extend(error.messages)
    faults.raise_errors()
    return found


def _costs(table: DecodedText) -> dict[str, tuple[float, ...]]:
    found, faults = {}, Diagnostics()
    for row in _rows(table, ("id", *DAMAGE_STATES), faults):
        if "beta" in row.cells:
            problem = "this is a fragility table; expected one of repair costs, with no beta"
            raise InputError(Message(table.file, problem))
        try:
            if not _COST_ID.fullmatch(row.id):
                raise row.fault("id", _COST_IDS)
            shares = row.by_state(0, 1, "a share of replacement cost (not percent)")
            found[row.id] = tuple(100 * share for share in shares)
        except InputError as error:
            faults.extend(error.messages)
    faults.raise_errors()
    return found


def _rows(table: DecodedText, columns: tuple[str, ...], faults: Diagnostics) -> Iterator[_Row]:
    """Cells are parted by tabs, or by semicolons or commas as a spreadsheet saves them."""
    lines = [
        Line(table.file, number, text)
        for number, text in enumerate(table.text.split("\n"), start=1)
        if text.strip(" \t,;") and not text.lstrip('" ').startswith(("#", "!", "sep="))
    ]
    titles = next((at for at, line in enumerate(lines) if _HEADINGS.search(line.text)), 0)
    del lines[:titles]
    if not 1 < len(lines) <= MAX_ROWS + 1:
        problem = f"expected a row of headings, then from 1 to {MAX_ROWS:,} rows"
        raise InputError(Message(table.file, problem))
    separator = max("\t;,", key=lines[0].text.count)
    headings = [cell.lower() for cell in _cells(lines[0], separator)]
    if any(headings.count(column) != 1 for column in columns):
        raise InputError(lines[0].message(f"expected the headings {', '.join(columns)}, each once"))
    first_lines: dict[str, int] = {}
    for line in lines[1:]:
        cells = _cells(line, separator)
        if any(cells[len(headings) :]):
            faults.add(line.message(f"the row has {len(cells)} cells; expected {len(headings)}"))
            continue
        cells += [""] * len(headings)
        row = _Row(line, dict(zip(headings, cells, strict=False)), separator != ",")
        first = first_lines.setdefault(row.id, line.number)
        if first == line.number:
            yield row
        else:
            faults.add(line.message(f"id {row.id} repeats line {first}; expected each once"))


def _cells(line: Line, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line.text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(line.message("expected a row of a table")) from None
    return [cell.strip() for cell in cells]
