"""Templates to pages of 132 columns by 60 lines."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from jinja2.runtime import Context

from damage_cli.report.fields import field
from parser.errors import printable

PAGE_COLUMNS = 132
PAGE_LINES = 60
CONTINUED = "(CONTINUED)"
RULE = re.compile(r"[ \t]*--+(?:[ \t]+--+)*[ \t]*")
"""The line under a table's headings."""
TEMPLATES = Path(__file__).resolve().parent.parent / "templates"

_NEW_PAGE = "\f"
_BODY_LINES = PAGE_LINES - 2
_LABEL_COLUMNS = 48


def render(template: str, program: str, **context: Any) -> str:
    """A printout. Blank lines part its blocks, and a block that fits a page is kept whole.

    Templates have the filter `field` and the functions `section`, `item`, `paragraph`, `notes`
    and `new_page`. A Table prints itself.
    """
    text = fill(template, **context)
    pages = [page for part in text.split(_NEW_PAGE) for page in _pages(part)]
    return "".join(
        f"{_NEW_PAGE * (number > 1)} {program:<{PAGE_COLUMNS - 11}}PAGE {number:>5}\n\n{page}\n"
        for number, page in enumerate(pages, start=1)
    )


def fill(template: str, **context: Any) -> str:
    """A part of a printout, not yet cut into pages."""
    return _template(template).render(context)


@lru_cache(maxsize=64)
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


@cache
def _template(name: str) -> Template:
    template = _environment().get_template(name)
    template.globals = dict(template.globals)  # a chain of maps is slow to copy at each render
    return template


class _PlainCalls(Context):
    """No function of these templates takes Jinja's context, and asking each is slow."""

    def call(self, function: Any, /, *args: Any, _loop_vars: Any = None, **kwargs: Any) -> Any:
        return function(*args, **kwargs)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.context_class = _PlainCalls
    environment.filters["field"] = field
    environment.globals.update(
        section=section, item=item, paragraph=paragraph, notes=notes, new_page=lambda: _NEW_PAGE
    )
    return environment


def _pages(text: str) -> Iterator[str]:
    page: list[str] = []
    used = 0
    for block in _blocks(text):
        length = block.count("\n") + 1
        if page and used + length > _BODY_LINES:
            # A lone line heads what follows it.
            carried = [page.pop()] if len(page) > 1 and "\n" not in page[-1] else []
            if length + 2 > _BODY_LINES:
                page, carried = page + carried, []
            yield "\n\n".join(page)
            page, used = carried, 2 * len(carried)
        page.append(block)
        used += length + 1
    if page:
        yield "\n\n".join(page)


def _blocks(text: str) -> Iterator[str]:
    """The blocks, a long one cut to pages. A table's headings are repeated on each."""
    room = _BODY_LINES - 4
    for block in text.split("\n\n"):
        block = block.strip("\n")
        if block.count("\n") < room:
            if block:
                yield block
            continue
        lines = block.split("\n")
        rule = next((at for at, line in enumerate(lines[:10]) if RULE.fullmatch(line)), -1)
        head = [f"{lines[0]} {CONTINUED}", *lines[1 : rule + 1]] if rule > 0 else []
        yield "\n".join(lines[:room])
        for at in range(room, len(lines), room - len(head)):
            yield "\n".join(head + lines[at : at + room - len(head)])
