"""Every form that a card may take, and every form that a file may be saved in."""

import codecs
from functools import cache

import pytest

from parser.cards.card import Card
from parser.deck import read_deck
from parser.errors import InputError
from parser.numbers import NumberError, parse_real
from parser.source import text_source
from solver.motion import fitting
from tests.damage1980.support import SHIPPED, edited, errors_in, jobs_in, model_in, shipped
from tests.support import DECKS, shared

STEEL = "long-beach-steel"
BUILDING = "      10   1035.   1035.    186.       2"


def records(text):
    return "".join(line.ljust(80)[:80] for line in text.splitlines())


def tagged(text, prefix):
    lines = enumerate(text.splitlines(), start=1)
    digits = 8 - len(prefix)
    return "".join(f"{line[:72]:<72}{prefix}{10 * number:0{digits}}\n" for number, line in lines)


SAVINGS = {
    "BOM": lambda text: codecs.BOM_UTF8 + text.encode(),
    "CRLF and Ctrl-Z": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big, no mark": lambda text: text.encode("utf-16-be"),
    "Latin-1": lambda text: ("! é\n" + text).encode("latin-1"),
    "padded": lambda text: "".join(line.ljust(80) + "\n" for line in text.splitlines()).encode(),
    "records": lambda text: records(text).encode(),
    "EBCDIC records": lambda text: records(text).encode("cp037"),
    "EBCDIC lines": lambda text: text.replace("\n", "\x85").encode("cp037"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "double spaced": lambda text: text.replace("\n ", "\n\n ").encode(),
    "lettered tags": lambda text: tagged(text, "BOC").encode(),
    "numbered": lambda text: tagged(text, "").encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", SHIPPED)
def test_a_deck_saved_again_reads_as_the_clean_one(name, saving):
    (job,) = jobs_in(SAVINGS[saving](shipped(name)))
    assert job.model == model_in(shipped(name))
    assert len(job.remarks) == (saving in ("lettered tags", "numbered", "Latin-1"))


@pytest.mark.parametrize(
    "card",
    [
        "10      1035    1035.   186     2",
        "     10. 1.035E3 1.035+3  186.0      2. ",
        "      101035.0001.035d+3186.0000       2",
        "10,1035.,1035.,186.,2",
        " 10, 1035., 1.035d+03, 186., 2,,",
        "10\t1035.\t1035.\t186.\t2",
        "10," + " " * 90 + "1035.,1035.,186.,2",
        BUILDING.ljust(80) + " a remark",
    ],
)
def test_forms_of_one_card(card):
    assert model_in(edited(STEEL, BUILDING, card)) == model_in(shipped(STEEL))


@pytest.mark.parametrize(
    ("card", "columns", "words"),
    [
        ("      10   10 35   1035.    186.       2", (9, 16), "blanks between"),
        ("      10   1_000   1035.    186.       2", (9, 16), "not a number"),
        ("      10     nan   1035.    186.       2", (9, 16), "not a number"),
        ("      10     inf   1035.    186.       2", (9, 16), "not a number"),
        ("      10    1O35   1035.    186.       2", (9, 16), "letter"),
        ("      10   1E999   1035.    186.       2", (9, 16), "too large"),
        ("      10  1035,5   1035.    186.       2", (9, 16), "decimal mark"),
        ("    10.5   1035.   1035.    186.       2", (1, 8), "whole number"),
        ("       0   1035.   1035.    186.       2", (1, 8), "from 1"),
        ("99999999   1035.   1035.    186.       2", (1, 8), "to 300"),
        (BUILDING.ljust(63) + "7", (64, 64), "outside its 7 fields"),
        (BUILDING.ljust(72) + "00000040", (73, 80), "outside its 7 fields"),
        ("10,1035.,1035.,186.,2,,,7", (25, 25), "outside its 7 fields"),
        ("      10\t1035.\t1035.\t186.\t2", (8, 9), "tab straight after a full field"),
    ],
)
def test_faults_of_one_card(card, columns, words):
    error = errors_in(edited(STEEL, BUILDING, card))[0]
    assert (error.line, error.columns) == (4, columns)
    assert words in error.text


@pytest.mark.parametrize(
    ("text", "decimals", "value"),
    [
        ("2.5d-01", 0, 0.25),
        ("2.5+2", 0, 250),
        ("2.5-2", 0, 0.025),
        ("    35", 0, 35),
        ("    35", 2, 0.35),
        ("   35.", 2, 35),
        ("     25E-2", 3, 0.00025),
    ],
)
def test_fortran_numbers(text, decimals, value):
    assert parse_real(text, decimals) == value


@pytest.mark.parametrize("text", [".", "-", "E5", "1.2.3", "0x10", "12\u00b9"])
def test_not_fortran_numbers(text):
    with pytest.raises(NumberError):
        parse_real(text)


def test_blank_is_the_default_and_zero_is_zero():
    usual = "      .8     -.5     -.7     -2."
    assert model_in(edited("tornado", usual, ",")).pressure_coefficients.sides == -0.7
    assert model_in(edited("tornado", usual, ",,0")).pressure_coefficients.sides == 0
    assert model_in(edited("tornado", "    180.", "")).tornado.speed == 200
    assert "above 0" in errors_in(edited("tornado", "180.", "  0."))[0].text


def test_twelve_bays_of_beam_types_take_two_cards():
    def deck(beams, columns):
        start = "WIDE 0,0,0,1 1,,,,1 1,12,,2,1 29000 1,20,900,0 2,20,800,0 1,20,900,0 12,300 1,150"
        return "\n".join([*start.split(), beams, columns, "1,500", "2,1", "1"])

    one, two = "       1", "       2"
    model = model_in(deck(f"{one * 10}\n{one}{two}", f"{one * 10}\n{one * 3}"))
    assert model.structure.frames[0].stories[0].beams == (1,) * 11 + (2,)
    assert model_in(deck("1," * 11 + "2", "1," * 13)) == model
    assert errors_in(deck(f"{one * 10}\n{one * 3}", one * 10))[0].columns == (24, 24)


@pytest.mark.parametrize("title", ["", "! NO COMMENT", "*CONTROL", "1, 2, 3"])
def test_the_line_after_its_label_is_the_title(title):
    assert model_in(edited(STEEL, shipped(STEEL).split("\n")[0], f"*title\n{title}")).title == title


def test_an_unknown_label_is_the_title_where_one_is_due():
    assert model_in("*** " + shipped(STEEL)).title.startswith("*** TYPICAL")


def test_a_skipped_blank_line_is_mentioned_by_the_next_error():
    error = errors_in(edited("empirical", "*WIND RESPONSE\n,", "*WIND RESPONSE\n"))[0]
    assert "line 16 is blank" in error.text


def test_stacked_jobs_of_several_kinds():
    jobs = jobs_in("".join(map(shipped, [STEEL, "calibration", "tornado", "bank-of-california"])))
    assert [job.program for job in jobs] == ["DAMAGE", "CALIBRATE", "DAMAGE", "DAMAGE"]
    assert jobs[2].model == model_in(shipped("tornado"))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "no cards"),
        (b"! only\n\n", "no cards"),
        (b"PK\x03\x04", "zip"),
        (b"A\n\x01\x02", "control"),
    ],
)
def test_what_is_no_deck_is_named(data, words):
    assert words in errors_in(data)[0].text


