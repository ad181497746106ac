"""A table's cells, and the numbers in them under either decimal mark."""

import re
from collections.abc import Iterable, Sequence

from parser.numbers import ascii_forms

CURRENCY_SIGNS = "$£¥฿\uffe1\uffe5" + "".join(map(chr, range(0x20A0, 0x20C1)))  # € is among these

NumberedRow = tuple[int, list[str]]
"""A row's number as a spreadsheet shows it, and its cells."""

_AS_PYTHON = str.maketrans(",d", ".e")
_NUMBER_UNDER = {
    mark: re.compile(
        rf"[-+]?(?=[.,]?\d)(\d*|[1-9]\d{{0,2}}([{other} '\u2019])\d{{3}}(\2\d{{3}})*"
        rf"|[1-9]\d?([{other}]\d\d)+[{other}]\d{{3}})"  # India groups its digits as 12,34,567.
        rf"([{mark}]\d*)?([EeDd][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


class StoredNumber(str):
    """A cell that the file holds as a number, so that its decimal mark is not in doubt."""

    __slots__ = ()


class StoredAmount(StoredNumber):
    """A workbook's number whose format shows a currency."""

    currency: str


class Unreadable(str):
    """A cell such as #N/A, whose value is unknown. A template's default must not replace it."""

    problem: str

    def __new__(cls, shown: str, problem: str = "") -> "Unreadable":
        cell = super().__new__(cls, shown)
        cell.problem = problem
        return cell


def tidied(cell: str) -> str:
    """The cell with single blanks between its words.

    A wider gap or a line break between two numbers becomes "\\n", so that they are not read as
    one number with a blank between its thousands.
    """
    words = cell.split()
    if len(words) == 1:
        return words[0]
    if words and all(word[-1].isdigit() for word in words):
        is_narrow = len(cell.strip()) == len(" ".join(words)) and not {"\n", "\t"} & set(cell)
        return (" " if is_narrow else "\n").join(words)
    return " ".join(words)


def column_letters(at: int) -> str:
    return (column_letters(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)


def readings(cell: str) -> dict[str, float]:
    """Returns the cell's value under each decimal mark that fits it. `1,234` has two values."""
    if isinstance(cell, StoredNumber):
        return dict.fromkeys(".,", float(cell))
    if cell[:1].isalpha():
        return {}
    text = ascii_forms(cell).strip(CURRENCY_SIGNS + " ")
    return {
        mark: float(re.sub(rf"[^-+\dEeDd{mark}]", "", text).lower().translate(_AS_PYTHON))
        for mark, pattern in _NUMBER_UNDER.items()
        if pattern.fullmatch(text)
    }


def why_no_number(cell: str) -> str:
    """The message for a cell that has no reading, with the cause where its form shows one."""
    text = ascii_forms(cell).strip(CURRENCY_SIGNS + " ")
    if not cell:
        return "is empty; expected a number"
    if re.fullmatch(r"\([^a-z]*\d\)|[\d.,' ]+-|-+", text):
        cause = ", not an accountant's brackets or dash"
    elif re.fullmatch(r"[-+]?[\d.,]*\d ?([^\W\d]|[%'\"]).*", text):
        cause = " alone, with any unit or multiplier in the heading"
    else:
        cause = ""
    return f"is '{cell}'; expected a number{cause}"


def shown_marks(columns: Iterable[Sequence[str]]) -> set[str]:
    """The decimal marks that the cells prove, by numbers that can be read in only one way."""
    shown: set[str] = set()
    for cells in columns:
        # Only a comma, or two points in one number, can prove that the mark is a comma.
        joined = "\n".join(cells)
        may_show = {"."} if "." in joined else set()
        if "," in joined or re.search(r"\.\d{3}\.", joined):
            may_show = {".", ","}
        for cell in cells:
            if may_show <= shown:
                break
            if ("," in cell or "." in cell) and len(found := readings(cell)) == 1:
                shown.update(found)
    return shown


def mark_of(cell: str, shown: set[str], points_are_usual: bool) -> str | None:
    """The decimal mark of a cell such as `1.234`, or None where nothing in the file settles it.

    Where the file proves neither mark, a point is a decimal point only in a kind of file that
    is not written with points between thousands, such as one with commas between its columns.
    """
    if len(shown) == 1:
        return min(shown)
    return "." if not shown and points_are_usual and "." in ascii_forms(cell) else None
