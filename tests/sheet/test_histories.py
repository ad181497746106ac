"""A laboratory's sheet reads as the clean one does, or is refused for a named cause."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from openpyxl import Workbook

from damage_cli import drive_member
from parser.concrete.history import Gauge, HistoryOptions, read_history
from parser.errors import InputError
from parser.source import Source
from solver.units import Units
from tests.support import shared

SWAY, FORCE = [0, 12.5, -25.4, 3], [0, 100.5, -150, 20]  # mm and kN
FILES = Path(__file__).with_name("files")
BY_PLACE = ("--displacement-column", 1, "--force-column", 2)
INDEX = 0.205  # A regression figure: that of files/offset-zeroed.csv under the default hinge rules.
KIP = 4.4482216152605


def read(data, displacement=None, force=None, **options):
    source = Source("test.csv", data if isinstance(data, bytes) else data.encode(), None)
    gauges = (each if isinstance(each, Gauge) else Gauge(each) for each in (displacement, force))
    return read_history(source, Units("KN", "MM"), 2000.0, HistoryOptions(*gauges, **options))


def said(history):
    return " ".join(f"{each.severity}: {each.text}" for each in history.messages)


def is_clean(history):
    return [*history.displacement, *history.force] == pytest.approx(SWAY + FORCE)


def sheet(head, per_mm=1.0, per_kn=1.0, row="{0},{1}"):
    rows = (row.format(u * per_mm, f * per_kn) for u, f in zip(SWAY, FORCE, strict=True))
    return "\n".join([head, *rows]) + "\n"


def workbook(rows):
    book, saved = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(list(row))
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        sheet("sway (mm),force (kN)"),
        sheet("Top displacement [in],Lateral load [kips]", 1 / 25.4, 1 / KIP),
        sheet("Disp. in,Force in N", 1 / 25.4, 1000),
        sheet("disp_m,base_shear_MN", 1e-3, 1e-3),
        sheet("Displacement/cm,Force/tf", 0.1, 1 / 9.80665),
        sheet("Drift (%),Force (kN)", 100 / 2000),
        sheet("Drift ratio %,Force (kN)", 100 / 2000),
        sheet("Drift angle (rad),Force (kN)", 1 / 2000),
        sheet("Column C1\n\nDisplacement,Force\nm,[N]", 1e-3, 1000),
        sheet("Time (s),Force (kN),Axial load (kN),Drift (%),Disp (mm)", row="1,{1},800,9,{0}"),
        sheet("Displacement (mm);Force (kN)", row="{0};{1}").replace(".", ","),
        sheet("Displacement (mm)\tForce (kN)", row="{0}\t{1}").encode("utf-16"),
        sheet("水平変位(mm),水平荷重(kN)"),
        workbook([["Specimen 4"], [], ["Load (kN)", "Disp (mm)"], *zip(FORCE, SWAY, strict=True)]),
        sheet("Time,Disp,Load,Strain\nsec,mm,kN,uE", row="1,{0},{1},5"),
        sheet("disp (mm),force (kN)\n(mm),(kN)"),
    ],
    ids=lambda data: "",
)
def test_a_sheet_reads_as_the_clean_one(data):
    history = read(data)
    assert is_clean(history) and not history.messages


def test_columns_can_be_named():
    history = read(sheet("LVDT3 [cm],LC1 N", 0.1, 1000), "lvdt3 [cm]", "LC1 N")
    assert np.array([history.displacement, history.force]) == pytest.approx(np.array([SWAY, FORCE]))


def test_a_force_that_was_not_found_is_warned_of():
    history = read(sheet("disp (mm),P (kN)", row="{0},800"))
    assert history.force is None and "warning: No heading names a force" in said(history)


@pytest.mark.parametrize(
    ("name", "options", "remark"),
    [
        ("offset-zeroed.csv", (), ""),
        ("offset.csv", (), "note: 'Displacement (mm)' reads 50 at the start"),
        ("load-step.csv", (), "note: 'Fh (kN)' is the only force that reverses"),
        ("leading-nan.csv", (), "note: Rows 2 to 3 are before a gauge starts"),
        ("no-header.csv", (*BY_PLACE, "--displacement-unit", "mm", "--force-unit", "kN"), ""),
    ],
)
def test_one_test_in_five_files_gives_one_index(name, options, remark, damage):
    ran = damage("member", FILES / "column.dck", "--history", FILES / name, *options, "--json", "-")
    (job,) = json.loads(ran.out)["jobs"]
    assert job["damage_index"] == pytest.approx(INDEX, abs=5e-4)
    assert job["history"]["measured_force"][:3] == [0, 28, 56]
    assert remark in ran.err and (name in ran.err) == bool(remark)


@pytest.mark.parametrize("first", ["0,0", "-9999,0"])
def test_a_placeholder_before_a_gauge_starts_is_not_its_zero(first):
    text = f"Disp (mm),Force (kN)\n{first}\n50,0\n62.5,100.5\n24.6,-150\n53,20\n"
    with pytest.raises(InputError, match=r"row 3, .* has moved by \d+ with no force"):
        read(text)
    assert is_clean(read(text.replace(f"\n{first}\n", "\n")))


def test_a_load_cell_that_counts_the_other_way_is_reversed():
    history = read(sheet("Disp (mm),Force (kN)", per_kn=-1))
    assert is_clean(history) and "its sign is reversed" in said(history)


@pytest.mark.parametrize("head", ["Disp(mm) Force(kN)", "Displacement [mm]   Load [kN]"])
def test_headed_columns_may_be_parted_by_blanks(head):
    assert is_clean(read(sheet(head, row="{0:8} {1:8}")))


def test_headings_in_another_language_are_quoted():
    text = sheet("Weg [mm];Kraft [kN]", row="{0};{1}").replace(".", ",")
    with pytest.raises(InputError, match=r"one has Weg \[mm\], Kraft \[kN\]"):
        read(text)
    assert is_clean(read(text, "Weg [mm]", "Kraft [kN]"))


def test_a_history_with_no_units_needs_them_given(damage, tmp_path):
    rows = np.loadtxt(FILES / "offset-zeroed.csv", delimiter=",", skiprows=1) / [25.4, KIP]
    np.savetxt(tmp_path / "a.csv", rows, delimiter=",", header="Displacement,Force", comments="")
    ran = damage("member", FILES / "column.dck", "--history", "a.csv")
    assert ran.status == 2 and "its unit is not stated; expected --displacement-unit" in ran.err
    with pytest.raises(InputError, match="expected --force-unit"):
        drive_member(FILES / "column.dck", tmp_path / "a.csv", displacement_unit="in")
    units = {"displacement_unit": "inches", "force_unit": "kips"}
    (result,) = drive_member(FILES / "column.dck", tmp_path / "a.csv", **units)
    assert result.index[-1] == pytest.approx(INDEX, abs=5e-4)


@pytest.mark.parametrize(
    "data",
    [
        sheet("", row="{1},7,{0}"),
        sheet("Specimen 4", row="{1};7;{0}").replace(".", ","),
        sheet("Kraft\tZeit\tWeg", row="{1}\t7\t{0}"),
        sheet("# logger 2", row="  {1}   7  {0}"),
        workbook([(force, 7, sway) for sway, force in zip(SWAY, FORCE, strict=True)]),
    ],
    ids=lambda data: "",
)
def test_columns_can_be_named_by_place(data):
    assert is_clean(read(data, Gauge("3", "mm"), Gauge("1", "kN")))


def test_a_comma_that_may_part_columns_or_mark_decimals_needs_the_option():
    data, gauge = "0,0\n2,5\n-4,25\n", Gauge("1", "mm")
    with pytest.raises(InputError, match="expected --decimal-mark"):
        read(data, gauge)
    assert read(data, gauge, decimal_mark="comma").displacement.tolist() == [0, 2.5, -4.25]
    assert read(data, gauge, decimal_mark="point").displacement.tolist() == [0, 2, -4]


@pytest.mark.parametrize("label", ["Load step", "Load cycle", "Load case no.", "Shear stage"])
@pytest.mark.parametrize("cell", ["3", "LS3"])
def test_a_label_is_not_taken_for_the_force(label, cell):
    assert is_clean(read(sheet(f"{label},Sway (mm),Load (kN)", row=cell + ",{0},{1}")))
    assert is_clean(read(sheet(f"{label},Sway (mm),N (kN),V (kN)", row=cell + ",{0},800,{1}")))


@pytest.mark.parametrize("before", ["NaN,0.1", ",0.2", "0,#N/A", "-,0", "nan,nan\n0.01,"])
def test_rows_before_a_gauge_starts_are_left_out(before):
    history = read(sheet(f"disp (mm),force (kN)\n{before}") + "NaN,NaN\n")
    assert is_clean(history) and "before a gauge starts" in said(history)


def shifted(sway, force, head="disp (mm),force (kN)"):
    rows = (f"{u + sway:g},{f + force:g}" for u, f in zip(SWAY, FORCE, strict=True))
    return "\n".join([head, *rows])


@pytest.mark.parametrize("offset", [-80, 1.5, 2000])
def test_a_displacement_at_no_force_is_the_gauges_zero(offset):
    history = read(shifted(offset, 0))
    assert is_clean(history) and f"reads {offset:g} at the start" in said(history)


@pytest.mark.parametrize(
    ("data", "option", "zeros"),
    [
        (shifted(40, 20), "--displacement-zero 40", (40, 20)),
        (shifted(0, 300), "--force-zero 300", (None, 300)),
    ],
    ids=lambda value: "",
)
def test_any_other_offset_must_be_stated(data, option, zeros):
    with pytest.raises(InputError, match=f"row 2, .*{option} if the member is at rest"):
        read(data)
    assert is_clean(read(data, *(Gauge(zero=zero) for zero in zeros)))


@pytest.mark.slow
def test_no_laboratory_test_is_moved_or_doubted():
    paths = sorted(shared("columns/histories").glob("*.csv"))
    for path in paths:
        history, rows = read(path.read_bytes()), np.loadtxt(path, delimiter=",", skiprows=1)
        assert not history.messages, path
        assert np.allclose(np.column_stack([history.displacement, history.force]), rows), path
    assert len(paths) == 128


def test_without_forces_an_offset_is_refused_and_a_list_of_peaks_is_not():
    with pytest.raises(InputError, match="--displacement-zero 50"):
        read("drift (%)\n50\n51\n49\n52\n48\n")
    assert read("disp (mm)\n5\n-5\n10\n-10\n").displacement.tolist() == [5, -5, 10, -10]


def test_a_unit_that_is_given_never_overrules_the_heading():
    with pytest.raises(InputError, match="its unit is mm, but --displacement-unit is in"):
        read(sheet("disp (mm),force (kN)"), Gauge(unit="in"))
    with pytest.raises(InputError, match="--force-unit: is 'mm'"):
        read(sheet("disp (mm),force"), None, Gauge(unit="mm"))
    with pytest.raises(InputError, match="its unit is 'daN'"):
        read(sheet("disp (mm),force (daN)"), None, Gauge(unit="kN"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (sheet("disp (mm),force (tons)"), "its unit is 'tons'"),
        (sheet("disp (mm),force_daN"), "its unit is 'dan'"),
        (sheet("disp (mm),force x1000 (kN)"), "its unit is 'x1000 kN'"),
        (sheet("disp (mm),1000 x force (kN)"), "its unit is '1000 kN'"),
        (sheet("disp (mm),force (mN)"), "its unit is 'mN'"),
        (sheet("disp (kN),force (kN)"), "its unit is 'kN'"),
        (sheet("drift,force (kN)"), "its unit is not stated"),
        (sheet("disp (mm),force (kN)\nin,kN"), "its unit is 'mm in'"),
        (sheet("disp (m),force (kN)"), "row 4, column A .* Look at the column's unit"),
        (sheet("disp 1 (mm),disp 2 (mm)"), "expected --displacement-column with one of them"),
        (sheet("disp (mm),force (kN)\nNaN,0\nNaN,90"), "row 4, .* loaded above this row"),
        ('{"disp": [0, 1, 2]}', "is JSON"),
        (sheet("0,0"), "expected a header row such as"),
        (sheet("disp (mm),force (kN)") + "4,\n", "row 6, column B .* is empty"),
        (sheet("disp (mm),force (kN)") + "4,nan\n", "row 6, column B .* is 'nan'"),
        (sheet("disp (mm),force (kN)") + "4,5,2,1\n", "more cells than the header"),
        (sheet("disp (mm),force (kN)", per_kn=0), "every force is 0"),
    ],
    ids=lambda value: "",
)
def test_a_doubt_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)
