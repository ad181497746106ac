"""The styles of a printout. One that is not the default is a folder of templates."""

import re

from parser.errors import InputError, Message

DEFAULT = "default"
STYLES = (DEFAULT, "1980")
STYLED_PROGRAM = "DAMAGE"
"""The other kinds of job have one style only, and print in it whatever is asked."""

# The patterns allow for carriage control in column 1, and for a form feed.
_BARE_OPENING = re.compile(r"^[01+]?[ \t\f]*RUN IDENTIFICATION:[ \t\r]*$", re.MULTILINE)
_RUNNING_HEAD = re.compile(rf"{STYLED_PROGRAM}[ \t]+PAGE[ \t]+\d")


def checked_style(style: str | int) -> str:
    if str(style) not in STYLES:
        raise InputError(Message("style", f"is {style!r}; expected {' or '.join(STYLES)}"))
    return str(style)


def template_name(name: str, style: str) -> str:
    return name if style == DEFAULT else f"{style}/{name}"


def style_of(printout: str) -> str:
    """1980 put the title under RUN IDENTIFICATION, not beside it, and had no running head."""
    is_1980 = _BARE_OPENING.search(printout) and not _RUNNING_HEAD.search(printout)
    return "1980" if is_1980 else DEFAULT
