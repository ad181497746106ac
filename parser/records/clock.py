"""Recognises times and counts among a record's numbers, so none is read as an acceleration."""

import math
import re
from collections.abc import Iterable
from itertools import chain, islice

import numpy as np

from parser.records.record_text import LEAST_CLOCK, NUMBER, Cell, Locator, RecordText, Stated
from solver.arrays import Floats

LEAST_ROWS = 100  # Fewer rows cannot show if a series runs across the lines or down them.
_LEAST_EVEN = 5  # This many values do not rise in even steps by chance.
_SAMPLED_TIMES = 200
_HEADER_VALUES = 5  # A count, a step, a duration and a scale may stand above the data.
SIDE_BY_SIDE = "--side-by-side (in a deck, the FORMAT SIDE BY SIDE)"


def rises_evenly(values: Floats) -> bool:
    steps = np.diff(values[:_SAMPLED_TIMES])
    return values.size >= _LEAST_EVEN and bool(steps.min() > 0.5 * steps.max() > 0)


def roughness(values: Floats, width: int) -> tuple[float, float]:
    """The mean change from a number to the next on its line, and to the one below it."""
    rows = values[: values.size - values.size % width].reshape(-1, width)
    return float(np.abs(np.diff(rows, axis=1)).mean()), float(np.abs(np.diff(rows, axis=0)).mean())


