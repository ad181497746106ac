"""Inventories and scenarios as people send them: read rightly, or refused for a named cause."""

import json

import pytest

from parser.errors import InputError
from parser.sheet.grid import SheetOptions
from parser.sheet.reader import read_sheet
from parser.source import Source
from tests.batch.support import summary
from tests.sheet.test_cells import workbook
from tests.sheet.test_histories import FILES
from tests.support import DECKS

WANTED = {"id", "pga_g", "story_height_ft", "story_height_m", "floor_weight_kn", "period_s"}
WANTED |= {"replacement_cost", "hazard_factor", "return_period_years", "stories"}


def read(data, **options):
    source = Source("sheet", data if isinstance(data, bytes) else data.encode(), None)
    return read_sheet(source, WANTED, SheetOptions(**options), {"stories": ["NumberOfStories"]})


def numbers(sheet, name):
    return sheet.numbers(sheet.find(name)).tolist()


@pytest.fixture
def city(damage, tmp_path):
    def run(sheet, *options, template="city"):
        if isinstance(sheet, str):
            (tmp_path / "sheet.csv").write_text(sheet, encoding="utf-8")
        path = "sheet.csv" if isinstance(sheet, str) else sheet
        options = ("--template", template, "--summary-only", "--out", "out", *options)
        ran = damage("batch", path, *options)
        return ran, summary(tmp_path / "out") if ran.status < 2 else None

    return run


def test_percent_of_g_gives_the_loss_of_the_same_shaking_in_g(city):
    ran, rows = city(FILES / "percent-g.csv")
    text = (FILES / "percent-g.csv").read_text()
    in_g = text.replace("%g", "g").replace("1.8", "0.018").replace("1.2", "0.012")
    assert rows == city(in_g)[1] and float(rows[0]["expected_loss"]) < 0.5
    assert "'PGA (%g)' is multiplied by 0.01" in ran.err


def test_a_scenarios_units_are_converted_too(city, tmp_path):
    def under(text):
        (tmp_path / "scenarios.csv").write_text(text)
        return city(FILES / "twice.csv", "--scenarios", "scenarios.csv")

    assert (
        under("Scenario,Hazard factor (%)\na,50\n")[1] == under("scenario,hazard_factor\na,.5\n")[1]
    )
    assert under("Scenario,PGA [%g]\na,30\n")[1] == under("scenario,pga_g\na,.3\n")[1]
    assert under("Scenario,Hazard factor (dB)\na,3\n")[0].status == 2


@pytest.mark.parametrize(
    ("heading", "name", "value"),
    [
        *(
            (each, "pga_g", 0.02)
            for each in ("PGA %g", "PGA [% of g]", "pga_pctg", "PGA (\uff05g)")
        ),
        ("PGA (cm/s²)", "pga_g", 2 / 980.665),
        ("PGA, m/s/s", "pga_g", 2 / 9.80665),
        ("PGA in mg", "pga_g", 0.002),
        ("pga_cm_s2", "pga_g", 2 / 980.665),
        ("Story height (cm)", "story_height_m", 0.02),
        ('Story height (")', "story_height_ft", 2 / 12),
        ("Story height (feet)", "story_height_ft", 2),
        ("FloorWeight_MN", "floor_weight_kn", 2000),
        ("Floor weight (tf)", "floor_weight_kn", 2 * 9.80665),
        ("Period [ms]", "period_s", 0.002),
        ("Return period (yr)", "return_period_years", 2),
        ("Hazard factor, ‰", "hazard_factor", 0.002),
        ("Hazard factor (-)", "hazard_factor", 2),
        ("Replacement cost ($)", "replacement_cost", 2),
        ("Replacement cost (₫)", "replacement_cost", 2),
        ("Replacement cost (2020 R$)", "replacement_cost", 2),
        ("Replacement cost (USD)", "replacement_cost", 2),
        ("Replacement cost ($000)", "replacement_cost", 2e3),
        ("Replacement cost (k€)", "replacement_cost", 2e3),
        ("Replacement cost (百万円)", "replacement_cost", 2e6),
        ("Replacement cost, millions of dollars", "replacement_cost", 2e6),
        ("# Stories", "stories", 2),
        ("Number of stories", "stories", 2),
    ],
)
def test_a_unit_in_a_heading_is_converted(heading, name, value):
    sheet = read(f"id;{heading}\nA;2\n")
    assert numbers(sheet, name) == pytest.approx([value], rel=1e-14)
    assert value == 2 or sheet.find(name) == name


