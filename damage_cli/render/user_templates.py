"""Reads a folder of templates that replace the shipped ones."""

from collections.abc import Callable, Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from jinja2 import TemplateSyntaxError, meta

from damage_cli.render.templates import SUFFIX, TemplateText, environment, locate, shipped_templates
from parser.errors import Diagnostics, InputError, Message
from parser.source import AnyPath, Source, open_source
from parser.text import read_text

MAX_TEMPLATES = 200
MAX_TEMPLATE_BYTES = 2**20


class UserTemplates(NamedTuple):
    texts: Mapping[str, str]
    """By file name, for `PrintOptions.templates`."""
    warnings: list[Message]


def read_templates(
    folder: AnyPath | None, open_file: Callable[[str], Source] = open_source
) -> UserTemplates:
    """Each is compiled here, so that a fault of syntax stops a run before its analyses."""
    if folder is None:
        return UserTemplates({}, [])
    paths = dict(_files(Path(folder)))
    names = [name for name in paths if name.endswith(SUFFIX)]
    if len(names) > MAX_TEMPLATES:
        raise InputError(Message(str(folder), f"has over the limit of {MAX_TEMPLATES} templates"))
    texts = {name: _text(open_file(str(paths[name]))) for name in names}
    used = shipped_templates().keys() | _compile(texts)
    warnings = [_unused(name, path) for name, path in paths.items() if name not in used]
    for text in texts.values():
        if not text.strip():
            warnings.append(Message(text.file, "is empty, so prints nothing", severity="warning"))
    if not paths:
        problem = "holds no templates, so the shipped ones are used"
        warnings.append(Message(str(folder), problem, severity="warning"))
    return UserTemplates(texts, warnings)


def _files(folder: Path) -> Iterator[tuple[str, Path]]:
    if not folder.is_dir():
        problem = "is a file" if folder.exists() else "does not exist"
        raise InputError(Message(str(folder), f"{problem}; expected a folder of templates"))
    for inner in sorted({Path(name).parent for name in shipped_templates()}):
        for path in sorted((folder / inner).glob("[!.]*")):
            if path.is_file():
                yield (inner / path.name).as_posix(), path


def _text(source: Source) -> TemplateText:
    if len(source.data) > MAX_TEMPLATE_BYTES:
        problem = f"is larger than the limit of {MAX_TEMPLATE_BYTES >> 20} MB for a template"
        raise InputError(Message(source.name, problem))
    # A blank that is left after a tag would print as a line of its own.
    text = TemplateText("\n".join(map(str.rstrip, read_text(source).text.split("\n"))))
    text.file = source.name
    return text


def _compile(texts: Mapping[str, TemplateText]) -> set[str | None]:
    """The names that these templates extend, include or import."""
    jinja, faults = environment(texts), Diagnostics()
    used: set[str | None] = set()
    for name, text in texts.items():
        try:
            jinja.get_template(name)
        except (TemplateSyntaxError, SyntaxError, RecursionError) as error:
            faults.add(locate(error, name, texts))
            continue
        named = set(meta.find_referenced_templates(jinja.parse(text)))
        if name in named:
            problem = f'names itself; expected "shipped/{name}" for the template that it replaces'
            line = text.count("\n", 0, text.find(name)) + 1
            faults.add(Message(text.file, problem, line, card=text.split("\n")[line - 1]))
        used |= named
    faults.raise_errors()
    return used


def _unused(name: str, path: Path) -> Message:
    problem = "replaces no shipped template, and is not used"
    for near in get_close_matches(name.lower(), shipped_templates(), 1):
        problem += f"; the nearest name is {near}"
    return Message(str(path), problem, severity="warning")