def step_of_times(
    text: RecordText, times: Floats, cell_at: Locator, in_milliseconds: bool = False
) -> Stated[float]:
    step = float(times[-1] - times[0]) / (times.size - 1)
    # Printed times are rounded, but never by so much that a missing row could hide in it.
    spread = range(0, times.size, times.size // _SAMPLED_TIMES + 1)
    sampled = chain(range(min(times.size, _SAMPLED_TIMES)), spread)
    decimals = max(len(re.split("[.,]", "." + cell_at(at).text + ".")[2]) for at in sampled)
    allowed = min(max(0.01 * step, 10.0**-decimals), 0.3 * step)
    drift = np.linspace(times[0], times[-1], times.size)
    drift -= times
    if step <= 0 or max(drift.max(), -drift.min()) > allowed:
        steps = np.diff(times)
        usual = float(np.median(steps))
        at = int(np.abs(steps - usual).argmax()) if usual > 0 else int((steps <= 0).argmax())
        problem = f"the time goes from {times[at]:g} to {times[at + 1]:g}"
        raise text.error(cell_at(at + 1), f"{problem}; expected times that rise in even steps")
    if in_milliseconds:
        step /= 1000
    elif step >= 1:
        raise text.error(cell_at(1), f"the times are {step:g} apart; expected seconds, less than 1")
    return Stated(float(f"{step:.12g}"), cell_at(1))


def require_same_step(
    text: RecordText, stated: Stated[float] | None, timed: Stated[float] | None
) -> None:
    if stated and timed and not math.isclose(stated.value, timed.value, rel_tol=0.01):
        raise text.error(stated.cell, f"expected {timed.value:g}, the step of the times")


def read_across(
    text: RecordText,
    rows: range,
    cells: Iterable[Cell],
    count: Stated[int] | None,
    most: int | None = None,
) -> tuple[Floats, Stated[float] | None]:
    """One series that runs across the lines, and its step if a time stands before each value."""
    cells = iter(cells)
    first = list(islice(cells, 2 * _SAMPLED_TIMES))
    each = 2 if _are_pairs(first) else 1
    if each == 1:
        refuse_channels(text, rows, count)
    wanted = islice(chain(first, cells), most and each * most)
    taken = text.take(wanted, count, each)
    if len(taken) % each:
        raise text.error(taken[-1], "the last time has no value; expected an acceleration")
    values = text.numbers(taken)
    if each == 1 or values.size < 4:
        if not count:
            refuse_stray_header(text, values, taken.__getitem__)
        refuse_times(text, values, taken.__getitem__)
        return values[each - 1 :: each], None
    text.remark(taken[0], "the numbers are read as pairs of a time and an acceleration")
    return values[1::2], step_of_times(text, values[::2], taken[::2].__getitem__)


def _are_pairs(cells: list[Cell]) -> bool:
    try:
        values = np.array([float(cell.text) for cell in cells])
    except ValueError:
        return False
    if not np.isfinite(values).all() or not rises_evenly(values[::2][:LEAST_CLOCK]):
        return False
    times, accelerations = values[:-1:2], values[1::2]
    # A record may start with a steady drift, but then each value lies near the one before it.
    is_drift = np.abs(accelerations - times).mean() <= 2 * abs(times[1] - times[0])
    return not is_drift and bool((np.diff(times) > 0).mean() > 0.9)


def refuse_channels(text: RecordText, rows: range, count: Stated[int] | None) -> None:
    """A stated count that equals the number of lines means channels side by side."""
    if not count or len(rows) < count.value:
        return
    filled = [row for row in rows if re.match(r"\s*[-+]?\.?\d", text.lines[row])]
    if len(filled) == count.value:
        widths = {len(re.findall(NUMBER, text.lines[row])) for row in (filled[0], filled[-1])}
        if len(widths) == 1 and (width := widths.pop()) > 1:
            problem = (
                f"the {count.value} points stated are {count.value} lines of {width} numbers; "
                f"expected one series, or {SIDE_BY_SIDE} and no other FORMAT for channels"
            )
            raise text.error(text.whole(filled[0]), problem)


def refuse_times(text: RecordText, values: Floats, cell_at: Locator) -> None:
    half = values[: values.size // 2]
    if (
        half.size >= LEAST_CLOCK
        and half[0] >= 0
        and _is_clock(half)
        and values[half.size] < half[-1]
    ):
        problem = "the first half of the numbers rise, as times do; expected times in a column"
        raise text.error(cell_at(0), problem)
    for stride in range(2, 12):
        if _is_clock(values[::stride]) and (
            values.size >= 2 * LEAST_CLOCK or not _is_clock(values)
        ):
            problem = f"one value in {stride} rises throughout, as times do; expected accelerations"
            raise text.error(cell_at(0), f"{problem} (skip times with nX, or give no FORMAT)")


def _is_clock(series: Floats) -> bool:
    is_long = series.size >= LEAST_CLOCK or (series.size >= 10 and rises_evenly(series))
    return is_long and bool((np.diff(series) > 0).all())


def refuse_stray_header(text: RecordText, values: Floats, cell_at: Locator) -> None:
    """A count of points among the first values, or after the last, is not an acceleration.

    It is a whole number that is close to the number of values, or is written unlike them.
    """
    later = [cell_at(at).text for at in range(values.size)[_HEADER_VALUES:][:LEAST_CLOCK]]
    pointed = [bool(re.search("[.,]", each)) for each in later if each.strip() != "0"]
    have_points = len(pointed) > LEAST_CLOCK / 2 and all(pointed)
    for at in (*range(values.size)[:_HEADER_VALUES], *range(values.size)[-1:]):
        value, cell = float(values[at]), cell_at(at)
        if value < 4 or not value.is_integer():
            continue
        is_close = -1 <= values.size - value <= _HEADER_VALUES
        is_unlike = have_points and cell.text.strip().isdigit() and at < _HEADER_VALUES
        if value >= LEAST_CLOCK:
            is_count = is_close or is_unlike
        else:
            is_count = is_close and value > 3 * np.abs(np.delete(values, at)).max(initial=0)
        if is_count:
            problem = f"this looks like a count of points, among {values.size} numbers; expected "
            if at < _HEADER_VALUES:
                problem += f"the lines above the accelerations skipped, as by --skip {cell.row + 1}"
                problem += ", or more if a step or a duration follows"
            else:
                problem += f"it removed, or --count {values.size - 1}"
            raise text.error(cell, problem)
