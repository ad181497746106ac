"""The results of a deck, and the forms that they are written in."""

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, overload

import numpy as np

from damage_cli.registry import job_report
from damage_cli.render.report import JobReport, JobResult, PrintOptions
from damage_cli.render.styles import DEFAULT, checked_style
from damage_cli.render.tables import Column, Table, csv_files
from damage_cli.render.user_templates import read_templates
from damage_cli.version import __version__
from parser.deck import Job
from parser.errors import InputError, Message
from parser.source import AnyPath
from solver.errors import ModelError
from solver.remarks import Remark
from solver.runtime import SERIAL, Progress, Runtime

JSON_SCHEMA = 1
_DOUBTFUL_INPUT = "doubtful-input"

Templates = AnyPath | Mapping[str, str] | None
"""A folder of templates, or their texts by file name."""


def solve(job: Job, runtime: Runtime) -> JobReport[JobResult]:
    """A model that cannot be analysed is reported as bad input, at the job's first card."""
    try:
        report: JobReport[Any] = job_report(job.program, job.model, runtime)
    except ModelError as error:
        raise InputError(job.first_line.message(str(error))) from None
    # A warning about the input belongs with the results that rest on it.
    texts = dict.fromkeys(f"{m.text}." for m in job.remarks if m.severity == "warning")
    if texts:
        doubts = (Remark(_DOUBTFUL_INPUT, "warning", text) for text in texts)
        result = replace(report.result, remarks=(*doubts, *report.result.remarks))
        report = replace(report, result=result)
    return report


def unprinted_notes(job: Job, report: JobReport[JobResult], style: str) -> list[Message]:
    """For standard error. The reader's own warnings have been shown there already."""
    line = job.first_line
    return [
        Message(
            line.file,
            each.text,
            line.number,
            severity="note" if each.severity == "note" else "warning",
        )
        for each in report.unprinted_remarks(style)
        if each.code != _DOUBTFUL_INPUT
    ]


def asked_file_names(jobs: Iterable[Job]) -> list[str]:
    """The names that `Results.files` will have for frames, which are known before solving."""
    names: list[str] = []
    for number, job in enumerate(jobs, start=1):
        if job.program == "FRAME":
            for name in job.model.files.values():
                names.append(f"job{number}-{name}" if name in names else name)
    return names


def json_text(jobs: Sequence[JobReport[JobResult]]) -> str:
    keys = [job.to_json() for job in jobs]
    document = {"schema": JSON_SCHEMA, "version": __version__, "jobs": keys}
    try:
        return json.dumps(document, default=_plain, allow_nan=False) + "\n"
    except ValueError:
        raise ModelError("a result is not a finite number; look for a wrong unit") from None


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def _headline_table(job: JobReport[JobResult]) -> Table:
    rows: list[tuple[str, object, str]] = [("title", job.result.title, "")]
    rows += [(line.key, line.value, line.unit) for line in job.headlines()]
    rows += [("note", note, "") for note in job.result.notes]
    columns = zip(("NAME", "VALUE", "UNIT"), zip(*rows, strict=True), strict=True)
    return Table("headlines", [Column(name, values) for name, values in columns])


def _print_options(
    summary_page: bool, damage_limit: float | None, templates: Templates, style: str | int
) -> PrintOptions:
    if damage_limit is not None and not 0 < damage_limit <= 100:
        raise InputError(Message("damage_limit", "is in percent; expected above 0, up to 100"))
    if not isinstance(templates, Mapping):
        templates, unused = read_templates(templates)
        for message in unused:
            warnings.warn(f"{message.place}: {message.text}", stacklevel=3)
    return PrintOptions(summary_page, damage_limit, templates, checked_style(style))


class Results(Sequence[Any]):
    """What `run` returns: a sequence with the typed result of each job."""

    def __init__(
        self, reports: Sequence[JobReport[JobResult]], messages: Sequence[Message] = ()
    ) -> None:
        self._reports = tuple(reports)
        self.jobs: tuple[Any, ...] = tuple(each.result for each in reports)
        self.messages = tuple(messages)
        """The reader's warnings and notes."""

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self.jobs[index]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.jobs)

    def __len__(self) -> int:
        return len(self.jobs)

    @property
    def finished(self) -> bool:
        """False if some analysis stopped short or did not converge."""
        return all(each.finished for each in self._reports)

    def printout(
        self,
        *,
        summary_page: bool = True,
        damage_limit: float | None = None,
        templates: Templates = None,
        style: str | int = DEFAULT,
    ) -> str:
        """`templates` replace the shipped ones of the same name. A fault in one is InputError.

        With `style="1980"` a DAMAGE job prints as it did then, and so without its `notes`.
        """
        options = _print_options(summary_page, damage_limit, templates, style)
        return "\f".join(each.printout(options) for each in self._reports)

    def to_json(self) -> str:
        return json_text(self._reports)

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = json.loads(self.to_json())
        return document

    def to_records(self) -> list[dict[str, Any]]:
        """One flat dict of headlines a job, for pandas. The keys are those of a batch's summary."""
        rows = [
            {"job": number, "finished": each.finished} | each.figures()
            for number, each in enumerate(self._reports, start=1)
        ]
        records: list[dict[str, Any]] = json.loads(json.dumps(rows, default=_plain))
        return records

    def to_csv(self, *, excel: bool = False) -> dict[str, str]:
        """The text of each table, by file name. With `excel`, each has a byte-order mark."""
        tables = [[_headline_table(each), *each.csv_tables()] for each in self._reports]
        return csv_files(tables, excel=excel)

    def to_html(
        self,
        *,
        summary_page: bool = True,
        damage_limit: float | None = None,
        templates: Templates = None,
        style: str | int = DEFAULT,
        progress: Progress = SERIAL.progress,
    ) -> str:
        from damage_cli.render.html import html_page  # matplotlib is slow to import

        options = _print_options(summary_page, damage_limit, templates, style)
        return html_page(self._reports, options, progress)

    def files(self) -> dict[str, str]:
        """The texts that the deck asks to have written, such as a final design, by file name."""
        files: dict[str, str] = {}
        for number, each in enumerate(self._reports, start=1):
            for name, text in each.files.items():
                files[f"job{number}-{name}" if name in files else name] = text
        return files
