"""Decodes the bytes of a deck, a sheet, a record or a printout into text."""

import codecs
import re
import unicodedata
from dataclasses import dataclass

from parser.errors import InputError, Message
from parser.source import Source

CARD_COLUMNS = 80
MAX_LINES = 2_000_000
FILLER = "\u2060"
"""This word joiner fills the second card column of a double-byte character."""

ZIP_SIGNATURE, OFFICE_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

EBCDIC = ("cp037", "cp500", "cp273", "cp424", "cp875", "cp1026", "cp1140")

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# Given every encoding to choose from, chardet takes Western text for MacRoman or Thai, and
# Japanese for cp949. Korean is listed as euc_kr, and is then decoded as its superset, cp949.
_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1256"),
    *("cp932", "euc_jp", "euc_kr", "gb18030", "big5hkscs"),
)
# Windows saves supersets of these encodings, with characters that the standards lack.
_WIDER_FORMS = {
    "shift_jis": "cp932",
    "gb2312": "gbk",
    "euc_kr": "cp949",
    "big5": "cp950",
    "utf-8-sig": "utf-8",
    "ascii": "utf-8",
}
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
_NOT_TEXT = (
    (ZIP_SIGNATURE, "a zip archive, or a spreadsheet or word-processor file"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"%PDF-", "a PDF file"),
    (b"{\\rtf", "rich text (RTF)"),
    (OFFICE_SIGNATURE, "a spreadsheet or word-processor file"),
)
_MARKUP = {
    "JSON": (r'\s*(\{\s*"|\[\s*[-\d"\[{])', r"[\]}]\s*$"),
    "XML or HTML": (r"\s*<[?!\w]", r"(</[^<>]+|/)>\s*$"),
}
_CONTROLS = [chr(code) for code in range(0x20) if chr(code) not in "\t\n\v\f\r\x1a"]
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_UNICODE_LINE_ENDS = re.compile("[\x85\u2028\u2029]")
_WIDE_BLANKS = re.compile(r"(?<!\S)\u3000|\u3000(?!\S)")
# Editors put these in place of a blank or a minus sign, or add them invisibly.
_TYPOGRAPHY = {"\xa0": " ", "\u2007": " ", "\u202f": " ", "\u2212": "-"} | dict.fromkeys(
    "\ufeff\u200b\u2060\u200e\u200f", ""
)


@dataclass(frozen=True)
class DecodedText:
    file: str
    text: str
    """Every kind of line end has been replaced by "\\n"."""
    encoding: str = "utf-8"
    note: Message | None = None
    """This tells the user that the encoding was guessed."""
    line_end: str = "\n"
    has_byte_order_mark: bool = False

    def lines(self) -> list[str]:
        """The lines. A file with no line ends is cut into 80-column records."""
        if "\n" in self.text.removesuffix("\n"):
            return self._split(self.text)
        return [unpadded(image) for image in self.card_images()]

    def card_images(self) -> list[str]:
        """The lines, with one character a column. Pass text cut from them through `unpadded`."""
        return self._split(self.padded(self.text))

    def padded(self, text: str) -> str:
        """The text with one character a byte, since in a code page a card's column is a byte."""
        if text.isascii() or self.encoding.startswith("utf"):
            return text
        text = _WIDE_BLANKS.sub("  ", unpadded(text))
        widths = {
            ord(character): character.ljust(len(character.encode(self.encoding, "replace")), FILLER)
            for character in set(text)
        }
        return text.translate(widths)

    def encode(self, text: str) -> bytes:
        """Encodes other text with this file's encoding, byte-order mark and line ends."""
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
    """Composes accents, makes blanks and minus signs plain, and drops invisible characters."""
    if not text.isascii():
        text = _UNICODE_LINE_ENDS.sub(" ", unicodedata.normalize("NFC", text))
        for typed, plain in _TYPOGRAPHY.items():
            text = text.replace(typed, plain)
    return text


