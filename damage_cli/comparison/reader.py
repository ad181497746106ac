"""Reads a printout as a list of blocks: tables, notes and single labelled values.

A copied or scanned printout may have lost its spacing and its blank lines, so blocks are recognised
by their content. Spacing is used only to find the names of titles and columns.
"""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, takewhile

from damage_cli.comparison.blocks import (
    Block,
    Cell,
    Placed,
    Row,
    cell,
    prose_numbers,
    without_numbers,
    wording_numbers,
    words_of,
)
from damage_cli.render.pages import CONTINUED, RULE
from parser.source import Source
from parser.text import DecodedText, read_text

JOB_TITLE = "RUN IDENTIFICATION"
NOTE = "NOTE"

_PAGE_HEADING = re.compile(r"(?:\S+\s+)?PAGE\s+(\d+)")
_SECTION = re.compile(r"(?:[A-Z]\s+){3}(?:\S\s+)*\S")
_WORD = re.compile(r"(?:[^\s=,]|,(?=\d))+")
_BETWEEN_JOINED_NUMBERS = re.compile(r"(?<=[\d.])(?=-\d*\.\d)")
_COLON = re.compile(r":(?=\s|$)")
_CARRIAGE_CONTROL = " 01+-"
_FULL_LINE = 100  # characters, with single blanks; only a sentence is so long
_WRAPPED_LINE = 60  # a shorter line with no full stop was not cut by the margin


def read_printout(source: Source) -> DecodedText:
    return read_text(source, nul_is_blank=True)  # FORTRAN prints unset text as NUL bytes


def read_blocks(source: Source) -> list[Block]:
    return blocks_of(read_printout(source))


def blocks_of(printout: DecodedText) -> list[Block]:
    lines = _without_carriage_control(printout.lines())
    reader, first_pages = _BlockReader(lines), []
    for number, text in enumerate(lines, start=1):
        page = "PAGE" in text and _PAGE_HEADING.fullmatch(text.strip())
        if not page:
            reader.take(number, text)
        elif page[1] == "1":
            first_pages.append(number)
    reader.end_text()
    without_notes = [block for block in reader.blocks if not block.is_note]
    for number in first_pages:
        at = bisect(without_notes, number, key=lambda block: block.line)
        if at < len(without_notes):
            without_notes[at].opens_job = True
    counts = Counter(block.title for block in reader.blocks)
    seen: Counter[str] = Counter()
    for block in reader.blocks:
        seen[block.title] += 1
        block.occurrence = seen[block.title] if counts[block.title] > 1 else 0
    return reader.blocks


def opening_titles(blocks: list[Block]) -> set[str]:
    """Return the titles that start a job, to find the jobs in a copy with no page headings."""
    openings = [words_of(block.title) for block in blocks if block.opens_job]
    return {words_of(JOB_TITLE), *filter(None, openings if len(openings) > 1 else [])}


def _without_carriage_control(lines: list[str]) -> list[str]:
    controlled = all(line[0] in _CARRIAGE_CONTROL for line in lines if line)
    return [(" " + line[1:] if controlled else line).rstrip() for line in lines]


def _cells(text: str) -> Sequence[Cell]:
    # The regular expressions are slow, so they run only on the lines that need them.
    if "-" in text:
        text = _BETWEEN_JOINED_NUMBERS.sub(" ", text)
    words = _WORD.findall(text) if "," in text or "=" in text else text.split()
    cells = tuple(map(cell, words))
    if "***" in text and _is_banner(cells):
        return [each.as_word() if "*" in each.text else each for each in cells]
    return cells


def _is_banner(cells: Sequence[Cell]) -> bool:
    """Whether the asterisks are decoration: around words, before a sentence, or alone on a line."""
    stars = [at for at, each in enumerate(cells) if not each.text.strip("*")]
    words = [at for at, each in enumerate(cells) if not each.is_numeric]
    if not stars or not words:
        return len(stars) == len(cells)
    return stars[0] < words[0] and (stars[0] == 0 or words[0] < stars[-1])


def _values(text: str) -> Sequence[Cell]:
    """Read the cells after a label. There, asterisks alone or before a unit are an overflow."""
    cells = _cells(text)
    is_overflow = cells and len(cells) <= 2 and text.count("*") == len(cells[0].text)
    return [cell(cells[0].text), *cells[1:]] if is_overflow else cells


def _count_numeric(cells: Sequence[Cell]) -> int:
    return len([each for each in cells if each.is_numeric])


@dataclass
class _Text:
    number: int
    text: str
    starts_paragraph: bool


