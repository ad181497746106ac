"""A record as a table: one column of accelerations, or times and a column for each channel."""

import math
import re
import unicodedata

import numpy as np

from parser.records.cells import Splitter, is_comment, is_numeric, splitter_of, with_decimal_points
from parser.records.options import RecordOptions
from parser.records.record_text import LEAST_CLOCK, Cell, Channel, RecordText, Stated
from parser.records.titles import (
    refuse_other_quantity,
    stated_count,
    stated_step,
    stated_units,
    warn_of_unknown_units,
)
from parser.records.units import IN_G, unit_named
from solver.arrays import Floats

MAX_COLUMNS = 100
MAX_CELLS = 4_000_000

_NO_VALUE = re.compile(r"[-+]?(nan|inf\w*|n/?a|null|none|#.*|\W+|[-+.,\dOoIlEe_ ]*\d.?)", re.I)
_ENDS_AS_DATA = re.compile(r"(\d[.,]\d+|\b0)\W*$")
_TIME_HEADING = re.compile(r"\W*(t|time|secs?|seconds?)(\b|_)", re.IGNORECASE)
_OTHER_HEADING = re.compile(r"(\b|_)(vel|disp)|[(\[]\s*(cm|mm|m|in|ft)(/s(ec)?)?\s*[)\]]", re.I)
_NOT_SECONDS = re.compile(r"\W*(period|freq)|.*[(\[](min|h|hr|[uµμ]s)[)\]]", re.IGNORECASE)


def read_columns(text: RecordText, options: RecordOptions) -> list[Channel]:
    splitter = splitter_of(text.lines[options.skip :])
    rows = _data_rows(text, splitter, options.skip)
    titles = range(rows[0][0].row)
    if splitter.width:
        text.remark(text.whole(titles.stop), f"the words after column {splitter.width} are ignored")
    refuse_other_quantity(text, titles)
    headings = _headings(text, splitter, titles, len(rows[0]))
    used = [at for at in range(len(rows[0])) if any(row[at].text for row in rows)]
    headings = [headings[at] for at in used]
    cells = with_decimal_points(text, [[row[at] for row in rows] for at in used])
    columns = [_values(text, column) for column in cells]

    data = list(range(len(columns)))
    if len(data) > 1 and _counts_rows(columns[0]) and not _is_time(headings[0]):
        text.remark(cells[0][0], "the first column counts the rows, and is ignored")
        data.pop(0)
    clock = _clock(columns, headings, data, options)
    step = stated_step(text, titles)
    if clock is not None:
        data.remove(clock)
        in_titles, step = step, _even_step(text, cells[clock], columns[clock], headings[clock])
        if in_titles and not math.isclose(in_titles.value, step.value, rel_tol=0.01):
            raise text.error(in_titles.cell, f"expected {step.value:g}, the step of the times")
    else:
        _check_without_clock(text, [cells[at] for at in data], [headings[at] for at in data])
    points = len(text.take(cells[0], stated_count(text, titles)))
    units = stated_units(text, titles, strict=False)
    return [
        Channel(
            " ".join(cell.text for cell in headings[at]),
            columns[at][:points],
            step,
            _column_units(text, headings[at], units),
        )
        for at in _accelerations(text, data, headings)
    ]


def _data_rows(text: RecordText, splitter: Splitter, skip: int) -> list[list[Cell]]:
    """The rows of numbers. Text may stand above and below them, and not among them."""
    rows: list[list[Cell]] = []
    above: list[Cell] = []
    below: list[Cell] = []
    filled = sum(map(bool, text.lines))
    for row in range(skip, len(text.lines)):
        cells = [] if is_comment(text.lines[row]) else splitter.cells(text.lines[row], row)
        if not cells:
            continue
        if not all(is_numeric(cell) for cell in cells if cell.text):
            above, below = (above, below or cells) if rows else (cells, below)
            continue
        if below:
            raise _not_numbers(text, below)
        if rows and len(cells) != len(rows[0]):
            problem = f"found {len(cells)} columns; expected {len(rows[0])}, as on line "
            advice = "skip title lines; give a FORMAT for values that run across the lines"
            raise text.error(text.whole(row), f"{problem}{rows[0][0].row + 1} ({advice})")
        rows.append(cells)
        if len(cells) > MAX_COLUMNS or (len(rows) > 100 and filled * len(cells) > MAX_CELLS):
            limit = f"more than the limit of {MAX_COLUMNS} columns or {MAX_CELLS:,} numbers"
            raise text.error(text.whole(row), limit)
    for cells in (above, below):
        if cells and _is_spoiled_data(cells, len(rows[0]) if rows else len(cells)):
            raise _not_numbers(text, cells)
    if len(rows) < 2:
        problem = "expected a record in a known layout, or two or more rows of numbers"
        raise text.error(text.whole(len(text.lines)), f"{problem} (card images need a FORMAT)")
    if above and _ENDS_AS_DATA.search(text.lines[above[0].row]):
        text.remark(text.whole(above[0].row), "this line is taken for a title", "warning")
    if below:
        text.remark(text.whole(below[0].row), "the text after the numbers is ignored", "warning")
    return rows


def _is_spoiled_data(cells: list[Cell], width: int) -> bool:
    """Whether a line next to the numbers is one of them with a fault, and so no title."""
    if len(cells) == width > 1:
        has_digits = all(re.search(r"\d", cell.text) for cell in cells)
        if is_numeric(cells[0]) or (has_digits and any(map(is_numeric, cells))):
            return True
    filled = [unicodedata.normalize("NFKC", cell.text) for cell in cells if cell.text]
    if width == 1 and re.fullmatch(r"[^\s=:]+ +[-+]?\d*[.,]\d+", " ".join(filled)):
        return True
    if all(re.fullmatch(r"[-=_*+]{2,}", each) for each in filled):
        return False
    return all(
        re.match(r"[-+(]?\.?\d+[.,]\d|[-+]?\.\d", e) or _NO_VALUE.fullmatch(e) for e in filled
    )


