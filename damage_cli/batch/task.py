"""What a worker does with one deck. The task carries every byte that it needs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from damage_cli.files import Staged, encoded, stage
from damage_cli.render.report import JobReport, JobResult, PrintOptions
from damage_cli.results import Results, asked_file_names, solve, unprinted_notes
from parser.cards.stream import LineStream
from parser.cards.syntax import Syntax
from parser.deck import Job, may_name_files, read_jobs
from parser.errors import InputError, Message
from parser.source import Source
from solver.errors import ModelError
from solver.runtime import SERIAL

OK, UNFINISHED, ERROR = "ok", "unfinished", "error"
ASKED_FILES = ".files"


@dataclass(frozen=True)
class Settings:
    """Whatever bears on a deck's outputs besides its files. A change runs every deck again."""

    print_options: PrintOptions
    layout: bytes | None = None
    encoding: str | None = None


@dataclass
class NamedFiles:
    """What a deck reads besides itself, by the names on its cards; or why it cannot be read."""

    files: dict[str, tuple[str, bytes] | InputError] = field(default_factory=dict)
    """Each file's own name and its bytes."""
    folders: dict[str, list[str] | InputError] = field(default_factory=dict)
    """The names in each folder."""

    def __bool__(self) -> bool:
        return bool(self.files or self.folders)

    def add_file(self, source: Source, name: str) -> Source:
        try:
            found = source.beside(name)
        except InputError as error:
            self.files[name] = error
            raise
        self.files[name] = (found.name, found.data)
        return found

    def add_folder(self, source: Source, name: str) -> list[str]:
        try:
            self.folders[name] = source.list_folder(name)
        except InputError as error:
            self.folders[name] = error
        return self.folder(name)

    def file(self, encoding: str | None, name: str) -> Source:
        if isinstance(found := self.files[name], InputError):
            raise found
        return Source(*found, partial(self.file, encoding), encoding, self.folder)

    def folder(self, name: str) -> list[str]:
        if isinstance(found := self.folders[name], InputError):
            raise found
        return found


@dataclass
class Task:
    name: str
    data: bytes
    settings: Settings
    stem: str
    """Its outputs' path under the batch's folder, without their suffixes."""
    is_generated: bool
    """Whether the deck is itself an output."""
    writes_files: bool
    kept_figures: tuple[str, ...] | None
    """The only figures that its rows need, or None for all."""
    named: NamedFiles = field(default_factory=NamedFiles)


@dataclass
class JobRow:
    status: str
    figures: dict[str, Any] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)


@dataclass
class DeckOutput:
    rows: list[JobRow]
    files: Mapping[str, bytes | Staged] = field(default_factory=dict)
    """By path under the batch's folder. A worker that shares the disk has staged them."""


def failure(*messages: Message) -> DeckOutput:
    return DeckOutput([JobRow(ERROR, messages=list(messages))])


def files_named_by(source: Source, settings: Settings) -> NamedFiles:
    """Only reading a deck shows which files it names, so one that may name any is read here."""
    named = NamedFiles()
    if may_name_files(source):
        beside, list_folder = partial(named.add_file, source), partial(named.add_folder, source)
        list(_jobs(replace(source, beside=beside, list_folder=list_folder), settings))
    return named


def files_asked_for(source: Source, settings: Settings) -> list[str]:
    jobs = _jobs(source, settings)
    return asked_file_names(job for job in jobs if isinstance(job, Job))


def reading_faults(source: Source, settings: Settings) -> list[Message]:
    jobs = _jobs(source, settings)
    return [message for job in jobs if isinstance(job, InputError) for message in job.messages]


def perform_all(folder: Path | None, tasks: list[Task]) -> list[DeckOutput]:
    """Given the batch's folder, it stages the files too, so that the workers share the writing."""
    outputs = []
    for task in tasks:
        output = perform(task)
        if task.writes_files and task.is_generated:
            output.files = {**output.files, f"{task.stem}.dck": task.data}
        if folder:
            output.files = staged(folder, output.files)
        outputs.append(output)
    return outputs


def staged(folder: Path, files: Mapping[str, bytes | Staged]) -> dict[str, Staged]:
    return {
        name: stage(folder / name, [file]) if isinstance(file, bytes) else file
        for name, file in files.items()
    }


def perform(task: Task) -> DeckOutput:
    try:
        return _perform(task)
    except InputError as error:
        return failure(*error.messages)
    except ModelError as error:
        return failure(Message(task.name, str(error)))
    except Exception as error:  # One deck's fault must not end the batch.
        return failure(Message(task.name, f"a fault of the program: {error!r}"))


def _perform(task: Task) -> DeckOutput:
    options = task.settings.print_options
    rows, solved = [], []
    for job in _jobs(_source(task), task.settings):
        try:
            if isinstance(job, InputError):
                raise job
            solved.append(solve(job, SERIAL))
            rows.append(_row(job, solved[-1], task.kept_figures))
            if task.writes_files:
                rows[-1].messages += unprinted_notes(job, solved[-1], options.style)
        except InputError as error:
            rows.append(JobRow(ERROR, messages=list(error.messages)))
    if not task.writes_files or not solved:
        return DeckOutput(rows)
    results = Results(solved)
    texts = {".out": results.printout(**vars(options)), ".json": results.to_json()}
    texts |= {f"{ASKED_FILES}/{name}": text for name, text in results.files().items()}
    return DeckOutput(rows, {task.stem + suffix: encoded(text) for suffix, text in texts.items()})


def _row(job: Job, solved: JobReport[JobResult], kept: tuple[str, ...] | None) -> JobRow:
    messages = [message for message in job.remarks if message.severity == "warning"]
    if not solved.finished:
        messages.append(job.first_line.message("the analysis did not finish; see its notes"))
    figures = solved.figures()
    if kept is not None:
        figures = {name: figures[name] for name in kept if name in figures}
    for name, value in figures.items():
        if isinstance(value, float):
            if not math.isfinite(value):
                raise ModelError("a result is not a finite number; look for a wrong unit")
            figures[name] = float(value)  # NumPy's floats are slow to pickle and to store.
    return JobRow(OK if solved.finished else UNFINISHED, figures, messages)


def _source(task: Task) -> Source:
    """A deck filled from an inventory is in UTF-8, whatever the inventory was in."""
    beside = partial(task.named.file, task.settings.encoding)
    encoding = None if task.is_generated else task.settings.encoding
    return Source(task.name, task.data, beside, encoding, task.named.folder)


def _jobs(source: Source, settings: Settings) -> Iterator[Job | InputError]:
    return read_jobs(LineStream(source), _syntax(settings.layout, settings.encoding))


@lru_cache(maxsize=1)
def _syntax(layout: bytes | None, encoding: str | None) -> Syntax | None:
    from parser.damage1980.syntax import syntax_with_layout

    if layout is None:
        return None
    return syntax_with_layout(Source("<layout>", layout, _no_file, encoding=encoding))


def _no_file(name: str) -> Source:
    raise InputError(Message(name, "a layout names no files"))
