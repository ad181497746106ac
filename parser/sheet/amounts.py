"""Checks that amounts can be added: they are in one currency, and none would count twice."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from parser.errors import InputError
from parser.sheet.cells import NumberedRow, StoredAmount, Unreadable, column_letters, readings
from parser.sheet.headings import name_key, stated_unit
from parser.sheet.table import ID_COLUMNS, Sheet
from parser.sheet.units import CURRENCY, Unit, are_one_currency, unit_named

_CURRENCY_AT_AN_END = re.compile(
    rf"^(?:{CURRENCY.pattern}|\uff04) ?| ?(?:{CURRENCY.pattern}|\uff04)$", re.IGNORECASE
)
_CURRENCY_COLUMN = re.compile(
    r"((replacement_)?(cost|value)_)?(currency|ccy|währung|devise|moneda|moeda|通貨)(_(code|iso|unit))?"
)
_MULTIPLIER = re.compile(r"\bin (thousands|millions)\b|[$£€] ?[1']?,?000s?\)|[千万][円元]", re.I)
_TOTAL = re.compile(r"(grand )?totals?:?|sum(me|a)?:?|gesamt|合計|合计|итого", re.IGNORECASE)
# Several buildings can share these numbers, since nothing adds them up.
_LABELS = "name story stories year_built seismic_zone magnitude latitude lat longitude lon lng long"
_SHARED_QUANTITIES = ("acceleration", "length", "time", "years", "ratio")


def require_one_currency(sheet: Sheet, name: str, unit: Unit | None) -> None:
    """A currency may stand in the heading, a cell, a cell's format, or a column of its own."""
    column = sheet.find(name)
    if not column:
        return
    in_heading = [(sheet.header_row, unit.name if unit else "")]
    _require_alike(sheet, name, column, chain(in_heading, _take_currencies(sheet, column)))
    for beside in filter(_CURRENCY_COLUMN.fullmatch, sheet.columns):
        _require_alike(
            sheet, name, beside, zip(sheet.row_numbers, sheet.texts(beside), strict=True)
        )


def _take_currencies(sheet: Sheet, column: str) -> Iterator[tuple[int, str]]:
    """Yields each row's currency, and removes one in letters so that `CHF 1'200` is a number."""
    cells = sheet.texts(column)
    for at, (row, cell) in enumerate(zip(sheet.row_numbers, cells, strict=True)):
        if isinstance(cell, StoredAmount):
            yield row, cell.currency
        elif not (cell[:1].isdigit() and cell[-1].isdigit()):
            currencies = [each.strip() for each in _CURRENCY_AT_AN_END.findall(cell)]
            if currencies and readings(amount := _CURRENCY_AT_AN_END.sub("", cell)):
                if any(map(str.isalpha, "".join(currencies))):
                    cells[at] = amount
                yield from ((row, each) for each in currencies)


def _require_alike(sheet: Sheet, name: str, column: str, stated: Iterable[tuple[int, str]]) -> None:
    first_rows: dict[str, int] = {}
    for row, currency in stated:
        if currency and currency not in first_rows:
            for other, first_row in first_rows.items():
                if not are_one_currency(currency, other):
                    problem = (
                        f"is in {currency}, but row {first_row} is in {other}; "
                        f"expected every {name} in one currency, since they are added"
                    )
                    raise InputError(sheet.message(row, column, problem))
            first_rows[currency] = row


def warn_of_multiplier(sheet: Sheet, name: str, titles: Iterable[NumberedRow]) -> None:
    """A title such as `Costs in thousands` may be about any column, so it is not applied."""
    for row, cells in titles if sheet.find(name) else ():
        for title in filter(_MULTIPLIER.search, cells):
            said = (
                f"'{title}' is not applied, so amounts of money stay in the unit of {name}; "
                "a unit in its heading, such as ($1000), is converted"
            )
            sheet.remark(row, said, "warning")


def drop_row_of_totals(sheet: Sheet) -> None:
    """A last row whose only word is Total, and which sums a column, is not a row of the table."""
    row, cells = sheet.rows[-1]
    words = [cell for cell in cells if cell and not readings(cell)]
    if len(sheet.rows) < 2 or len(words) != 1 or not _TOTAL.fullmatch(words[0]):
        return
    filled = (sheet.numbers(column) for column in sheet.columns if sheet.cell(cells, column))
    if any(math.isclose(each[-1], np.nansum(each[:-1]), rel_tol=1e-3) for each in filled):
        sheet.rows.drop_last()
        sheet.remark(row, "holds the totals of the rows above, and is left out")


def refuse_merged_amounts(sheet: Sheet, merges: Sequence[tuple[int, range]]) -> None:
    """Rows may share a label. An amount, such as a cost or a count, would be counted in each."""

    def places(*names: str) -> list[int]:
        found = (sheet.by_key.get(name_key(name), ()) for name in names)
        return [sheet.columns[column] for columns in found for column in columns]

    ids, costs = places(*ID_COLUMNS), places("replacement_cost")
    shared = {*ids, *places(*_LABELS.split())}
    for at, heading in enumerate(sheet.headings if ids and merges else ()):
        if (unit := unit_named(stated_unit(heading))) and unit.quantity in _SHARED_QUANTITIES:
            shared.add(at)
    for at, rows in merges:
        cells = sheet.rows.columns[at]
        span = slice(*(bisect_left(sheet.row_numbers, row) for row in (rows.start, rows.stop)))
        if at in shared or len(cells[span]) < 2 or not readings(cells[span.start]):
            continue
        if at in costs and ids and len(set(sheet.rows.columns[ids[0]][span])) == 1:
            continue  # The totals count a building once, however many rows it has.
        letter = column_letters(at)
        problem = (
            f"is one amount merged over {letter}{rows[0]}:{letter}{rows[-1]}, and would count in "
            "each row; expected each row's own amount"
        )
        cells[span] = [Unreadable(cell, problem) for cell in cells[span]]
