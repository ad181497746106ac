"""Results as named columns with units. CSV writes them as they are, and templates lay them out."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from parser.errors import printable


class Column(NamedTuple):
    name: str
    """What a template calls it, and its heading in CSV. Users' scripts read it: never change it."""
    values: Any
    """A sequence or an array. None stands for a figure that does not apply."""
    unit: str = ""
    scale: float | None = None
    """The size of figure that a SIGn format allows for, if not that of the largest value."""
    csv_name: str = ""
    """Its heading in CSV, where that depends on the job and so cannot serve as its name."""

    @property
    def csv_heading(self) -> str:
        name = self.csv_name or self.name
        return f"{name} ({self.unit})" if self.unit else name

    @property
    def cells(self) -> Sequence[Any]:
        """The values as Python's own numbers and texts."""
        values: Sequence[Any] = self.values
        return values.tolist() if isinstance(values, np.ndarray) else values


class Table:
    def __init__(self, name: str, columns: Iterable[Column]) -> None:
        self.name = name
        """The stem of its CSV file. Users' scripts read it: never change it."""
        listed = list(columns)
        self.columns = {column.name: column for column in listed}
        if len(self.columns) < len(listed):
            raise ValueError(f"two columns of the table {name!r} have one name")

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __repr__(self) -> str:
        return f"table {self.name!r}: {' | '.join(self.columns)}"

    @property
    def names(self) -> list[str]:
        return list(self.columns)

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*(column.cells for column in self.columns.values()), strict=True)

    def renamed(self, name: str) -> "Table":
        return Table(name, self.columns.values())


def tables_in(part: Any) -> Iterator[Table]:
    """The tables among what a template is given, through its dicts and lists, in order."""
    if isinstance(part, Table):
        yield part
    elif isinstance(part, Mapping | list):
        for each in part.values() if isinstance(part, Mapping) else part:
            yield from tables_in(each)


_BYTE_ORDER_MARK = "\ufeff"


def csv_files(jobs: Sequence[Sequence[Table]], *, excel: bool = False) -> dict[str, str]:
    """The text of each job's tables, by file name."""
    files: dict[str, str] = {}
    for number, tables in enumerate(jobs, start=1):
        for table in tables:
            prefix = f"job{number}-" if len(jobs) > 1 else ""
            stem = prefix + (slug(table.name) or "table")
            name, repeat = f"{stem}.csv", 1
            while name in files:
                repeat += 1
                name = f"{stem}-{repeat}.csv"
            headings = [column.csv_heading for column in table.columns.values()]
            files[name] = csv_text([headings, *table.rows()], excel=excel)
    return files


def csv_text(rows: Iterable[Sequence[Any]], *, excel: bool = False) -> str:
    """Excel reads a file as UTF-8 only if it starts with a byte-order mark."""
    text = io.StringIO()
    if excel:
        text.write(_BYTE_ORDER_MARK)
    csv.writer(text, lineterminator="\n").writerows([*map(inert, row)] for row in rows)
    return text.getvalue()


def slug(text: str) -> str:
    """A name that is safe for a file on any system."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:80].strip("-")


def inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
