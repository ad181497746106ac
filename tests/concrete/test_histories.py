"""A laboratory's sheet reads as the clean one does, or is refused for a named cause."""

import io

import numpy as np
import pytest
from openpyxl import Workbook

from parser.concrete.history import read_history
from parser.errors import InputError
from parser.source import open_source
from solver.units import Units

SWAY, FORCE = [0, 12.5, -25.4, 3], [0, 100.5, -150, 20]  # mm and kN
KIP = 4.4482216152605


@pytest.fixture
def read(tmp_path):
    def reading(data, *columns):
        path = tmp_path / "test.csv"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_history(open_source(path), Units("KN", "MM"), 2000.0, *columns)

    return reading


def sheet(head, per_mm=1.0, per_kn=1.0, row="{0},{1}"):
    rows = (row.format(u * per_mm, f * per_kn) for u, f in zip(SWAY, FORCE, strict=True))
    return "\n".join([head, *rows]) + "\n"


def workbook():
    book, saved = Workbook(), io.BytesIO()
    for row in [["Specimen 4"], [], ["Load (kN)", "Disp (mm)"], *zip(FORCE, SWAY, strict=True)]:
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
        workbook(),
    ],
    ids=lambda data: "",
)
def test_a_sheet_reads_as_the_clean_one(read, data):
    history = read(data)
    assert history.displacement == pytest.approx(SWAY)
    assert history.force == pytest.approx(FORCE)
    assert not any("has no unit" in each.text for each in history.messages)


def test_columns_can_be_named(read):
    history = read(sheet("LVDT3 [cm],LC1 N", 0.1, 1000), "lvdt3 [cm]", "LC1 N")
    assert np.array([history.displacement, history.force]) == pytest.approx(np.array([SWAY, FORCE]))


def test_a_force_that_was_not_found_is_warned_of(read):
    history = read(sheet("disp (mm),P (kN)"))
    assert history.force is None and "No heading names a force" in history.messages[0].text


def test_a_heading_with_no_unit_takes_the_decks_with_a_warning(read):
    history = read(sheet("displacement", row="{0}"))
    assert history.displacement == pytest.approx(SWAY) and history.force is None
    assert "has no unit, so the deck's is taken: mm" in history.messages[0].text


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
        (sheet("0,0"), "expected a header row such as"),
        (sheet("disp (mm),force (kN)") + "4,\n", "row 6, column B .* is empty"),
        (sheet("disp (mm),force (kN)") + "4,nan\n", "row 6, column B .* is 'nan'"),
        (sheet("disp (mm),force (kN)") + "4,5,2,1\n", "more cells than the header"),
        (sheet("disp (mm),force (kN)", per_kn=0), "every force is 0"),
    ],
    ids=lambda value: "",
)
def test_a_doubt_is_refused(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)
