"""What the readers of CSV files and of workbooks share: options, limits and their result."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from parser.errors import InputError, Message
from parser.sheet.cells import NumberedRow
from parser.sheet.headings import Header, Wanted

MAX_ROWS, MAX_COLUMNS = 2_000_000, 500
DECIMAL_MARKS = {"point": ".", "comma": ","}
_MOST_LISTED = 20


@dataclass(frozen=True)
class SheetOptions:
    """The options with which a user settles what a table's file leaves ambiguous."""

    worksheet: str | None = None
    decimal_mark: str | None = None
    """This key of DECIMAL_MARKS applies only to ambiguous numbers, such as 1,234."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """For a wanted name, the heading of its column, or that column's place from 1."""
    worksheet_option: str = "--sheet"
    """The option that messages name for choosing a worksheet."""


@dataclass(frozen=True)
class Grid:
    header: Header
    rows: Iterable[NumberedRow]
    """These are the non-empty rows under the header. They can be iterated only once."""
    remarks: Sequence[Message] = ()
    delimiter: str = ""
    merges: Sequence[tuple[int, range]] = ()
    """The place of the column, and the rows, of each cell that is merged down a column."""
    feature_lines: Sequence[int | None] = ()
    """The line of the file on which each feature is, where the rows are those of GeoJSON."""


class NoHeaderError(InputError):
    """No row has a wanted name. `found` is the row that is most like a header."""

    found: list[str]


def no_header(file: str, header: Header, wanted: Wanted, note: Message | None = None) -> InputError:
    if not header.cells:
        return InputError(Message(file, "is empty; expected a header row, and rows under it", 1))
    problem = (
        f"row {header.row} has {listed(header.cells)}, and no row has a heading that is wanted; "
        f"expected a header row with some of {listed(wanted.names)}, "
        "or --column NAME=HEADING for each column"
    )
    error = NoHeaderError(Message(file, problem, header.row), *filter(None, [note]))
    error.found = header.cells
    return error


def listed(words: Iterable[object]) -> str:
    shown = [str(word)[:60] for word in words if word]
    more = [f"and {len(shown) - _MOST_LISTED:,} more"] if len(shown) > _MOST_LISTED else []
    return ", ".join(shown[:_MOST_LISTED] + more)


def too_many(file: str, limit: int, what: str) -> InputError:
    return InputError(Message(file, f"has more than the limit of {limit:,} {what}"))
