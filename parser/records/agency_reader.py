"""Reads a file by its entry in the table of layouts, and checks the numbers against the header."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from parser.records.clock import read_across, require_same_step, step_of_times
from parser.records.layouts import LAYOUTS, Finder, Layout
from parser.records.record_text import Cell, Channel, RecordText, Stated, StatedPeak
from parser.records.table import read_table
from parser.sheet.units import acceleration_named
from solver.arrays import Floats

_LONGEST_HEADER = 400  # This is a number of lines.
_STARTS_AS_NUMBERS = r"^(\s*[-+]?\.?\d[^:]*)$"
_STARTS_A_TABLE = r"(^\W*(?:t|time|acc\w*)\b|^\s*[#%]|\d[,;]\s*[-+]?\d*\.\d)"
_ACCELERATION = re.compile(r"(?!.*SPECTR).*\bACC", re.IGNORECASE)


class _Block(NamedTuple):
    header: range
    data: range


def layout_of(text: RecordText, side_by_side: bool) -> Layout | None:
    top = _top_row(text)
    for layout in LAYOUTS:
        if mark := text.find(f"({layout.mark})", range(top, top + layout.mark_within)):
            is_table = side_by_side or text.find(_STARTS_A_TABLE, [mark.row + 1])
            return None if layout.is_imitated and is_table else layout
    return None


def _top_row(text: RecordText) -> int:
    first = text.find(r"(\S)", range(_LONGEST_HEADER))
    return first.row if first else 0


def read_layout(text: RecordText, layout: Layout) -> list[Channel]:
    if layout.refusal:
        raise text.error(text.whole(_top_row(text)), layout.refusal)
    channels: list[Channel] = []
    others: list[Cell] = []
    for block in _blocks(text, layout):
        reader = _BlockReader(text, layout, block)
        quantity = reader.find(layout.quantity)
        if quantity and not _ACCELERATION.match(quantity[0].text):
            others += quantity
        else:
            channels += reader.channels()
    if not channels:
        raise text.error(others[0], f"the file holds {others[0].text}; expected acceleration")
    return channels


def _blocks(text: RecordText, layout: Layout) -> Iterator[_Block]:
    total = len(text.lines)
    leads = _lead_rows(text, layout)
    # A mark on the first line starts the header. Other layouts may start with a blank title.
    start = _top_row(text) if layout.mark_within == 1 else 0
    for lead, following in zip(leads, [*leads[1:], total], strict=True):
        first = lead + 1 + layout.after_lead
        if first > following:
            raise text.error(text.whole(following), f"the {layout.name} header is cut short")
        end = text.find(f"({layout.end})", range(first, following)) if layout.end else None
        stop = end.row if end else following
        yield _Block(range(max(start, first - _LONGEST_HEADER), first), range(first, stop))
        start = end.row if end else first


def _lead_rows(text: RecordText, layout: Layout) -> list[int]:
    head = range(min(len(text.lines), _LONGEST_HEADER))
    if layout.end:
        is_lead = re.compile(layout.lead, re.IGNORECASE).search
        leads = [row for row, line in enumerate(text.lines) if is_lead(line[:200])]
    elif layout.lead:
        leads = [cell.row] if (cell := text.find(f"({layout.lead})", head)) else []
    else:
        mark = text.find(f"({layout.mark})", head)
        numbers = text.find(_STARTS_AS_NUMBERS, head[mark.row + 1 :]) if mark else None
        leads = [row for row in range(numbers.row if numbers else 0) if text.lines[row].strip()]
        leads = leads[-1:]
    if not leads:
        problem = f"expected the end of the {layout.name} header, and then accelerations"
        raise text.error(text.whole(head[-1]), problem)
    return leads


class _BlockReader:
    def __init__(self, text: RecordText, layout: Layout, block: _Block) -> None:
        self._text, self._layout, self._block = text, layout, block

    def find(self, finder: Finder | None) -> list[Cell]:
        return finder(self._text, self._block.header) if finder else []

    def _require(self, finder: Finder | None, what: str, least: int = 1) -> list[Cell]:
        cells = self.find(finder)
        if finder and len(cells) < least and what not in self._layout.may_lack:
            problem = f"expected the {what} in the {self._layout.name} header"
            raise self._text.error(self._text.whole(self._block.header[-1]), problem)
        return cells

    def channels(self) -> list[Channel]:
        text, layout = self._text, self._layout
        units = [text.units(cell) for cell in self._require(layout.units, "units")]
        steps = self._steps()
        counts = self._counts(steps)
        if layout.in_columns:
            components = self._require(layout.component, "components")
            series = self._columns(len(components), steps[0], counts)
        else:
            components = self.find(layout.component)
            series = [self._scaled(self._across(counts[0], steps[0] if steps else None))]
        if len(steps) not in (0, 1, len(series)):
            raise text.error(steps[0].cell, f"expected a step for each of {len(series)} channels")
        peaks, peak_units = self.find(layout.peak), self.find(layout.peak_units)
        unit_of_peak = acceleration_named(peak_units[0].text) if peak_units else None
        # A header may give each channel's greatest and least values.
        each = 0 if len(peaks) % len(series) else len(peaks) // len(series)
        return [
            Channel(
                values,
                steps[at % len(steps)] if steps else None,
                units[0] if units else None,
                component=components[at] if components else None,
                peak=StatedPeak(peaks[at * each : (at + 1) * each], unit_of_peak),
                borehole=next(iter(self.find(layout.borehole)), None),
            )
            for at, values in enumerate(series)
        ]

    def _steps(self) -> list[Stated[float]]:
        text, layout = self._text, self._layout
        in_milliseconds = map(text.step, self._require(layout.milliseconds, "step"))
        steps = [text.step(cell) for cell in self._require(layout.step, "step")]
        if len(rates := self.find(layout.also_rate)) == len(steps):
            steps = list(map(self._unrounded, steps, rates))
        return [
            *steps,
            *(Stated(step.value / 1000, step.cell) for step in in_milliseconds),
            *map(text.step_of_rate, self._require(layout.rate, "rate of even sampling")),
        ]

    def _unrounded(self, step: Stated[float], rate: Cell) -> Stated[float]:
        """The step that the rate gives, since a header rounds that of 256 a second to 0.0039."""
        exact = self._text.step_of_rate(rate)
        last_place = 10.0 ** -len(step.cell.text.partition(".")[2])
        if abs(exact.value - step.value) > min(0.99 * last_place, 0.05 * step.value):
            problem = f"{rate.text} samples a second contradict the step of {step.value:g} s"
            raise self._text.error(rate, f"{problem}; expected {1 / step.value:g}")
        return exact

    def _counts(self, steps: list[Stated[float]]) -> list[Stated[int]]:
        text = self._text
        counts = [text.count(cell) for cell in self._require(self._layout.count, "count of points")]
        for cell in self._require(self._layout.duration, "duration"):
            points = round(text.positive(cell, "a duration") / steps[0].value)
            counts.append(Stated(text.count(cell._replace(text=str(points))).value, cell))
        return counts

    def _across(self, count: Stated[int], step: Stated[float] | None) -> Floats:
        text, layout, rows = self._text, self._layout, self._block.data
        if not layout.width:
            values, timed = read_across(text, rows, text.words(rows), count)
            require_same_step(text, step, timed)
            return values
        width = int(self._require(layout.width, "FORMAT of the data")[0].text)
        comment = layout.comment or "\n"
        fields = text.fields((r for r in rows if not text.lines[r].startswith(comment)), width)
        if layout.trailing:
            cells = text.take(islice(fields, count.value), count)
            self._require_trailing(sum(1 for _ in fields), count)
        else:
            cells = text.take(fields, count)
        for cell in cells:
            if "." not in cell.text:
                raise text.error(cell, "expected an acceleration with a decimal point")
        return text.numbers(cells)

    def _require_trailing(self, found: int, count: Stated[int]) -> None:
        """Counts the numbers that follow, so that velocities cannot replace lost accelerations."""
        stated = self._require(self._layout.trailing, "counts of velocities and displacements")
        expected = sum(self._text.number(cell, "a count") for cell in stated)
        if found != expected:
            problem = (
                f"{found} numbers follow the {count.value} accelerations; expected "
                f"{expected:.0f} velocities and displacements"
            )
            raise self._text.error(stated[0], problem)

    def _scaled(self, values: Floats) -> Floats:
        scale = self._require(self._layout.scale, "scale, such as 7845(gal)/8223790,", least=2)
        if not scale:
            return values
        numerator, denominator = (self._text.positive(cell, "a scale") for cell in scale[:2])
        values = values * (numerator / denominator)
        return values - float(values.mean())

    def _columns(self, width: int, step: Stated[float], counts: list[Stated[int]]) -> list[Floats]:
        text, layout = self._text, self._layout
        table = read_table(text, self._block.data.start, has_titles=False)
        if table.width != width + layout.has_times:
            times = "times and " if layout.has_times else ""
            problem = f"found {table.width} columns; expected {times}{width} components"
            raise text.error(text.whole(table.first_row), problem)
        if layout.has_times:
            require_same_step(text, step, step_of_times(text, table.column(0), table.locator(0)))
        series = []
        for at in range(width):
            column = at + layout.has_times
            count = counts[at % len(counts)] if counts else None
            if count and layout.count_is_rough and self._is_near(count, table.length):
                count = None
            points = text.points(table.length, table.locator(column), count)
            series.append(table.column(column)[:points])
        return series

    def _is_near(self, count: Stated[int], found: int) -> bool:
        """Whether to read all the rows. A duration is rounded, so it may promise a few too many."""
        least = 0.99 * count.value if self._layout.duration else count.value
        if found != count.value and found >= least:
            said = f"the header gives {count.value} points, and there are {found}; all are read"
            self._text.remark(count.cell, said, "note" if found > count.value else "warning")
        return found >= least
