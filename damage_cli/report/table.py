"""A table of results, declared once for the printout and for CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

import numpy as np

from damage_cli.report.fields import compile_field


class Column(NamedTuple):
    heading: str
    """With "\\n" between its lines."""
    descriptor: str
    """Fw.d, Ew.d, Iw or Aw."""
    values: Any
    """A sequence or an array. None stands for a figure that does not apply."""
    unit: str = ""
    group: str = ""
    """A heading over this column and its neighbours of the same group."""

    @property
    def name(self) -> str:
        heading = " ".join(f"{self.group} {self.heading}".split())
        return f"{heading} ({self.unit})" if self.unit else heading

    def plain_values(self) -> Sequence[Any]:
        values: Sequence[Any] = self.values
        return values.tolist() if isinstance(values, np.ndarray) else values


@dataclass(frozen=True)
class Table:
    """Its first column names the row: that is how two printouts are aligned."""

    title: str
    columns: Sequence[Column]
    name: str = ""
    """The stem of its CSV file, where the title would not tell it from another table."""

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*(column.plain_values() for column in self.columns), strict=True)

    def __str__(self) -> str:
        """Title, headings, a rule and the rows. A column widens for a number too wide for it."""
        widths, texts = [], []
        for column in self.columns:
            width, show = compile_field(column.descriptor)
            cells = show(column.plain_values())
            widest = max(map(len, cells), default=0)
            widths.append(max(width, widest + 1, _heading_width(column.heading, column.unit)))
            texts.append(cells)
        headings = tuple([(c.heading, c.unit, c.group) for c in self.columns])
        head, row = _frame(headings, tuple(widths))
        rows = [row % cells for cells in zip(*texts, strict=True)]
        return "\n".join([f" {self.title}", head, *rows])


def _heading_lines(heading: str, unit: str) -> list[str]:
    return heading.split("\n") + [f"({unit})"] * bool(unit)


@lru_cache(maxsize=1024)
def _heading_width(heading: str, unit: str) -> int:
    return max(map(len, _heading_lines(heading, unit))) + 2


@lru_cache(maxsize=256)
def _frame(headings: tuple[tuple[str, ...], ...], widths: tuple[int, ...]) -> tuple[str, str]:
    """The heading lines with their rule, and the pattern of a row."""
    row = " " + "".join(f"%{width}s" for width in widths)
    stacks = [reversed(_heading_lines(heading, unit)) for heading, unit, _ in headings]
    lines = [(row % level).rstrip() for level in zip_longest(*stacks, fillvalue="")]
    spans = groupby(zip(headings, widths, strict=True), key=lambda pair: pair[0][2])
    banner = "".join(group.center(sum(width for _, width in span)) for group, span in spans)
    lines += [f"  {banner}".rstrip()] * bool(banner.strip())
    rule = row % tuple("-" * (width - 1) for width in widths)
    return "\n".join([*reversed(lines), rule]), row
