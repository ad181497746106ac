"""Cells and headings of inventories, from CSV and from workbooks."""

import csv
import datetime
import io
import zipfile

import openpyxl
import pytest

from parser.errors import InputError
from parser.inventory.filling import Inventory
from parser.source import Source, text_source
from tests.batch.support import summary
from tests.support import DECKS

SCREENING = (DECKS / "templates/screening.csv").read_text()
TEMPLATE = (DECKS / "templates/screening.j2").read_text()


def filled(sheet, template="{{ id }} {{ x|number }}"):
    """Each building's deck or fault, and the remarks."""
    data = sheet if isinstance(sheet, bytes) else sheet.encode()
    inventory = Inventory(Source("sheet", data, None), text_source(template))
    decks = [
        building.fault.text if building.fault else building.deck
        for building in (inventory.building(at, 0) for at in range(len(inventory)))
    ]
    return decks, "\n".join(map(str, inventory.remarks()))


def workbook(rows, change=lambda sheet: None, edits=()):
    book, file, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(file)
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(edited, "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>")
            for before, after in edits:
                part = part.replace(before, after)
            new.writestr(name, part)
    return edited.getvalue()


@pytest.mark.parametrize(("encoding", "name"), [("cp932", "清水ビル"), ("gbk", "北京教学楼厖")])
def test_byte_0x85_cuts_no_row(encoding, name):
    text = f"id,name,x\nA,{name},0.9\n"
    assert b"\x85" in text.encode(encoding)
    decks, remarks = filled(text.encode(encoding), "{{ name }} {{ x|default(0) }}")
    assert decks == [f"{name} 0.9"] and "--encoding" in remarks


def test_a_bar_that_may_be_half_a_character_never_shifts_a_row():
    assert filled("id|x\nポンプ室|2\n".encode("cp932"))[0] == ["ポンプ室 2"]
    with pytest.raises(InputError, match="depend on the encoding"):
        filled("id|x|y\nポンプ室|2\n".encode("cp932"))


@pytest.mark.parametrize(
    "cell", ["12¹", "①", "1½", "12\n500", "12  500", "1,234 567", "1_0", "3\u20134", "12*", "1e999"]
)
def test_no_number_is_made_by_joining(cell):
    assert filled(f'id,x\nA,"{cell}"\n')[0][0].startswith("row 2, column B (x): is '")


@pytest.mark.parametrize(
    ("cell", "value"),
    [("\uff11\uff12", 12), ("\u20133", -3), ("$1,234,567", 1234567), ("1 200", 1200)],
)
def test_numbers_as_people_type_them(cell, value):
    assert filled(f'id,x\nA,"{cell}"\n')[0] == [f"A {value}"]


@pytest.mark.parametrize(
    "use",
    [
        *("x|int", "x|float", "x|int(7)", "x|float(default=7)", "x|round", "x|abs", "x|text|int"),
        *("[x]|sum", "[x]|map('int')|first", "'%d'|format(x)", "'%.1f' % x", "x / 2", "1 + x"),
        *("x|filesizeformat", "rows|map(attribute='x')|map('float')|sum", "x|trim|int"),
    ],
)
def test_no_filter_makes_a_number_by_default(use):
    good, *bad = filled("id,x\nA,10\nB,1O\nC,10?\nD,\n", f"{{{{ {use} }}}}")[0]
    assert not good.startswith("row")
    for row, fault in enumerate(bad, start=3):
        assert fault.startswith(f"row {row}" + ", column B (x)" * ("trim" not in use))


def test_int_cuts_a_computed_value_but_not_a_cell():
    assert filled("id,x\nA,2.7\n", "{{ (x * 2)|int }} {{ x|round|int }}")[0] == ["5 3"]
    assert "expected a whole number" in filled("id,x\nA,2.7\n", "{{ x|int }}")[0][0]


def test_a_choice_drops_no_sign():
    template = '{{ x|choice({"1": 5, "a+": 6, "a-": 7, "steel frame": 8}) }}'
    decks, _ = filled("id,x\nA,A+\nB,a-\nC,Steel-Frame.\nD,-1\nE,1?\n", template)
    assert decks[:3] == ["6", "7", "8"] and all("expected one of" in deck for deck in decks[3:])


@pytest.mark.parametrize(
    "heading",
    [
        "Period (Hz)",
        "Period [%]",
        "Period (/s)",
        "Peroid (s)",
        "Natural period (s)",
        "Period T1",
    ],
)
def test_a_heading_that_nearly_names_a_column_is_refused(heading):
    with pytest.raises(InputError, match="expected period_s"):
        filled(SCREENING.replace("Period (s)", heading), TEMPLATE)


@pytest.mark.parametrize("heading", ["Return period (years)", "Period of construction"])
def test_a_heading_that_may_name_one_is_warned_of(heading):
    _, remarks = filled(SCREENING.replace("Period (s)", heading), TEMPLATE)
    assert "warning" in remarks and "the template reads period_s" in remarks