@pytest.mark.parametrize(
    "heading",
    [
        *(
            "PGA (‰g)",
            "PGA \u066ag",
            "PGA (%)",
            "%PGA (g)",
            "PGA (g%%)",
            "PGA (/g)",
            "PGA (µg)",
            "PGA (g x 100)",
        ),
        *("PGA (Mg)", "PGA (cm/s)", "log PGA (g)", "Replacement cost (¢)", "Replacement cost (%)"),
        *("Replacement cost ($/m²)", "Replacement cost (lakh)", "Stories (%)"),
    ],
)
def test_any_other_unit_is_refused(heading, city):
    text = (FILES / "percent-g.csv").read_text().replace("(%g)", "(g)")
    own = next(each for each in ("PGA (g)", "Replacement cost", "Stories") if each[:3] in heading)
    assert city(text.replace(own, heading))[0].status == 2


def test_a_row_of_units_belongs_to_the_headings():
    sheet = read("ID,PGA,Story height,Stories\n,%g,(cm),-\nA,30,350,4\n")
    assert [numbers(sheet, each) for each in ("pga_g", "story_height_m", "stories")] == [
        [0.3],
        [3.5],
        [4],
    ]


def test_1000_dollars_is_a_unit_only_among_units():
    assert numbers(read("ID,PGA,Replacement cost\n,g,$1000\nA,1,5\n"), "replacement_cost") == [5e3]
    assert numbers(read("ID,Replacement cost\nM,$1000\nA,5\n"), "replacement_cost") == [1e3, 5]


def test_a_chosen_column_keeps_its_unit():
    def pga(heading, chosen=None):
        sheet = read(f"id,x,{heading}\nA,1,30\n", headings={"pga_g": chosen or heading})
        return numbers(sheet, "pga_g")

    assert pga("Shaking (%g)") == pga("Shaking_pctg") == pga("Sacudida %g", "3") == [0.3]
    assert pga("Shaking") == [30]
    for heading in ("Shaking (cm/s)", "Shaking %", "Shaking (counts)", "shaking_kn"):
        with pytest.raises(InputError, match="its unit is"):
            pga(heading)


def test_two_columns_of_one_quantity():
    assert numbers(read("id,PGA (%g),PGA (g)\nA,30,0.4\n"), "pga_g") == [0.4]
    with pytest.raises(InputError, match="may each be pga_g; expected --column"):
        read("id,PGA (%g),PGA (gal)\nA,30,400\n")


def test_dollars_are_not_added_to_yen(city):
    ran, _ = city(FILES / "currencies.csv")
    assert (
        ran.status == 2 and "row 3, column G (replacement_cost): is in ¥, but row 2 is" in ran.err
    )


def formatted(*formats):
    def change(sheet):
        for row, each in enumerate(formats, start=2):
            sheet.cell(row, 2).number_format = each

    return workbook([["id", "Replacement cost"], ["A", 5], ["B", 7]], change)


@pytest.mark.parametrize(
    "data",
    [
        "id;replacement_cost\nA;5 €\nB;7\nC;£7\n",
        "id,Replacement cost (EUR)\nA,$5\n",
        "id,replacement_cost,Currency\nA,5,USD\nB,7,CAD\n",
        formatted('"$"#,##0', "[$¥-411]#,##0"),
        formatted("#,##0\\ [$€-407]", "#,##0\\ [$CHF]"),
    ],
    ids=lambda data: "",
)
def test_currencies_are_mixed_in_other_ways(data):
    with pytest.raises(InputError, match="in one currency"):
        read(data)


