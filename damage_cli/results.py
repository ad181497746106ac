"""The results of a deck, and the forms that they are written in."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, overload

import numpy as np

from damage_cli.kinds import Kind, PrintOptions, kind_of
from damage_cli.report.table import Column, Table
from parser.deck import Job
from parser.errors import InputError, Message
from solver.errors import ModelError
from solver.remarks import Remark
from solver.runtime import Runtime

JSON_SCHEMA = 1


@dataclass(frozen=True)
class Solved:
    program: str
    result: Any

    @property
    def kind(self) -> Kind[Any]:
        return kind_of(self.program)

    @property
    def finished(self) -> bool:
        return bool(self.kind.finished(self.result))

    def json_keys(self) -> dict[str, Any]:
        common = {"program": self.program, "title": self.result.title, "notes": self.result.notes}
        return common | self.kind.to_json(self.result)


def solve(job: Job, runtime: Runtime) -> Solved:
    """A model that cannot be analysed is reported as bad input, at the job's first card."""
    try:
        result = kind_of(job.program).solve(job.model, runtime)
    except ModelError as error:
        raise InputError(job.first_line.message(str(error))) from None
    # A warning about the input belongs with the results that rest on it.
    warnings = dict.fromkeys(f"{m.text}." for m in job.remarks if m.severity == "warning")
    if warnings and hasattr(result, "remarks"):
        doubts = (Remark("doubtful-input", "warning", text) for text in warnings)
        result = replace(result, remarks=(*doubts, *result.remarks))
    elif warnings:
        result = replace(result, notes=(*warnings, *result.notes))
    return Solved(job.program, result)


def json_text(jobs: Sequence[Solved]) -> str:
    document = {"schema": JSON_SCHEMA, "jobs": [job.json_keys() for job in jobs]}
    try:
        return json.dumps(document, default=_plain, allow_nan=False) + "\n"
    except ValueError:
        raise ModelError("a result is not a finite number; look for a wrong unit") from None


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def _headline_table(job: Solved) -> Table:
    rows = [("title", job.result.title, "")]
    rows += [(line.key, line.value, line.unit) for line in job.kind.headlines(job.result)]
    rows += [("note", note, "") for note in job.result.notes]
    columns = zip(("NAME", "VALUE", "UNIT"), zip(*rows, strict=True), strict=True)
    return Table("HEADLINES", [Column(name, "A1", values) for name, values in columns])


class Results(Sequence[Any]):
    """What `run` returns: a sequence with the typed result of each job."""

    def __init__(self, solved: Sequence[Solved], messages: Sequence[Message] = ()) -> None:
        self._solved = tuple(solved)
        self.jobs = tuple(each.result for each in solved)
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
        return all(each.finished for each in self._solved)

    def printout(
        self,
        *,
        summary_page: bool = True,
        damage_limit: float | None = None,
        templates: Mapping[str, str] | None = None,
    ) -> str:
        if damage_limit is not None and not 0 < damage_limit <= 100:
            raise ValueError("damage_limit is in percent; expected above 0, up to 100")
        options = PrintOptions(summary_page, damage_limit, templates or {})
        return "\f".join(each.kind.printout(each.result, options) for each in self._solved)

    def to_json(self) -> str:
        return json_text(self._solved)

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = json.loads(self.to_json())
        return document

    def to_csv(self) -> dict[str, str]:
        """The text of each table, by file name."""
        from damage_cli.report.csv_files import csv_files

        return csv_files([[_headline_table(e), *e.kind.tables(e.result)] for e in self._solved])

    def to_html(self, *, summary_page: bool = True, damage_limit: float | None = None) -> str:
        from damage_cli.report.html import html_page

        return html_page(self._solved, PrintOptions(summary_page, damage_limit))

    def files(self) -> dict[str, str]:
        """The texts that the deck asks to have written, such as a final design, by file name."""
        files: dict[str, str] = {}
        for number, each in enumerate(self._solved, start=1):
            for name, text in each.kind.files(each.result).items():
                files[f"job{number}-{name}" if name in files else name] = text
        return files
