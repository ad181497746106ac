"""Bytes to text, however the file was saved: the one way for decks, sheets, records, printouts."""

import re
import unicodedata
from dataclasses import dataclass

from parser.encodings import (
    EBCDIC,
    encoding_named,
    evident_encoding,
    likely_encodings,
    marked_encoding,
)
from parser.errors import InputError, Message
from parser.source import Source

CARD_COLUMNS = 80
MAX_LINES = 2_000_000
FILLER = "\u2060"
"""Holds the second column of a double-byte character. It has no width, and no file supplies it."""

ZIP_SIGNATURE, OFFICE_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_NOT_TEXT = (
    (ZIP_SIGNATURE, "a zip archive, or a spreadsheet or word-processor file"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"%PDF-", "a PDF file"),
    (b"{\\rtf", "rich text (RTF)"),
    (OFFICE_SIGNATURE, "a spreadsheet or word-processor file"),
)
_PLAIN = bytes([*range(0x20, 0x7F), *b"\t\r\n"])
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_UNICODE_LINE_ENDS = re.compile("[\x85\u2028\u2029]")
_WIDE_BLANKS = re.compile(r"(?<!\S)\u3000|\u3000(?!\S)")
# What editors put in place of a blank or a minus sign, and what they add unseen.
_TYPOGRAPHY = {"\xa0": " ", "\u2007": " ", "\u202f": " ", "\u2212": "-"} | dict.fromkeys(
    "\ufeff\u200b\u2060\u200e\u200f", ""
)


@dataclass(frozen=True)
class DecodedText:
    file: str
    text: str
    """With "\\n" for every kind of line end."""
    encoding: str = "utf-8"
    note: Message | None = None
    """For the user, where the encoding is not one that the file or the user stated."""
    line_end: str = "\n"
    has_byte_order_mark: bool = False

    def lines(self) -> list[str]:
        """A file with no line ends is cut into 80-column records."""
        if "\n" in self.text.removesuffix("\n"):
            return self._split(self.text)
        return [unpadded(image) for image in self.card_images()]

    def card_images(self) -> list[str]:
        """The lines, with one character a column. Pass text cut from them through `unpadded`."""
        return self._split(self.padded(self.text))

    def padded(self, text: str) -> str:
        """Outside Unicode a column is a byte, so that no field moves with the code page."""
        if text.isascii() or self.encoding.startswith("utf"):
            return text
        text = _WIDE_BLANKS.sub("  ", unpadded(text))
        widths = {
            ord(character): character.ljust(len(character.encode(self.encoding, "replace")), FILLER)
            for character in set(text)
        }
        return text.translate(widths)

    def encode(self, text: str) -> bytes:
        """Other text, saved as this file was: its encoding, byte-order mark and line ends."""
        text = unpadded(text)
        mark = "\ufeff" if self.has_byte_order_mark else ""
        try:
            text.encode(self.encoding)
        except UnicodeEncodeError as error:
            problem = f"'{text[error.start]}' cannot be written in {self.encoding}, as the file is"
            raise _fault(self.file, text[: error.start], problem) from None
        return (mark + text.replace("\n", self.line_end)).encode(self.encoding)

    def _split(self, text: str) -> list[str]:
        text = text.removesuffix("\n")
        if text.count("\n") >= MAX_LINES:
            raise InputError(Message(self.file, f"has more than the limit of {MAX_LINES:,} lines"))
        if "\n" in text or len(text) < 2 * CARD_COLUMNS:
            return text.split("\n")
        if len(text) % CARD_COLUMNS and self.encoding == "utf-8":
            # The records were padded to 80 bytes, not to 80 characters.
            raw = text.encode()
            starts = range(0, len(raw), CARD_COLUMNS)
            if not len(raw) % CARD_COLUMNS:
                return [raw[at : at + CARD_COLUMNS].decode(errors="replace") for at in starts]
        return [text[at : at + CARD_COLUMNS] for at in range(0, len(text), CARD_COLUMNS)]


def unpadded(text: str) -> str:
    """Text from a card image, as it was typed."""
    return text.replace(FILLER, "")


def plain_typography(text: str) -> str:
    """Accents joined to their letters, plain blanks and minus signs, and nothing invisible."""
    if not text.isascii():
        text = _UNICODE_LINE_ENDS.sub(" ", unicodedata.normalize("NFC", text))
        for typed, plain in _TYPOGRAPHY.items():
            text = text.replace(typed, plain)
    return text