@pytest.mark.parametrize(
    "data",
    [
        "id,Replacement cost (USD),Rent\nA,$5,€1\nB,7,£1\n",
        "id,replacement_cost\nA,¥5\nB,\uffe57\n",
        formatted('_("$"* #,##0_)', "[$$-409]#,##0"),
        formatted("[$-409]#,##0\\ _€", '"£"0'),
    ],
    ids=lambda data: "",
)
def test_one_currency_in_several_spellings(data):
    assert numbers(read(data), "replacement_cost") == [5, 7]


def test_a_merged_cost_is_an_error_in_each_row(city):
    ran, rows = city(FILES / "merged-cost.xlsx")
    assert ran.status == 1 and ran.err.count("is one amount merged over") == 2
    assert [row["status"] for row in rows].count("error") == 2


def test_a_survey_may_merge_its_labels_but_not_its_counts(city, tmp_path):
    lines = (DECKS / "templates/survey.csv").read_text().splitlines()
    rows = [[int(c) if c.isdigit() else c or None for c in line.split(",")] for line in lines]

    def merged(*ranges):
        data = workbook(rows, lambda sheet: [sheet.merge_cells(each) for each in ranges])
        (tmp_path / "a.xlsx").write_bytes(data)
        return city(tmp_path / "a.xlsx", template="survey")

    assert merged("A2:A5", "B2:B5", "C2:C3", "C4:C5")[1] == merged()[1]
    assert "merged over E6:E7" in merged("E6:E7")[0].err


def test_a_second_worksheet_of_buildings_is_not_dropped(city):
    ran, _ = city(FILES / "two-sheets.xlsx")
    assert ran.status == 2 and "may each hold the table" in ran.err and "--sheet" in ran.err


@pytest.mark.parametrize(
    "second", [[["PGA (%g)", "ID"], [30, "B"]], [["id", "pga_g", "stories", "x"], ["B", 0.3]]]
)
def test_a_worksheet_is_chosen_by_name(second):
    def add(first):
        sheet = first.parent.create_sheet("Süd")
        for row in second:
            sheet.append(row)

    data = workbook([["id", "pga_g", "stories"], ["A", 0.1, 2]], add)
    with pytest.raises(InputError, match="the worksheets 'Sheet', 'Süd' may each"):
        read(data)
    assert numbers(read(data, worksheet="süd"), "pga_g") == [0.3]
    assert read(data, worksheet="Sheet").remarks == []
    with pytest.raises(
        InputError, match="no worksheet 'Nord'; expected --sheet with one of 'Sheet'"
    ):
        read(data, worksheet="Nord")


@pytest.mark.parametrize("header", [[], ["Nr", "Beschleunigung", "Ort"]])
def test_a_worksheet_that_goes_on_under_no_known_heading_is_not_dropped(header):
    def add(first):
        sheet = first.parent.create_sheet()
        sheet.append(header)
        sheet.append(["B", 1, "Bonn"][: len(header) or 2])

    with pytest.raises(InputError, match="may each hold the table"):
        read(workbook([["id", "pga_g"], ["A", 0.1]], add))


def points(folder):
    features = json.loads((folder / "out/buildings.geojson").read_text())["features"]
    return {each["properties"]["building_id"]: each for each in features}


@pytest.mark.parametrize("place", ["0,0", "0.000000,-0.0"])
def test_a_failed_geocode_gives_a_warning_and_no_point(place, city, tmp_path):
    text = (FILES / "zero-zero.csv").read_text().replace("300000,0,0", f"300000,{place}")
    ran, rows = city(text.replace("37.71,", "0,"))
    assert (ran.status, len(rows), ran.err.count("no point")) == (0, 3, 1) and "row 4" in ran.err
    assert [name for name, each in points(tmp_path).items() if each["geometry"]] == ["A", "B"]