def test_a_cost_in_an_unknown_unit_is_not_dropped():
    with pytest.raises(InputError, match="expected replacement_cost"):
        filled(SCREENING.replace("cost", "cost (lakh)"), TEMPLATE)


@pytest.mark.parametrize("heading", ["NumberOfStories", "Number of stories", "NUMBEROFSTORIES"])
def test_case_and_spacing_do_not_change_a_name(heading):
    template = "{{ numberofstories }} {{ number_of_stories }} {{ NumberOfStories }}"
    sheet = text_source(f"id,{heading},ReplacementCost\n1,6,1000000\n")
    building = Inventory(sheet, text_source(template)).building(0, 0)
    assert (building.deck, building.replacement_cost) == ("6 6 6", 1e6)


def test_rows_under_a_sep_line_are_numbered_as_excel_shows_them():
    assert filled("sep=;\nid;x\nA;no\n")[0][0].startswith("row 2, column B")


def test_a_workbook_gives_what_its_csv_does(damage, tmp_path):
    rows = [
        [float(cell) if cell[:1].isdigit() else cell or None for cell in row]
        for row in csv.reader(io.StringIO(SCREENING))
    ]
    (tmp_path / "a.xlsx").write_bytes(workbook([["Survey of May"], [], *rows]))
    (tmp_path / "a.csv").write_text(SCREENING)
    for kind in ("xlsx", "csv"):
        assert damage("batch", f"a.{kind}", "--template", "screening", "--out", kind).status == 0
    assert summary(tmp_path / "xlsx") == summary(tmp_path / "csv")
    assert "spreadsheet" in damage("run", "a.xlsx").err


@pytest.mark.parametrize(
    ("value", "shape", "expected"),
    [
        (1.234, "0.0", "A 1.234"),
        ("2.5", "@", "A 2.5"),
        (0.05, "0%", "is '5%'"),
        (5, '0"%"', "A 5"),
        (datetime.date(2024, 3, 4), "d-mmm", "is '2024-03-04'"),
        (True, "General", "is 'TRUE'"),
        ("#DIV/0!", "General", "holds the error #DIV/0!"),
        ("=1+1", "General", "is a formula with no stored value"),
    ],
)
def test_each_kind_of_cell(value, shape, expected):
    data = workbook([["id", "x"], ["A", value]], lambda s: setattr(s["B2"], "number_format", shape))
    assert expected in filled(data, "{{ id }} {{ x|default(9)|number }}")[0][0]


def test_a_formula_gives_its_stored_value_unless_that_is_a_placeholder():
    def read(*edits):
        data = workbook([["id", "x"], ["A", "=1+1"]], edits=edits)
        return filled(data, "{{ x|default(9) }}")[0][0]

    calculated = (b'fullCalcOnLoad="1"', b"")
    assert read(calculated, (b"<v/>", b"<v>2</v>")) == "2"
    assert read(calculated, (b"<v/>", b"<v>0</v>")) == "0"
    assert read(calculated, (b'r="B2"', b'r="B2" t="str"')) == "9"
    assert "no stored value" in read((b"<v/>", b"<v>0</v>"))


def test_a_label_merged_down_serves_each_row_and_one_merged_across_does_not():
    def merge(sheet):
        sheet.merge_cells("C2:C3")
        sheet.merge_cells("B4:C4")

    data = workbook([["id", "y", "x"], ["A", 1, "W1"], ["B", 1], ["C", 1]], merge)
    decks, _ = filled(data, "{{ x|default(9) }}")
    assert decks[:2] == ["W1", "W1"] and "column C (x): is merged" in decks[2]


def test_hidden_rows_and_other_worksheets_are_warned_of():
    def change(sheet):
        sheet.row_dimensions[3].hidden = True
        sheet.parent.create_sheet("Read me", 0).append(["Notes"])
        sheet.parent.create_sheet("Annex").append(["id", "x"])

    decks, remarks = filled(workbook([["id", "x"], ["A", 1], ["B", 2]], change))
    assert decks == ["A 1", "B 2"]
    assert "like the others: 3" in remarks and remarks.count("and not 'Annex'; see --sheet") == 1


def test_a_wrong_stated_size_loses_no_row():
    data = workbook([["id", "x"], ["A", 1], ["B", 2]], edits=[(b'"A1:B3"', b'"A1:A1"')])
    assert filled(data)[0] == ["A 1", "B 2"]


def test_what_is_no_usable_workbook_is_named(monkeypatch):
    rows = [["id", "x"], ["A", 1]]
    for data, message in (
        (workbook(rows)[:-40], "damaged workbook"),
        (workbook(rows, lambda sheet: sheet.cell(2, 600, 1)), "limit of 500 columns"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls form"),
    ):
        with pytest.raises(InputError, match=message):
            filled(data)
    monkeypatch.setattr("parser.sheet.workbook.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="MB unpacked"):
        filled(workbook(rows))
