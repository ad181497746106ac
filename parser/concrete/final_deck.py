"""What *DESIGN keeps of a job, to write the design as a deck."""

from collections.abc import Sequence
from dataclasses import dataclass

from parser.cards.card import Card, Entry
from parser.cards.writer import formatted
from parser.text import FILLER, unpadded


@dataclass(frozen=True)
class FinalDeck:
    file: str
    job_text: str


def job_text(entries: Sequence[Entry]) -> str:
    """The job as it was typed, up to its *STOP."""
    lines = []
    for entry in entries:
        if not isinstance(entry, Card):
            lines.append(unpadded(entry.text))
            continue
        # In UTF-8 a double-byte character takes one column, so its card is laid out again.
        lines += formatted([entry], ()) if FILLER in entry.line.text else [entry.line.text]
        if entry.type.key == "*STOP":
            break
    return "".join(unpadded(line) + "\n" for line in lines)
