"""Text in the code pages that Windows saves, on cards and in the names of files."""

import unicodedata

import pytest

from parser.errors import InputError
from parser.numbers import NumberError, parse_real
from parser.source import Source, open_source
from parser.text import encoding_named, read_text, unpadded
from tests.support import DECKS

TITLES = [
    ("cp932", "東京都 清水ビル、耐震診断"),  # 水 ends in byte 0x85
    ("cp932", "表示ポンプ室"),  # 表 ends in a backslash, and ポ in a bar
    ("gbk", "北京市第一中学教学楼"),
    ("cp950", "臺北市許功國民小學"),
    ("cp949", "서울 시청 본관"),
    ("euc_jp", "清水ビルの耐震診断"),
    ("cp1251", "Жилой дом на проспекте Мира"),
    ("cp1252", "École de Müller… 30°"),
    ("cp1254", "Kadıköy İlköğretim Okulu"),  # noqa: RUF001
    ("cp1250", "Szkoła w Łodzi, część B"),
    ("cp1253", "Δημοτικό σχολείο"),
]


def decoded(data, encoding=None):
    return read_text(Source("x.dck", data, None, encoding))


@pytest.mark.parametrize(("encoding", "title"), TITLES)
def test_a_code_page_is_guessed_with_a_note_and_written_back(encoding, title):
    data = f"*TITLE\r\n{title}\r\n1,2\r\n".encode(encoding)
    text = decoded(data)
    assert text.lines() == ["*TITLE", title, "1,2"]
    assert (
        text.note.line == 2 and text.encoding in text.note.text and "--encoding" in text.note.text
    )
    assert text.encode(text.text) == data
    assert decoded(data, encoding).text == text.text and decoded(data, encoding).note is None


@pytest.mark.parametrize(("encoding", "title"), TITLES)
def test_no_line_or_column_depends_on_the_code_page(encoding, title):
    data = title.encode(encoding).ljust(40) + b"    12.5\nNEXT\n"
    for taken_for in (None, encoding, "latin-1", "cp850"):
        first, second = decoded(data, taken_for).card_images()
        assert (first[40:], second) == ("    12.5", "NEXT")
    assert unpadded(decoded(data).card_images()[0][:40]).strip() == title


@pytest.mark.parametrize(("encoding", "title"), TITLES[:4])
def test_a_deck_prints_as_it_does_in_utf_8(encoding, title, damage, tmp_path):
    lines = (DECKS / "empirical.dck").read_text().split("\n")
    lines[lines.index("*TITLE") + 1] = title
    (tmp_path / "old.dck").write_bytes("\n".join(lines).encode(encoding))
    (tmp_path / "new.dck").write_bytes("\n".join(lines).encode())
    old, new = damage("run", "old.dck"), damage("run", "new.dck")
    assert old.status == 0 and old.out == new.out and title in old.out
    assert "--encoding" in old.err and "--encoding" not in new.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_unicode_is_read_as_such_whatever_is_named(encoding):
    data = "清水\r\nビル\r\n".encode(encoding)
    for named in (None, "cp932", "cp1252"):
        text = decoded(data, named)
        assert text.lines() == ["清水", "ビル"] and text.encode(text.text) == data


def test_a_line_separator_pasted_into_a_line_does_not_end_it():
    assert decoded("a\u2028b\nc\x85d\ne\n".encode()).lines() == ["a b", "c d", "e"]
    assert decoded("a\x85b\x85c\n".encode()).lines() == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("title", "named"), [("CAFÉ, 25 m²", "cp1252"), ("CAFÉ", "cp1252"), ("ŁÓDŹ", "cp1250")]
)
def test_accented_utf8_is_not_garbled_by_a_named_code_page(title, named):
    """`damage format` writes UTF-8, and its user goes on giving the old deck's --encoding."""
    for encoding in ("utf-8", named):
        assert decoded(title.encode(encoding), named).lines() == [title]


def test_international_ebcdic_is_read_when_it_is_named():
    assert decoded("! A COMMENT\x85*TITLE\x85".encode("cp500"), "cp500").lines()[0] == "! A COMMENT"


def test_an_accent_far_into_a_file_counts():
    text = "*TITLE\n" * 50_000 + "École de Müller\n"
    assert (
        decoded(text.encode()).text == text and decoded(text.encode("cp1252")).note.line == 50_001
    )


@pytest.mark.parametrize("name", ["klingon", "", "hex", "rot13", "unicode_escape", "a\0"])
def test_a_bad_name_is_refused(name):
    with pytest.raises(ValueError, match="is not a text encoding; expected a name such as"):
        encoding_named(name)
    with pytest.raises(InputError, match="is not a text encoding"):
        decoded(b"plain", name)


def test_a_wrong_encoding_is_located():
    with pytest.raises(InputError, match=r"x.dck:2:3-3: is not utf-8 text"):
        decoded("a\nbc清\n".encode("cp932"), "UTF8")


def test_a_character_that_the_encoding_lacks_is_not_written():
    with pytest.raises(InputError, match=r"x.dck:2:1-1: '清' cannot be written in cp1252"):
        decoded(b"caf\xe9\n", "cp1252").encode("a\n清\n")


@pytest.mark.parametrize(("on_disk", "on_card"), [("NFD", "NFC"), ("NFC", "NFD")])
def test_a_file_is_found_however_its_accents_are_stored(on_disk, on_card, tmp_path):
    record = tmp_path / unicodedata.normalize(on_disk, "México/ビル.at2")
    record.parent.mkdir()
    record.write_text("found")
    (tmp_path / "x.dck").write_text("")
    name = unicodedata.normalize(on_card, "MÉXICO\\ビル.AT2")
    found = open_source(tmp_path / "x.dck", "cp932").beside(name)
    assert (found.data, found.encoding) == (b"found", "cp932")


@pytest.mark.parametrize(
    ("text", "value"), [("\u20131.5", -1.5), ("1E\u20132", 0.01), ("\uff11\uff0e\uff15", 1.5)]
)
def test_dashes_and_full_width_digits_are_read(text, value):
    assert parse_real(text) == value


@pytest.mark.parametrize(
    ("text", "name"),
    [("12¹", "superscript one"), ("1½", "one half"), ("3\u20134", "en dash"), ("٣", "arabic")],
)
def test_any_other_character_in_a_number_is_named(text, name):
    with pytest.raises(NumberError, match=name):
        parse_real(text)


def test_a_double_byte_name_moves_no_field_after_it(damage, tmp_path):
    text = (DECKS / "residual-school.dck").read_text()
    assert "      C2" in text
    (tmp_path / "old.dck").write_bytes(text.replace("      C2", "   清水2").encode("cp932"))
    (tmp_path / "new.dck").write_bytes(text.replace("      C2", "     清水2").encode())
    old, new = damage("run", "old.dck"), damage("run", "new.dck")
    assert old.status == 0 and old.out == new.out and "清水2" in old.out


@pytest.mark.parametrize("title", ["清水2", "清水ビル"])
def test_a_few_kanji_among_numbers_are_not_taken_for_ebcdic(title):
    data = (title + "\n" + "0.01,0.234\n" * 100).encode("cp932")
    assert decoded(data).lines()[1:] == ["0.01,0.234"] * 100
