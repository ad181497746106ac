"""A record punched on cards, read under the user's FORMAT.

FORTRAN reads almost anything under almost any FORMAT. Here the signs of a FORMAT that does not
fit are errors: a short card, numbers that no field reads, and numbers cut in two.
"""

import re
from collections.abc import Iterator
from itertools import islice, repeat

import numpy as np

from parser.errors import InputError, Message
from parser.fortran_format import Format, FormatCard, FormatError, FormatField
from parser.numbers import NumberError
from parser.records.clock import (
    LEAST_ROWS,
    SIDE_BY_SIDE,
    read_across,
    refuse_channels,
    refuse_stray_header,
    refuse_times,
    require_same_step,
    roughness,
)
from parser.records.options import RecordOptions
from parser.records.record_text import NUMBER, Cell, Channel, RecordText
from parser.records.titles import CountLine, read_titles
from solver.arrays import Floats

_TAG_START = 72
_SAMPLED_CARDS = 40
_FREE_WORD = re.compile(r"[^\s,]+|,")


def read_card_images(
    text: RecordText, options: RecordOptions, counted: CountLine | None = None
) -> Channel:
    above = range(min(max(options.skip, counted.row + 1 if counted else 0), len(text.lines)))
    rows = range(above.stop, text.whole(len(text.lines)).row + 1)
    titles = read_titles(text, above, counted, options)
    count, step = None if options.count else titles.count, titles.step
    if options.reads_across:
        values, timed = read_across(text, rows, _free_cells(text, rows), count, options.count)
        require_same_step(text, step, timed)
        step = timed or step
    else:
        reader = _CardReader(text, _format(text, options.format or ""), rows)
        reader.refuse_cut_numbers()
        cells = text.take(islice(reader.cells(), options.count), count)
        if cells and count and cells[-1].row - rows.start < 0.6 * len(rows):
            refuse_channels(text, rows, count)
        values = np.array([reader.value(*pair) for pair in zip(cells, reader.used, strict=False)])
        if not count:
            refuse_stray_header(text, values, cells.__getitem__)
        refuse_times(text, values, cells.__getitem__)
    _warn_of_channels(text, rows, values)
    return Channel(values, step, titles.units, peak=None if options.count else titles.peak)


def _free_cells(text: RecordText, rows: range) -> Iterator[Cell]:
    """The values of a list-directed READ. A null value, which FORTRAN skips, is an error."""
    _refuse_decimal_commas(text, rows)
    after_comma = True
    for cell in text.words(rows, _FREE_WORD):
        if cell.text == "/":
            return
        if cell.text == "," and after_comma:
            raise text.error(cell, "no value stands before this comma; expected an acceleration")
        after_comma = cell.text == ","
        if repeated := re.fullmatch(r"([1-9]\d{0,8})\*(.+)", cell.text, re.ASCII):
            value = Cell(repeated[2], cell.row, cell.column + repeated.start(2))
            yield from repeat(value, int(repeated[1]))
        elif not after_comma:
            yield cell


def _refuse_decimal_commas(text: RecordText, rows: range) -> None:
    """FORTRAN would read -0,0364 as two numbers."""
    words = list(islice(text.words(rows), 500))
    if any("." in word.text for word in words):
        return
    split = [word for word in words if re.search(r"\d,\d", word.text)]
    if split and all(word.text.rstrip(",").count(",") == 1 for word in split):
        problem = "this comma may mark decimals; expected a decimal point, or a blank after it"
        raise text.error(split[0], problem)


def _warn_of_channels(text: RecordText, rows: range, values: Floats) -> None:
    width = len(re.findall(NUMBER, text.lines[rows.start][:500])) if rows else 0
    if 1 < width <= 12 and values.size >= width * LEAST_ROWS:
        across, down = roughness(values, width)
        if 2 * down < across:
            said = f"the numbers follow on down the columns, as channels do: use {SIDE_BY_SIDE}?"
            text.remark(text.whole(rows.start), said, "warning")


