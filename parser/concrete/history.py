"""A laboratory's history of one member: displacements, and the forces measured at them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from unicodedata import normalize

import numpy as np

from parser.errors import InputError, Message, Severity
from parser.sheet.cells import Unreadable
from parser.sheet.grid import NoHeaderError, SheetOptions, listed
from parser.sheet.headings import BRACKETED, column_name
from parser.sheet.reader import read_sheet
from parser.sheet.table import Sheet
from parser.sheet.units import Unit, spellings, unit_named
from parser.source import Source
from solver.arrays import Floats
from solver.units import Units

MAX_DRIFT = 0.5  # No test goes so far, so a larger drift means a wrong unit.
# These are fractions of half a gauge's range. None of the 128 PEER column tests is refused or
# corrected under them.
_NEAR_ZERO = {"displacement": 0.05, "force": 0.2}
_AT_REST = 0.01
_MOST_SLACK = 0.25

_WORDS = {
    "displacement": {
        *("displacement", "displ", "disp", "sway", "deflection", "delta", "変位", "水平変位"),
    },
    "drift": {"drift"},
    "force": {"force", "load", "shear", "荷重", "水平荷重", "せん断力"},
}
_NAMING_WORDS = set().union(*_WORDS.values())
_PLAIN_WORDS = {
    *("lateral", "horizontal", "top", "tip", "measured", "applied", "base", "total", "x"),
    *("ratio", "angle", "at", "of", "the", "column", "beam", "actuator", "cell"),
}
# `Axial load` is another force, and `Load step` is a label.
_OTHER_WORDS = {
    *("axial", "vertical", "gravity", "step", "stage", "cycle", "case", "level", "increment"),
    *("no", "number", "id", "rate", "direction"),
}
_QUANTITIES = {"displacement": ("length", "ratio"), "force": ("force",)}
_NO_READING = re.compile(r"|[-+]?nan|#?n/?a|null|none|-+", re.IGNORECASE)


@dataclass(frozen=True)
class Gauge:
    """What the user says about the column of displacements, or that of forces."""

    column: str | None = None
    """Its heading, or its place from 1."""
    unit: str | None = None
    """This is used where the heading states no unit."""
    zero: float | None = None
    """Its reading with the member at rest, in the column's unit."""


@dataclass(frozen=True)
class HistoryOptions:
    displacement: Gauge = Gauge()
    force: Gauge = Gauge()
    sheet: str | None = None
    decimal_mark: str | None = None


@dataclass(frozen=True, eq=False)
class History:
    """A member's measured history, in the deck's units."""

    displacement: Floats
    force: Floats | None
    messages: tuple[Message, ...]


def read_history(
    source: Source, units: Units, length: float, options: HistoryOptions | None = None
) -> History:
    """`length` is the member's, which turns a drift into a displacement."""
    options = options or HistoryOptions()
    gauges = {"displacement": options.displacement, "force": options.force}
    sheet = _read_sheet(source, gauges, options)
    columns = _columns(sheet, gauges)
    unit = {name: _unit(sheet, name, column, gauges[name]) for name, column in columns.items()}
    rows = _measured_rows(sheet, list(columns.values()))
    values = {name: _numbers(sheet, rows, column) for name, column in columns.items()}
    if "force" in values and not values["force"].any():
        problem = "every force is 0; expected measurements"
        raise InputError(sheet.message(sheet.row_numbers[rows[0]], columns["force"], problem))
    values = _from_rest(sheet, sheet.row_numbers[rows[0]], columns, values, gauges)
    if "force" in values:
        _refuse_jump_at_rest(sheet, rows, columns["displacement"], values, options.displacement)
        if _opposes(values["force"], values["displacement"]):
            _remark(sheet, "The force opposes the displacement throughout, so its sign is reversed")
            values["force"] = -values["force"]

    is_drift = unit["displacement"].quantity == "ratio"
    sway = values["displacement"] * unit["displacement"].size
    sway *= length if is_drift else 1 / units.metres
    _check_reach(sheet, rows, columns["displacement"], np.abs(sway) / length)
    force = values["force"] * (unit["force"].size / units.newtons) if "force" in values else None
    return History(sway, force, tuple(sheet.remarks))


def _read_sheet(source: Source, gauges: dict[str, Gauge], options: HistoryOptions) -> Sheet:
    chosen = {f"chosen_{name}": str(each.column) for name, each in gauges.items() if each.column}
    sheet_options = SheetOptions(options.sheet, options.decimal_mark, chosen)
    try:
        return read_sheet(source, _is_named, sheet_options)
    except NoHeaderError as error:
        problem = (
            f"no row names a displacement (one has {listed(error.found)}); expected a header row "
            "such as 'displacement (mm),force (kN)', or --displacement-column and --force-column, "
            "each with a heading or a place from 1"
        )
        raise InputError(replace(error.messages[0], text=problem), *error.messages[1:]) from None


def _is_named(heading: str, words: set[str] = _NAMING_WORDS) -> bool:
    own = set(column_name(heading).split("_"))
    return bool(own & words) and not own & _OTHER_WORDS


