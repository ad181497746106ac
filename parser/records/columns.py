"""A record as a table: one column of accelerations, or times and a column for each channel."""

import re
import unicodedata

import numpy as np

from parser.records.clock import (
    LEAST_ROWS,
    SIDE_BY_SIDE,
    read_across,
    refuse_stray_header,
    require_same_step,
    rises_evenly,
    roughness,
    step_of_times,
)
from parser.records.options import RecordOptions
from parser.records.record_text import LEAST_CLOCK, Cell, Channel, RecordText, Stated
from parser.records.table import Table, is_numeric, read_table
from parser.records.titles import MULTIPLIER, CountLine, read_titles, warn_of_unknown_units
from parser.sheet.headings import HEADING_WORD
from parser.sheet.units import acceleration_named
from solver.arrays import Floats
from solver.units import IN_G

_TIME_HEADING = re.compile(r"\W*(t|time|secs?|seconds?)(\b|_)|\w+ ?[(\[]m?s(ec)?[)\]]$", re.I)
_OTHER_HEADING = re.compile(r"(\b|_)(vel|disp)|[(\[]\s*(cm|mm|m|in|ft)(/s(e[cg])?)?\s*[)\]]", re.I)
_SPECTRAL_HEADING = re.compile(r"\W*(p?s_?[avd]|pseudo|spectral|fourier)(\b|_|acc)", re.I)
_NOT_SECONDS = re.compile(r"\W*(period|freq|tn\b)|.*[(\[](min|h|hr|hz|[uµμ]s)[)\]]", re.IGNORECASE)
_MILLISECONDS = re.compile(r"(\b|_)(ms|msec|millisec\w*)\b", re.IGNORECASE)
# These patterns split a row of headings that does not use the delimiter of the numbers.
_HEADING_WORDS = (
    HEADING_WORD,
    r"[^\t\s](?:[^\t]*[^\t\s])?",
    r"\S+(?: \S+)*",
    r"[^\s,;][^(\[]*[(\[][^)\]]*[)\]]",
    r"[^\s,;](?:[^,;]*[^\s,;])?",
)


def read_columns(
    text: RecordText, options: RecordOptions, counted: CountLine | None
) -> list[Channel]:
    table = read_table(text, max(options.skip, counted.row + 1 if counted else 0))
    titles = read_titles(text, range(table.first_row), counted, options)
    count, step, units, peak = titles.count, titles.step, titles.units, titles.peak
    if table.length == 1 or _holds_pairs(table):
        values, timed = read_across(text, range(0), table.cells(), count)
        require_same_step(text, step, timed)
        return [Channel(values, timed or step, units, peak=peak)]

    headings = _headings(table, range(counted.row if counted else table.first_row))
    columns = [table.column(at) for at in range(table.width)]
    data = list(range(table.width))
    if len(data) > 1 and _counts_rows(columns[0]) and not _is_time(headings[0]):
        text.remark(table.cell(0, 0), "the first column counts the rows, and is ignored")
        data.pop(0)
    clock = _clock(columns, headings, data, options)
    if clock is not None:
        timed = _step(table, clock, headings[clock])
        require_same_step(text, step, timed)
        step, data = timed, _beside_clock(table, data, clock)
    else:
        _check_without_clock(table, data, headings, options)
    points = text.points(table.length, table.locator(0), count)
    data = _accelerations(text, data, headings)
    if len(data) == 1 and points >= LEAST_CLOCK and columns[data[0]].min() > 0:
        said = "every value is above 0: is this a spectrum, or a record with an offset?"
        text.remark(table.cell(0, data[0]), said, "warning")
    return [
        Channel(
            columns[at][:points],
            step,
            _column_units(text, headings[at], units),
            _label(headings[at]),
            peak if len(data) == 1 else None,
        )
        for at in data
    ]


def _holds_pairs(table: Table) -> bool:
    """Whether each line has several pairs of a time and a value."""
    if table.width < 4 or table.width % 2:
        return False
    first = table.values[:LEAST_ROWS]
    return rises_evenly(first[:, ::2].ravel()) and not (np.diff(first.ravel()) > 0).all()


