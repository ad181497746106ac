"""Which encoding a file is in: by its name, by its own marks, or by the likeliest language."""

import codecs
import math
import re
from dataclasses import dataclass
from functools import cache

EBCDIC = ("cp037", "cp500", "cp273", "cp424", "cp875", "cp1026", "cp1140")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What Windows saves under these names has more characters than the standards do.
_WINDOWS_FORMS = {
    "shift_jis": "cp932",
    "gb2312": "gbk",
    "euc_kr": "cp949",
    "big5": "cp950",
    "utf-8-sig": "utf-8",
}
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
_SAMPLE_BYTES = 4096
_EBCDIC_COMMON = bytes([0x40, 0x4B, 0x6B, *range(0xF0, 0xFA)])  # blank . , and the digits
_ASCII_COMMON = b" .,0123456789"
_RECORD_BYTES = 80

_FOREIGN_WORD = re.compile(rb"[A-Za-z]?[\x80-\xff][0-9\x40-\x7e\x80-\xff]*")
_EVIDENCE_BYTES = 4000
_ASCII_CHANCE = 1 / 30
_RARE_CHANCE = 1e-7
_SIGNS = "\xa0°²³±×µ·–—‘’“”…«»€£¥§©®№"  # noqa: RUF001


@dataclass(frozen=True)
class _Script:
    """How often text in one encoding uses each character. The shares are assumed, not counted."""

    encoding: str
    prior: float
    """How common such files are, beside those of Western Europe."""
    frequent: str
    blocks: tuple[tuple[int, int, float], ...] = ()
    """Ranges of codes, each with its share of the text. The standards sort characters by use."""
    is_latin: bool = False


_KANA = "のンールトスイラリクビマシアタ"
_JAPANESE = _KANA + "東京都市区町村県大中小学校本山川田第号棟館階建築物地震造住宅"
_SIMPLIFIED = (
    "的一中大学楼号层房住宅区市省县建筑结构框架地震办公教院医小北京上海东西南山新国工程筋混凝土"
)
_TRADITIONAL = (
    "的一中大學樓號層房住宅區市縣建築結構架地震辦公教院醫小北台臺高東西南山新國工程筋混凝土"
)
_KOREAN = "이다의에는가리스아파트동시구서울대학교관빌딩건물층지진주택본사장소기도산부제호철근콘크"
_GB_BLOCKS = ((0xB0A1, 0xD7F9, 0.6), (0xD8A1, 0xF7FE, 0.02), (0xA1A1, 0xA3FE, 0.04))
_SCRIPTS = (
    _Script("cp1252", 1, "éèêàáâãäåæçíîñóôöøõúüßÉºª", ((0xC0, 0xFF, 0.08),), is_latin=True),
    _Script("cp1250", 0.1, "áéíóúýčćěřšžłąęśżńőöüăâîşţŁŠČŽ", ((0x8A, 0xFF, 0.08),), is_latin=True),
    _Script("cp1254", 0.1, "çğıöşüÇİÖŞÜ", ((0xC0, 0xFF, 0.03),), is_latin=True),
    _Script("cp850", 0.01, "éèàáäçíñóöúüß─│═║", ((0x80, 0xDA, 0.1),), is_latin=True),
    _Script(
        "cp1251", 0.3, "оеаинтсрвлк", ((0xE0, 0xFF, 0.4), (0xC0, 0xDF, 0.2), (0xA1, 0xBF, 0.01))
    ),
    _Script("cp1253", 0.05, "αοιετνςρκάίόέή", ((0xDC, 0xFE, 0.4), (0xB6, 0xD9, 0.2))),
    _Script("cp1256", 0.05, "اليمنروتبده", ((0xC1, 0xED, 0.5), (0x81, 0x98, 0.03))),
    _Script(
        "cp932",
        0.5,
        _JAPANESE,
        ((0x829F, 0x8396, 0.3), (0x889F, 0x9872, 0.3), (0x8140, 0x829A, 0.06), (0xA6, 0xDF, 0.01)),
    ),
    _Script(
        "euc_jp",
        0.03,
        _JAPANESE,
        ((0xA4A1, 0xA5F6, 0.3), (0xB0A1, 0xCFD3, 0.3), (0xA1A1, 0xA3FA, 0.06)),
    ),
    _Script("gbk", 0.5, _SIMPLIFIED, _GB_BLOCKS),
    _Script("gb18030", 0.05, _SIMPLIFIED, _GB_BLOCKS),
    _Script("cp950", 0.2, _TRADITIONAL, ((0xA440, 0xC67E, 0.6), (0xA140, 0xA2FE, 0.04))),
    _Script("cp949", 0.2, _KOREAN, ((0xB0A1, 0xC8FE, 0.4), (0xA1A1, 0xA3FE, 0.02))),
)


