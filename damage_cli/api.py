"""Run, read and write decks from Python."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from damage_cli.output import write_outputs
from damage_cli.results import Results, solve
from damage_cli.workers.local import local_runtime
from parser.building.record import CardedSpectrum
from parser.building.syntax import syntax_with_layout
from parser.building.writer import job_cards
from parser.deck import Deck, Job, read_deck
from parser.source import AnyPath, Source, open_source, text_source
from solver.building.model import DamageJob


def run(
    deck: AnyPath | DamageJob | Iterable[DamageJob],
    *,
    layout: AnyPath | None = None,
    jobs: int = 1,
) -> Results:
    """Run every job of a deck file, or DAMAGE jobs built in Python.

    `jobs` processes share an ensemble or a study. Raises InputError for bad input.
    """
    if isinstance(deck, str | PathLike):
        parsed = _parse(open_source(deck), open_source(layout) if layout else None).jobs
    else:
        parsed = [_written(job)[1] for job in _listed(deck)]
    with local_runtime(jobs) as runtime:
        solved = [solve(job, runtime) for job in parsed]
    return Results(solved, [remark for job in parsed for remark in job.remarks])


def read(path: AnyPath, *, layout: AnyPath | None = None) -> list[Any]:
    """The model of each job in a deck. Models are frozen: use `dataclasses.replace`."""
    deck = _parse(open_source(path), open_source(layout) if layout else None)
    return [job.model for job in deck.jobs]


def deck_text(jobs: DamageJob | Iterable[DamageJob]) -> str:
    """DAMAGE jobs as labelled cards. No value is rounded: a card too wide is in free field.

    Raises ValueError for a model that the reader would refuse.
    """
    return "".join(_written(job)[0] for job in _listed(jobs))


def write(jobs: DamageJob | Iterable[DamageJob], path: AnyPath) -> None:
    """Write `deck_text` to a file, whole or not at all. A job's record must lie beside it."""
    listed, folder = _listed(jobs), text_source("", folder=Path(path).parent)
    records = []
    for name, record in (item for job in listed for item in _records(job).items()):
        found = folder.beside(name)
        if found.data != record.data:
            raise ValueError(f"{found.name} is another record; expected a copy of {record.name}")
        records.append(found.name)
    write_outputs({Path(path): deck_text(listed)}, records)


def _parse(source: Source, layout: Source | None = None) -> Deck:
    return read_deck(source, syntax_with_layout(layout) if layout else None)


def _listed(jobs: DamageJob | Iterable[DamageJob]) -> list[DamageJob]:
    listed = list(jobs) if isinstance(jobs, Iterable) else [jobs]
    for job in listed:
        if not isinstance(job, DamageJob):
            raise TypeError(f"expected a DamageJob, not {type(job).__name__}")
    if not listed:
        raise ValueError("expected at least one job")
    return listed


def _records(job: DamageJob) -> Mapping[str, Source]:
    spectrum = job.earthquake.spectrum if job.earthquake else None
    return spectrum.files if isinstance(spectrum, CardedSpectrum) else {}


def _written(job: DamageJob) -> tuple[str, Job]:
    """A model is written and read back, so that it meets every check that a deck does."""
    text = "".join(card + "\n" for card in job_cards(job))
    source = replace(text_source(text, "<model>"), beside=_records(job).__getitem__)
    (again,) = read_deck(source).jobs
    spectrum = job.earthquake.spectrum if job.earthquake else None
    if isinstance(spectrum, CardedSpectrum) and spectrum != again.model.earthquake.spectrum:
        raise ValueError("the motion differs from its cards; expected a *SCALE card in the deck")
    return text, again
