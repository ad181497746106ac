"""A deck's lines as they were saved, so that one can change while the rest keep their bytes."""

import codecs
import re
from dataclasses import dataclass

from parser.cards.declaration import FIELD_COLUMNS
from parser.cards.stream import TAG_START, LineStream
from parser.errors import InputError, Message
from parser.text import CARD_COLUMNS, EBCDIC, unpadded

_LINE_END = r"\r\r\n|\r\n|\r|\n"
_UNICODE_LINE_ENDS = "\x85\u2028\u2029"
_NUMBERED_TAG = re.compile(r"(\D*)(\d+)", re.ASCII)


@dataclass(eq=False, slots=True)
class SavedLine:
    text: str
    data: bytes
    end: str
    image: str = ""
    """The card as the reader saw it, without its sequence tag."""
    tag: str = ""


class SavedLines:
    def __init__(self, stream: LineStream) -> None:
        """The stream must be at its start."""
        self.decoded, self._is_numbered = stream.decoded, stream.is_numbered
        data, encoding = stream.source.data, self.decoded.encoding
        marks = (codecs.BOM_UTF8, "\ufeff".encode(encoding, "ignore"))
        self._mark = next((mark for mark in marks if data.startswith(mark)), b"")
        data = data.removeprefix(self._mark)
        self._has_ends = "\n" in self.decoded.text.removesuffix("\n") or len(stream.images) == 1
        self._records_count_bytes = not encoding.startswith("utf") or (
            encoding == "utf-8" and len(self.decoded.text.removesuffix("\n")) % CARD_COLUMNS > 0
        )
        self.lines = self._split_at_ends(data) if self._has_ends else self._split_records(data)
        for at, (line, image) in enumerate(zip(self.lines, stream.images, strict=False)):
            untagged = stream.peek_untagged(at)
            assert untagged
            line.image = untagged.text
            if line.image != image.rstrip():
                line.tag = image.expandtabs(FIELD_COLUMNS)[TAG_START:].rstrip()

    def text(self) -> str:
        text = "".join(line.text + line.end for line in self.lines)
        return "\ufeff" + text if self._mark else text

    def data(self) -> bytes:
        encoding = self.decoded.encoding
        return self._mark + b"".join(line.data + line.end.encode(encoding) for line in self.lines)

    def new_line(self, image: str, tag: str = "") -> SavedLine:
        """Encode a line in this file's format. Raises InputError if that is impossible."""
        reaches_tag = len(image) > TAG_START or (len(image) == TAG_START and "," in image)
        if reaches_tag and not image.startswith("!"):
            if self._is_numbered:
                raise self._refusal(image, f"runs into the sequence numbers, past {TAG_START}")
            tag = ""
        text = unpadded(image.ljust(TAG_START) + tag if tag else image)
        try:
            data = text.encode(self.decoded.encoding)
        except UnicodeEncodeError as error:
            problem = f"holds '{text[error.start]}', which {self.decoded.encoding} lacks"
            raise self._refusal(image, problem) from None
        if self._has_ends:
            return SavedLine(text, data, self.decoded.line_end, image, tag)
        room = CARD_COLUMNS - len(data if self._records_count_bytes else text)
        if room < 0:
            raise self._refusal(image, f"is longer than the file's {CARD_COLUMNS}-column records")
        text += " " * room
        return SavedLine(text, text.encode(self.decoded.encoding), "", image, tag)

    def rewrite(self, line: SavedLine, image: str, tag: str) -> None:
        new = self.new_line(image, tag)
        line.text, line.data, line.image, line.tag = new.text, new.data, new.image, new.tag

    def insert(self, at: int, new: list[SavedLine]) -> None:
        if at and self._has_ends and not self.lines[at - 1].end:
            self.lines[at - 1].end = self.decoded.line_end
        self.lines[at:at] = new
        if self._is_numbered:
            self._keep_numbers_rising()

    def _keep_numbers_rising(self) -> None:
        """Renumber the cards, since digits count as tags only if they rise through the deck."""
        prefix, number = "", 0
        for line in self.lines:
            if line.image.startswith("!") or not (line.image or line.tag):
                continue
            tag = _NUMBERED_TAG.match(line.tag)
            if tag and (int(tag[2]) > number or not number):
                prefix, number = tag[1], int(tag[2])
            else:
                number += 1
                digits = str(number).zfill(CARD_COLUMNS - TAG_START - len(prefix))
                self.rewrite(line, line.image.expandtabs(FIELD_COLUMNS), prefix + digits)

    def _split_at_ends(self, data: bytes) -> list[SavedLine]:
        encoding, ends = self.decoded.encoding, _LINE_END
        if self.decoded.line_end in _UNICODE_LINE_ENDS:
            ends += f"|[{_UNICODE_LINE_ENDS}]"
        pieces = [*re.split(f"({ends})", data.decode(encoding)), ""]
        if encoding.startswith("utf") or encoding in EBCDIC:
            saved = [text.encode(encoding) for text in pieces[::2]]
        else:  # Keep the original bytes, since a code page may have two codes for one character.
            saved = re.split(_LINE_END.encode(), data)
        lines = list(map(SavedLine, pieces[::2], saved, pieces[1::2]))
        return lines if lines[-1].text else lines[:-1]

    def _split_records(self, data: bytes) -> list[SavedLine]:
        encoding = self.decoded.encoding
        if self._records_count_bytes:
            saved = [data[at : at + CARD_COLUMNS] for at in range(0, len(data), CARD_COLUMNS)]
        else:
            text = data.decode(encoding)
            starts = range(0, len(text), CARD_COLUMNS)
            saved = [text[at : at + CARD_COLUMNS].encode(encoding) for at in starts]
        return [SavedLine(record.decode(encoding, "replace"), record, "") for record in saved]

    def _refusal(self, image: str, problem: str) -> InputError:
        text = f"the new card {problem}; expected one that this file can hold"
        return InputError(Message(self.decoded.file, text, card=image))
