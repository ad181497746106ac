"""Spreadsheets that fill deck templates."""

import csv
import io
import random

import pytest

import damage_cli as dmg
from tests.batch.support import summary
from tests.support import DECKS

SCREENING = (DECKS / "templates/screening.csv").read_text()
SURVEY = (DECKS / "templates/survey.csv").read_text()


def saved(rows, delimiter=",", mark="."):
    text = io.StringIO()
    cells = [
        [str(c).replace(".", mark) if isinstance(c, float) else c for c in row] for row in rows
    ]
    csv.writer(text, delimiter=delimiter).writerows(cells)
    return text.getvalue()


def screening_rows(count):
    draw = random.Random(1)
    systems = ["steel frame", "concrete frame", "concrete wall", "masonry wall"]
    return [SCREENING.split("\n")[0].split(",")] + [
        [
            *(
                f"{number:03}",
                f"Block {number}, east",
                draw.randint(5, 9),
                draw.choice([9.5, 12.125]),
            ),
            *(1250, draw.choice(systems), draw.choice(["poor", "average", "good"]), 6.5),
            *(draw.randint(20, 60) / 100, 0.15, draw.choice(["", 0.625]), 1_000_000 + number),
        ]
        for number in range(count)
    ]


def survey_rows(count):
    draw = random.Random(1)
    rows = [
        [f"S{number}", "", story, direction, *(draw.randint(k == 0, 5) for k in range(18))]
        for number in range(count)
        for story in (1, 2)
        for direction in "XY"
    ]
    draw.shuffle(rows)
    return [SURVEY.split("\n")[0].split(","), *rows]


@pytest.fixture
def run_sheet(damage, tmp_path):
    def run(text, template="screening", encoding="utf-8"):
        (tmp_path / "sheet.csv").write_bytes(text.encode(encoding))
        ran = damage("batch", "sheet.csv", "--template", template, "--out", "out")
        return ran, summary(tmp_path / "out") if ran.status < 2 else None

    return run


@pytest.mark.parametrize(
    ("template", "make", "figure", "sign"),
    [("screening", screening_rows, "total_damage", -1), ("survey", survey_rows, "R", 1)],
)
def test_300_buildings_give_300_ranked_rows_however_saved(template, make, figure, sign, run_sheet):
    sheet = make(300)
    _, rows = run_sheet(saved(sheet), template)
    assert len(rows) == 300 and all(row["governing_story"] for row in rows)
    for ranking in {row["ranking"] for row in rows}:
        ranked = [row for row in rows if row["ranking"] == ranking]
        figures = [round(sign * float(row[figure]), 9) for row in ranked]
        assert figures == sorted(figures)
        assert [int(row["rank"]) for row in ranked] == [figures.index(f) + 1 for f in figures]

    shouted = [
        [c.upper() if isinstance(c, str) and "Block" not in c else c for c in r] for r in sheet
    ]
    gappy = [["Survey of 3 May"], [], sheet[0], *(r for row in sheet[1:] for r in (row, ["", ""]))]
    for text, encoding in (
        (saved(sheet, ";", ","), "cp1252"),
        (saved(sheet, ",", ","), "utf-8-sig"),
        (saved(sheet, "\t"), "utf-16"),
        ("sep=;\n" + saved(gappy, ";"), "utf-8"),
    ):
        assert run_sheet(text, template, encoding)[1] == rows
    assert str(run_sheet(saved(shouted), template)[1]).lower() == str(rows).lower()


def test_a_row_gives_what_the_same_building_gives_in_python(run_sheet, tmp_path):
    ran, rows = run_sheet(SCREENING)
    job = dmg.DamageJob(
        "",
        dmg.EmpiricalModel((dmg.Story(114, 900),) * 8, 0.45),
        dmg.Construction(wall=dmg.System.CONCRETE_WALL, quality=dmg.Quality.GOOD),
        dmg.Earthquake(7, spectrum=dmg.CodeSpectrum(1.0, 0.6, 8)),
    )
    damage = dmg.run(job)[0].earthquake.total_damage
    (flats,) = [row for row in rows if row["building"] == "B-2"]
    assert float(flats["total_damage"]) == damage
    assert float(flats["median_repair_cost"]) == pytest.approx(95_000 * damage)
    total = sum(float(row["median_repair_cost"]) for row in rows)
    assert "sum of medians" in ran.out and f"{total:,.0f}" in ran.out
    assert "sum of medians" in (tmp_path / "out/totals.csv").read_text()


