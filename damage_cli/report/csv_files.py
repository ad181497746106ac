"""Tables as CSV, at full precision."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from damage_cli.report.tables import Table
from parser.errors import printable

_BYTE_ORDER_MARK = "\ufeff"


def csv_files(jobs: Sequence[Sequence[Table]], *, excel: bool = False) -> dict[str, str]:
    """The text of each job's tables, by file name."""
    files: dict[str, str] = {}
    for number, tables in enumerate(jobs, start=1):
        for table in tables:
            stem = f"job{number}-" * (len(jobs) > 1) + (slug(table.name) or "table")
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
    text.write(_BYTE_ORDER_MARK * excel)
    csv.writer(text, lineterminator="\n").writerows([*map(_inert, row)] for row in rows)
    return text.getvalue()


def slug(text: str) -> str:
    """A name that is safe for a file on any system."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:80].strip("-")


def _inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
