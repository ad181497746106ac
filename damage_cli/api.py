"""Run, read and write decks from Python."""

from collections.abc import Iterable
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
from parser.deck import Deck, read_deck
from parser.source import Source, open_source, text_source
from solver.building.model import DamageJob

AnyPath = str | PathLike[str]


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
        parsed = _parse(open_source(deck), open_source(layout) if layout else None)
    else:
        parsed = _written(deck)[1]
    with local_runtime(jobs) as runtime:
        solved = [solve(job, runtime) for job in parsed.jobs]
    return Results(solved, [remark for job in parsed.jobs for remark in job.remarks])


def read(path: AnyPath, *, layout: AnyPath | None = None) -> list[Any]:
    """The model of each job in a deck. Models are frozen: use `dataclasses.replace`."""
    deck = _parse(open_source(path), open_source(layout) if layout else None)
    return [job.model for job in deck.jobs]


def deck_text(jobs: DamageJob | Iterable[DamageJob]) -> str:
    """DAMAGE jobs as labelled cards. No value is rounded: a card too wide is in free field.

    Raises ValueError for a model that the reader would refuse.
    """
    return _written(jobs)[0]


def write(jobs: DamageJob | Iterable[DamageJob], path: AnyPath) -> None:
    """Write `deck_text` to a file, whole or not at all."""
    write_outputs({Path(path): deck_text(jobs)})


def _parse(source: Source, layout: Source | None = None) -> Deck:
    return read_deck(source, syntax_with_layout(layout) if layout else None)


def _written(jobs: DamageJob | Iterable[DamageJob]) -> tuple[str, Deck]:
    """A model is written and read back, so that it meets every check that a deck does."""
    listed = list(jobs) if isinstance(jobs, Iterable) else [jobs]
    for job in listed:
        if not isinstance(job, DamageJob):
            raise TypeError(f"expected a DamageJob, not {type(job).__name__}")
    text = "".join(card + "\n" for job in listed for card in job_cards(job))
    records: dict[str, Source] = {}
    for job in listed:
        spectrum = job.earthquake.spectrum if job.earthquake else None
        if isinstance(spectrum, CardedSpectrum):
            records |= spectrum.files
    source = text_source(text, "<model>")
    return text, read_deck(replace(source, beside=lambda name: records[name]))
