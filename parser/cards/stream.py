"""The lines of a deck, taken one at a time by the reader of each job in turn."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from parser.cards.declaration import FIELD_COLUMNS
from parser.errors import Columns, Diagnostics, Message, Severity
from parser.source import Source
from parser.text import CARD_COLUMNS, read_text

TAG_START = 72
_LETTERED_TAG = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,5}\d{2,}", re.ASCII)
_ANY_TAG = re.compile(r"\D*?(\d+) *", re.ASCII)


@dataclass(slots=True)
class Line:
    file: str
    number: int
    text: str

    def message(
        self, text: str, columns: Columns | None = None, severity: Severity = "error"
    ) -> Message:
        """Make a message about these columns, or by default about the whole line."""
        whole = (1, max(1, len(self.text.rstrip())))
        return Message(self.file, text, self.number, columns or whole, self.text, severity)


class LineStream:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.diagnostics = Diagnostics()
        self.decoded = read_text(source)
        self.images = self.decoded.card_images()
        self._named: dict[str, Source] = {}
        self.position = 0
        self.noted: set[str] = set()

    def named_file(self, name: str) -> Source:
        """Opens a file that the deck names, once for all its jobs."""
        if name not in self._named:
            self._named[name] = self.source.beside(name)
        return self._named[name]

    def peek(self, ahead: int = 0) -> Line | None:
        """A line as it stands in the file, or None past the end."""
        at = self.position + ahead
        return Line(self.source.name, at + 1, self.images[at]) if at < len(self.images) else None

    def advance(self) -> None:
        self.position += 1

    def peek_untagged(self, ahead: int = 0) -> Line | None:
        """A line without trailing blanks, and without its sequence tag."""
        at = self.position + ahead
        if at >= len(self.images):
            return None
        text = self.images[at].rstrip()
        line = Line(self.source.name, at + 1, text)
        image = text.expandtabs(FIELD_COLUMNS) if "\t" in text else text
        if len(image) <= TAG_START or not self._is_tagged(image):
            return line
        self.note_once(line, "sequence tags in columns 73-80 are dropped", (73, CARD_COLUMNS))
        while len(text.expandtabs(FIELD_COLUMNS)) > TAG_START:
            text = text[: min(len(text) - 1, TAG_START)]
        return replace(line, text=text.rstrip())

    def note_once(self, line: Line, text: str, columns: Columns | None = None) -> None:
        if text not in self.noted:
            self.noted.add(text)
            self.diagnostics.add(line.message(text, columns, "note"))

    def last_line(self) -> Line:
        last = len(self.images)
        while last > 1 and not self.images[last - 1].strip():
            last -= 1
        return Line(self.source.name, last, self.images[last - 1])

    def at_end(self, text: str) -> Message:
        """Make an error about the end of the deck, located at its last line."""
        return self.last_line().message(text)

    def _is_tagged(self, text: str) -> bool:
        if self.is_numbered:
            return True
        if text[TAG_START - 1] != " " and ("," in text or len(text) > CARD_COLUMNS):
            return False
        tag = text[TAG_START:CARD_COLUMNS]
        return len(tag) == CARD_COLUMNS - TAG_START and bool(_LETTERED_TAG.fullmatch(tag))

    @cached_property
    def is_numbered(self) -> bool:
        """Whether every card ends in a number, rising through the deck."""
        numbers = []
        for image in self.images:
            if image.strip() and not image.startswith("!"):
                tag = _ANY_TAG.fullmatch(image.expandtabs(FIELD_COLUMNS)[TAG_START:CARD_COLUMNS])
                if not tag:
                    return False
                numbers.append(int(tag[1]))
        return len(numbers) > 1 and all(a < b for a, b in pairwise(numbers))
