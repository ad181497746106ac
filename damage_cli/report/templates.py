"""Fills the templates of a printout."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from damage_cli.report import layout, pages
from damage_cli.report.fields import field

SHIPPED = Path(__file__).resolve().parent.parent / "templates"

_FILTERS = {"field": field, "table": layout.table, "pages": pages.paginate}
_FUNCTIONS = {
    "across": layout.across,
    "item": pages.item,
    "new_page": pages.new_page,
    "notes": pages.notes,
    "paragraph": pages.paragraph,
    "section": pages.section,
}


def render(name: str, replacements: Mapping[str, str], /, **context: Any) -> str:
    """A filled template. `replacements` has the text of each of the user's own, by file name."""
    return _shipped_environment().get_template(name).render(context)


@cache
def _shipped_environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(SHIPPED),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(_FILTERS)
    environment.globals.update(_FUNCTIONS)
    return environment
