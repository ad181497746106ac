"""Fills templates: the shipped ones, or a user's in their place."""

import traceback
from collections.abc import Mapping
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
from damage_cli.render.styles import DEFAULT, STYLES, template_name
from parser.errors import InputError, Message
from parser.sandbox import Sandbox
from solver.errors import ModelError

SHIPPED = "shipped/"
"""Before a name, it gives the shipped template even where the user has replaced it."""
SUFFIX = ".j2"

_PACKAGE = Path(__file__).resolve().parent.parent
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


@cache
def shipped_templates() -> Mapping[str, str]:
    """The text of each, by name. A template lies beside its subject, but its name is flat:
    the file's own, after the style's folder if it is in one."""
    texts = {}
    for path in _PACKAGE.rglob(f"*{SUFFIX}"):
        style = path.parent.name if path.parent.name in STYLES else DEFAULT
        texts[template_name(path.name, style)] = path.read_text("utf-8")
    return dict(sorted(texts.items()))


def render(name: str, replacements: Mapping[str, str], /, **context: Any) -> str:
    """A filled template. `replacements` has the text of each of the user's own, by file name.

    A fault in one of those raises InputError.
    """
    jinja = environment(replacements, is_html=name.endswith(f".html{SUFFIX}"))
    try:
        return jinja.get_template(name).render(context)
    except Exception as error:
        if not replacements or isinstance(error, ModelError):
            raise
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

    jinja = (Sandbox if replacements else Environment)(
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