@pytest.mark.parametrize("name", sorted(path.stem for path in DECKS.glob("*.dck")))
def test_no_card_shifted_by_a_column_changes_a_result_silently(name, monkeypatch):
    monkeypatch.setattr(fitting, "fitted_motion", cache(fitting.fitted_motion))

    def read(lines):
        (job,) = read_deck(text_source("\n".join(lines), folder=DECKS)).jobs
        cards = [(each.type, each.values) for each in job.entries if isinstance(each, Card)]
        return cards, {m.line for m in job.remarks if m.severity == "warning"}

    lines = shipped(name).splitlines()
    clean, _ = read(lines)
    for at, line in enumerate(lines):
        for shifted in [" " + line, *[line[1:]] * line.startswith(" ")]:
            try:
                cards, warned = read([*lines[:at], shifted, *lines[at + 1 :]])
            except InputError:
                continue
            assert cards == clean or at + 1 in warned, shifted


def test_a_bare_job_may_follow_cards_that_repeat():
    jobs = jobs_in(
        "".join(map(shipped, ["residual-school", STEEL, "calibration", "bank-of-california"]))
    )
    assert [job.program for job in jobs] == ["RESIDUAL", "DAMAGE", "CALIBRATE", "DAMAGE"]


def test_a_tag_may_be_reached_by_tabs():
    card = "10\t1035.\t1035.\t186.\t2" + "\t" * 5 + "BOC00040"
    assert model_in(edited(STEEL, BUILDING, card)) == model_in(shipped(STEEL))


