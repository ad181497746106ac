"""Located messages about input: errors, warnings and notes."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Literal, TypeVar

Severity = Literal["error", "warning", "note"]
Columns = tuple[int, int]
"""First and last column, counted from 1."""
Given = TypeVar("Given")
Built = TypeVar("Built")

MAX_ERRORS = 50
_SHOWN_COLUMNS = 160
_JOINERS = "\u200c\u200d"  # These are part of the spelling in some scripts.


@dataclass(frozen=True)
class Message:
    file: str
    text: str
    line: int | None = None
    columns: Columns | None = None
    card: str | None = None
    severity: Severity = "error"

    @property
    def place(self) -> str:
        parts = [self.file] if self.line is None else [self.file, str(self.line)]
        if self.columns:
            parts.append("{}-{}".format(*self.columns))
        return ":".join(parts)

    def __str__(self) -> str:
        prefix = "" if self.severity == "error" else f"{self.severity}: "
        lines = [f"{self.place}: {prefix}{self.text}"]
        if self.card is not None:
            first, last = self.columns or (1, 1)
            start = max(0, first - _SHOWN_COLUMNS // 2) if last > _SHOWN_COLUMNS else 0
            lines.append("    " + printable(self.card[start : start + _SHOWN_COLUMNS]).rstrip())
            if self.columns:
                marks = "^" * min(last - first + 1, _SHOWN_COLUMNS)
                lines.append("    " + " " * (first - 1 - start) + marks)
        return "\n".join(lines)


def printable(text: str) -> str:
    """Replace each control character, so that the text cannot drive a terminal."""
    if text.isprintable():
        return text
    text = text.replace("\u2060", "")  # This filler pads a wide character to two columns.
    return "".join(
        c if c.isprintable() or c in _JOINERS else " " if c.isspace() else "?" for c in text
    )


class InputError(ValueError):
    """Input that cannot be used. `messages` holds every fault that was found."""

    def __init__(self, *messages: Message) -> None:
        super().__init__(*messages)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(map(str, self.messages))


class InputTypeError(InputError, TypeError):
    """An argument from Python of the wrong type."""


class AlreadyReportedError(InputError):
    """Stops a check that depends on faulty input, whose error is already reported."""


class TooManyErrorsError(InputError):
    """Stops the reading of a file, and holds the errors found so far."""


def unless_reported(*checks: Iterable[Message]) -> Iterator[Message]:
    """Yield each check's messages. A faulty field stops only the checks that read it."""
    for check in checks:
        with suppress(AlreadyReportedError):
            yield from check


@dataclass
class Diagnostics:
    """Collects messages, so that one run reports every independent error."""

    errors: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    """Warnings and notes."""

    def add(self, message: Message) -> None:
        if message.severity != "error":
            self.remarks.append(message)
        elif message not in self.errors:
            self.errors.append(message)
        if len(self.errors) >= MAX_ERRORS:
            last = Message(message.file, f"stopped after {MAX_ERRORS} errors")
            raise TooManyErrorsError(*self.failure(last).messages)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Collects the InputError that ends the block, so that the checks after it still run."""
        try:
            yield
        except TooManyErrorsError:
            raise
        except InputError as error:
            self.extend(error.messages)

    def each(
        self, build: Callable[[Given, "Diagnostics"], Built], given: Iterable[Given]
    ) -> tuple[Built, ...]:
        """Build each card or group in turn, and leave out those that have an error."""
        built = []
        for one in given:
            with self.collecting():
                built.append(build(one, self))
        return tuple(built)

    def extend(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self.add(message)

    def failure(self, *last: Message) -> InputError:
        """Return the errors sorted by line, followed by those that stopped the reading."""
        new = [message for message in last if message not in self.errors]
        return InputError(*sorted(self.errors, key=lambda e: e.line or math.inf), *new)

    def raise_errors(self) -> None:
        if self.errors:
            raise self.failure()