def _format(text: RecordText, spelled: str) -> Format:
    try:
        return Format(spelled)
    except FormatError as error:
        raise InputError(Message(text.name, f"the FORMAT '{spelled[:80]}': {error}")) from None


class _CardReader:
    def __init__(self, text: RecordText, layout: Format, rows: range) -> None:
        self._text, self._layout, self._rows = text, layout, rows
        # Beside reals, an integer is the card's number, as in (8F9.6,I7).
        self._letter = "F" if layout.reads_reals else "I"
        self.used: list[FormatField] = []

    def _cards(self) -> Iterator[tuple[int, str, FormatCard]]:
        for row, card in zip(self._rows, self._layout.cards(), strict=False):
            line = self._text.lines[row].rstrip()
            yield row, line, self._widened(row, line, card) or card

    def _widened(self, row: int, line: str, card: FormatCard) -> FormatCard | None:
        """The card with its only field widened, if its only number is wider and has a point."""
        if len(line) <= card.reach or len(card.fields) != 1:
            return None
        (only,), number = card.fields, line.lstrip(" ")
        is_lone = only.letter == "F" and only.columns == (1, card.reach)
        if not (is_lone and "." in number and re.fullmatch(NUMBER, number)):
            return None
        note = f"numbers run past column {card.reach}, and are read whole; FORTRAN cuts them"
        self._text.remark(Cell(line, row, 1), note)
        return FormatCard([only._replace(columns=(1, len(line)))], len(line))

    def cells(self) -> Iterator[Cell]:
        """The data fields in order. A fault is raised only if the reading goes on past it."""
        gap = None
        for row, line, card in self._cards():
            fields = [each for each in card.fields if each.letter == self._letter]
            end = len(line[: max((each.columns[1] for each in fields), default=0)].rstrip())
            for each in fields:
                first, last = each.columns
                cell = Cell(self._text.lines[row][first - 1 : last], row, first)
                if first > end:
                    gap = gap or cell
                    continue
                self.used.append(each)
                yield cell
                if gap:
                    problem = "the card ends before its FORMAT does, and more data follow"
                    raise self._text.error(gap, f"{problem}; expected a number")
                if first == fields[0].columns[0]:
                    self._refuse_unread(row, line, card)

    def _refuse_unread(self, row: int, line: str, card: FormatCard) -> None:
        rest = line[card.reach :].lstrip()
        start = len(line) - len(rest)
        if rest and (start < _TAG_START or "." in rest):
            problem = "the FORMAT does not reach this; expected a field for it, or nX to skip it"
            raise self._text.error(Cell(rest, row, start + 1), problem)
        if "\t" in line:
            tab = Cell("\t", row, line.index("\t") + 1)
            raise self._text.error(tab, "a tab hides the columns; expected blanks")

    def value(self, cell: Cell, field: FormatField) -> float:
        if not cell.text.strip():
            self._text.remark(cell, "blank fields are read as 0", "warning")
        try:
            return self._text.bounded(cell, field.read(cell.text))
        except NumberError as error:
            problem = f"'{cell.text.strip()}' {error}; expected an acceleration"
            raise self._text.error(cell, f"{problem} (do the FORMAT and the skip fit?)") from None

    def refuse_cut_numbers(self) -> None:
        """Refuses a FORMAT whose fields cut a number on most cards. One cut may be chance."""
        cards = list(islice(self._cards(), _SAMPLED_CARDS))
        cut = [cell for each in cards if (cell := self._cut_number(*each))]
        if 2 * len(cut) > len(cards):
            problem = "the edge of a field cuts this number in two; expected a FORMAT that fits"
            raise self._text.error(cut[0], problem)

    def _cut_number(self, row: int, line: str, card: FormatCard) -> Cell | None:
        data = [each.columns for each in card.fields if each.letter == self._letter]
        edges = {edge for first, last in data for edge in (first - 1, last)} - {_TAG_START}
        for word in re.finditer(r"\S+", line):
            is_cut = not edges.isdisjoint(range(word.start() + 1, word.end()))
            if is_cut and "." in word[0] and re.fullmatch(NUMBER, word[0]):
                return Cell(word[0], row, word.start() + 1)
        return None