def _remark(sheet: Sheet, text: str, severity: Severity = "note") -> None:
    sheet.remarks.append(Message(sheet.file, text, severity=severity))


def _columns(sheet: Sheet, gauges: dict[str, Gauge]) -> dict[str, str]:
    """The column of displacements, and that of forces if there is one."""
    measured = [
        name for name in sheet.columns if re.search(r"(?m)^\W*\d", "\n".join(sheet.texts(name)))
    ]

    def named(kind: str) -> list[str]:
        return [name for name in measured if _is_named(sheet.heading(name), _WORDS[kind])]

    def only(name: str, columns: list[str]) -> str | None:
        if gauges[name].column:
            return sheet.find(f"chosen_{name}")
        if len({(sheet.heading(each), *sheet.texts(each)) for each in columns}) > 1:
            headings = " and ".join(f"'{sheet.heading(each)}'" for each in columns)
            problem = (
                f"{headings} may each be the {name}; expected --{name}-column with one of them"
            )
            raise sheet.header_error(None, problem)
        return columns[0] if columns else None

    displacements = named("displacement")
    across = only("displacement", displacements or named("drift"))
    if across is None:
        problem = (
            f"none of {listed(sheet.headings)} is a column of displacements; "
            "expected --displacement-column with its heading, or its place from 1"
        )
        raise InputError(sheet.message(sheet.header_row, None, problem), *sheet.remarks)
    # `Shear displacement` and `Drift at peak load` have a word of force, and are not forces.
    forces = [each for each in named("force") if each not in (*displacements, *named("drift"))]
    load = only("force", forces or _reversing_forces(sheet, measured))
    if load == across:
        problem = "is taken for both; expected --displacement-column and --force-column apart"
        raise sheet.header_error(across, problem)
    if load and not forces and not gauges["force"].column:
        _remark(sheet, f"'{sheet.heading(load)}' is the only force that reverses, and is compared")
    if load is None and len(sheet.headings) > 1:
        text = "No heading names a force, so none is compared; --force-column can name one"
        _remark(sheet, text, "warning")
    return {"displacement": across} | ({"force": load} if load else {})


def _reversing_forces(sheet: Sheet, columns: Sequence[str]) -> list[str]:
    """The columns in a unit of force that take both signs, as an axial load seldom does."""
    found = []
    for column in columns:
        heading, values = sheet.heading(column), np.nan_to_num(sheet.numbers(column))
        unit = unit_named("".join(BRACKETED.findall(heading)))
        is_force = unit and unit.quantity == "force"
        is_other = not _OTHER_WORDS.isdisjoint(column_name(heading).split("_"))
        if is_force and not is_other and min(values.max(), -values.min()) > 0.1 * np.ptp(values):
            found.append(column)
    return found


def _unit(sheet: Sheet, name: str, column: str, gauge: Gauge) -> Unit:
    """The heading's unit, or else the user's. The deck's is never assumed."""
    quantities, option = _QUANTITIES[name], f"--{name}-unit"
    heading = sheet.heading(column)
    known, stated = spellings(*quantities), _stated_unit(heading)
    own, given = unit_named(stated), unit_named(str(gauge.unit or ""))
    if gauge.unit is not None and not (given and given.quantity in quantities):
        raise InputError(Message(option, f"is '{gauge.unit}'; expected one of {known}"))
    if own and own.quantity in quantities:
        if given in (None, own):
            return own
        problem = f"its unit is {own.name}, but {option} is {gauge.unit}; expected them alike"
    elif given and (not stated or (gauge.column and not own and not BRACKETED.search(heading))):
        return given
    elif stated:
        problem = f"its unit is '{stated}'; expected one of {known}, in brackets after the name"
    else:
        problem = f"its unit is not stated; expected {option}, or brackets after the name: {known}"
    raise sheet.header_error(column, problem)


def _stated_unit(heading: str) -> str:
    """Returns every part of a heading that may be a unit or a multiplier, so none is ignored."""
    heading = normalize("NFKC", heading)
    bracketed = [text.strip() for text in BRACKETED.findall(heading)]
    words = column_name(BRACKETED.sub(" ", heading)).split("_")
    first = next((at for at, word in enumerate(words) if word in _NAMING_WORDS), 0)
    rest = [
        word
        for at, word in enumerate(words)
        if (at > first or (at < first and (unit_named(word) or word.isdigit())))
        and word not in _NAMING_WORDS | _PLAIN_WORDS
        and not re.fullmatch(r"\d", word)  # A single digit numbers a gauge.
    ]
    if len(rest) > 1 and rest[0] == "in":  # As in `Force in kN`, this is not inches.
        del rest[0]
    return " ".join([*rest, *filter(None, bracketed)])


