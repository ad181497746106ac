"""Bytes to lines, however the file was saved."""

import codecs
import re
import unicodedata

from parser.errors import InputError, Message

CARD_COLUMNS = 80
MAX_LINES = 2_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (b"PK\x03\x04", "a zip archive, or a spreadsheet or word-processor file"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"%PDF-", "a PDF file"),
    (b"{\\rtf", "rich text (RTF)"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet or word-processor file"),
)
_PLAIN = bytes([*range(0x20, 0x7F), *b"\t\n"])
_SAMPLE_BYTES = 4096
_EBCDIC_COMMON = bytes([0x40, 0x4B, 0x6B, *range(0xF0, 0xFA)])  # blank . , and the digits
_ASCII_COMMON = b" .,0123456789"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
# What editors put in place of a blank or a minus sign, and what they add unseen.
_TYPOGRAPHY = str.maketrans(
    {"\xa0": " ", "\u2007": " ", "\u202f": " ", "\u2212": "-"}
    | dict.fromkeys("\ufeff\u200b\u2060\u200e\u200f", "")
    | dict.fromkeys("\x85\u2028\u2029", "\n")
)


def decode(data: bytes, name: str) -> str:
    """The file's text, with "\\n" for every kind of line end."""
    for signature, what in _NOT_TEXT:
        if data.startswith(signature):
            raise InputError(Message(name, f"is {what}; expected plain text"))
    if not data.translate(None, _PLAIN):
        return data.decode()
    text = _decode(data, name)
    if control := _CONTROL.search(text.rstrip("\x00\x1a")):
        # Noise is refused at its first fault, without the slow steps below on all of it.
        text = text[: control.end()] + "\n"
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_TYPOGRAPHY)
    text = text.rstrip("\x00\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Ctrl-Z ends a DOS file, and stays between two files that were joined.
    text = text.replace("\x1a", "").replace("\f", "")
    if control := _CONTROL.search(text):
        start = text.rfind("\n", 0, control.start()) + 1
        column = control.start() - start + 1
        problem = f"holds the control character {ord(control[0]):#04x}; expected plain text"
        raise InputError(Message(name, problem, text.count("\n", 0, start) + 1, (column, column)))
    return text


def card_images(data: bytes, name: str) -> list[str]:
    """The file's lines. A file with no line ends is cut into 80-column records."""
    text = decode(data, name).removesuffix("\n")
    if text.count("\n") >= MAX_LINES:
        raise InputError(Message(name, f"has more than the limit of {MAX_LINES:,} lines"))
    if "\n" in text or len(text) < 2 * CARD_COLUMNS:
        return text.split("\n")
    if len(text) % CARD_COLUMNS and not text.isascii():
        # The records were padded to 80 bytes, not to 80 characters.
        raw = text.encode()
        starts = range(0, len(raw), CARD_COLUMNS)
        if not len(raw) % CARD_COLUMNS:
            return [raw[at : at + CARD_COLUMNS].decode(errors="replace") for at in starts]
    return [text[at : at + CARD_COLUMNS] for at in range(0, len(text), CARD_COLUMNS)]


def _decode(data: bytes, name: str) -> str:
    encoding = _encoding(data[:_SAMPLE_BYTES])
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            problem = f"looks like {encoding.upper()} text, but is damaged at byte {error.start}"
            raise InputError(Message(name, problem)) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _encoding(sample: bytes) -> str:
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    sample = sample.rstrip(b"\x00")
    if sample[1::2].count(0) > len(sample) / 4 > sample[::2].count(0):
        return "utf-16-le"
    if sample[::2].count(0) > len(sample) / 4 > sample[1::2].count(0):
        return "utf-16-be"
    ebcdic = len(sample) - len(sample.translate(None, _EBCDIC_COMMON))
    ascii_like = len(sample) - len(sample.translate(None, _ASCII_COMMON))
    if ebcdic > len(sample) / 4 and ebcdic > 4 * ascii_like:
        # The two common code pages differ in "!", which starts a comment.
        international = re.search(rb"[\x15\x25]\x4f\x40", b"\x25" + sample) or any(
            sample[at : at + 2] == b"\x4f\x40" for at in range(0, len(sample), CARD_COLUMNS)
        )
        return "cp500" if international else "cp037"
    return "utf-8"
