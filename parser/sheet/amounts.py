"""Checks that amounts can be added: they are in one currency, and none would count twice."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from parser.errors import InputError
from parser.sheet.cells import CURRENCY_SIGNS, StoredAmount, Unreadable, column_letters, readings
from parser.sheet.headings import name_key, stated_unit
from parser.sheet.table import ID_COLUMNS, Sheet
from parser.sheet.units import Unit, currency_named, unit_named

_SIGN = re.compile(f"[{CURRENCY_SIGNS}\uff04]")
_TOTAL = re.compile(r"(grand )?totals?:?|sum(me|a)?:?|gesamt|合計|合计|итого", re.IGNORECASE)
# The numbers that several buildings can share, since nothing adds them up.
_LABELS = "name story stories year_built seismic_zone magnitude latitude lat longitude lon lng long"
_SHARED_QUANTITIES = ("acceleration", "length", "time", "years", "ratio")


def require_one_currency(sheet: Sheet, name: str, unit: Unit | None) -> None:
    """A currency may stand in the heading, a cell, a cell's format, or a column `currency`."""

    def require_alike(
        column: str, stated: Iterable[tuple[int, str]], spelling: Callable[[str], str]
    ) -> None:
        first_row, first = 0, ""
        for row, currency in stated:
            if not first:
                first_row, first = row, currency
            elif currency not in ("", first) and spelling(currency) != spelling(first):
                problem = (
                    f"is in {currency}, but row {first_row} is in {first}; "
                    f"expected every {name} in one currency, since they are added"
                )
                raise InputError(sheet.message(row, column, problem))

    if column := sheet.find(name):
        in_cells = zip(sheet.row_numbers, map(_currency_of, sheet.texts(column)), strict=True)
        in_heading = (sheet.header_row, unit.name if unit else "")
        require_alike(column, chain([in_heading], in_cells), currency_named)
        if beside := sheet.find("currency"):  # its words tell USD from CAD, as signs cannot
            require_alike(
                beside, zip(sheet.row_numbers, sheet.texts(beside), strict=True), str.upper
            )


def _currency_of(cell: str) -> str:
    if isinstance(cell, StoredAmount):
        return cell.currency
    return sign[0] if (sign := _SIGN.search(cell)) and readings(cell) else ""


def drop_row_of_totals(sheet: Sheet) -> None:
    """A last row whose only word is Total, and which sums a column, is not a row of the table."""
    row, cells = sheet.rows[-1]
    words = [cell for cell in cells if cell and not readings(cell)]
    if len(sheet.rows) < 2 or len(words) != 1 or not _TOTAL.fullmatch(words[0]):
        return
    filled = (sheet.numbers(column) for column in sheet.columns if sheet.cell(cells, column))
    if any(math.isclose(each[-1], np.nansum(each[:-1]), rel_tol=1e-3) for each in filled):
        sheet.rows.drop_last()
        note = sheet.message(row, None, "holds the totals of the rows above, and is left out")
        sheet.remarks.append(replace(note, severity="note"))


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
            continue  # the totals count a building once, however many rows it has
        letter = column_letters(at)
        problem = (
            f"is one amount merged over {letter}{rows[0]}:{letter}{rows[-1]}, and would count in "
            "each row; expected each row's own amount"
        )
        cells[span] = [Unreadable(cell, problem) for cell in cells[span]]
