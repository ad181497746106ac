"""A table of results, declared once for the printout and for CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, groupby, zip_longest
from typing import Any, NamedTuple

import numpy as np

from damage_cli.report.fields import Show, compile_field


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
        shape = tuple([(c.heading, c.descriptor, c.unit, c.group) for c in self.columns])
        texts = list(map(_texts, _shows(shape), self.columns))
        cells, count = tuple(chain.from_iterable(zip(*texts, strict=True))), len(texts[0])
        head, row, width = _frame(shape, ())
        body = row * count % cells
        if len(body) > width * count:
            head, row, _ = _frame(shape, tuple([max(map(len, each)) for each in texts]))
            body = row * count % cells
        return f" {self.title}\n{head}{body}"


def _texts(show: Show, column: Column) -> list[str]:
    """An echo often repeats one value down its column."""
    values = column.plain_values()
    is_constant = (
        len(values) > 2 and values[0] == values[-1] and values.count(values[0]) == len(values)
    )
    return show(values[:1]) * len(values) if is_constant else show(values)


_Shape = tuple[tuple[str, str, str, str], ...]
"""Each column's heading, descriptor, unit and group."""


@lru_cache(maxsize=256)
def _shows(shape: _Shape) -> list[Show]:
    return [compile_field(descriptor)[1] for _, descriptor, _, _ in shape]


@lru_cache(maxsize=256)
def _frame(shape: _Shape, widest: tuple[int, ...]) -> tuple[str, str, int]:
    """The headings with their rule; the pattern of a row, and its length, with a line end."""
    stacks = [heading.split("\n") + [f"({unit})"] * bool(unit) for heading, _, unit, _ in shape]
    widths = [
        max(compile_field(descriptor)[0], max(map(len, stack)) + 2, cell + 1)
        for (_, descriptor, _, _), stack, cell in zip(
            shape, stacks, widest or [0] * len(shape), strict=True
        )
    ]
    row = " " + "".join(f" %{width - 1}s" for width in widths)
    levels = zip_longest(*map(reversed, stacks), fillvalue="")
    lines = [(row % level).rstrip() for level in levels]
    spans = groupby(zip(shape, widths, strict=True), key=lambda pair: pair[0][3])
    banner = "".join(group.center(sum(width for _, width in span)) for group, span in spans)
    lines += [f"  {banner}".rstrip()] * bool(banner.strip())
    rule = row % tuple("-" * (width - 1) for width in widths)
    return "\n".join([*reversed(lines), rule]), f"\n{row}", len(rule) + 1
