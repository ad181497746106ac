"""Checks on the paths that Python callers give."""

from os import PathLike, fspath

from parser.building.syntax import syntax_with_layout
from parser.errors import InputError, InputTypeError, Message
from parser.source import AnyPath, Source, open_source
from parser.syntax import Syntax


def checked_path(path: AnyPath) -> AnyPath:
    if not isinstance(path, str | PathLike) or not isinstance(name := fspath(path), str):
        raise InputTypeError(Message("<path>", f"expected a path, not a {type(path).__name__}"))
    if "\n" in name or "\r" in name:
        problem = "this is the text of a file; expected its path. parse_deck takes a deck's text"
        raise InputError(Message("<path>", problem, card=name.strip().partition("\n")[0]))
    if not name or "\0" in name:
        raise InputError(Message("<path>", f"{name!r} names no file; expected a path"))
    return path


def opened(path: AnyPath, encoding: str | None) -> Source:
    return open_source(checked_path(path), encoding)


def layout_syntax(layout: AnyPath | None, encoding: str | None) -> Syntax | None:
    return syntax_with_layout(opened(layout, encoding)) if layout else None
