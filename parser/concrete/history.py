"""A sheet of displacements, with the forces that were measured at them if it has any."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from parser.errors import InputError, Message
from parser.sheet.cells import NumberedRow, Unreadable
from parser.sheet.headings import column_name, name_key
from parser.sheet.reader import read_sheet
from parser.sheet.table import AmbiguousNumberError, Sheet
from parser.source import Source
from solver.arrays import Floats
from solver.units import METRES, NEWTONS, Units

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_SPELLINGS = {
    "IN": "inch inches",
    "FT": "foot feet",
    "MM": "millimetres millimeters",
    "CM": "centimetres centimeters",
    "M": "metres meters",
    "KIP": "kips",
    "LB": "lbs lbf",
    "N": "newtons",
    "TF": "tonf",
}
_UNIT_NAMES = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_ACROSS = {"lateral", "horizontal", "top", "tip", "measured", "applied", "base", "total", "x"}
_PLAIN_WORDS = _ACROSS | {"ratio", "angle", "at", "of", "the", "column", "beam", "actuator", "cell"}
_ALONG = {"axial", "vertical", "gravity"}


@dataclass(frozen=True)
class Quantity:
    name: str
    words: frozenset[str]
    units: dict[str, float]
    """In SI, by name in upper case."""

    def is_named_by(self, heading: str) -> bool:
        words = set(column_name(heading).split("_"))
        return bool(words & self.words) and not words & _ALONG

    def unit_of(self, text: str) -> str | None:
        if text.strip() == "mN":  # not MN
            return None
        text = text.strip(" .").casefold()
        name = _UNIT_NAMES.get(text, text.upper())
        return name if name in self.units else None


DISPLACEMENT = Quantity(
    "displacement",
    frozenset({"displacement", "displ", "disp", "sway", "deflection", "delta", "変位", "水平変位"}),
    METRES,
)
DRIFT = Quantity("drift", frozenset({"drift"}), {"%": 0.01, "PERCENT": 0.01, "RAD": 1.0, "-": 1.0})
FORCE = Quantity(
    "force", frozenset({"force", "load", "shear", "荷重", "水平荷重", "せん断力"}), NEWTONS
)
QUANTITIES = (DISPLACEMENT, DRIFT, FORCE)
_KNOWN_WORDS = _PLAIN_WORDS.union(*(each.words for each in QUANTITIES))


def stated_unit(heading: str) -> str:
    """All of a heading that may be a unit or a multiplier, so that none is passed over."""
    heading = normalize("NFKC", heading)
    bracketed = [text.strip() for text in _BRACKETS.findall(heading)]
    words = column_name(_BRACKETS.sub(" ", heading).replace("%", " percent ")).split("_")
    first = next((at for at, word in enumerate(words) if word in _KNOWN_WORDS - _PLAIN_WORDS), 0)
    is_unit = [any(each.unit_of(word) for each in QUANTITIES) for word in words]
    rest = [
        word
        for at, word in enumerate(words)
        if (at > first or (at < first and (is_unit[at] or word.isdigit())))
        and word not in _KNOWN_WORDS
        and not re.fullmatch(r"\d", word)  # the number of a gauge
    ]
    if len(rest) > 1 and rest[0] == "in":  # Force in kN
        del rest[0]
    return " ".join([*rest, *filter(None, bracketed)])


MAX_DRIFT = 0.5  # past any test: more is a wrong unit


@dataclass(frozen=True, eq=False)
class History:
    """In the deck's units."""

    displacement: Floats
    force: Floats | None
    messages: tuple[Message, ...]


def read_history(
    source: Source,
    units: Units,
    length: float,
    displacement: str | None = None,
    force: str | None = None,
) -> History:
    """`length` turns a drift into a displacement. The last two name columns by their headings."""
    named = {name_key(each) for each in (displacement, force) if each}

    def is_wanted(heading: str) -> bool:
        return name_key(heading) in named or any(q.is_named_by(heading) for q in QUANTITIES)

    try:
        sheet = read_sheet(source, is_wanted)
    except InputError as error:
        if "expected a header row" not in str(error):
            raise
        problem = (
            "no row names a displacement; expected a header row such as"
            " 'displacement (mm),force (kN)', or --displacement-column with its heading"
        )
        raise InputError(Message(source.name, problem, 1)) from None
    across = _column(sheet, displacement, (DISPLACEMENT, DRIFT))
    if across is None:
        problem = "no column is a displacement; expected --displacement-column with its heading"
        raise InputError(sheet.message(sheet.header_row, None, problem))
    load = _column(sheet, force, (FORCE,))
    if load == across:
        problem = (
            "is taken for both; expected --displacement-column and --force-column with two headings"
        )
        raise InputError(sheet.message(sheet.header_row, across, problem))
    columns = [across, load] if load else [across]
    rows, unit_row = _data_rows(sheet, columns)
    messages = list(sheet.remarks)
    if load is None and len(sheet.columns) > 1:
        text = "No heading names a force, so none is compared; --force-column can name one"
        messages.append(Message(source.name, text, severity="warning"))

    def values(column: str, sizes: dict[str, float], own: str) -> Floats:
        factor = _factor(sheet, column, unit_row, sizes)
        if factor is None:
            text = f"The heading '{_heading(sheet, column)}' has no unit, so the deck's is taken"
            messages.append(Message(source.name, f"{text}: {own}", severity="warning"))
        return np.array([_number(sheet, row, column) * (factor or 1.0) for row in rows])

    sizes = {DISPLACEMENT.name: 1 / units.metres, DRIFT.name: length}
    sway = values(across, sizes, units.symbols["length"])
    _check_reach(sheet, rows, across, np.abs(sway) / length)
    forces = values(load, {FORCE.name: 1 / units.newtons}, units.symbols["force"]) if load else None
    if forces is not None and not forces.any():
        raise InputError(sheet.message(rows[0][0], load, "every force is 0; expected measurements"))
    return History(sway, forces, tuple(messages))


