"""Splits the lines of a table into cells, however a spreadsheet or an editor saved it."""

import re
from dataclasses import dataclass

from parser.numbers import ascii_forms
from parser.records.lines import Lines
from parser.records.record_text import Cell, RecordText

_SAMPLED_LINES = 400
_COMMENT_MARKS = ("#", "!", "%", "//")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|##)")
_NUMERIC = re.compile(r"[-+]?(?=[.,]?\d)[\d.,]*(?:[EeDd][-+]?\d+|(?<=\d)[-+]\d{1,3})?", re.ASCII)
_DATA_LINE = re.compile(r"(?=\D*\d)[-+.,;|\d\sEeDd\"']+", re.ASCII)
_REMARKED_LINE = re.compile(r"([-+.,;\d\sEe\"]*\d\"?) *([,;\t]) *\"?[^\W\d]{2}")
_COMMA_DECIMAL = re.compile(r"[-+]?\d+(,\d+)?([Ee][-+]?\d+)?", re.ASCII)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", re.ASCII),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+,\d*", re.ASCII),
}


def is_comment(line: str) -> bool:
    line = line.lstrip(' \t"')
    return line.startswith(_COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(line)


def is_numeric(cell: Cell) -> bool:
    return _NUMERIC.fullmatch(cell.text) is not None


@dataclass(frozen=True)
class Splitter:
    delimiter: str
    """A blank stands for any run of blanks and tabs."""
    width: int | None = None
    """How many columns hold numbers, where the rest are remarks in words."""
    may_touch: bool = False
    """The columns are fixed fields, which a large negative number fills."""

    def cells(self, line: str, row: int) -> list[Cell]:
        """Without quotes, padding or empty cells at the end."""
        if self.delimiter == " ":
            pattern = r'"[^"]*"|\S+'
        else:
            mark = re.escape(self.delimiter)
            pattern = rf'(?:^|(?<={mark}))(?: *"[^"]*" *(?={mark}|$)|[^{mark}]*)'
        cells = []
        for match in re.finditer(pattern, line):
            content = match[0].strip().strip("\"'").strip()
            column = match.start() + match[0].find(content) + 1
            if not content.isascii() and _NUMERIC.fullmatch(ascii_forms(content)):
                content = ascii_forms(content)
            cell = Cell(content, row, column)
            cells += cell.parted() if self.may_touch else [cell]
        cells = cells[: self.width]
        while cells and not cells[-1].text:
            cells.pop()
        return cells


def splitter_of(lines: Lines, skip: int) -> Splitter:
    """Chosen from the lines of numbers, so that titles have no say."""
    rows = range(skip, len(lines))
    spread = [
        ascii_forms(lines[row][:5000]) for row in rows[:: max(len(rows) // _SAMPLED_LINES, 1)]
    ]
    sample = [line.strip() for line in spread if _DATA_LINE.fullmatch(line)]
    remarked = [match for line in spread if (match := _REMARKED_LINE.match(line))]
    if len(remarked) > max(len(sample), 2):
        splitter = Splitter(remarked[-1][2])
        return Splitter(splitter.delimiter, len(splitter.cells(remarked[-1][1], 0)))
    return Splitter(_delimiter(sample))


def _delimiter(sample: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "0", line) for line in sample]

    def in_most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in bare) > len(bare)

    for mark in ";|":
        if in_most(re.escape(mark)):
            return mark
    if any(re.search(r",\s|\s,|,$|^,|,[-+]", line) for line in bare):
        return ","
    if in_most(r"\s"):
        return "\t" if all(re.fullmatch(r"[^ \t]+( *\t[\t ]*[^ \t]+)+", s) for s in bare) else " "
    # One column with decimal commas, unless what stands before the commas counts the rows.
    one_column = bare == sample and all(_COMMA_DECIMAL.fullmatch(line) for line in bare)
    repeats = len({line.split(",")[0] for line in bare}) < len(bare)
    return ";" if one_column and repeats else ","


class DecimalMark:
    """Finds whether a table's decimal mark is a point or a comma, and holds its rows to that."""

    def __init__(self, text: RecordText) -> None:
        self._text = text
        self._mark = ""

    def with_points(self, lines: str, delimiter: str) -> str | None:
        """Lines that have only the mark found so far, with points. Else None."""
        if self._mark == ",":
            return None if "." in lines or delimiter == "," else lines.replace(",", ".")
        return lines if self._mark or "." not in lines else None

    def pointed(self, cells: list[Cell]) -> list[Cell]:
        """The cells with a point for their decimal mark, and no marks between thousands."""
        commas = [cell for cell in cells if "," in cell.text]
        points = [cell for cell in cells if "." in cell.text]
        # Either mark may also stand between thousands.
        need_comma = [cell for cell in commas if not _GROUPED["."].fullmatch(cell.text)]
        need_point = [cell for cell in points if not _GROUPED[","].fullmatch(cell.text)]
        if not self._mark and (commas or points):
            if not (need_comma or points):
                problem = "this comma may mark decimals or thousands; expected a decimal point"
                raise self._text.error(commas[0], problem)
            self._mark = "," if len(need_comma) > len(need_point) else "."
            if self._mark == ",":
                self._text.remark(commas[0], "commas are read as decimal marks")
        if odd := need_point if self._mark == "," else need_comma:
            problem = "the file has both decimal commas and points; expected one kind"
            raise self._text.error(odd[0], problem)
        if not commas:
            return cells
        table = str.maketrans(",", ".", ".") if self._mark == "," else str.maketrans("", "", ",")
        return [cell._replace(text=cell.text.translate(table)) for cell in cells]
