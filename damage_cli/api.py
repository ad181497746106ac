"""Run, read and write decks from Python."""

import weakref
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

from damage_cli.arguments import checked_path, layout_syntax, opened
from damage_cli.decks import Deck
from damage_cli.output import write_outputs
from damage_cli.results import Results, solve
from damage_cli.workers.local import MAX_WORKERS, local_runtime
from parser.building.record import CardedSpectrum
from parser.building.writer import job_cards, named_files
from parser.deck import Job, program_of_model, read_deck
from parser.errors import InputError, InputTypeError, Message
from parser.source import AnyPath, text_source
from solver.building.model import DamageJob

_MODEL = "<model>"
_remarks_by_model: dict[int, tuple[Message, ...]] = {}
"""What the reader said of each living model that `read` gave, by its id, for `run` to repeat."""


def run(
    deck: AnyPath | Deck | Any,
    *,
    layout: AnyPath | None = None,
    jobs: int = 1,
    encoding: str | None = None,
) -> Results:
    """Run every job of a deck file or a `Deck`; or a model, or several models or `Deck`s.

    `jobs` processes share an ensemble or a study. Raises InputError for bad input.
    """
    if not isinstance(jobs, Integral) or not 1 <= jobs <= MAX_WORKERS:
        error = InputError if isinstance(jobs, int | float) else InputTypeError
        raise error(Message("run", f"jobs is {jobs!r}; expected 1 to {MAX_WORKERS}"))
    if isinstance(deck, str | PathLike):
        parsed = read_deck(opened(deck, encoding), layout_syntax(layout, encoding)).jobs
    else:
        parsed = [job for each in _listed(deck) for job in _jobs_of(each)]
    with local_runtime(jobs) as runtime:
        solved = [solve(job, runtime) for job in parsed]
    return Results(solved, [remark for job in parsed for remark in job.remarks])


def read(
    path: AnyPath | Deck, *, layout: AnyPath | None = None, encoding: str | None = None
) -> list[Any]:
    """The model of each job in a deck. Models are frozen: use `dataclasses.replace`."""
    if isinstance(path, Deck):
        jobs = path.parsed().jobs
    else:
        jobs = read_deck(opened(path, encoding), layout_syntax(layout, encoding)).jobs
    for job in (job for job in jobs if job.remarks):
        _remarks_by_model[id(job.model)] = job.remarks
        weakref.finalize(job.model, _remarks_by_model.pop, id(job.model))
    return [job.model for job in jobs]


def deck_text(jobs: DamageJob | Iterable[DamageJob]) -> str:
    """DAMAGE jobs as labelled cards. No value is rounded: a card too wide is in free field.

    Raises InputError for a model that the reader would refuse.
    """
    return "".join(_written(job)[0] for job in _damage_jobs(jobs))


def write(jobs: DamageJob | Iterable[DamageJob], path: AnyPath) -> None:
    """Write `deck_text` to a file, whole or not at all. Files it names must lie beside it."""
    listed, target = _damage_jobs(jobs), Path(checked_path(path))
    folder, records = text_source("", folder=target.parent), []
    for name, record in (item for job in listed for item in named_files(job).items()):
        found = folder.beside(name)
        if found.data != record.data:
            problem = f"is another record or table; expected a copy of {record.name}"
            raise InputError(Message(found.name, problem))
        records.append(found.name)
    write_outputs({target: deck_text(listed)}, records)


def _listed(given: Any) -> list[Any]:
    is_many = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    listed = list(given) if is_many else [given]
    if not listed:
        raise InputError(Message(_MODEL, "expected at least one job"))
    return listed


def _jobs_of(given: Any) -> list[Job]:
    if isinstance(given, Deck):
        return given.parsed().jobs
    if isinstance(given, DamageJob):
        return [_written(given)[1]]
    if program := program_of_model(given):
        return [Job(program, given, [], _remarks_by_model.get(id(given), ()))]
    problem = f"expected one path, or Decks or models from `read`, not {type(given).__name__}"
    raise InputTypeError(Message("run", problem))


def _damage_jobs(given: DamageJob | Iterable[DamageJob]) -> list[DamageJob]:
    listed = _listed(given)
    for job in listed:
        if not isinstance(job, DamageJob):
            problem = f"expected a DamageJob, not {type(job).__name__}"
            advice = "a deck of any kind is written by open_deck(path).write(...)"
            raise InputTypeError(Message(_MODEL, f"{problem}; {advice}"))
    return listed


def _written(job: DamageJob) -> tuple[str, Job]:
    """A model is written and read back, so that it meets every check that a deck does."""
    try:
        text = "".join(card + "\n" for card in job_cards(job))
    except InputError:
        raise
    except ValueError as error:
        raise InputError(Message(_MODEL, str(error))) from None
    except (TypeError, AttributeError) as error:
        problem = f"a part of the job is not of the expected class: {error}"
        raise InputTypeError(Message(_MODEL, problem)) from error
    source = replace(text_source(text, _MODEL), beside=named_files(job).__getitem__)
    (again,) = read_deck(source).jobs
    spectrum = job.earthquake.spectrum if job.earthquake else None
    if isinstance(spectrum, CardedSpectrum) and spectrum != again.model.earthquake.spectrum:
        problem = "the motion differs from its cards; expected a *SCALE card in the deck"
        raise InputError(Message(_MODEL, problem))
    if job.loss and job.loss.curves != again.model.loss.curves:
        problem = "the loss curves differ from their class; expected a loss from hazus_loss(...)"
        raise InputError(Message(_MODEL, problem))
    return text, again