class _BlockReader:
    """A state machine that takes the lines of a printout in order, and builds `blocks`."""

    def __init__(self, lines: list[str]) -> None:
        self.lines = lines
        self.is_double_spaced = not any(first and second for first, second in pairwise(lines))
        self.note: Block | None = None
        self.blocks: list[Block] = []
        self.section = ""
        self.pending: list[_Text] = []
        self.table: Block | None = None
        self.is_ruled = self.is_continued = False
        self.after_blank = True

    def take(self, number: int, text: str) -> None:
        stripped = text.strip()
        if stripped.startswith(JOB_TITLE):
            self.end_text()
            self.section = ""
        if not stripped:
            self.after_blank = True
            return
        if self.note and not self._continues_note(self.note, stripped):
            self.note = None
        if self.note or stripped.startswith(f"{NOTE}:"):
            self._note(number, stripped)
        elif self.is_continued:
            self.is_continued = not RULE.fullmatch(text)
            self._repeated_heading(number, text)
        elif stripped.endswith(CONTINUED) and self.table:
            self.is_continued = True
            self._repeated_heading(number, text.removesuffix(CONTINUED))
        elif stripped[0] == "-" and RULE.fullmatch(text):
            self._rule(number, text)
        elif _SECTION.fullmatch(stripped):
            self.end_text()
            self.section = " ".join(w.replace(" ", "") for w in re.split(r"\s\s+", stripped))
            if wording_numbers(stripped):
                self._add_value(stripped.replace(" ", ""), (), number)
        else:
            self._line(number, text)
        self.after_blank = False

    def end_text(self) -> None:
        """Close the current table. Of the pending text, keep only the lines that have numbers."""
        for each in self.pending:
            if wording_numbers(each.text):
                self._add_value(without_numbers(each.text), prose_numbers(each.text), each.number)
        self.pending, self.table = [], None

    def _note(self, number: int, text: str) -> None:
        if not self.note:
            self.end_text()
            self._add_value(NOTE, (), number)
            self.note = self.blocks[-1]
            self.note.is_note, text = True, text.removeprefix(f"{NOTE}:")
        self.note.headings.append(" ".join(text.split()))
        self.note.rows[0].cells = wording_numbers(" ".join(self.note.headings))

    def _continues_note(self, note: Block, text: str) -> bool:
        """Whether a line continues the note. The indent may be lost, so its wording decides."""
        if self.after_blank and not self.is_double_spaced:
            return False
        if text.startswith((f"{NOTE}:", JOB_TITLE)) or _SECTION.fullmatch(text):
            return False
        last, cells = note.headings[-1], _cells(text)
        if not last.endswith(".") and len(last) >= _WRAPPED_LINE:
            return True
        is_prose = 2 * _count_numeric(cells) < len(cells) and not re.search(r"=\s*\S+$", text)
        return is_prose and (text.endswith(".") or len(" ".join(text.split())) >= _FULL_LINE)

    def _repeated_heading(self, number: int, text: str) -> None:
        """Take a heading on a table's later page. It is kept only if the first page lacks it."""
        if self.table and self.table.rows and self.is_continued:
            first_page = self.lines[self.table.line - 1 : self.table.rows[0].line - 1]
            if text.split() not in map(str.split, first_page):
                self.table.headings.append(" ".join(text.split()))
                self.table.column_lines = (*self.table.column_lines, text)
                self.table.heading_numbers += [Placed(n, number) for n in wording_numbers(text)]

    def _line(self, number: int, text: str) -> None:
        cells = _cells(text)
        colon, equals = _COLON.search(text) if ":" in text else None, text.find("=")
        if self._awaits_job_title():
            self.blocks[-1].rows[0].cells = [each.as_word() for each in cells]
        elif self.table and self.is_ruled and not self.table.rows and cells:
            self._row(cells, number)
        elif colon and not 0 <= equals < colon.start() and not self._is_like_last_row(cells):
            # Such a line may stand between a table's title and its headings.
            self.table = None
            self._add_value(text[: colon.start()], _values(text[colon.end() :]), number)
        elif equals >= 0 and not self._is_like_last_row(cells):
            self.end_text()
            label, value = text.split("=", 1)
            self._add_value(label, _values(value), number)
        elif cells and (self._is_like_last_row(cells) or self._looks_like_row(cells)):
            self._row(cells, number)
        else:
            self.table = None
            self.pending.append(_Text(number, text, self.after_blank))

    def _awaits_job_title(self) -> bool:
        """Whether this line is the job's title, which the 1980 program printed under its label."""
        if self.pending or not self.blocks or (self.after_blank and not self.is_double_spaced):
            return False
        last = self.blocks[-1]
        return last.title == JOB_TITLE and not last.is_table and not last.rows[0].cells

    def _looks_like_row(self, cells: Sequence[Cell]) -> bool:
        figures = [each.is_numeric for each in cells]
        if figures[0]:
            return 2 * sum(figures) >= len(figures)
        measures = sum(is_one and not c.is_whole for is_one, c in zip(figures, cells, strict=True))
        return measures > 0 and figures == sorted(figures) and (measures > 2 or bool(self.table))

    def _is_like_last_row(self, cells: Sequence[Cell]) -> bool:
        if not (self.table and self.table.rows and cells):
            return False
        last = self.table.rows[-1]
        if self.is_ruled and last.key and last.key.value is not None:
            return cells[0].is_numeric
        figures = _count_numeric(cells)
        return self.is_ruled and figures > 0 and figures == _count_numeric(last.cells)

    def _rule(self, number: int, rule: str) -> None:
        if self.table and not self.is_ruled and len(self.table.rows) == 1:
            # A line of numbers over a rule is a heading.
            table = self.blocks.pop()
            row = table.rows[0]
            cells = [row.key, *row.cells] if row.key else row.cells
            table.heading_numbers += [Placed(each, row.line) for each in cells]
            table.rows = []
            self.blocks.append(table)
        elif self.pending:
            table = self._start_table(number)
            table.column_names = _column_names(tuple(table.column_lines), rule)
        self.is_ruled = self.table is not None

    def _start_table(self, number: int) -> Block:
        texts, self.pending = self.pending, []
        starts = [at for at, each in enumerate(texts) if each.starts_paragraph] or [0]
        # Blank lines may separate a title from its column headings. Step back over the paragraphs
        # that are headings, which have tabs or start with STORY.
        while len(starts) > 1 and re.search(r"\S\t+\S|^\s*STORY\b", texts[starts[-1]].text):
            starts.pop()
        first = texts[starts[-1]] if texts else _Text(number, "(UNTITLED)", True)
        title = " ".join(first.text.split("\t")[0].split() or first.text.split())
        self.table, self.is_ruled = Block(True, title, self.section, first.number), False
        self.table.headings = [" ".join(each.text.split()) for each in texts]
        self.table.column_lines = [each.text for each in texts[starts[-1] + 1 :]]
        self.table.column_guide = self.lines[number - 1]
        self.table.heading_numbers = [
            Placed(found, each.number) for each in texts for found in wording_numbers(each.text)
        ]
        self.blocks.append(self.table)
        return self.table

    def _row(self, cells: Sequence[Cell], number: int) -> None:
        table = self.table or self._start_table(number)
        first = table.rows[0].key if table.rows else None
        if first and self.after_blank and not self.is_ruled and first.text == cells[0].text:
            # The row names start again, so a wide matrix continues here without a new title.
            self.table = table = Block(True, table.title, table.section, number, table.headings)
            self.blocks.append(table)
        if self.is_ruled or cells[0].is_whole:
            # Some programs name an infill panel INF, which is not infinity.
            key = cells[0].as_word() if cells[0].text == "INF" else cells[0]
            table.rows.append(Row(key, "", cells[1:], number))
            return
        words = list(takewhile(lambda each: not each.is_numeric, cells))
        label = " ".join(word.text for word in words).upper()
        table.rows.append(Row(None, label, cells[len(words) :], number))

    def _add_value(self, label: str, cells: Sequence[Cell], number: int) -> None:
        title = " ".join(label.split()).rstrip(" .")
        if title.startswith(JOB_TITLE):
            cells = [each.as_word() for each in cells]
        block = Block(False, title, self.section, number, rows=[Row(None, "", cells, number)])
        block.heading_numbers = [Placed(found, number) for found in wording_numbers(title)]
        self.blocks.append(block)


@lru_cache(maxsize=4096)  # every job of a printout has the same headings
def _column_names(headings: tuple[str, ...], rule: str) -> Sequence[str]:
    """Name each column by the heading words that end where its dashes in the rule end."""
    names = []
    for stroke in re.finditer(r"-+", rule):
        start, end = stroke.span()
        ends_here = [
            h for h in headings if h[end - 1 : end].strip() and not h[end : end + 1].strip()
        ]
        whole = [h[start:end].strip() for h in ends_here if not h[start - 1 : start].strip()]
        names.append(" ".join(whole))
    return tuple(names)
