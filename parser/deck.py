"""A file of jobs of any kind. Each job's first card tells which reader takes it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any

from parser.cards.card import Card, Entry
from parser.cards.eight_column import label_of
from parser.cards.reader import read_cards
from parser.cards.stream import Line, LineStream
from parser.cards.syntax import Syntax
from parser.cards.writer import formatted
from parser.errors import Diagnostics, InputError, Message
from parser.foreign_files import foreign_file
from parser.source import Source
from parser.text import read_text, unpadded

# Each module has a SYNTAX, and is imported only when a deck of its kind is met.
SYNTAX_MODULES = {
    "DAMAGE": "parser.damage1980.syntax",
    "FRAME": "parser.frame.syntax",
    "RESIDUAL": "parser.residual.syntax",
    "SDF": "parser.residual.oscillator",
    "CALIBRATE": "parser.damage1980.calibration",
    "HAZUS": "parser.hazus.syntax",
}
_FIRST_LABELS = ("RESIDUAL", "SDF", "CALIBRATE", "HAZUS")
"""Each is also the name of its program."""
_NAMING_LABEL = re.compile(r"\*[\s,]*(RECORD|STARTXX|FRAGILITY|COST)", re.IGNORECASE)
_FIVE_COLUMN_COUNTS = re.compile(r"( {4}\d| {3}\d{2}| {2}\d{3}| \d{4}| {5}){2,}")


@dataclass(frozen=True)
class Job:
    program: str
    model: Any
    entries: list[Entry]
    remarks: tuple[Message, ...]
    """The reader's warnings and notes."""

    @property
    def first_line(self) -> Line:
        """A model given from Python has no cards."""
        lines = (entry.line for entry in self.entries if isinstance(entry, Card))
        return next(lines, Line("<model>", 1, ""))


@dataclass(frozen=True)
class ParsedDeck:
    jobs: list[Job]
    closing_comments: list[str]

    def formatted(self) -> str:
        lines: list[str] = []
        for job in self.jobs:
            lines += formatted(job.entries, syntax_of(job.program).cards)
        return unpadded("".join(line + "\n" for line in lines + self.closing_comments))


@cache
def syntax_of(program: str) -> Syntax:
    syntax: Syntax = import_module(SYNTAX_MODULES[program]).SYNTAX
    return syntax


def syntax_for(program: str, damage_syntax: Syntax | None) -> Syntax:
    """`damage_syntax` is DAMAGE's with a user's layout."""
    return (damage_syntax if program == "DAMAGE" else None) or syntax_of(program)


def program_of_model(model: object) -> str | None:
    return next((each for each in SYNTAX_MODULES if isinstance(model, syntax_of(each).model)), None)


def read_deck(
    source: Source, damage_syntax: Syntax | None = None, *, cards_only: bool = False
) -> ParsedDeck:
    """Every job of a file. Raises InputError with all the faults that can be told apart."""
    stream, jobs, faults = LineStream(source), [], Diagnostics()
    for job in read_jobs(stream, damage_syntax, cards_only=cards_only):
        if isinstance(job, Job):
            jobs.append(job)
        else:
            faults.extend(job.messages)
    faults.raise_errors()
    rest = (line.rstrip() for line in stream.images[stream.position :])
    return ParsedDeck(jobs, [line for line in rest if line.startswith("!")])


def read_jobs(
    stream: LineStream, damage_syntax: Syntax | None = None, *, cards_only: bool = False
) -> Iterator[Job | InputError]:
    """Each job, or its faults. A fault that hides where its job ends is the last thing given.

    With `cards_only` nothing is cross-checked, no named file is opened, and the model is None.
    """
    first = _first_card(stream)
    if not first:
        yield InputError(Message(stream.source.name, "holds no cards; expected a deck", 1, (1, 1)))
    while first:
        is_stacked = stream.position > 0
        diagnostics = stream.diagnostics = Diagnostics()
        program = None
        try:
            program = _program_of(stream, *first)
            syntax = syntax_for(program, damage_syntax)
            cards = read_cards(stream, syntax.grammar, syntax.dialect)
            model = None if cards_only else syntax.build(cards, stream)
        except InputError as error:
            failure = diagnostics.failure(*error.messages)
            if is_stacked:
                yield _blame_extra_card(failure, first[0])
            else:
                yield _foreign(stream, program) or failure
            return
        if diagnostics.errors and not is_stacked and (foreign := _foreign(stream, program)):
            yield foreign
            return
        remarks = tuple(diagnostics.remarks)
        if stream.decoded.note and not is_stacked:
            remarks = (stream.decoded.note, *remarks)
        yield (
            diagnostics.failure()
            if diagnostics.errors
            else Job(program, model, cards.entries, remarks)
        )
        first = _first_card(stream)


def may_name_files(source: Source) -> bool:
    """False only for a deck that surely names none. It is far quicker than reading the cards."""
    return bool(_NAMING_LABEL.search(read_text(source).text))


def _first_card(stream: LineStream, ahead: int = 0) -> tuple[Line, int] | None:
    while line := stream.peek(ahead):
        if not line.text.startswith("!") and line.text[:72].strip():
            return line, ahead
        ahead += 1
    return None


def _program_of(stream: LineStream, line: Line, ahead: int) -> str:
    label = label_of(line.text[:72]) or ""
    if label.startswith("STARTXX"):
        return "FRAME"
    if line.text[:5].upper() == "START":
        following = _first_card(stream, ahead + 1)
        cards = [line.text[5:72], following[0].text[:72] if following else ""]
        if any(_FIVE_COLUMN_COUNTS.match(card) and _off_eight_columns(card) for card in cards):
            problem = (
                "this is a DRAIN-2D (1973) or original SARCF deck, which cannot be read; "
                "expected a DRAIN-2DX deck, which starts with *STARTXX"
            )
            raise InputError(line.message(problem, (1, 5)))
    return label if label in _FIRST_LABELS else "DAMAGE"


def _foreign(stream: LineStream, program: str | None) -> InputError | None:
    """Any file is read as a DAMAGE deck. One that fails so may be no deck at all."""
    if program != "DAMAGE":
        return None
    return foreign_file(stream, {card.label for card in syntax_of(program).cards}, _FIRST_LABELS)


def _off_eight_columns(card: str) -> bool:
    """Whether its first numbers end on five-column fields, as a CONTROL card's would not."""
    ends = [word.end() for word in re.finditer(r"\S+", card)][:3]
    return len(ends) > 1 and all(end % 5 == 0 for end in ends)


def _blame_extra_card(error: InputError, first: Line) -> InputError:
    """A card too many is taken for the title of another job, which then fails."""
    if not re.fullmatch(r"[-+.,\d\sEeDd]*|\s*\*.*", first.text[:72]):
        return error
    if label_of(first.text[:72]) in ("TITLE", "STARTXX", *_FIRST_LABELS):
        return error
    problem = "the job is complete before this card; expected the end of the deck or a new title"
    return InputError(first.message(problem))
