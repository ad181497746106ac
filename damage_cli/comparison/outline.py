"""A printout as a list of blocks: tables, and figures that stand alone.

Nothing here rests on where a word stands or on blank lines, except the names that reports use.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from damage_cli.comparison.cells import Cell, cell
from damage_cli.report.pages import CONTINUED, RULE
from parser.source import Source
from parser.text import card_images

_PAGE_HEADING = re.compile(r"(\S+\s+)?PAGE\s+\d+")
_SECTION = re.compile(r"(?:[A-Z]\s+){3}(?:\S\s+)*\S")
_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]\d+)?|\?+")
_WORD = re.compile(r"(?:[^\s=,]|,(?=\d))+")
_TOUCHING = re.compile(r"(?<=[\d.])(?=-\d*\.\d)")
_NO_NUMBER = re.compile(r"-|\+\+|\*{3,}")
_COLON = re.compile(r":(?=\s|$)")
_CARRIAGE_CONTROL = " 01+-"


@dataclass
class Row:
    key: Cell | None
    """The number or word that names the row; a line of a list has none."""
    label: str
    cells: list[Cell]
    line: int

    @property
    def identity(self) -> str:
        return self.label if self.key is None else self.key.text.upper()


@dataclass
class Block:
    is_table: bool
    title: str
    section: str
    line: int
    headings: list[str] = field(default_factory=list)
    """All the text between the block before and the first row."""
    heading_numbers: list[Cell] = field(default_factory=list)
    column_names: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    occurrence: int = 0
    """From 1, where a title is used more than once."""

    @property
    def name(self) -> str:
        return f"{self.title} #{self.occurrence}" if self.occurrence else self.title

    @property
    def identity(self) -> tuple[bool, str]:
        return self.is_table, words_of(" ".join(self.headings) if self.is_table else self.title)

    def row_names(self) -> list[str]:
        counts, seen, names = Counter(row.identity for row in self.rows), Counter[str](), []
        for name in (row.identity for row in self.rows):
            seen[name] += 1
            if self.is_table and (counts[name] > 1 or not name):
                name = f"{name} #{seen[name]}".strip()
            names.append(name)
        return names

    def column_name(self, row: Row, at: int) -> str:
        if len(self.column_names) == len(row.cells) + 1:
            return self.column_names[at + 1]
        return ""


def words_of(text: str) -> str:
    """The letters alone, so that neither spacing nor a changed number hides a match."""
    return re.sub(r"[^A-Z]", "", _NUMBER.sub("", text.upper()))


def outline(source: Source) -> list[Block]:
    reader = _Outliner()
    for number, text in _lines(source):
        reader.take(number, text)
    reader.end_text()
    counts = Counter(block.title for block in reader.blocks)
    seen: Counter[str] = Counter()
    for block in reader.blocks:
        seen[block.title] += 1
        block.occurrence = seen[block.title] if counts[block.title] > 1 else 0
    return reader.blocks


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    lines = card_images(source.data, source.name)
    controlled = all(line[0] in _CARRIAGE_CONTROL for line in lines if line)
    for number, line in enumerate(lines, start=1):
        line = (" " + line[1:] if controlled else line).rstrip()
        if not _PAGE_HEADING.fullmatch(line.strip()):
            yield number, line


def _cells(text: str, line: int) -> list[Cell]:
    return [cell(word, line) for word in _WORD.findall(_TOUCHING.sub(" ", text))]


def _is_figure(each: Cell) -> bool:
    """A number, a mask, a dash for no figure, or what a scanner has left of a number."""
    if each.value is not None or each.is_masked or _NO_NUMBER.fullmatch(each.text):
        return True
    return 2 * sum(c.isdigit() for c in each.text) > len(each.text) and each.text[0] != "("


@dataclass
class _Text:
    number: int
    text: str
    starts_paragraph: bool


class _Outliner:
    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.section = ""
        self.pending: list[_Text] = []
        self.table: Block | None = None
        self.is_ruled = self.is_continued = False
        self.after_blank = True
        self._title = ""

    def take(self, number: int, text: str) -> None:
        stripped = text.strip()
        if stripped.startswith("RUN IDENTIFICATION"):
            self.end_text()
            self.section = ""
        if not stripped:
            self.after_blank = True
            return
        if self.is_continued:
            self.is_continued = not RULE.fullmatch(text)
        elif stripped.endswith(CONTINUED) and self.table:
            self.is_continued = True
        elif RULE.fullmatch(text):
            self._rule(number, text)
        elif _SECTION.fullmatch(stripped):
            self.end_text()
            self.section = " ".join(w.replace(" ", "") for w in re.split(r"\s\s+", stripped))
        else:
            self._line(number, text)
        self.after_blank = False

    def end_text(self) -> None:
        """Text that heads no table counts only for the numbers in it."""
        for each in self.pending:
            if numbers := _numbers(each):
                self._figure(" ".join(_NUMBER.sub("", each.text).split()), numbers, each.number)
        self.pending, self.table = [], None

    def _line(self, number: int, text: str) -> None:
        cells = _cells(text, number)
        colon, equals = _COLON.search(text), text.find("=")
        if self.table and self.is_ruled and not self.table.rows and cells:
            self._row(cells, number)
        elif colon and not 0 <= equals < colon.start() and not self._is_like_last_row(cells):
            # Such a line may stand between a table's title and its headings.
            self.table = None
            self._figure(text[: colon.start()], _cells(text[colon.end() :], number), number)
        elif equals >= 0 and not self._is_like_last_row(cells):
            self.end_text()
            label, value = text.split("=", 1)
            self._figure(label, _cells(value, number), number)
        elif cells and (self._is_like_last_row(cells) or self._looks_like_row(cells)):
            self._row(cells, number)
        else:
            self.table = None
            self.pending.append(_Text(number, text, self.after_blank))

    def _looks_like_row(self, cells: list[Cell]) -> bool:
        figures = [_is_figure(each) for each in cells]
        if figures[0]:
            return 2 * sum(figures) >= len(figures)
        measures = sum(is_one and not c.is_whole for is_one, c in zip(figures, cells, strict=True))
        return measures > 0 and figures == sorted(figures) and (measures > 2 or bool(self.table))

    def _is_like_last_row(self, cells: list[Cell]) -> bool:
        if not (self.table and self.table.rows and cells):
            return False
        last = self.table.rows[-1]
        if self.is_ruled and last.key and last.key.value is not None:
            return _is_figure(cells[0])
        figures = sum(map(_is_figure, cells))
        return self.is_ruled and figures > 0 and figures == sum(map(_is_figure, last.cells))

    def _rule(self, number: int, rule: str) -> None:
        if self.table and not self.is_ruled and len(self.table.rows) == 1:
            # A line of numbers over a rule is a heading.
            table = self.blocks.pop()
            row = table.rows[0]
            table.heading_numbers += [row.key] if row.key else []
            table.heading_numbers += row.cells
            table.rows = []
            self.blocks.append(table)
        elif self.pending:
            texts = [each.text for each in self.pending]
            table = self._start_table(number)
            table.column_names = _column_names(texts[texts.index(self._title) + 1 :], rule)
        self.is_ruled = self.table is not None

    def _start_table(self, number: int) -> Block:
        texts, self.pending = self.pending, []
        starts = [at for at, each in enumerate(texts) if each.starts_paragraph] or [0]
        # Where blank lines part a title from its headings, the headings hold the tabs or "NO.".
        while len(starts) > 1 and re.search(r"\S\t+\S|^\s*STORY\b", texts[starts[-1]].text):
            starts.pop()
        first = texts[starts[-1]] if texts else _Text(number, "(UNTITLED)", True)
        self._title = first.text
        title = " ".join(first.text.split("\t")[0].split() or first.text.split())
        self.table, self.is_ruled = Block(True, title, self.section, first.number), False
        self.table.headings = [" ".join(each.text.split()) for each in texts]
        self.table.heading_numbers = [number for each in texts for number in _numbers(each)]
        self.blocks.append(self.table)
        return self.table

    def _row(self, cells: list[Cell], number: int) -> None:
        table = self.table or self._start_table(number)
        first = table.rows[0].key if table.rows else None
        if first and self.after_blank and not self.is_ruled and first.text == cells[0].text:
            # A wide matrix goes on under no new title.
            self.table = table = Block(True, table.title, table.section, number, table.headings)
            self.blocks.append(table)
        if self.is_ruled or cells[0].is_whole:
            table.rows.append(Row(cells[0], "", cells[1:], number))
            return
        words = next(list(run) if not is_one else [] for is_one, run in groupby(cells, _is_figure))
        label = " ".join(word.text for word in words).upper()
        table.rows.append(Row(None, label, cells[len(words) :], number))

    def _figure(self, label: str, cells: list[Cell], number: int) -> None:
        title = " ".join(label.split()).rstrip(" .")
        self.blocks.append(
            Block(False, title, self.section, number, rows=[Row(None, "", cells, number)])
        )


def _numbers(each: _Text) -> list[Cell]:
    return [cell(text, each.number) for text in _NUMBER.findall(each.text)]


def _column_names(headings: list[str], rule: str) -> list[str]:
    """The words that end where each stroke of the rule does."""
    names = []
    for stroke in re.finditer(r"-+", rule):
        start, end = stroke.span()
        ends_here = [
            h for h in headings if h[end - 1 : end].strip() and not h[end : end + 1].strip()
        ]
        whole = [h[start:end].strip() for h in ends_here if not h[start - 1 : start].strip()]
        names.append(" ".join(whole))
    return names
