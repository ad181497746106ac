"""Splits the lines of a table into cells, however a spreadsheet or an editor saved it."""

import re
from collections import Counter
from dataclasses import dataclass

from parser.records.record_text import Cell, RecordText

_SAMPLED_LINES = 400
_COMMENT_MARKS = ("#", "!", "%", "//")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|##)")
_NUMERIC = re.compile(r"[-+]?(?=[.,]?\d)[\d.,]*(?:[EeDd][-+]?\d+|(?<=\d)[-+]\d{1,3})?", re.ASCII)
_DATA_LINE = re.compile(r"(?=.*\d)[-+.,;|\d\sEeDd\"']+", re.ASCII)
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
            cells.append(Cell(content, row, match.start() + match[0].find(content) + 1))
        while cells and not cells[-1].text:
            cells.pop()
        return cells


def splitter_of(lines: list[str]) -> Splitter:
    """Chosen from the lines that hold only numbers, so that titles have no say."""
    spread = lines[:: max(len(lines) // _SAMPLED_LINES, 1)]
    sample = [line.strip() for line in spread if _DATA_LINE.fullmatch(line)]
    bare = [re.sub(r'"[^"]*"', "0", line) for line in sample]
    for mark in ";|":
        if 2 * sum(mark in line for line in bare) > len(bare):
            return Splitter(mark)
    if any(re.search(r",\s|\s,|,$|^,|,[-+]", line) for line in bare):
        return Splitter(",")
    if 2 * sum(bool(re.search(r"\s", line)) for line in bare) > len(bare):
        return Splitter("\t" if all(re.fullmatch(r"[^ ]+( *\t *[^ ]*)+", s) for s in bare) else " ")
    if all(_COMMA_DECIMAL.fullmatch(line) for line in bare):
        # One column with decimal commas, unless what stands before the commas counts the rows.
        wholes = Counter(line.split(",")[0] for line in bare)
        if len(wholes) < len(bare) or not any("," in line for line in bare):
            return Splitter(
                "," if any("," in line for line in spread) and '"' in "".join(sample) else ";"
            )
    return Splitter(",")


def with_decimal_points(text: RecordText, columns: list[list[Cell]]) -> list[list[Cell]]:
    """The cells with a point for their decimal mark, and no marks between thousands."""
    commas = [cell for column in columns for cell in column if "," in cell.text]
    if not commas:
        return columns
    points = [cell for column in columns for cell in column if "." in cell.text]
    if all(_GROUPED["."].fullmatch(cell.text) for cell in commas):
        if not points:
            problem = "this comma may mark decimals or thousands; expected a decimal point"
            raise text.error(commas[0], problem)
        table = str.maketrans("", "", ",")
    elif all(_GROUPED[","].fullmatch(cell.text) for cell in points):
        text.remark(commas[0], "commas are read as decimal marks")
        table = str.maketrans(",", ".", ".")
    else:
        odd = min(commas, points, key=len)[0]
        raise text.error(odd, "the file has both decimal commas and points; expected one kind")
    return [[cell._replace(text=cell.text.translate(table)) for cell in each] for each in columns]
