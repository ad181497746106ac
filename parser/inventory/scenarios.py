"""A sheet of scenarios. Each is run on every building, and its cells replace the building's."""

from collections.abc import Iterator, Set
from dataclasses import dataclass, field, replace
from itertools import pairwise

from parser.errors import Diagnostics, InputError, Message
from parser.inventory.values import (
    CellError,
    Number,
    Origin,
    Scenario,
    Text,
    cell_value,
    is_acceleration,
    refuse_overflow,
)
from parser.sheet.cells import NumberedRow
from parser.sheet.grid import SheetOptions, too_many
from parser.sheet.headings import column_name, name_key
from parser.sheet.reader import read_sheet
from parser.sheet.table import ID_COLUMNS, Sheet
from parser.source import Source

NAME, RETURN_PERIOD, HAZARD_FACTOR = "scenario", "return_period_years", "hazard_factor"
MAX_SCENARIOS = 100
_RANGES = {RETURN_PERIOD: (1, 1_000_000), HAZARD_FACTOR: (0.001, 100)}
_FOR_THE_READER = ("description", "notes", "remarks", "comments")


@dataclass(frozen=True)
class Scenarios:
    each: list[Scenario]
    remarks: list[Message]


def read_scenarios(
    source: Source,
    template_columns: Set[str],
    inventory: Sheet,
    options: SheetOptions | None = None,
) -> Scenarios:
    """Raises InputError with a fault of each bad row."""
    columns = sorted(template_columns - {*ID_COLUMNS})
    sheet = read_sheet(source, {NAME, *_RANGES, *columns}, options)
    if len(sheet.rows) > MAX_SCENARIOS:
        raise too_many(source.name, MAX_SCENARIOS, "scenarios")
    _check_header(sheet, list(dict.fromkeys([NAME, *_RANGES, *_FOR_THE_READER, *columns])))
    reader, faults = _Reader(sheet, columns, inventory), Diagnostics()
    for row in sheet.rows:
        try:
            reader.take(row)
        except CellError as error:
            faults.add(error.origin.message(str(error)))
    faults.raise_errors()
    each = reader.scenarios
    return Scenarios(each, [*sheet.remarks, *_empty_cells(sheet, each), *_no_curve(sheet, each)])


def _empty_cells(sheet: Sheet, scenarios: list[Scenario]) -> Iterator[Message]:
    """An empty cell among filled ones may be meant, or forgotten."""
    has_periods = any(each.return_period for each in scenarios)
    has_factors = any(each.hazard_factor for each in scenarios)
    for (row, _), each in zip(sheet.rows, scenarios, strict=True):
        effects = {}
        if has_periods and not each.return_period:
            effects[RETURN_PERIOD] = "the annual loss leaves this scenario out"
        if has_factors and not each.hazard_factor and not each.values:
            effects[HAZARD_FACTOR] = "it is taken as 1"
        for name, effect in effects.items():
            message = sheet.message(row, sheet.find(name), f"is empty, so {effect}")
            yield replace(message, severity="warning")


def _no_curve(sheet: Sheet, scenarios: list[Scenario]) -> Iterator[Message]:
    """The annual loss takes the scenarios for points of one hazard curve, which rises."""
    pairs = zip(sheet.rows, scenarios, strict=True)
    points = sorted(
        (each.return_period, row, each) for (row, _), each in pairs if each.return_period
    )
    for (_, above, frequent), (_, row, rare) in pairwise(points):
        if _is_weaker(sheet, rare, frequent):
            doubt = f"is longer than that of row {above}, but the shaking is weaker"
            text = f"{doubt}; the annual loss needs it to rise with the return period"
            yield replace(sheet.message(row, sheet.find(RETURN_PERIOD), text), severity="warning")


def _is_weaker(sheet: Sheet, one: Scenario, other: Scenario) -> bool:
    """In some acceleration, and stronger in none."""
    rises = [(one.hazard_factor or 1) - (other.hazard_factor or 1)]
    for key in map(name_key, filter(is_acceleration, sheet.columns)):
        first, second = one.values.get(key), other.values.get(key)
        if isinstance(first, Number) and isinstance(second, Number):
            rises.append(float(first) - float(second))
        elif first is not None or second is not None:
            return False
    return min(rises) < 0 and max(rises) <= 0


def _check_header(sheet: Sheet, allowed: list[str]) -> None:
    known = {column for name in allowed for column in sheet.by_key.get(name_key(name), ())}
    problem = f"a scenario has no such column; expected one of {', '.join(allowed)}"
    if unknown := [column for column in sheet.columns if column not in known]:
        raise InputError(*(sheet.message(sheet.header_row, each, problem) for each in unknown))
    if not sheet.find(NAME):
        problem = f"expected a column {NAME}, with a name for each"
        raise InputError(sheet.message(sheet.header_row, None, problem))


@dataclass
class _Reader:
    sheet: Sheet
    template_columns: list[str]
    inventory: Sheet
    scenarios: list[Scenario] = field(default_factory=list)
    _first_rows: dict[str | float, int] = field(default_factory=dict)

    def take(self, row: NumberedRow) -> None:
        refuse_overflow(self.sheet, row)
        name = self._cell(row, NAME)
        if name is None:
            raise CellError(self._origin(row, NAME), "is empty; expected the scenario's name")
        self._refuse_repeat(column_name(name.typed) or name.typed, name.origin, "another name")
        period, factor = (self._number(row, column) for column in _RANGES)
        if period is not None:
            self._refuse_repeat(float(period), period.origin, "one scenario for a return period")
        values = {}
        for column in filter(self.sheet.find, self.template_columns):
            if (value := self._cell(row, column)) is not None:
                values[name_key(column)] = value
            elif column not in _RANGES and not self.inventory.find(column):
                problem = "is empty, and the inventory has no such column; expected a value"
                raise CellError(self._origin(row, column), problem)
        if factor and float(factor) != 1 and not self._keeps_an_acceleration(values.keys()):
            problem = (
                "would change nothing, for it multiplies only the inventory's own accelerations "
                "(columns that end in _g) which the scenario does not replace; expected it empty"
            )
            raise CellError(factor.origin, problem)
        years = None if period is None else float(period)
        self.scenarios.append(Scenario(name.typed, years, factor and float(factor), values))

    def _keeps_an_acceleration(self, replaced: Set[str]) -> bool:
        return any(
            is_acceleration(name) and self.inventory.find(name) and name_key(name) not in replaced
            for name in self.template_columns
        )

    def _refuse_repeat(self, key: str | float, origin: Origin, expected: str) -> None:
        if (first := self._first_rows.setdefault(key, origin.row)) != origin.row:
            raise CellError(origin, f"repeats row {first}; expected {expected}")

    def _number(self, row: NumberedRow, name: str) -> Number | None:
        value, (low, high) = self._cell(row, name), _RANGES[name]
        if value is None or (isinstance(value, Number) and low <= value <= high):
            return value
        problem = f"is '{value.typed}'; expected a number from {low:,} to {high:,}, or nothing"
        raise CellError(value.origin, value.doubt or problem)

    def _cell(self, row: NumberedRow, name: str) -> Number | Text | None:
        column = self.sheet.find(name)
        return cell_value(self.sheet, *row, column) if column else None

    def _origin(self, row: NumberedRow, name: str) -> Origin:
        return Origin(self.sheet, row[0], self.sheet.find(name))
