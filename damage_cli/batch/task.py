"""What a worker does with one deck. The task carries every byte that it needs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from damage_cli.registry import PrintOptions, Solved
from damage_cli.results import Results, solve, unprinted_notes
from damage_cli.run_outputs import asked_file_names
from parser.cards.stream import LineStream
from parser.cards.syntax import Syntax
from parser.deck import Job, may_name_files, read_jobs
from parser.errors import InputError, Message
from parser.source import Source
from solver.errors import ModelError
from solver.runtime import SERIAL

OK, UNFINISHED, ERROR = "ok", "unfinished", "error"
ASKED_FILES = ".files"
PROGRAM_FAULT = "a fault of the program"


@dataclass(frozen=True)
class Settings:
    """Whatever bears on a deck's outputs besides its files. A change runs every deck again."""

    print_options: PrintOptions
    layout: bytes | None = None
    encoding: str | None = None


class Task(NamedTuple):
    name: str
    data: bytes
    named_files: Mapping[str, tuple[str, bytes] | InputError]
    """By the name on the card: the file's own name and bytes, or why it could not be read."""
    settings: Settings
    stem: str
    """Its outputs' path under the batch's folder, without their suffixes."""
    is_generated: bool
    """Whether the deck is itself an output."""
    spared: frozenset[Path] = frozenset()
    """Those of its earlier outputs that are now inputs of the batch."""


@dataclass
class JobRow:
    status: str
    figures: dict[str, Any] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)


@dataclass
class DeckOutput:
    rows: list[JobRow]
    files: dict[str, bytes] = field(default_factory=dict)
    """By what follows the deck's stem: ".out", ".json", ".files/NAME"."""


def failure(*messages: Message) -> DeckOutput:
    return DeckOutput([JobRow(ERROR, messages=list(messages))])


def pack(source: Source, settings: Settings, stem: str, is_generated: bool) -> Task:
    """Only reading a deck shows which files it names, so one that may name any is read here."""
    named: dict[str, tuple[str, bytes] | InputError] = {}

    def remember(name: str) -> Source:
        try:
            found = source.beside(name)
        except InputError as error:
            named[name] = error
            raise
        named[name] = (found.name, found.data)
        return found

    if may_name_files(source):
        for _ in read_jobs(
            LineStream(replace(source, beside=remember)),
            _syntax(settings.layout, settings.encoding),
        ):
            pass
    return Task(source.name, source.data, named, settings, stem, is_generated)


def files_asked_for(source: Source, settings: Settings) -> list[str]:
    jobs = read_jobs(LineStream(source), _syntax(settings.layout, settings.encoding))
    return asked_file_names(job for job in jobs if isinstance(job, Job))


def reading_faults(source: Source, settings: Settings) -> list[Message]:
    jobs = read_jobs(LineStream(source), _syntax(settings.layout, settings.encoding))
    return [message for job in jobs if isinstance(job, InputError) for message in job.messages]


def perform(task: Task, rows_only: bool = False) -> DeckOutput:
    try:
        return _perform(task, rows_only)
    except InputError as error:
        return failure(*error.messages)
    except ModelError as error:
        return failure(Message(task.name, str(error)))
    except Exception as error:  # one deck's fault must not end the batch
        return failure(Message(task.name, f"{PROGRAM_FAULT}: {error!r}"))


def perform_for_rows(tasks: list[Task]) -> list[list[JobRow]]:
    return [perform(task, rows_only=True).rows for task in tasks]


def _perform(task: Task, rows_only: bool) -> DeckOutput:
    stream, options = LineStream(_source(task, task.name, task.data)), task.settings.print_options
    rows, solved = [], []
    for job in read_jobs(stream, _syntax(task.settings.layout, task.settings.encoding)):
        try:
            if isinstance(job, InputError):
                raise job
            solved.append(solve(job, SERIAL))
            rows.append(_row(job, solved[-1]))
            if not rows_only:
                rows[-1].messages += unprinted_notes(job, solved[-1], options.style)
        except InputError as error:
            rows.append(JobRow(ERROR, messages=list(error.messages)))
    if rows_only or not solved:
        return DeckOutput(rows)
    results = Results(solved)
    texts = {".out": results.printout(**vars(options)), ".json": results.to_json()}
    texts |= {f"{ASKED_FILES}/{name}": text for name, text in results.files().items()}
    return DeckOutput(
        rows, {suffix: text.encode(errors="replace") for suffix, text in texts.items()}
    )


def _row(job: Job, solved: Solved) -> JobRow:
    messages = [message for message in job.remarks if message.severity == "warning"]
    if not solved.finished:
        messages.append(job.first_line.message("the analysis did not finish; see its notes"))
    figures = solved.figures()
    for name, value in figures.items():
        if isinstance(value, float):
            if not math.isfinite(value):
                raise ModelError("a result is not a finite number; look for a wrong unit")
            figures[name] = float(value)  # NumPy's own are slow to send and to store
    return JobRow(OK if solved.finished else UNFINISHED, figures, messages)


def _carried(task: Task, name: str) -> Source:
    found = task.named_files[name]
    if isinstance(found, InputError):
        raise found
    return _source(task, *found)


def _source(task: Task, name: str, data: bytes) -> Source:
    """A deck filled from an inventory is in UTF-8, whatever the inventory was in."""
    is_filled = task.is_generated and name == task.name
    encoding = None if is_filled else task.settings.encoding
    return Source(name, data, partial(_carried, task), encoding=encoding)


@lru_cache(maxsize=1)
def _syntax(layout: bytes | None, encoding: str | None) -> Syntax | None:
    from parser.damage1980.syntax import syntax_with_layout

    if layout is None:
        return None
    return syntax_with_layout(Source("<layout>", layout, _no_file, encoding=encoding))


def _no_file(name: str) -> Source:
    raise InputError(Message(name, "a layout names no files"))
