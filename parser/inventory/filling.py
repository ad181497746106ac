"""Fills a deck template once for each building of a sheet, under each scenario."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from parser.errors import InputError, Message
from parser.inventory.hazus_columns import find_hazus_columns
from parser.inventory.own_columns import Coordinates, OwnColumns
from parser.inventory.scenarios import read_scenarios
from parser.inventory.template import DeckTemplate, Filled
from parser.inventory.values import (
    CELL,
    CellError,
    Cells,
    Number,
    Origin,
    Row,
    Scenario,
    as_number,
    is_acceleration,
    refuse_overflow,
)
from parser.sheet.cells import NumberedRow
from parser.sheet.grid import SheetOptions
from parser.sheet.reader import read_sheet
from parser.sheet.table import ID_COLUMNS, Sheet
from parser.source import Source

COST_COLUMN, MAX_COST = "replacement_cost", 1e15
# What a template may name besides columns.
_GROUP, _OPTIONAL, _HAS_HAZUS = "rows", "optional", "has_hazus_columns"

Rows = list[NumberedRow]


@dataclass
class Building:
    """As one scenario finds it."""

    name: str
    first_row: int
    scenario: Scenario
    filled: Filled = field(default_factory=Filled)
    replacement_cost: float | None = None
    fault: Message | None = None
    warnings: list[Message] = field(default_factory=list)

    @property
    def deck(self) -> str:
        return self.filled.text


class Inventory:
    """A template that uses `rows` gets one job for all the rows of a building; else one a row."""

    def __init__(
        self,
        sheet: Source,
        template: Source,
        scenarios: Source | None = None,
        options: SheetOptions | None = None,
        scenario_options: SheetOptions | None = None,
    ) -> None:
        tests = {"column": self._needs_column, "in_header": lambda name: self._cells.has(name)}
        self._template = DeckTemplate(template, tests)
        variables = self._template.variables
        wanted = {*variables, *self._template.attributes, COST_COLUMN} - {_GROUP, _HAS_HAZUS}
        self.sheet: Sheet = read_sheet(sheet, wanted, options)
        provided = {_GROUP, _HAS_HAZUS} | (set() if self.sheet.find(_OPTIONAL) else {_OPTIONAL})
        self._provided, self._names = variables & provided, sorted(variables - provided)
        self._names_checked = 0
        self._remarks = [*filter(None, [self._template.note]), *self.sheet.remarks]

        self.scenarios = [Scenario()]
        """One with no name, if none were given."""
        if scenarios:
            columns = {*self._names, *self._template.attributes, COST_COLUMN}
            read = read_scenarios(scenarios, columns, self.sheet, scenario_options)
            self.scenarios = read.each
            self._remarks += read.remarks
        self._has_hazus = False
        if _HAS_HAZUS in variables:
            self._has_hazus, warnings = find_hazus_columns(self.sheet, self.scenarios)
            self._remarks += warnings

        self.id_column = next(filter(None, map(self.sheet.find, ID_COLUMNS)), None)
        self.coordinates = Coordinates(self.sheet)
        used = {*filter(None, [self.id_column]), *self.coordinates.columns}
        supplied = {key for scenario in self.scenarios for key in scenario.values}
        self._cells: Cells = Cells(self.sheet, used, supplied=supplied)
        if _GROUP in variables and not self.id_column:
            problem = f"the template groups rows by building; expected a column {ID_COLUMNS[0]}"
            raise InputError(self.sheet.message(self.sheet.header_row, None, problem))
        self.entries = self._group()
        """The rows of each deck."""
        firsts: dict[str, int] = {}
        self.first_entries = [
            firsts.setdefault(self.name_of(rows).casefold(), at)
            for at, rows in enumerate(self.entries)
        ]
        """For each entry, the first that is of the same building."""

    def __len__(self) -> int:
        return len(self.entries) * len(self.scenarios)

    @property
    def has_costs(self) -> bool:
        return self._cells.has(COST_COLUMN)

    def name_of(self, rows: Rows) -> str:
        return self._id_of(rows[0][1]) or f"row {rows[0][0]}"

    def buildings(self) -> Iterator[Building]:
        """Each entry under each scenario in turn.

        A fault in a cell stays with its building. One in the template or header is raised.
        """
        for rows, first in zip(self.entries, self.first_entries, strict=True):
            name, row, warnings = self.name_of(rows), rows[0][0], []
            if (earlier := self.entries[first][0][0]) != row:
                text = f"repeats row {earlier}; totals count the building once, at its worst"
                repeat = self.sheet.message(row, self.id_column, text)
                warnings.append(replace(repeat, severity="warning"))
            for scenario in self.scenarios:
                building = Building(name, row, scenario, warnings=warnings)
                try:
                    self._fill(building, rows)
                except CellError as error:
                    building.fault = error.origin.message(str(error))
                else:
                    self._refuse_misnamed_columns()
                yield building

    def own_columns(self) -> OwnColumns:
        """Known only after all the buildings are filled."""
        return OwnColumns(self.sheet, self.entries, self._cells.used)

    def remarks(self) -> Iterator[Message]:
        """Known only after all the buildings are filled."""
        yield from self._remarks
        yield from self.coordinates.warnings()
        yield from (replace(doubt, severity="warning") for doubt in self._cells.doubts())
        given = {key: v.origin for each in self.scenarios[::-1] for key, v in each.values.items()}
        for key in sorted(given.keys() - self._cells.asked):
            idle = given[key].message("changes nothing, for the template does not read it here")
            yield replace(idle, severity="warning")
        if unused := self._cells.unused:
            text = f"the template does not use these columns: {', '.join(unused)}"
            yield replace(self.sheet.message(self.sheet.header_row, None, text), severity="note")

    def locate(self, building: Building, message: Message) -> Message:
        """A message about a building's deck, moved to the cell that it is about."""
        first, last = message.columns or (1, 1)
        on_line = [
            (at, cell) for line, at, cell in building.filled.places() if line == message.line
        ]
        inside = [cell for (start, end), cell in on_line if start <= last and first <= end]
        own_rows = [cell.row for _, cell in on_line if cell.sheet is self.sheet]
        row = own_rows[0] if own_rows else building.first_row
        origin, text = inside[0] if len(inside) == 1 else Origin(self.sheet, row), message.text
        factor = building.scenario.hazard_factor
        if factor and origin.sheet is self.sheet and is_acceleration(origin.column or ""):
            text += f" (after the hazard_factor of {factor:g})" * (factor != 1)
        return replace(origin.message(text), severity=message.severity)

    def _needs_column(self, name: str) -> bool:
        self._cells.find(name)
        return self._cells.has(name)

    def _refuse_misnamed_columns(self) -> None:
        if len(self._cells.lacking) != self._names_checked:
            self._names_checked = len(self._cells.lacking)
            self._cells.refuse_misnamed_columns()

    def _id_of(self, cells: list[str]) -> str:
        return self.sheet.cell(cells, self.id_column).replace("\n", " ") if self.id_column else ""

    def _group(self) -> list[Rows]:
        if _GROUP not in self._provided:
            return [[row] for row in self.sheet.rows]
        groups: dict[str, Rows] = {}
        for row in self.sheet.rows:
            if not (name := self._id_of(row[1]).casefold()):
                # The row may belong to any building, and that one would be rated without it.
                problem = "is empty; expected a building"
                raise InputError(self.sheet.message(row[0], self.id_column, problem))
            groups.setdefault(name, []).append(row)
        return list(groups.values())

    def _fill(self, building: Building, rows: Rows) -> None:
        cells, scenario = self._cells, building.scenario
        for row in rows:
            refuse_overflow(self.sheet, row)
        if not cells.asked:  # a fault in one cell must not make the others seem unused
            for name in (*self._names, COST_COLUMN):
                cells.find(name)
        context = {name: self._shared(rows, scenario, name) for name in self._names}
        cost = as_number(self._shared(rows, scenario, COST_COLUMN))
        if isinstance(cost, Number):
            if cost < 0:
                raise CellError(cost.origin, "is negative; expected a cost")
            if cost > MAX_COST:
                raise CellError(cost.origin, f"is {float(cost):g}; expected at most {MAX_COST:g}")
            building.replacement_cost = float(cost)
        if _GROUP in self._provided:
            context[_GROUP] = [Row(partial(cells.value, row, scenario=scenario)) for row in rows]
        if _OPTIONAL in self._provided:
            context[_OPTIONAL] = Row(partial(self._optional, rows, scenario))
        context[_HAS_HAZUS] = self._has_hazus
        building.filled = self._template.fill(context, Origin(self.sheet, building.first_row))

    def _optional(self, rows: Rows, scenario: Scenario, name: str) -> Any:
        """A column that no other heading is suspected of being meant for."""
        cells = self._cells
        return self._shared(rows, scenario, name) if cells.has(name) else cells.absent(name)

    def _shared(self, rows: Rows, scenario: Scenario, name: str) -> Any:
        """A column's one value for a building. It may be left empty in all its rows but one."""
        if len(rows) == 1:
            return self._cells.value(rows[0], name, scenario)
        cells = [self._cells.value(row, name, scenario) for row in rows]
        filled = [cell for cell in cells if isinstance(cell, CELL)]
        for cell in filled:
            if str(cell).casefold() != str(filled[0]).casefold():
                problem = f"differs from row {filled[0].origin.row}; expected one value a building"
                raise CellError(cell.origin, problem)
        return (filled or cells)[0]