def _measured_rows(sheet: Sheet, columns: list[str]) -> list[int]:
    """The indexes of the rows, without those before a gauge starts or after all have stopped."""
    texts = list(zip(*map(sheet.texts, columns), strict=True))
    rows = [at for at, cells in enumerate(texts) if any(cells) or isinstance(cells[0], Unreadable)]
    lacks = [[bool(_NO_READING.fullmatch(cell)) for cell in texts[at]] for at in rows]
    start = next((at for at, each in enumerate(lacks) if not any(each)), 0)
    stop = len(rows) - next((at for at, each in enumerate(reversed(lacks)) if not all(each)), 0)
    if stop - start < 2:
        problem = "has under two rows of numbers; expected a history"
        raise sheet.header_error(columns[0], problem)
    for column in columns if start else ():
        # The other gauge must show that nothing happened to the member meanwhile.
        values = sheet.numbers(column)[rows]
        before, measured = values[:start], values[start:stop]
        if np.nanmax(before, initial=-np.inf) - np.nanmin(before, initial=np.inf) > (
            0.1 * np.nanmax(np.abs(measured - measured[0]), initial=0)
        ):
            problem = (
                "the member was loaded above this row, before another gauge had started; "
                "expected readings from rest"
            )
            raise InputError(sheet.message(sheet.row_numbers[rows[start]], column, problem))
    for left_out, when in ((rows[:start], "before a gauge starts"), (rows[stop:], "after the end")):
        if left_out:
            first, last = (sheet.row_numbers[at] for at in (left_out[0], left_out[-1]))
            which = f"Row {first} is" if first == last else f"Rows {first} to {last} are"
            _remark(sheet, f"{which} {when}, and {which.split()[-1]} left out")
    return rows[start:stop]


def _numbers(sheet: Sheet, rows: list[int], column: str) -> Floats:
    values = sheet.numbers(column)[rows]
    for at, is_missing in zip(rows, np.isnan(values), strict=True):
        if sheet.row_numbers[at] in sheet.rows.overflowing:
            problem = "the row has more cells than the header; expected one number in each"
        elif is_missing:
            problem = sheet.why_no_number(sheet.texts(column)[at])
        else:
            continue
        raise InputError(sheet.message(sheet.row_numbers[at], column, problem))
    return values


def _from_rest(
    sheet: Sheet,
    row: int,
    columns: dict[str, str],
    readings: dict[str, Floats],
    gauges: dict[str, Gauge],
) -> dict[str, Floats]:
    """Subtracts each gauge's zero, since the computed member starts at rest and undeformed."""
    for name, gauge in gauges.items():
        if not (gauge.zero is None or (isinstance(gauge.zero, Real) and math.isfinite(gauge.zero))):
            raise InputError(Message(f"--{name}-zero", f"is {gauge.zero!r}; expected a number"))
    values = {name: each - (gauges[name].zero or 0.0) for name, each in readings.items()}
    start = {name: abs(each[0]) / (np.ptp(each) / 2 or 1.0) for name, each in values.items()}
    for name, each in values.items():
        if gauges[name].zero is not None or start[name] <= _NEAR_ZERO[name]:
            continue
        middle = (each.max() + each.min()) / 2
        is_off_centre = abs(each[0] - middle) < abs(middle)  # It swings about its start.
        if name == "displacement" and start.get("force", 1.0) <= _AT_REST:
            _remark(
                sheet,
                f"'{sheet.heading(columns[name]) or name}' reads {each[0]:g} at the start, with no "
                "force, so that is taken as its zero; --displacement-zero gives another",
            )
            values[name], start[name] = each - each[0], 0.0
        elif is_off_centre and (name == "displacement" or start["displacement"] <= _AT_REST):
            problem = (
                f"starts at {each[0]:g}, so its gauge may not have been zeroed; expected "
                f"--{name}-zero {each[0]:g} if the member is at rest here, or else --{name}-zero 0"
            )
            raise InputError(sheet.message(row, columns[name], problem))
    return values


def _refuse_jump_at_rest(
    sheet: Sheet, rows: list[int], column: str, values: dict[str, Floats], gauge: Gauge
) -> None:
    """A logger may write zeros or a code such as -9999 until a gauge gives its first reading."""
    sway, force = values["displacement"], np.abs(values["force"])
    at_rest = sway[: int((force > _AT_REST * force.max()).argmax())]
    if gauge.zero != 0 and at_rest.size and np.ptp(at_rest) > _MOST_SLACK * np.ptp(sway) / 2:
        problem = (
            f"has moved by {np.ptp(at_rest):g} with no force; expected the rows before the gauge "
            "starts removed, or --displacement-zero 0 if the member moved so"
        )
        raise InputError(sheet.message(sheet.row_numbers[rows[at_rest.size - 1]], column, problem))


def _opposes(force: Floats, sway: Floats) -> bool:
    """Whether the load cell has the opposite sign convention, as a negative stiffness shows."""
    return bool(force @ sway < -0.5 * np.linalg.norm(force) * np.linalg.norm(sway))


def _check_reach(sheet: Sheet, rows: list[int], column: str, drifts: Floats) -> None:
    at = int(drifts.argmax())
    if not 0 < drifts[at] <= MAX_DRIFT:
        problem = (
            f"the largest drift is {100 * drifts[at]:.3g} % of the member's length; expected above"
            f" 0, up to {100 * MAX_DRIFT:g} %. Look at the column's unit"
        )
        raise InputError(sheet.message(sheet.row_numbers[rows[at]], column, problem))