def read_text(source: Source, *, nul_is_blank: bool = False) -> DecodedText:
    """Raises InputError for a file that is not text, or not in the encoding that was named."""
    data, name = source.data, source.name
    for signature, what in _NOT_TEXT:
        if data.startswith(signature):
            raise InputError(Message(name, f"is {what}; expected plain text"))
    try:
        named = encoding_named(source.encoding) if source.encoding is not None else None
    except ValueError as error:
        raise InputError(Message(name, str(error))) from None
    if not data.translate(None, _PLAIN):
        text = data.decode()
        encoding = named if named and "A".encode(named) == b"A" else "utf-8"
        return DecodedText(name, _with_newlines(text), encoding, None, _line_end(text))
    text, encoding, remark = _decode(data, name, named)
    has_mark, line_end = text.startswith("\ufeff"), _line_end(text)
    if encoding in EBCDIC or encoding.startswith("utf"):
        # Among ordinary line ends, one of these was pasted into a title or a cell.
        others = _UNICODE_LINE_ENDS.findall(text)
        if others and (encoding in EBCDIC or len(others) > text.count(line_end)):
            text, line_end = _UNICODE_LINE_ENDS.sub("\n", text), others[0]
    text = text.rstrip("\x00\x1a")
    text = _cleaned(text.replace("\x00", " ") if nul_is_blank else text, name)
    note = None
    if remark:
        first = _NOT_ASCII.search(text)
        line = text.count("\n", 0, first.start()) + 1 if first else None
        note = Message(name, remark, line, severity="note")
    return DecodedText(name, text, encoding, note, line_end, has_mark)


def _decode(data: bytes, name: str, named: str | None) -> tuple[str, str, str]:
    """The text, its encoding, and what to tell the user about that."""
    marked = marked_encoding(data)
    if marked and marked != "utf-8":
        return _strictly(data, name, marked), marked, ""
    evident = None if marked else evident_encoding(data)
    if evident and not (named in EBCDIC and evident in EBCDIC):
        return _strictly(data, name, evident), evident, ""
    as_unicode = _attempt(data, "utf-8")
    if as_unicode is not None and (marked or named in (None, "utf-8")):
        return as_unicode, "utf-8", ""
    if named:
        # One option serves all the files of a run, and some of them may be UTF-8.
        if as_unicode and _is_plainly_utf8(as_unicode, _attempt(data, named)):
            return as_unicode, "utf-8", f"is UTF-8, and is read so in spite of --encoding {named}"
        return _strictly(data, name, named), named, ""
    data = data.removeprefix("\ufeff".encode())
    for encoding in likely_encodings(data):
        if (text := _attempt(data, encoding)) is not None:
            break
    else:
        text, encoding = data.decode("latin-1"), "latin-1"
    remark = f"is not UTF-8, and is read as {encoding}; if its text looks wrong, give --encoding"
    return text, encoding, remark


def _is_plainly_utf8(as_unicode: str, as_named: str | None) -> bool:
    """Text in a code page hardly ever passes for UTF-8's longer characters, nor, where each byte
    is a character, for accented Latin letters."""
    if as_named is None or max(as_unicode) >= "\u0800":
        return True
    return len(as_unicode) < len(as_named) == len(as_unicode.encode()) and all(
        each in "°²³" or (each < "\u0180" and each.isalpha())
        for each in _NOT_ASCII.findall(as_unicode)
    )


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _strictly(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = _with_newlines(data[: error.start].decode(encoding, errors="replace"))
        problem = (
            f"is not {encoding} text, or is damaged at byte {error.start}; "
            "expected its own encoding after --encoding"
        )
        raise _fault(name, before, problem) from None


def _cleaned(text: str, name: str) -> str:
    if control := _CONTROL.search(text):
        problem = f"holds the control character {ord(control[0]):#04x}; expected plain text"
        raise _fault(name, _with_newlines(text[: control.start()]), problem)
    # Ctrl-Z ends a DOS file, and stays between two files that were joined.
    return _with_newlines(plain_typography(text)).replace("\x1a", "").replace("\f", "")


def _with_newlines(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _line_end(text: str) -> str:
    return "\r\n" if "\r\n" in text else "\r" if "\r" in text else "\n"


def _fault(name: str, before: str, problem: str) -> InputError:
    """An error at the character that follows this text."""
    column = len(before) - before.rfind("\n")
    return InputError(Message(name, problem, before.count("\n") + 1, (column, column)))
