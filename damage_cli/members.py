"""Drive one concrete member through the displacements of a laboratory test."""

from damage_cli.api import Deck, opened
from damage_cli.results import Results, solve
from parser.concrete.history import Gauge, HistoryOptions, read_history
from parser.deck import Job, read_deck
from parser.source import AnyPath, Source
from solver.runtime import SERIAL


def drive_member(
    deck: AnyPath | Deck,
    history: AnyPath,
    *,
    member: tuple[int, int] | None = None,
    bending: str | None = None,
    displacement_column: str | None = None,
    force_column: str | None = None,
    displacement_unit: str | None = None,
    force_unit: str | None = None,
    displacement_zero: float | None = None,
    force_zero: float | None = None,
    sheet: str | None = None,
    decimal_mark: str | None = None,
    fit: bool = False,
    encoding: str | None = None,
) -> Results:
    """The options are those of `damage member`. Raises InputError for bad input.

    The one result has `displacement`, `force`, `measured`, `energy` and `index`, a value for each
    row of the history in the deck's units; `agreement`; and with `fit`, `fit.cards`.
    """
    source = deck._current_source() if isinstance(deck, Deck) else opened(deck, encoding)
    options = HistoryOptions(
        Gauge(displacement_column, displacement_unit, displacement_zero),
        Gauge(force_column, force_unit, force_zero),
        sheet,
        decimal_mark,
    )
    job = member_job(source, opened(history, encoding), member, bending, options, fit)
    return Results([solve(job, SERIAL)], job.remarks)


def member_job(
    deck: Source,
    sheet: Source,
    member: tuple[int, int] | None,
    bending: str | None,
    options: HistoryOptions,
    fit: bool,
) -> Job:
    from damage_cli.reports.concrete.specimen import MemberJob  # these load numba
    from parser.concrete.specimen import read_specimen

    job, specimen = read_specimen(read_deck(deck), member, bending)
    units = job.model.units
    history = read_history(sheet, units, specimen.member.length, options)
    model = MemberJob(job.model.title, units, specimen, history, deck, fit)
    return Job("MEMBER", model, job.entries, (*job.remarks, *history.messages))