def _heading(sheet: Sheet, column: str) -> str:
    return sheet.headings[sheet.columns[column]]


def _column(sheet: Sheet, named: str | None, quantities: Sequence[Quantity]) -> str | None:
    if named:
        if found := sheet.find(named):
            return found
        problem = f"no column is headed '{named}'; expected one of: {', '.join(sheet.headings)}"
        raise InputError(sheet.message(sheet.header_row, None, problem))
    for quantity in quantities:
        like = [name for name in sheet.columns if quantity.is_named_by(_heading(sheet, name))]
        if quantity is FORCE:  # a shear displacement is no force
            like = [name for name in like if not DISPLACEMENT.is_named_by(name)]
        if len(like) > 1:
            listed = " and ".join(f"'{_heading(sheet, name)}'" for name in like)
            option = quantities[0].name
            problem = (
                f"{listed} may each be the {option}; expected --{option}-column with one of them"
            )
            raise InputError(sheet.message(sheet.header_row, None, problem))
        if like:
            return like[0]
    return None


def _data_rows(sheet: Sheet, columns: Sequence[str]) -> tuple[list[NumberedRow], list[str]]:
    """And the row of units, which many loggers put under the headings."""
    rows = [row for row in sheet.rows if any(sheet.cell(row[1], name) for name in columns)]
    unit_row: list[str] = []
    if rows and not any(c.isdigit() for name in columns for c in sheet.cell(rows[0][1], name)):
        unit_row = rows.pop(0)[1]
    if len(rows) < 2:
        problem = "has under two rows of numbers; expected a history"
        raise InputError(sheet.message(sheet.header_row, columns[0], problem))
    return rows, unit_row


def _factor(
    sheet: Sheet, column: str, unit_row: list[str], sizes: dict[str, float]
) -> float | None:
    """To the deck's unit; None if no unit is stated. `sizes` has it for SI, by quantity."""
    heading = _heading(sheet, column)
    quantities = [each for each in QUANTITIES if each.name in sizes]
    texts = [text for text in (stated_unit(heading), sheet.cell(unit_row, column)) if text]
    if not texts and not DRIFT.is_named_by(heading):
        return None
    for quantity in quantities:
        found = {quantity.unit_of(text.strip("()[]")) for text in texts}
        if len(found) == 1 and (unit := found.pop()):
            return quantity.units[unit] * sizes[quantity.name]
    known = ", ".join(unit.lower() for each in quantities for unit in each.units)
    stated = " and ".join(f"'{text}'" for text in texts) or "not stated"
    problem = f"its unit is {stated}; expected one of {known}, in brackets after the name"
    raise InputError(sheet.message(sheet.header_row, column, problem))


def _number(sheet: Sheet, row: NumberedRow, column: str) -> float:
    number, cells = row
    text = sheet.cell(cells, column)
    problem = f"is '{text}'; expected a number" if text else "is empty; expected a number"
    if sheet.overflows(cells):
        problem = "the row has more cells than the header; expected one number in each"
    elif isinstance(text, Unreadable):
        problem = text.problem
    else:
        try:
            if (value := sheet.number(text)) is not None:
                return value
        except AmbiguousNumberError as error:
            problem = f"'{text}' {error}; expected one decimal mark throughout"
    raise InputError(sheet.message(number, column, problem))


def _check_reach(sheet: Sheet, rows: Sequence[NumberedRow], column: str, drifts: Floats) -> None:
    at = int(drifts.argmax())
    if not 0 < drifts[at] <= MAX_DRIFT:
        problem = (
            f"the largest drift is {100 * drifts[at]:.3g} % of the member's length; expected above"
            f" 0, up to {100 * MAX_DRIFT:g} %. Look at the column's unit"
        )
        raise InputError(sheet.message(rows[at][0], column, problem))
