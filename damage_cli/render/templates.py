"""Fills templates: the shipped ones, or a user's in their place."""

import traceback
from collections.abc import Mapping, MutableMapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from jinja2 import (
    Environment,
    FunctionLoader,
    StrictUndefined,
    TemplateNotFound,
    TemplateSyntaxError,
)

from damage_cli.render import layout, pages
from damage_cli.render.fields import LayoutError, field
from damage_cli.render.sandbox import Sandbox
from parser.errors import InputError, Message
from solver.errors import ModelError

SHIPPED = "shipped/"
"""Before a name, it gives the shipped template even where the user has replaced it."""
SUFFIX = ".j2"

_FOLDER = Path(__file__).resolve().parent.parent / "templates"
_FILTERS = {"field": field, "pages": pages.paginate, "table": layout.table}
_FUNCTIONS = {
    "across": layout.across,
    "item": pages.item,
    "new_page": pages.new_page,
    "notes": pages.notes,
    "paragraph": pages.paragraph,
    "section": pages.section,
}


class TemplateText(str):
    """The text of a user's template, with the file that a message about it names."""

    file: str


class _ShippedEnvironment(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """A dict: Jinja's own ChainMap is slow to copy, which every include and block does."""
        return {**self.globals, **(d or {})}


@cache
def shipped_templates() -> Mapping[str, str]:
    """The text of each, by file name."""
    paths = sorted(_FOLDER.rglob(f"*{SUFFIX}"))
    return {path.relative_to(_FOLDER).as_posix(): path.read_text("utf-8") for path in paths}


def render(name: str, replacements: Mapping[str, str], /, **context: Any) -> str:
    """A filled template. `replacements` has the text of each of the user's own, by file name.

    A fault in one of those raises InputError.
    """
    jinja = environment(replacements, is_html=name.endswith(f".html{SUFFIX}"))
    if not isinstance(jinja, Sandbox):
        return jinja.get_template(name).render(context)
    try:
        return jinja.fill(jinja.get_template(name), context)
    except ModelError:
        raise
    except Exception as error:
        raise InputError(locate(error, name, replacements)) from None


def environment(replacements: Mapping[str, str], *, is_html: bool = False) -> Environment:
    return _environment(tuple(replacements.items()), is_html)


def locate(error: Exception, name: str, replacements: Mapping[str, str]) -> Message:
    """The fault, at the last line of the user's that was run, or else of a shipped template."""
    frames = traceback.walk_tb(error.__traceback__)
    places = [(frame.f_code.co_filename, line) for frame, line in frames]
    if isinstance(error, TemplateSyntaxError):
        places = [(error.name or name, error.lineno)]
    shipped = [place for place in places if place[0].startswith(SHIPPED)]
    own = [place for place in places if place[0] in replacements]
    name, number = (own or shipped or [(name, 1)])[-1]
    text = _text(name, replacements) or ""
    lines = text.split("\n")
    if isinstance(error, LayoutError) and error.column:
        # Jinja knows the line of the table; that of the column follows it.
        names = [line.split("|")[0].strip(" \t?") for line in lines[number:]]
        number += names.index(error.column) + 1 if error.column in names else 0
    card = lines[number - 1] if number <= len(lines) else None
    return Message(getattr(text, "file", name), _problem(error), number, card=card)


def _problem(error: Exception) -> str:
    if isinstance(error, TemplateNotFound):
        return f"there is no template {error.name!r}, in the folder or shipped"
    if isinstance(error, RecursionError):
        return "a template or a macro uses itself without end"
    return getattr(error, "message", None) or str(error) or type(error).__name__


def _text(name: str, replacements: Mapping[str, str]) -> str | None:
    return replacements.get(name, shipped_templates().get(name.removeprefix(SHIPPED)))


@lru_cache(maxsize=8)
def _environment(items: tuple[tuple[str, str], ...], is_html: bool) -> Environment:
    replacements = dict(items)

    def load(name: str) -> tuple[str, str, None] | None:
        text = _text(name, replacements)
        file = name if name in replacements else SHIPPED + name.removeprefix(SHIPPED)
        return None if text is None else (str(text), file, None)

    jinja = (Sandbox if replacements else _ShippedEnvironment)(
        loader=FunctionLoader(load),
        undefined=StrictUndefined,
        autoescape=is_html,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        cache_size=-1,
    )
    jinja.filters.update(_FILTERS)
    jinja.globals.update(_FUNCTIONS)
    return jinja