@pytest.mark.parametrize(
    ("sheet", "old", "new", "message"),
    [
        (SCREENING, ",9.5,", ",,", "row 3, column D (story_height_ft): is empty"),
        (SCREENING, ",9.5,", ",tall,", "row 3, column D (story_height_ft): is 'tall'"),
        (SCREENING, ",9.5,", ",-9.5,", "row 3, column D (story_height_ft): STORY card: height"),
        (SCREENING, ",9.5,", ",9,5,", "row 3: it has more cells than the header"),
        (SCREENING, "0.45,9500000", "0,45,", "row 3: it has more cells than the header"),
        (SCREENING, ",8,", ",8.5,", "row 3, column C (stories): BUILDING card"),
        (SCREENING, "concrete wall", "adobe", "row 3, column F (system): is 'adobe'; expected one"),
        (SURVEY, "Y,6,4", "Y,,4", "row 7, column E (f_0): is empty"),
        (SURVEY, "B,,1,Y", "B,Other,1,Y", "row 7, column B (name): differs from row 6"),
        (SURVEY, "B,,1,Y", 'B,,1,"Y,1"', "row 7, column D (direction): 'Y,1' has a comma"),
        (SURVEY, "Y,6,4", 'Y,"1,234",4', "row 7, column E (f_0): '1,234' may be 1234 or 1.234"),
    ],
)
def test_a_bad_cell_is_named_and_costs_one_row(sheet, old, new, message, run_sheet):
    ran, rows = run_sheet(sheet.replace(old, new), "survey" if sheet is SURVEY else "screening")
    assert ran.status == 1 and message in ran.err and message in rows[-1]["message"]
    assert [row["status"] for row in rows] == ["ok"] * (len(rows) - 1) + ["error"]


@pytest.mark.parametrize(
    ("sheet", "old", "new", "message"),
    [
        (SCREENING, "Magnitude", "M", "needs a column magnitude"),
        (SCREENING, "Name", "stories", "column C: stories is named twice"),
        (SCREENING, "Example flats", '"Example flats', "quotes in pairs"),
        (SURVEY, "F 3", "G 3", "needs a column f_3"),
        (SURVEY, "CWC ", "CWCC ", "(cwcc_0): the template knows no such column; expected cwc_0"),
        (SCREENING, "Period (s)", "Period", "expected period_s"),
        (SURVEY, "A,,2,X", ",,2,X", "row 4, column A (building_id): is empty"),
    ],
)
def test_a_fault_of_the_whole_sheet_is_refused(sheet, old, new, message, run_sheet):
    ran, _ = run_sheet(sheet.replace(old, new), "survey" if sheet is SURVEY else "screening")
    assert ran.status == 2 and message in ran.err


@pytest.mark.parametrize("title", ["<script>", "=1+1", "{{7*7}}", "*CONTROL", "007"])
def test_a_name_stays_text(title, run_sheet, tmp_path):
    _, rows = run_sheet(SCREENING.replace("Example garage", title))
    assert rows[0]["title"] == "'" * title.startswith("=") + title
    assert f"RUN IDENTIFICATION: {title}\n" in (tmp_path / "out/b-3.out").read_text()


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("{{ name.__class__ }}", "unsafe"),
        ("{{ name }\n", "mine.j2:1"),
        ("{{ name }}{{ nmae }}", "nmae"),
    ],
)
def test_templates_are_sandboxed_and_strict(template, message, run_sheet, tmp_path):
    (tmp_path / "mine.j2").write_text(template)
    ran, _ = run_sheet(SCREENING, "mine.j2")
    assert ran.status == 2 and message in ran.err


def test_a_column_that_nothing_reads_is_noted(run_sheet):
    assert run_sheet(SCREENING)[0].err == ""
    ran, _ = run_sheet(SCREENING.replace("Period (s)", "Owner"))
    assert "does not use these columns: owner\n" in ran.err


def test_full_width_digits_are_numbers(run_sheet):
    assert (
        run_sheet(SURVEY.replace("Y,6", "Y,\uff16"), "survey")[1] == run_sheet(SURVEY, "survey")[1]
    )


def test_a_name_is_no_evidence_of_the_decimal_mark(run_sheet):
    header = SCREENING.split("\n")[0].replace(",", "\t")
    row = "1.1\tX\t8\t12,5\t900\tsteel frame\tgood\t7\t1\t0,6\t\t950.000"
    assert run_sheet(f"{header}\n{row}\n")[1][0]["replacement_cost"] == "950000.0"
    ran, _ = run_sheet(f"{header}\n{row.replace('0,6', '0.6')}\n")
    assert "may be 950 or 950000" in ran.err


def test_a_building_listed_twice_is_warned_of(run_sheet):
    _, rows = run_sheet(SCREENING.replace("B-2", "b-1"))
    assert sum("repeats row 2" in row["message"] for row in rows) == 1
