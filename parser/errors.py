"""Located messages about input: errors, warnings and notes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

Severity = Literal["error", "warning", "note"]
Columns = tuple[int, int]
"""First and last column, counted from 1."""

MAX_ERRORS = 50
_SHOWN_COLUMNS = 160
_JOINERS = "\u200c\u200d"  # part of the spelling in some scripts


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
    """The text with each control character replaced, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    text = text.replace("\u2060", "")  # it holds a wide character's second column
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


@dataclass
class Diagnostics:
    """Collects messages, so that one run reports all the faults that can be told apart."""

    errors: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    """Warnings and notes."""

    def add(self, message: Message) -> None:
        if message.severity != "error":
            self.remarks.append(message)
            return
        self.errors.append(message)
        if len(self.errors) >= MAX_ERRORS:
            raise self.failure(Message(message.file, f"stopped after {MAX_ERRORS} errors"))

    def extend(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self.add(message)

    def failure(self, *last: Message) -> InputError:
        """All the errors so far, by line, then those that stopped the reading."""
        new = [message for message in last if message not in self.errors]
        return InputError(*sorted(self.errors, key=lambda e: e.line or math.inf), *new)

    def raise_errors(self) -> None:
        if self.errors:
            raise self.failure()
