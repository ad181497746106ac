"""Run, read, change and write decks from Python."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from numbers import Integral
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from damage_cli.files import write_outputs
from damage_cli.results import Results, solve
from damage_cli.workers.local import MAX_WORKERS, local_runtime
from parser.cards.editing import EditableDeck
from parser.cards.syntax import Syntax
from parser.damage1980.builder import CardedSpectrum
from parser.damage1980.syntax import syntax_with_layout
from parser.damage1980.writer import job_cards, named_files
from parser.deck import Job, program_of_model, read_deck
from parser.errors import InputError, InputTypeError, Message
from parser.source import AnyPath, Source, open_source, text_source
from solver.damage1980.model import DamageJob
from solver.remarks import ReadModel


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


class Deck(EditableDeck):
    """The cards of a file. `find`, `add` and `remove` them; then `run` or `write` the deck."""

    def __init__(self, source: Source, layout: AnyPath | None, encoding: str | None) -> None:
        super().__init__(source, layout_syntax(layout, encoding))
        self._layout, self._encoding = Path(layout).resolve() if layout else None, encoding
        self._last_seen: dict[Path, bytes] = {}
        """The bytes of each file that this deck was opened from or written to."""

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, or a pickle for another process, shares no card with this deck."""
        return (
            Deck,
            (self._current_source(), self._layout, self._encoding),
            {"_last_seen": dict(self._last_seen)},
        )

    def check(self) -> list[Message]:
        """The reader's warnings and notes. Raises InputError for a deck that would not run."""
        return [remark for job in self.parsed().jobs for remark in job.remarks]

    def write(self, path: AnyPath) -> None:
        """Saves it in the encoding that it came in, whole or not at all.

        It may replace the file that it was opened from, but never its layout or a record, nor
        a file that has changed on disk since this deck read or wrote it.
        """
        target = Path(checked_path(path))
        self.parsed(cards_only=True)
        inputs = [str(self._layout)] if self._layout else []
        for name in self._named("file"):
            inputs.append(str(target.parent / name))
            with suppress(InputError):
                inputs.append(self.source.beside(name).name)
        for name in self._named("folder"):
            from parser.studies.motions import record_paths  # only a frame's deck has one

            with suppress(InputError):
                inputs += record_paths(self.source, name)
        data = self._saved.data()
        for known, seen in self._last_seen.items() if target.is_file() else ():
            if known.exists() and known.samefile(target) and known.read_bytes() not in (seen, data):
                problem = (
                    "has changed on disk since this deck read or wrote it, so it is not replaced; "
                    "open it again, or write under another name"
                )
                raise InputError(Message(str(target), problem))
        write_outputs({target: data}, inputs)
        self._last_seen[target.resolve()] = data

    def _named(self, what: str) -> set[str]:
        """The names of the files, or of the folders, that the cards read."""
        fields = ((card, field) for card in self.cards for field in card.type.fields)
        return {card[field.name] for card, field in fields if field.reads == what}

    def __repr__(self) -> str:
        return f"<Deck {self.source.name}: {len(self.cards)} cards>"


def open_deck(path: AnyPath, *, layout: AnyPath | None = None, encoding: str | None = None) -> Deck:
    """Raises InputError if its cards cannot be read."""
    deck = Deck(opened(path, encoding), layout, encoding)
    deck._last_seen[Path(path).resolve()] = deck.source.data
    return deck


def parse_deck(
    text: str,
    *,
    folder: AnyPath = ".",
    layout: AnyPath | None = None,
    encoding: str | None = None,
) -> Deck:
    """The files that it names are found in `folder`, and read in `encoding`."""
    if not isinstance(text, str):
        problem = f"expected a deck's text, not a {type(text).__name__}; open_deck takes a path"
        raise InputTypeError(Message("parse_deck", problem))
    if text.strip() and len(text.splitlines()) == 1 and len(text) < 160:
        problem = "the text is one line; expected a whole deck. open_deck takes a path"
        raise InputError(Message("parse_deck", problem, card=text))
    source = text_source(text, folder=Path(checked_path(folder)), encoding=encoding)
    return Deck(source, layout, encoding)


_MODEL = "<model>"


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
    return [
        replace(job.model, reader_remarks=job.remarks)
        if isinstance(job.model, ReadModel)
        else job.model  # A DAMAGE job is written and read again when it is run.
        for job in jobs
    ]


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
        return [Job(program, given, [], given.reader_remarks)]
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
