"""Reads a file of jobs. The first card of each job decides which reader takes it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice, takewhile
from typing import Any

from parser.cards.annotation import annotated
from parser.cards.card import Card, Entry
from parser.cards.declaration import FIELD_COLUMNS
from parser.cards.reader import JOB_LABELS, label_of
from parser.cards.stream import TAG_START, Line, LineStream
from parser.cards.syntax import Syntax
from parser.cards.writer import formatted
from parser.errors import Diagnostics, InputError, Message, TooManyErrorsError
from parser.source import Source
from parser.text import read_text, unpadded

PROGRAMS = ("DAMAGE", "FRAME", "RESIDUAL", "SDF", "CALIBRATE", "HAZUS")
_FIRST_LABELS = tuple(label for label in JOB_LABELS if label in PROGRAMS)
"""Each of these labels is also the name of its program."""
_NOT_READ = "DRAIN-2D (1973), the original SARCF, IDARC-2D, Ruaumoko, SHAKE91 and OpenSees"
_OPENING_CARDS = 6
_CONTROL_CHOICES = (("", "0", "1"), ("", "0", "1"), ("", "0", "1"), ("1", "2", "3"))


@dataclass(frozen=True)
class Job:
    program: str
    model: Any
    entries: list[Entry]
    remarks: tuple[Message, ...]
    """The reader's warnings and notes."""

    @property
    def first_line(self) -> Line:
        """The line of the first card, or a placeholder for a model built in Python."""
        lines = (entry.line for entry in self.entries if isinstance(entry, Card))
        return next(lines, Line("<model>", 1, ""))


@dataclass(frozen=True)
class ParsedDeck:
    jobs: list[Job]
    closing_comments: list[str]

    def formatted(self, annotate: bool = False) -> str:
        lines: list[str] = []
        for job in self.jobs:
            cards = syntax_of(job.program).cards
            lines += formatted(annotated(job.entries, cards) if annotate else job.entries, cards)
        return unpadded("".join(line + "\n" for line in lines + self.closing_comments))


def syntax_of(program: str) -> Syntax:
    """Import a reader only when its kind of deck is met, to keep start-up short."""
    match program:
        case "DAMAGE":
            from parser.damage1980.syntax import SYNTAX
        case "FRAME":
            from parser.frame.syntax import SYNTAX
        case "RESIDUAL":
            from parser.residual.syntax import SYNTAX
        case "SDF":
            from parser.residual.oscillator import SYNTAX
        case "CALIBRATE":
            from parser.damage1980.calibration import SYNTAX
        case "HAZUS":
            from parser.hazus.syntax import SYNTAX
        case _:
            raise KeyError(program)
    return SYNTAX


def syntax_for(program: str, damage_syntax: Syntax | None) -> Syntax:
    """Use `damage_syntax`, which holds a user's layout, for a DAMAGE job."""
    return (damage_syntax if program == "DAMAGE" else None) or syntax_of(program)


def program_of_model(model: object) -> str | None:
    return next((each for each in PROGRAMS if isinstance(model, syntax_of(each).model)), None)


def read_deck(
    source: Source, damage_syntax: Syntax | None = None, *, cards_only: bool = False
) -> ParsedDeck:
    """Read every job of a file. Raises InputError with all the independent errors."""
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
    """Yield each job, or an InputError in place of a faulty one.

    With `cards_only` nothing is cross-checked, no named file is opened, and the model is None.
    """
    first = next(_cards_ahead(stream), None)
    if not first:
        yield InputError(Message(stream.source.name, "holds no cards; expected a deck", 1, (1, 1)))
    while first:
        is_stacked = stream.position > 0
        diagnostics = stream.diagnostics = Diagnostics()
        program = _program_of(first.text)
        try:
            syntax = syntax_for(program, damage_syntax)
            cards, model = syntax.dialect(stream, syntax.grammar).read_job(), None
            with diagnostics.collecting():
                model = None if cards_only else syntax.build(cards, stream)
        except TooManyErrorsError as error:
            yield (None if is_stacked else _not_a_deck(stream, program, first)) or error
            return
        if (
            diagnostics.errors
            and not is_stacked
            and (foreign := _not_a_deck(stream, program, first))
        ):
            yield foreign
            return
        assert cards_only or model is not None or diagnostics.errors
        remarks = tuple(diagnostics.remarks)
        if stream.decoded.note and not is_stacked:
            remarks = (stream.decoded.note, *remarks)
        yield (
            diagnostics.failure()
            if diagnostics.errors
            else Job(program, model, cards.entries, remarks)
        )
        first = next(_cards_ahead(stream), None)


def may_name_files(source: Source) -> bool:
    """Check the labels alone, for speed. False means that the deck surely names no file."""
    starred = [line for line in read_text(source).text.splitlines() if "*" in line]
    labels = {label_of(line[:TAG_START]) for line in starred}
    return any(
        card.label in labels or not card.optional
        for program in {"DAMAGE", *map(_program_of, starred)}
        for card in syntax_of(program).grammar.cards_that_read_files
    )


def _cards_ahead(stream: LineStream) -> Iterator[Line]:
    lines = takewhile(bool, map(stream.peek, count()))
    return (line for line in lines if line and _is_card(line.text))


def _is_card(text: str) -> bool:
    return not text.startswith("!") and bool(text[:TAG_START].strip())


def _program_of(first_card: str) -> str:
    """A DAMAGE deck may open with any title, so it is the default kind."""
    label = label_of(first_card[:TAG_START]) or ""
    if label.startswith("STARTXX"):
        return "FRAME"
    return label if label in _FIRST_LABELS else "DAMAGE"


def _not_a_deck(stream: LineStream, program: str, first: Line) -> InputError | None:
    """Return one message to replace all others if the first cards fit no kind of deck."""
    opening = list(islice(filter(_is_card, stream.images), _OPENING_CARDS))
    if program != "DAMAGE" or _opens_as_damage_deck(opening):
        return None
    others = ", ".join(f"*{label}" for label in _FIRST_LABELS)
    return InputError(
        first.message(
            "this file is not a deck of any kind that can be run; expected a DAMAGE deck (a title, "
            "then a card of three switches and a model), a frame deck (DRAIN-2DX, which starts "
            f"with *STARTXX), or a deck that starts with one of {others}. "
            f"The decks of {_NOT_READ} are not read"
        )
    )


def _opens_as_damage_deck(cards: Sequence[str]) -> bool:
    """Look for DAMAGE's labels, a nearly valid CONTROL card, or eight-column fields."""
    labels = [label for card in cards if (label := label_of(card[:TAG_START]))]
    if labels:
        known = syntax_of("DAMAGE").grammar.labels
        if 2 * sum(label in known for label in labels) >= len(labels):
            return True
    data = [card.expandtabs(FIELD_COLUMNS)[:TAG_START] for card in cards[1:]]
    for card in data[:2]:
        fields = card.rstrip(", ").split(",") if "," in card else card.split()
        pairs = zip(fields, _CONTROL_CHOICES, strict=False)
        right = sum(field.strip().removesuffix(".") in choices for field, choices in pairs)
        if right == 4 or (right == 3 and len(fields) == 4):
            return True
    in_columns = [card for card in data[:3] if "," not in card]
    ends = [word.end() for card in in_columns for word in re.finditer(r"\S+", card)]
    return 2 * sum(end % FIELD_COLUMNS == 0 for end in ends) > len(ends)