@pytest.mark.parametrize("cost", ["2e6", "2E6", "2.0E+06"])
def test_an_exponent_is_a_number(cost, city, tmp_path):
    city((FILES / "exponent.csv").read_text().replace("2e6", cost))
    assert points(tmp_path)["A"]["properties"]["replacement_cost"] == 2_000_000


@pytest.mark.parametrize(
    ("headings", "names"),
    [("Notes,Notes", ["notes", "notes_2"]), ("Street #,Street", ["street", "street_2"])],
)
def test_two_unused_headings_alike_both_pass_through(headings, names, city):
    _, (row,) = city((FILES / "twice.csv").read_text().replace("Notes,Notes", headings))
    assert [row["inventory_" + name if f"inventory_{name}" in row else name] for name in names] == [
        "porch",
        "chimney",
    ]


def test_two_used_headings_alike_must_agree_or_be_chosen():
    assert numbers(read("id,pga_g,PGA (g)\nA,.1,.1\n"), "pga_g") == [0.1]
    with pytest.raises(InputError, match="named twice; expected it once, or --column pga_g=2 or"):
        numbers(read("id,pga_g,PGA (g)\nA,.1,.2\n"), "pga_g")
    assert numbers(read("id,pga_g,PGA (g)\nA,.1,.2\n", headings={"pga_g": "3"}), "pga_g") == [0.2]


def test_a_header_may_be_repeated_but_not_changed():
    top = "id,pga_g,stories\nA,.1,2\n"
    assert numbers(read(top + top), "pga_g") == [0.1, 0.1]
    for second in ("id,PGA (%g),stories", "id,stories,pga_g"):
        with pytest.raises(InputError, match="row 3 is a second header"):
            read(f"{top}{second}\nB,3,4\n")


def test_a_converted_column_still_shows_the_decimal_mark():
    sheet = read("id;PGA (%g);replacement_cost\nA;1,8;400.000\n")
    assert numbers(sheet, "replacement_cost") == [400_000]


def test_a_row_of_totals_is_left_out_only_if_it_is_one():
    sheet = read("id,hazard_factor\n,-\nA,0.5\nB,1\nTotal,1.5\n")
    assert sheet.texts("id") == ["A", "B"] and "row 5: holds the totals" in sheet.remarks[0].text
    for last in ("Total,2", "C,1.5"):
        assert len(read(f"id,hazard_factor\nA,0.5\nB,1\n{last}\n").rows) == 3


def test_the_decimal_mark_can_be_given():
    text = 'id,replacement_cost\nA,"1,234"\n'
    with pytest.raises(ValueError, match="expected --decimal-mark"):
        read(text).number("1,234")
    assert numbers(read(text, decimal_mark="point"), "replacement_cost") == [1234]
    assert numbers(read(text, decimal_mark="comma"), "replacement_cost") == [1.234]


def test_an_escaped_character_in_a_workbook_is_decoded():
    sheet = read(workbook([["id", "PGA_x000D_\n(g)"], ["Old_x000D_\nmill_x0021_", "0.3_x000D_"]]))
    assert sheet.texts("id") == ["Old mill!"] and numbers(sheet, "pga_g") == [0.3]


def test_the_cause_of_a_refusal_is_named(city):
    assert "saved as an ordinary Excel Workbook" in city(FILES / "strict.xlsx")[0].err
    ran, _ = city(FILES / "other-headings.csv")
    assert ran.status == 2 and all(each in ran.err.lower() for each in ("occ", "type", "--column"))
    for text, kind in (
        ('[{"id": "A", "pga_g": 0.3}]', "JSON"),
        ('{\n"id",\n"pga_g"\n}', "JSON"),
        ("<?xml version='1.0'?>\n<rows><id>A</id></rows>\n", "XML"),
        ("<table><tr><td>id</td></tr></table>", "XML or HTML"),
    ):
        with pytest.raises(InputError, match=f"is {kind}"):
            read(text)
