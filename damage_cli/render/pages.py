"""Pages of 132 columns, and the lines that templates put on them."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from damage_cli.render.fields import LayoutError, field
from parser.errors import printable

PAGE_COLUMNS = 132
PAGE_LINES = 60
CONTINUED = "(CONTINUED)"
RULE = re.compile(r"[ \t]*--+(?:[ \t]+--+)*[ \t]*")
"""The line under a table's headings."""

_NEW_PAGE = "\f"
_FEWEST_LINES = 20
_LABEL_COLUMNS = 48


def paginate(text: str, head: str | None = None, lines: int = PAGE_LINES) -> str:
    """Blank lines part the text's blocks, and a block that fits a page is kept whole.

    `head` is the running head, with `{page}` for the page's number.
    """
    if lines < _FEWEST_LINES:
        raise LayoutError(f"a page of {lines} lines is too short; expected {_FEWEST_LINES} or more")
    top = f"{head}\n\n" if head else ""
    # With no head, a blank line stands in its place, so that blocks stay apart on a screen.
    page_break = _NEW_PAGE if head else f"{_NEW_PAGE}\n"
    room = lines - (top + page_break).count("\n")
    pages = [page for part in text.split(_NEW_PAGE) for page in _pages(part, room)]
    return page_break.join(
        f"{top.replace('{page}', f'{number:>5}')}{page}\n"
        for number, page in enumerate(pages, start=1)
    )


def new_page() -> str:
    return _NEW_PAGE


def section(name: str) -> str:
    return " " + "  ".join(" ".join(word) for word in name.split())


def item(label: str, value: Any, descriptor: str = "A1") -> str:
    """One figure on a line of its own."""
    return f" {label:<{_LABEL_COLUMNS}} = {field(value, descriptor)}".rstrip()


def paragraph(text: str, lead: str = " ") -> str:
    text = printable(text)
    if len(lead + text) <= PAGE_COLUMNS:
        return (lead + text).rstrip()
    return textwrap.fill(text, PAGE_COLUMNS, initial_indent=lead, subsequent_indent=" " * len(lead))


def notes(texts: Sequence[str]) -> str:
    return "\n".join(paragraph(text.upper(), " NOTE: ") for text in texts)


def _pages(text: str, room: int) -> Iterator[str]:
    page: list[str] = []
    used = 0
    for block, length in _blocks(text, room - 4):
        if page and used + length > room:
            # A lone line heads what follows it.
            carried = [page.pop()] if len(page) > 1 and "\n" not in page[-1] else []
            if length + 2 > room:
                page, carried = page + carried, []
            yield "\n\n".join(page)
            page, used = carried, 2 * len(carried)
        page.append(block)
        used += length + 1
    if page:
        yield "\n\n".join(page)


def _blocks(text: str, room: int) -> Iterator[tuple[str, int]]:
    """The blocks and their lengths. A long one is cut, with a table's headings on each page."""
    for block in text.split("\n\n"):
        block = block.strip("\n")
        if not block:
            continue
        if (length := block.count("\n") + 1) <= room:
            yield block, length
            continue
        lines = block.split("\n")
        rule = next((at for at, line in enumerate(lines[:10]) if RULE.fullmatch(line)), -1)
        head = [f"{lines[0]} {CONTINUED}", *lines[1 : rule + 1]] if rule > 0 else []
        yield "\n".join(lines[:room]), room
        for at in range(room, len(lines), room - len(head)):
            part = head + lines[at : at + room - len(head)]
            yield "\n".join(part), len(part)
