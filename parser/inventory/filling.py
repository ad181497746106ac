"""Fills a deck template, in a sandbox, once for each building of a sheet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from jinja2 import StrictUndefined, TemplateSyntaxError, meta
from jinja2.sandbox import ImmutableSandboxedEnvironment

from parser.errors import Columns, InputError, Message, printable
from parser.inventory.filters import FILTERS, as_number
from parser.inventory.grid import NumberedRow
from parser.inventory.sheet import ID_COLUMNS, Sheet, read_sheet
from parser.inventory.values import CellError, Cells, Number, Origin, Row, Text
from parser.source import Source
from parser.text import read_text

COST_COLUMN = "replacement_cost"
_GROUP = "rows"
# Private-use characters fence each cell in the rendered text, so that its place is known.
_FENCED = re.compile("\ue000(\\d+)\ue001(.*?)\ue002")

Rows = list[NumberedRow]


@dataclass
class Building:
    name: str
    first_row: int
    deck: str = ""
    replacement_cost: float | None = None
    fault: Message | None = None
    warnings: list[Message] = field(default_factory=list)
    origins: list[tuple[int, Columns, Origin]] = field(default_factory=list)
    """For each cell in the deck: its line, its columns, and where it came from."""


class Inventory:
    """A template that uses `rows` gets one job for all the rows of a building; else one a row."""

    def __init__(self, sheet: Source, template: Source) -> None:
        self._template_name = template.name
        self._placed: list[Number | Text] = []
        self._names_checked = 0
        decoded = read_text(template)
        text, self._template_note = decoded.text, decoded.note
        environment = ImmutableSandboxedEnvironment(
            undefined=StrictUndefined,
            finalize=self._fence,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        environment.tests["column"] = self._has_column
        environment.filters.update(FILTERS)
        try:
            self._names = meta.find_undeclared_variables(environment.parse(text))
            self._template = environment.from_string(text)
        except TemplateSyntaxError as error:
            raise InputError(Message(template.name, str(error.message), error.lineno)) from None
        attributes = re.findall(r"""(?:\.|attribute=["'])(\w+)""", text)
        self.sheet: Sheet = read_sheet(sheet, {*self._names, *attributes})
        self._id = next(filter(None, map(self.sheet.find, ID_COLUMNS)), None)
        self._cells = Cells(self.sheet, used={self._id} if self._id else set())
        if _GROUP in self._names and not self._id:
            problem = f"the template groups rows by building; expected a column {ID_COLUMNS[0]}"
            raise InputError(self.sheet.message(self.sheet.header_row, None, problem))
        self._groups = self._group()

    def __len__(self) -> int:
        return len(self._groups)

    def buildings(self) -> Iterator[Building]:
        """A fault in a cell stays with its building. One in the template or header is raised."""
        first_rows: dict[str, int] = {}
        for rows in self._groups:
            first, cells = rows[0]
            building = Building(self._id_of(cells) or f"row {first}", first)
            if (earlier := first_rows.setdefault(building.name.casefold(), first)) != first:
                repeat = self.sheet.message(first, self._id, f"repeats row {earlier}; both count")
                building.warnings.append(replace(repeat, severity="warning"))
            try:
                self._fill(building, rows)
            except CellError as error:
                building.fault = self.sheet.message(
                    error.origin.row, error.origin.column or None, str(error)
                )
            else:
                self._refuse_misnamed_columns()
            yield building

    def remarks(self) -> Iterator[Message]:
        """Known only after all the buildings are filled."""
        yield from filter(None, [self._template_note, *self.sheet.remarks])
        yield from (replace(doubt, severity="warning") for doubt in self._cells.doubts())
        if unused := self._cells.unused:
            text = f"the template does not use these columns: {', '.join(unused)}"
            yield replace(self.sheet.message(self.sheet.header_row, None, text), severity="note")

    def locate(self, building: Building, message: Message) -> Message:
        """A message about a building's deck, moved to the cell that it is about."""
        first, last = message.columns or (1, 1)
        on_line = [(columns, at) for line, columns, at in building.origins if line == message.line]
        inside = [at for (start, end), at in on_line if start <= last and first <= end]
        row = on_line[0][1].row if on_line else building.first_row
        row, column = inside[0] if len(inside) == 1 else (row, None)
        return replace(self.sheet.message(row, column, message.text), severity=message.severity)

    def _has_column(self, name: str) -> bool:
        return self._cells.find(name) is not None

    def _refuse_misnamed_columns(self) -> None:
        if len(self._cells.lacking) != self._names_checked:
            self._names_checked = len(self._cells.lacking)
            self._cells.refuse_misnamed_columns()

    def _id_of(self, cells: list[str]) -> str:
        return self.sheet.cell(cells, self._id).replace("\n", " ") if self._id else ""

    def _group(self) -> list[Rows]:
        groups: dict[str | int, Rows] = {}
        for row, cells in self.sheet.rows:
            name = self._id_of(cells).casefold()
            if _GROUP in self._names and not name:
                # The row may belong to any building, and that one would be rated without it.
                raise InputError(self.sheet.message(row, self._id, "is empty; expected a building"))
            groups.setdefault(name if _GROUP in self._names else row, []).append((row, cells))
        return list(groups.values())

    def _fill(self, building: Building, rows: Rows) -> None:
        for row, cells in rows:
            if self.sheet.overflows(cells):
                problem = "it has more cells than the header; expected quotes around any comma"
                raise CellError(Origin(row, ""), problem)
        for name in (*self._names - {_GROUP}, COST_COLUMN):
            self._cells.find(name)  # a fault in one cell must not make the others seem unused
        context = {name: self._shared(rows, name) for name in sorted(self._names - {_GROUP})}
        context[_GROUP] = [Row(self._cells, *row) for row in rows]
        cost = as_number(self._shared(rows, COST_COLUMN))
        if isinstance(cost, Number):
            if cost < 0:
                raise CellError(cost.origin, "is negative; expected a cost")
            building.replacement_cost = float(cost)
        self._placed = []
        try:
            rendered = self._template.render(context)
        except (CellError, InputError):
            raise
        except (ArithmeticError, TypeError, ValueError) as error:
            raise CellError(Origin(rows[0][0], ""), f"{self._template_name}: {error}") from None
        except Exception as error:
            raise InputError(Message(self._template_name, str(error))) from None
        lines = enumerate(rendered.split("\n"), start=1)
        building.deck = "\n".join(self._unfence(building, *line) for line in lines)

    def _shared(self, rows: Rows, name: str) -> Any:
        """A column's one value for a building. It may be left empty in all its rows but one."""
        cells = [self._cells.value(*row, name) for row in rows]
        filled = [cell for cell in cells if isinstance(cell, Number | Text)]
        for cell in filled:
            if str(cell).casefold() != str(filled[0]).casefold():
                problem = f"differs from row {filled[0].origin.row}; expected one value a building"
                raise CellError(cell.origin, problem)
        return (filled or cells)[0]

    def _fence(self, value: Any) -> Any:
        if not isinstance(value, Number | Text):
            return value
        if isinstance(value, Text) and value.doubt:
            raise CellError(value.origin, value.doubt)
        self._placed.append(value)
        return f"\ue000{len(self._placed) - 1}\ue001{printable(str(value))}\ue002"

    def _unfence(self, building: Building, number: int, line: str) -> str:
        is_free_field = "," in _FENCED.sub("", line)
        pieces = _FENCED.split(line)
        card = pieces[0]
        for index, text, after in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
            origin = self._placed[int(index)].origin
            if is_free_field and "," in text:
                raise CellError(origin, f"'{text}' has a comma; expected none in a card's field")
            if is_free_field and not card.strip() and text.startswith(("!", "*")):
                raise CellError(origin, f"'{text}' would make its card a comment or a label")
            building.origins.append((number, (len(card) + 1, len(card) + len(text)), origin))
            card += text + after
        return card