def _label(heading: list[Cell]) -> Cell | None:
    return heading[0]._replace(text=" ".join(cell.text for cell in heading)) if heading else None


def _headings(table: Table, titles: range) -> list[list[Cell]]:
    """For each column its heading, and its unit if that has a row of its own."""
    headings: list[list[Cell]] = [[] for _ in table.places]
    filled = [row for row in titles[-100:] if re.search(r"\w", table.text.lines[row])]
    for row in reversed(filled[-2:]):
        cells = _heading_row(table, row)
        if not cells:
            break
        for heading, cell in zip(headings, cells, strict=True):
            heading.insert(0, cell)
        if not any(acceleration_named(cell.text) for cell in cells):
            break
    return headings


def _heading_row(table: Table, row: int) -> list[Cell]:
    line = re.sub(r"^\s*[#!%]+", lambda mark: " " * len(mark[0]), table.text.lines[row][:5000])
    cells = table.splitter.cells(line, row)
    if len(cells) == table.places[-1] + 1:
        return [cells[at] for at in table.places]
    for pattern in _HEADING_WORDS:
        cells = [Cell(word[0], row, word.start() + 1) for word in re.finditer(pattern, line)]
        # A title may have as many words as there are columns, by chance.
        is_heading = table.splitter.delimiter == " " or re.search(r"(?i)acc|vel|disp|[(\[]", line)
        if len(cells) == table.width and (
            _is_time(cells) or (is_heading and pattern in _HEADING_WORDS[:2])
        ):
            return cells
    return []


def _is_time(heading: list[Cell]) -> bool:
    return bool(heading and _TIME_HEADING.match(heading[0].text))


def _counts_rows(values: Floats) -> bool:
    return bool(values[0] in (0, 1) and (np.diff(values) == 1).all())


def _clock(
    columns: list[Floats], headings: list[list[Cell]], data: list[int], options: RecordOptions
) -> int | None:
    """The column of times: one so headed, or one that mostly moves one way."""
    if len(data) < 2:
        return None
    if _is_time(headings[data[0]]):
        return data[0]
    for at in data:
        steps = np.sign(np.diff(columns[at]))
        if abs(steps.sum()) > 0.8 * np.abs(steps).sum() and 4 * np.abs(steps).sum() > steps.size:
            return at
    # With no step given, two columns are times with a fault, unless the first swings about 0.
    needs_times = options.dt is None and not options.side_by_side and len(data) == 2
    return data[0] if needs_times and columns[data[0]].min() >= 0 else None


def _step(table: Table, clock: int, heading: list[Cell]) -> Stated[float]:
    for cell in heading:
        if _NOT_SECONDS.match(cell.text):
            raise table.text.error(cell, f"the column holds '{cell.text}'; expected seconds")
    in_milliseconds = any(_MILLISECONDS.search(cell.text) for cell in heading)
    return step_of_times(table.text, table.column(clock), table.locator(clock), in_milliseconds)


def _beside_clock(table: Table, data: list[int], clock: int) -> list[int]:
    """The other columns, without those that repeat the times."""
    others = [at for at in data if at != clock]
    if len(others) == 1:
        return others
    times = table.column(clock)
    for at in list(others):
        column = table.column(at)
        if np.array_equal(column, times) and len(others) > 1:
            table.text.remark(table.cell(0, at), "a column that repeats the times is ignored")
            others.remove(at)
        elif rises_evenly(column) and (np.diff(column) > 0).all():
            problem = "this column too rises evenly, as times do; expected accelerations"
            raise table.text.error(table.cell(0, at), problem)
    return others