def encoding_named(name: str) -> str:
    """Python's name for an encoding. Raises ValueError, with the whole message."""
    try:
        found = codecs.lookup(re.sub(r"(?i)^windows-?(?=\d+$)", "cp", name.strip())).name
        if found not in _NOT_FOR_FILES and "A".encode(found):
            return _WINDOWS_FORMS.get(found, found)
    except (LookupError, ValueError):
        pass
    raise ValueError(
        f"'{name}' is not a text encoding; expected a name such as "
        "utf-8, shift_jis, gbk, big5, cp949, cp1251 or cp1252"
    )


def marked_encoding(data: bytes) -> str | None:
    """That of the byte-order mark, if there is one."""
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def evident_encoding(data: bytes) -> str | None:
    """UTF-16 or EBCDIC, which show in the bytes of blanks and digits."""
    sample = data[:_SAMPLE_BYTES].rstrip(b"\x00")
    if sample[1::2].count(0) > len(sample) / 4 > sample[::2].count(0) * 2:
        return "utf-16-le"
    if sample[::2].count(0) > len(sample) / 4 > sample[1::2].count(0) * 2:
        return "utf-16-be"
    ebcdic = len(sample) - len(sample.translate(None, _EBCDIC_COMMON))
    ascii_like = len(sample) - len(sample.translate(None, _ASCII_COMMON))
    if ebcdic > len(sample) / 4 and ebcdic > 4 * ascii_like and b"\n" not in sample:
        # The two common code pages differ in "!", which starts a comment.
        international = re.search(rb"[\x15\x25]\x4f\x40", b"\x25" + sample) or any(
            sample[at : at + 2] == b"\x4f\x40" for at in range(0, len(sample), _RECORD_BYTES)
        )
        return "cp500" if international else "cp037"
    return None


def likely_encodings(data: bytes) -> list[str]:
    """The code pages that text which is not Unicode may be in, the likeliest first."""
    words: dict[bytes, None] = {}
    size = 0
    for match in _FOREIGN_WORD.finditer(data):
        words[match[0][:_EVIDENCE_BYTES]] = None
        size += len(match[0])
        if size > _EVIDENCE_BYTES:
            break
    evidence = b" ".join(words)
    ranked = sorted(_SCRIPTS, key=lambda script: -_log_likelihood(script, evidence))
    return [script.encoding for script in ranked]


def _log_likelihood(script: _Script, evidence: bytes) -> float:
    text = evidence.decode(script.encoding, errors="replace")
    total = math.log(script.prior)
    for before, character in zip(" " + text, text, strict=False):
        total += math.log(_chance(script, character) * _fit(script, before, character))
    return total


@cache
def _chance(script: _Script, character: str) -> float:
    if character.isascii():
        return _ASCII_CHANCE
    code = int.from_bytes(character.encode(script.encoding, errors="ignore"))
    chance = _RARE_CHANCE
    if character in script.frequent:
        chance += (0.7 if script.is_latin else 0.35) / len(script.frequent)
    if character in _SIGNS and code < 0x100:
        chance += 0.2 / len(_SIGNS)
    for first, last, share in script.blocks:
        if code < 0x100 and first <= code <= last and character.isalpha():
            chance += share / (last - first + 1)
        elif code >= 0x100 and first <= code <= last:
            chance += share * _block_density(script.encoding, first, last, code)
    return chance


def _block_density(encoding: str, first: int, last: int, code: int) -> float:
    """One over the number of characters in a double-byte block."""
    in_a_row = {"cp932": 188, "cp950": 157}.get(encoding, 94)
    if in_a_row == 94 and code & 0xFF < 0xA1:
        return 0.0  # Windows's rare additions lie between the rows of the standard.
    return 1 / (in_a_row * ((last >> 8) - (first >> 8) + 1))


def _fit(script: _Script, before: str, character: str) -> float:
    """How much less likely a character is for the one before it."""
    if not (before.isalpha() and character.isalpha()) or (before + character).isascii():
        return 1.0
    fit = 0.01 if before.islower() and character.isupper() else 1.0
    if before.isascii() or character.isascii():
        return fit if script.is_latin else fit * 0.02
    return fit * 0.1 if script.is_latin else fit
