"""Results as named columns with units. CSV writes them as they are, and templates lay them out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np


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