def _not_numbers(text: RecordText, cells: list[Cell]) -> ValueError:
    cell = next(cell for cell in cells if cell.text and not is_numeric(cell))
    touch = cell.text.count(".") > 1
    advice = "numbers that touch need a FORMAT" if touch else "remove text, or skip title lines"
    return text.error(cell, f"found '{cell.text[:40]}'; expected a number ({advice})")


def _values(text: RecordText, cells: list[Cell]) -> Floats:
    for cell in cells:
        if "." not in cell.text and re.search(r"\d[-+]", cell.text):
            raise text.error(cell, f"found '{cell.text}'; expected one number")
    return text.numbers(cells, "a number")


def _headings(text: RecordText, splitter: Splitter, titles: range, width: int) -> list[list[Cell]]:
    """For each column its heading, and its unit if that has a row of its own."""
    headings: list[list[Cell]] = [[] for _ in range(width)]
    filled = [row for row in titles if re.search(r"\w", text.lines[row])]
    for row in reversed(filled[-2:]):
        line = re.sub(r"^\s*[#!%]+", lambda mark: " " * len(mark[0]), text.lines[row])
        cells = splitter.cells(line, row)
        if splitter.delimiter == " ":
            words = re.finditer(r"\S+(?: ?[(\[][^)\]]*[)\]])?", line)
            joined = [Cell(word[0], row, word.start() + 1) for word in words]
            options = (cells, joined, Splitter("\t").cells(line, row))
            cells = next((each for each in options if len(each) == width), [])
        if len(cells) != width:
            break
        for heading, cell in zip(headings, cells, strict=True):
            heading.insert(0, cell)
        if not any(unit_named(cell.text) for cell in cells):
            break
    return headings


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
    return data[0] if options.dt is None and len(data) == 2 else None


def _even_step(
    text: RecordText, cells: list[Cell], times: Floats, heading: list[Cell]
) -> Stated[float]:
    for cell in heading:
        if _NOT_SECONDS.match(cell.text):
            raise text.error(cell, f"the column holds '{cell.text}'; expected seconds")
    steps = np.diff(times)
    step = float(times[-1] - times[0]) / steps.size
    # Printed times are rounded, but never by so much that a missing row could hide in it.
    rounding = 10.0 ** -max(len(cell.text.partition(".")[2]) for cell in cells)
    allowed = min(max(0.01 * step, rounding), 0.3 * step)
    drift = np.abs(times - times[0] - step * np.arange(times.size))
    if step <= 0 or drift.max() > allowed:
        usual = float(np.median(steps))
        at = int(np.abs(steps - usual).argmax()) if usual > 0 else int((steps <= 0).argmax())
        problem = f"the time goes from {times[at]:g} to {times[at + 1]:g}"
        raise text.error(cells[at + 1], f"{problem}; expected times that rise in even steps")
    spelled = " ".join(cell.text for cell in heading)
    if re.search(r"(\b|_)(ms|msec|millisec\w*)\b", spelled, re.IGNORECASE):
        step /= 1000
    elif step >= 1:
        raise text.error(cells[1], f"the times are {step:g} apart; expected seconds, less than 1")
    return Stated(float(f"{step:.12g}"), cells[1])


def _check_without_clock(
    text: RecordText, cells: list[list[Cell]], headings: list[list[Cell]]
) -> None:
    """With no times to check the rows against, these are the faults that could pass unseen."""
    first = cells[0][0]
    if len(cells) > 1 and not all(h and not is_numeric(h[0]) for h in headings):
        problem = (
            f"{len(cells)} columns and no times may be channels, or one record that runs across "
            "the lines; expected a row of headings, or a FORMAT such as (*)"
        )
        raise text.error(text.whole(first.row), problem)
    values = text.numbers(cells[0])
    if values[0] in (values.size - 1, values.size - 2) and values[0] > 3 * np.abs(values[1:]).max():
        raise text.error(first, "this looks like a count of points; expected it to be skipped")
    if values.size > LEAST_CLOCK and (np.diff(values) > 0).all():
        raise text.error(first, "the column rises throughout, as times do; expected accelerations")
    gaps = np.diff([cell.row for cell in cells[0]])
    under_heading = bool(headings[0]) and first.row - headings[0][-1].row > gaps.min()
    if gaps.min() != gaps.max() or under_heading:
        place = text.whole(first.row - 1 if under_heading else cells[0][int(gaps.argmax())].row + 1)
        text.remark(place, "a row with no number is skipped: is a value missing?", "warning")


def _accelerations(text: RecordText, data: list[int], headings: list[list[Cell]]) -> list[int]:
    other = {
        at: cell
        for at in data
        for cell in headings[at]
        if _OTHER_HEADING.search(cell.text) and "acc" not in cell.text.lower()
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
        named = re.search(r"[(\[]([^()\[\]]+)[)\]]$|(?:_|\bin )([^_ ]+)$", cell.text)
        if unit := unit_named(named[1] or named[2] if named else cell.text):
            if in_titles and IN_G[in_titles.value] != IN_G[unit]:
                line = in_titles.cell.row + 1
                raise text.error(
                    cell, f"found {unit}; expected {in_titles.value}, as on line {line}"
                )
            return Stated(unit, cell)
        if named and named[1] and cell.text.lower().startswith("acc"):
            warn_of_unknown_units(text, cell)
    return in_titles
