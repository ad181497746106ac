"""Drive one concrete member through the displacements of a laboratory test."""

from damage_cli.arguments import opened
from damage_cli.decks import Deck
from damage_cli.results import Results, solve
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
    fit: bool = False,
    encoding: str | None = None,
) -> Results:
    """The options are those of `damage member`. Raises InputError for bad input.

    The one result has `displacement`, `force`, `measured`, `energy` and `index`, a value for each
    row of the history in the deck's units; `agreement`; and with `fit`, `fit.cards`.
    """
    source = deck._current_source() if isinstance(deck, Deck) else opened(deck, encoding)
    job = member_job(
        source, opened(history, encoding), member, bending, displacement_column, force_column, fit
    )
    return Results([solve(job, SERIAL)], job.remarks)


def member_job(
    deck: Source,
    sheet: Source,
    member: tuple[int, int] | None,
    bending: str | None,
    displacement_column: str | None,
    force_column: str | None,
    fit: bool,
) -> Job:
    from damage_cli.kinds.member.kind import MemberJob  # these load numba
    from parser.specimen.deck import read_specimen
    from parser.specimen.history import read_history

    job, specimen = read_specimen(read_deck(deck), member, bending)
    units = job.model.units
    history = read_history(sheet, units, specimen.member.length, displacement_column, force_column)
    model = MemberJob(job.model.title, units, specimen, history, deck, fit)
    return Job("MEMBER", model, job.entries, (*job.remarks, *history.messages))
