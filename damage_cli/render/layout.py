"""Prints a table as a template lays it out.

A layout has a line for each column, from the left:

    name | format | heading | group | unit

Only the first two are needed. docs/reports.md has the rules.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from damage_cli.render.fields import FITTED, LayoutError, Show, compile_field, fit_field
from damage_cli.render.tables import Table
from parser.errors import printable

_LINE_BREAK = "\\"
_OPTIONAL = "?"
_BLANK = "-"


class _ColumnLayout(NamedTuple):
    name: str
    heading: str
    group: str
    unit: str
    is_optional: bool
    descriptor: str
    compiled: tuple[int, Show] | None
    """None for a format that depends on the values."""


def table(
    layout: str,
    source: Table,
    title: str | None = None,
    *,
    headings: bool = True,
    rule: bool = True,
    units: bool = True,
) -> str:
    """Title, headings, a rule and the rows. A column widens for a value too wide for it."""
    if not isinstance(source, Table):
        raise LayoutError(f"expected a table to lay out, not {type(source).__name__}")
    shape, texts = [], []
    for name, heading, group, unit, is_optional, descriptor, compiled in _parse(layout):
        column = source.columns.get(name)
        if column is None:
            if is_optional:
                continue
            raise LayoutError(f"there is no column {name!r} in {source!r}", name)
        values = column.cells
        try:
            width, show = compiled or compile_field(fit_field(descriptor, values, column.scale))
            texts.append(show(values))
        except TypeError:
            raise LayoutError(f"{name!r} cannot be printed as {descriptor}", name) from None
        shape.append((heading, width, (unit or column.unit) if units else "", group))
    if not texts:
        raise LayoutError(f"expected a line for at least one column of {source!r}")
    cells, count = _by_rows(texts), len(texts[0])
    head, row, width = _headings_and_row(tuple(shape), (), headings, rule)
    body = row * count % cells
    if len(body) > width * count:
        widest = tuple(max(map(len, each)) for each in texts)
        head, row, _ = _headings_and_row(tuple(shape), widest, headings, rule)
        body = row * count % cells
    return (f" {printable(title)}\n" if title else "") + head + body


def across(descriptor: str, lists: Mapping[str, Iterable[Any]], per_line: int = 10) -> str:
    """Lists printed across the page. Several take turns, each line after its list's label."""
    width, show = compile_field(descriptor)
    texts = {label: show(list(values)) for label, values in lists.items()}
    cell = f" %{width - 1}s"
    margin, count = max(map(len, lists)), max(map(len, texts.values()))
    return "\n".join(
        f" {label:<{margin}}" + cell * min(per_line, count - at) % tuple(cells[at : at + per_line])
        for at in range(0, count, per_line)
        for label, cells in texts.items()
    )


def _by_rows(columns: list[list[str]]) -> tuple[str, ...]:
    cells = columns[0] * len(columns)
    for at, column in enumerate(columns):
        cells[at :: len(columns)] = column
    return tuple(cells)


# The jobs of a batch repeat their layouts. This cache and the next save a sixth of a DAMAGE job.
@lru_cache(maxsize=512)
def _parse(layout: str) -> tuple[_ColumnLayout, ...]:
    columns = []
    for line in filter(str.strip, layout.split("\n")):
        parts = [part.strip() for part in line.split("|")]
        if not 2 <= len(parts) <= 5:
            raise LayoutError("expected name | format | heading | group | unit", parts[0])
        marked, descriptor, heading, group, unit = parts + [""] * (5 - len(parts))
        name = marked.removesuffix(_OPTIONAL).rstrip()
        heading = "" if heading == _BLANK else heading or name
        try:
            compiled = None if FITTED.fullmatch(descriptor) else compile_field(descriptor)
        except LayoutError as error:
            raise LayoutError(f"{error}; in a table, also SIG1 to SIG9 or EXACT", name) from None
        is_optional = name != marked
        columns.append(_ColumnLayout(name, heading, group, unit, is_optional, descriptor, compiled))
    return tuple(columns)


_Shape = tuple[tuple[str, int, str, str], ...]
"""Each column's heading, least width, unit and group."""


@lru_cache(maxsize=512)
def _headings_and_row(
    shape: _Shape, widest: tuple[int, ...], headings: bool, rule: bool
) -> tuple[str, str, int]:
    """The lines over the rows; the pattern of a row, and its length."""
    stacks = [
        heading.split(_LINE_BREAK) + ([] if unit in ("", _BLANK) else [f"({unit})"])
        for heading, _, unit, _ in shape
    ]
    widths = [
        max(width, (max(map(len, stack)) + 2) * headings, cell + 1)
        for (_, width, _, _), stack, cell in zip(
            shape, stacks, widest or [0] * len(shape), strict=True
        )
    ]
    row = " " + "".join(f" %{width - 1}s" for width in widths)
    lines = []
    if headings:
        spans = groupby(zip(shape, widths, strict=True), key=lambda pair: pair[0][3])
        banner = "".join(group.center(sum(width for _, width in span)) for group, span in spans)
        levels = list(zip_longest(*map(reversed, stacks), fillvalue=""))
        lines = [f"  {banner}", *(row % level for level in reversed(levels))]
    if headings and rule:
        lines.append(row % tuple("-" * (width - 1) for width in widths))
    head = "".join(f"{line.rstrip()}\n" for line in lines if line.strip())
    return head, f"{row}\n", sum(widths) + 2