def test_a_blank_title_is_mentioned_by_the_next_error():
    error = errors_in(edited("tornado", "*TITLE\n", "*TITLE\n\n"))[0]
    assert "line 2 is blank, and was taken for" in error.text


def test_ductility_indices_are_given_for_all_members_or_none():
    deck = "*RESIDUAL\nT\n*STORY\n1,X\n*MEMBERS\nC1,F,IV,,100\nW1,W,0,,300,1\n"
    assert errors_in(deck)[0].line == 6
    assert len(jobs_in(deck.replace("300,1", "300"))) == 1


def warnings_in(text):
    return [each for each in jobs_in(text)[0].remarks if each.severity == "warning"]


@pytest.mark.parametrize("card", ["\t   2", "\t2", "  \t2", "2\t   \t1"])
def test_a_tab_that_may_be_an_indent_is_doubted(card):
    (warning,) = warnings_in(edited("empirical", "       2       1\n", card + "\n"))
    assert "indent" in warning.text and " blank, " in warning.text


@pytest.mark.parametrize("card", ["\t      .3", "\t.3"])
def test_a_tab_under_scale_is_doubted(card):
    motion = f"*KANAI-TAJIMI\n,\n*SCALE\n{card}\n*WIND\n"
    (warning,) = warnings_in(edited("empirical", "*WIND\n", motion))
    assert "read as factor blank, peak .3" in warning.text


@pytest.mark.parametrize(("card", "column"), [("6,8", 2), ("7,12,1", 2)])
def test_a_comma_that_may_be_a_decimal_mark_is_doubted_among_columns(card, column):
    lines = shipped("empirical").splitlines()
    at = lines.index("*EARTHQUAKE") + 1
    lines[at] = card
    warning = warnings_in("\n".join(lines))[0]
    assert (warning.line, warning.columns) == (at + 1, (column, column))
    assert "decimal mark" in warning.text and f"magnitude {card[0]}, distance" in warning.text
    lines[at] = "6.,8."
    assert not any("decimal" in each.text for each in warnings_in("\n".join(lines)))


def test_commas_are_not_doubted_in_a_free_field_deck():
    assert not warnings_in("T\n1,0,0,3\n6,20\n5,\n5,144,900\n2,1\n       5\n")


@pytest.mark.parametrize("name", ["tab-indent", "decimal-comma"])
def test_the_decks_that_release_1_misread_in_silence(name):
    assert len(warnings_in(shared(f"faults/decks/{name}.dck").read_text())) == 1


def test_a_guessed_encoding_is_noted_once():
    deck = edited(STEEL, "TYPICAL", "鉄骨造の事務所") * 2
    first, second = jobs_in(deck.encode("cp932"))
    assert first.model.title.startswith("鉄骨造の事務所 ") and not second.remarks
    assert ["--encoding" in remark.text for remark in first.remarks] == [True]


def test_an_en_dash_and_full_width_digits_are_read():
    usual = "      .8     -.5     -.7     -2."
    typed = usual.replace("-", "\u2013").replace("8", "\uff18")
    assert model_in(edited("tornado", usual, typed)) == model_in(shipped("tornado"))
    assert "full-width comma" in errors_in(edited("tornado", usual, ".8\uff0c-.5"))[0].text


def test_an_empty_field_between_commas_is_marked_at_its_comma():
    assert errors_in(edited(STEEL, BUILDING, ",1035.,1035.,186.,2"))[0].columns == (1, 1)