def _check_without_clock(
    table: Table, data: list[int], headings: list[list[Cell]], options: RecordOptions
) -> None:
    """Without a column of times, a missing row or a stray number would otherwise pass unseen."""
    text, first, heading = table.text, table.cell(0, data[0]), headings[data[0]]
    is_headed = all(headings[at] and not is_numeric(headings[at][0]) for at in data)
    if len(data) > 1 and not (is_headed or options.side_by_side):
        problem = (
            f"{len(data)} columns and no times may be channels, or one record that runs across "
            f"the lines; expected {SIDE_BY_SIDE} for channels, or the FORMAT (*) for one record"
        )
        raise text.error(text.whole(first.row), problem)
    if len(data) > 1 and table.length >= LEAST_ROWS:
        across, down = roughness(table.values[:, data].ravel(), len(data))
        if 1.5 * across < down:
            said = "the numbers follow on across the lines, as one record does: use the FORMAT (*)?"
            text.remark(text.whole(first.row), said, "warning")
    values = table.column(data[0])
    refuse_stray_header(text, values[: options.count], table.locator(data[0]))
    if options.dt and values[0] == options.dt and _first_stands_out(table, data[0]):
        problem = f"this is the time step, not an acceleration; expected --skip {first.row + 1}"
        raise text.error(first, problem)
    if values.size > LEAST_CLOCK and (np.diff(values) > 0).all():
        raise text.error(first, "the column rises throughout, as times do; expected accelerations")
    gaps = np.diff(table.rows)
    under_heading = bool(heading) and not text.lines[first.row - 1].strip(' \t,;"')
    if gaps.min() != gaps.max() or (under_heading and first.row - heading[-1].row > gaps.min()):
        row = first.row - 1 if gaps.min() == gaps.max() else int(table.rows[gaps.argmax()]) + 1
        said = "a row with no number is skipped: is a value missing?"
        text.remark(text.whole(row), said, "warning")


def _first_stands_out(table: Table, column: int) -> bool:
    """Whether the first value is far larger than the next ones, or alone in its decimals."""
    values = table.column(column)[:LEAST_CLOCK]
    cells = (table.cell(at, column).text for at in range(values.size))
    first, *others = (len(re.sub(r"^[^.,]*", "", cell)) for cell in cells)
    is_unlike = values.size == LEAST_CLOCK and len(set(others)) == 1 and first != others[0]
    return is_unlike or values[0] > 3 * np.abs(values[1:]).max()


def _accelerations(text: RecordText, data: list[int], headings: list[list[Cell]]) -> list[int]:
    other = {
        at: cell
        for at in data
        for cell in headings[at]
        if _SPECTRAL_HEADING.match(cell.text)
        or (_OTHER_HEADING.search(cell.text) and "acc" not in cell.text.lower())
    }
    for cell in other.values():
        if len(other) == len(data):
            raise text.error(cell, f"the column holds '{cell.text}'; expected acceleration")
        text.remark(cell, f"the column '{cell.text}' is no acceleration, and is ignored")
    return [at for at in data if at not in other]


def _column_units(
    text: RecordText, heading: list[Cell], in_titles: Stated[str] | None
) -> Stated[str] | None:
    for cell in heading:
        spelled = unicodedata.normalize("NFKC", cell.text)
        named = re.search(r"[(\[]([^()\[\]]+)[)\]]$", spelled)
        # After a number, as in `peak: 0.9 g`, it is the unit of that number alone.
        after = re.search(r"(?:_|\bin |(?<![\d.]) )([^_ ]+(?:_s2)?)$", spelled)
        words = named[1] if named else after[1].replace("_", "/") if after else spelled
        if re.search(MULTIPLIER, spelled, re.IGNORECASE):
            warn_of_unknown_units(text, cell)
        elif unit := acceleration_named(words):
            if in_titles and IN_G[in_titles.value] != IN_G[unit]:
                line = in_titles.cell.row + 1
                raise text.error(
                    cell, f"found {unit}; expected {in_titles.value}, as on line {line}"
                )
            return Stated(unit, cell)
        elif named and cell.text.lower().startswith(("acc", "ace")):
            warn_of_unknown_units(text, cell)
    return in_titles