def encoding_named(name: str) -> str:
    """Python's name for an encoding. Raises ValueError, with the whole message."""
    try:
        found = codecs.lookup(re.sub(r"(?i)^windows-?(?=\d+$)", "cp", name.strip())).name
        if found not in _NOT_FOR_FILES and "A".encode(found):
            return _WIDER_FORMS.get(found, found)
    except (LookupError, ValueError):
        pass
    raise ValueError(
        f"'{name}' is not a text encoding; expected a name such as "
        "utf-8, shift_jis, gbk, big5, cp949, cp1251 or cp1252"
    )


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
    encoding = _encoding_of(data, named)
    text = _decoded(data, name, encoding)
    has_mark, line_end = text.startswith("\ufeff"), _line_end(text)
    if not text.isascii() and (encoding in EBCDIC or encoding.startswith("utf")):
        # Unicode separators end lines only where they outnumber the ordinary line ends. Otherwise
        # they were pasted into a title or a cell.
        others = _UNICODE_LINE_ENDS.findall(text)
        if others and (encoding in EBCDIC or len(others) > text.count(line_end)):
            text, line_end = _UNICODE_LINE_ENDS.sub("\n", text), others[0]
    text = text.rstrip("\x00\x1a")
    text = _cleaned(text.replace("\x00", " ") if nul_is_blank else text, name, encoding)
    note = None
    if not named and not encoding.startswith("utf") and (first := _NOT_ASCII.search(text)):
        said = f"is not UTF-8, and is read as {encoding}; if its text looks wrong, give --encoding"
        note = Message(name, said, text.count("\n", 0, first.start()) + 1, severity="note")
    return DecodedText(name, text, encoding, note, line_end, has_mark)


def refuse_markup(decoded: DecodedText, expected: str) -> None:
    """JSON and XML are text, but nothing in them should be taken for a table's cells."""
    for what, (start, end) in _MARKUP.items():
        if re.match(start, decoded.text) and re.search(end, decoded.text[-200:]):
            raise InputError(Message(decoded.file, f"is {what}; expected {expected}", 1))


def _encoding_of(data: bytes, named: str | None) -> str:
    """One --encoding serves all the files of a run, so it holds only for those not in Unicode."""
    if data.isascii() and b"\0" not in data:  # Loading chardet would add a third to a short run.
        return named if named and "A".encode(named) == b"A" else "utf-8"
    import chardet

    # EBCDIC has its own blank and line end, but chardet would take some Japanese files for it.
    ebcdic = () if b" " in data or b"\n" in data else ("cp1140",)
    found = chardet.detect(
        data,
        max_bytes=len(data),
        include_encodings=(*_UNICODE, *_CODE_PAGES, *ebcdic),
        no_match_encoding=None,
        compat_names=False,
    )["encoding"]
    if named and not (found or "").startswith("utf"):
        return named
    encoding = encoding_named(found or "utf-8")
    if encoding in ("utf-16", "utf-32"):  # A deck is written back in its own byte order.
        return encoding + ("-le" if data.startswith(codecs.BOM_LE) else "-be")
    return encoding


def _decoded(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = _with_newlines(data[: error.start].decode(encoding, errors="replace"))
        problem = (
            f"is not {encoding} text, or is damaged at byte {error.start}; "
            "expected its own encoding after --encoding"
        )
        raise _fault(name, before, problem) from None


def _cleaned(text: str, name: str, encoding: str) -> str:
    if places := [text.index(each) for each in _CONTROLS if each in text]:
        at = min(places)
        problem = f"holds the control character {ord(text[at]):#04x}; expected plain text"
        if not encoding.startswith("utf"):
            problem += f" in {encoding}, or its own encoding after --encoding"
        raise _fault(name, _with_newlines(text[:at]), problem)
    # Ctrl-Z ends a DOS file, and stays between two files that were joined.
    for dropped in "\x1a\f":
        if dropped in text:
            text = text.replace(dropped, "")
    return _with_newlines(plain_typography(text))


def _with_newlines(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _line_end(text: str) -> str:
    if "\r" not in text:
        return "\n"
    return "\r\n" if "\r\n" in text else "\r"


def _fault(name: str, before: str, problem: str) -> InputError:
    """An error at the character that follows this text."""
    column = len(before) - before.rfind("\n")
    return InputError(Message(name, problem, before.count("\n") + 1, (column, column)))
