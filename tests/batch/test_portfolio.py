"""Inventories as portfolios: scenarios, rankings, totals, own columns and points."""

import json
import math
import shutil
import subprocess
from pathlib import Path

import pytest
from scipy import integrate, stats

import damage_cli as dmg
from benchmarks.made_up_city import city_rows, screening_rows, town_rows
from benchmarks.portfolio import save
from parser.hazus.tables import HAZUS_FOLDER
from tests.batch.support import (
    SCREENING,
    files_in,
    screen,
    start,
    summary,
    table,
    totals,
    wait_until,
)
from tests.support import DECKS, ROOT

CITY = """Building ID,Type,Code,Occupancy,Stories,PGA (g),Replacement cost
shop,URM,PC,COM1,1,0.4,1000
house,w1,hc,res1,2,0.4,2000
"""
CITY_METHOD = "Hazus by spectrum"
THREE = "scenario,return_period_years,hazard_factor\nrare,2500,2\noften,100,0.5\ndesign,500,\n"
LOW_RISE = """Building ID,Stories,Story height (ft),Floor weight (kips),System,Quality,\
Magnitude,SDS (g),SD1 (g),Replacement cost
"""


def losses_of(out="s"):
    return [float(row["expected_loss"]) for row in summary(Path(out))]


def with_columns(sheet, headings, *cells):
    lines = zip(sheet.splitlines(), (headings, *cells), strict=False)
    return "".join(f"{line},{more}\n" for line, more in lines)


@pytest.fixture
def run(damage):
    def run(sheet=CITY, scenarios=None, *options, template="city"):
        Path("stock.csv").write_text(sheet, encoding="utf-8")
        if scenarios:
            Path("quakes.csv").write_text(scenarios, encoding="utf-8")
            options += ("--scenarios", "quakes.csv")
        return damage(
            "batch", "stock.csv", "--template", template, "--out", "s", "--jobs", 1, *options
        )

    return run


def test_the_made_up_city_from_its_workbook(damage):
    sheets = (DECKS / "templates/city.xlsx", "--scenarios", DECKS / "templates/scenarios.csv")
    options = ("--template", "city", "--out", "s", "--summary-only", "--html", "s/city.html")
    assert damage("batch", *sheets, *options).status == 0
    rows, buildings = summary(Path("s")), table("s/buildings.csv")
    assert (len(rows), len(buildings)) == (1500, 500)
    assert len({row["type"] for row in rows}) == 10
    assert sorted(path.name for path in Path("s").iterdir()) == [
        *(".receipts", "buildings.csv", "buildings.geojson", "city.html"),
        *("summary.csv", "totals.csv"),
    ]
    for building in buildings:
        often, design, rare = (
            float(building[f"expected_loss_{name}"]) for name in ("frequent", "design", "rare")
        )
        # Loss rises with the return period, so steps below and above the curve bound its area.
        least = rare / 2500 + 0.0016 * design + 0.008 * often
        most = rare / 2500 + 0.0016 * rare + 0.008 * design + 0.09 * often
        annual, cost = float(building["annual_loss"]), float(building["replacement_cost"])
        assert least < annual < most and 0 < float(building["annual_share_below_first"]) < 100
        assert float(building["annual_repair_cost"]) == pytest.approx(annual * cost / 100)
    annual = totals("")[f"expected annual repair cost ({CITY_METHOD})"]
    assert annual == pytest.approx(sum(float(each["annual_repair_cost"]) for each in buildings))

    validator = pytest.importorskip("geojson_pydantic")
    points = validator.FeatureCollection.model_validate_json(
        Path("s/buildings.geojson").read_text()
    )
    assert [tuple(point.geometry.coordinates) for point in points.features] == [
        (row[-1], row[-2]) for row in [*city_rows(500)][1:]
    ]


def test_a_city_row_gives_the_loss_of_its_deck(run):
    assert run().status == 0
    losses = [(row["building"], float(row["expected_loss"])) for row in summary(Path("s"))]
    assert losses == [(name, dmg.run(f"s/{name}.dck")[0].total) for name in ("shop", "house")]
    assert "house" in Path("s/house.out").read_text()


def test_a_column_called_id_names_the_buildings(run):
    assert run(CITY.replace("Building ID", "ID")).status == 0
    assert [row["title"] for row in summary(Path("s"))] == ["shop", "house"]


def test_a_scenario_scales_or_replaces_and_ranks_apart(run):
    run()
    plain = losses_of()
    run(CITY.replace("0.4", "0.2"), "scenario,hazard_factor,pga_g,code\na,2,,\nb,,0.4,\nc,2,,LC\n")
    rows = summary(Path("s"))
    assert [(r["scenario"], r["rank"]) for r in rows] == [(s, r) for s in "abc" for r in "12"]
    losses = losses_of()
    assert losses[:2] == losses[2:4] == plain
    assert losses[4] < losses[0] and losses[5] > losses[1]
    assert [(row["pga_g"], row["code"]) for row in rows[::2]] == [
        *(("0.2", "PC"), ("0.4", "PC"), ("0.2", "LC"))
    ]
    assert Path("s/b/shop.dck").exists() and totals("a")["replacement cost"] == 3000
    assert table("s/buildings.csv")[0]["annual_repair_cost"] == ""


def test_scenarios_may_give_a_column_that_the_inventory_lacks(run):
    run()
    plain, sheet = losses_of(), CITY.replace("PGA (g),", "").replace("0.4,", "")
    assert run(sheet, "Scenario;PGA (g)\nx;0,4\n").status == 0
    assert losses_of() == plain
    assert "row 3, column B (pga_g): is empty" in run(sheet, "scenario,pga_g\nx,.4\ny,\n").err


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        (THREE.replace("100", "500"), "row 4, column B (return_period_years): repeats row 3"),
        (THREE.replace("100", "0"), "row 3, column B (return_period_years): is '0'; expected a"),
        (THREE.replace("often", "RARE"), "row 3, column A (scenario): repeats row 2"),
        (THREE.replace("often", ""), "row 3, column A (scenario): is empty"),
        (THREE.replace("0.5", "half"), "row 3, column C (hazard_factor): is 'half'; expected a"),
        (THREE.replace("0.5", "0,5"), "row 3: it has more cells than the header"),
        (THREE.replace("hazard_factor", "pga"), "column C (pga): a scenario has no such column"),
        ("scenario,building_id\na,b\n", "expected one of scenario, return_period_years, hazard_f"),
        ("pga_g\n0.3\n", "expected a column scenario"),
        ("scenario,pga_g,hazard_factor\na,.3,2\n", "column C (hazard_factor): would change noth"),
        ("scenario,pga_g\na,.3\nb,strong\n", "row 3, column B (pga_g): is 'strong'"),
        ("scenario,pga_g\na,.3\nb,300\n", "row 3, column B (pga_g): SHAKING card"),
        ("scenario,type\na,W9\n", "row 2, column B (type): LOSS card: type is W9; expected one of"),
    ],
)
def test_a_bad_scenario_is_refused_before_any_work(scenarios, message, run):
    ran = run(CITY, scenarios)
    assert ran.status == 2 and ran.err.startswith("quakes.csv:") and message in ran.err
    assert not Path("s").exists()


@pytest.mark.parametrize("column", ["hazard_factor", "PGA (g)"])
def test_a_rarer_scenario_that_is_weaker_is_pointed_out(column, run):
    doubt = "row 2, column B (return_period_years): is longer than that of row 3, but the shaking"
    heading = f"scenario,return_period_years,{column}\n"
    assert doubt in run(CITY, heading + "a,2475,.2\nb,475,.5\n").err
    assert "weaker" not in run(CITY, heading + "a,2475,.5\nb,475,.2\n").err


def test_a_gap_in_a_column_of_the_scenarios_is_pointed_out(run):
    ran = run(CITY, THREE + "great,,3\n")
    assert "row 4, column C (hazard_factor): is empty, so it is taken as 1" in ran.err
    assert "row 5, column B (return_period_years): is empty, so the annual loss" in ran.err
    annual = totals("")
    run(CITY, THREE)
    assert totals("") == annual


def test_an_unknown_type_is_named_once_and_gives_no_annual_loss(run):
    ran = run(CITY.replace("URM", "adobe"), THREE)
    assert ran.status == 1 and ran.err.count("row 2, column B (type)") == 1 and "W1, W2" in ran.err
    shop, house = table("s/buildings.csv")
    assert (shop["status"], shop["annual_repair_cost"], house["rank"]) == ("error", "", "1")
    assert totals("rare")["buildings left out (no cost or no result)"] == 1


def test_a_building_counts_once_at_its_worst_job(run):
    run(CITY + "SHOP,URM,PC,COM1,1,0.1,1000\n")
    assert len(summary(Path("s"))) == 3 and len(table("s/buildings.csv")) == 2
    once = totals()
    assert (once["buildings in the sum"], once["replacement cost"]) == (2, 3000)
    cost = once[f"expected repair cost ({CITY_METHOD})"]
    losses = {row["building"]: float(row["expected_loss"]) for row in summary(Path("s"))}
    assert losses["SHOP"] < losses["shop"]
    assert cost == pytest.approx(10 * losses["shop"] + 20 * losses["house"])

    template = (DECKS / "templates/city.j2").read_text()
    Path("twice.j2").write_text(template.replace("pga_g|number", "pga_g * 0.5") + template)
    run(template="twice.j2")
    assert len(summary(Path("s"))) == 4 and totals() == once


def test_ties_share_a_rank_and_rows_out_of_range_rank_apart(run):
    rows = [
        "urm,1,12,300,masonry wall,poor,7,1,.6,1",
        "good,6,12,1000,concrete wall,good,7,1,.6,1",
        "lost,6,12,1000,concrete wall,poor,7,1,.6,1",
        "lost-further,6,12,1000,concrete wall,poor,7,1.5,.9,1",
    ]
    run(LOW_RISE + "\n".join(rows), template="screening")
    assert [(r["building"], r["rank"], r["in_range"]) for r in summary(Path("s"))] == [
        *(("lost-further", "1", "yes"), ("lost", "1", "yes"), ("good", "3", "yes")),
        ("urm", "1", "no"),
    ]


def test_the_mean_of_a_total_loss_is_capped(run):
    ran = run(LOW_RISE + "A,6,12,1000,concrete wall,poor,7,1,.6,100\n", template="screening")
    survives = stats.lognorm(math.log(3), scale=100).sf
    mean = totals()["expected repair cost (the mean of the 1980 curves)"]
    assert mean == pytest.approx(integrate.quad(survives, 0, 100)[0]) and "higher" not in ran.out


def test_two_methods_are_never_in_one_ranking_or_sum(run):
    city, screening = ((DECKS / f"templates/{n}.j2").read_text() for n in ("city", "screening"))
    # With a fragility table of its own, the empirical model goes by story.
    shutil.copy(HAZUS_FOLDER / "fragility.tsv", "own.tsv")
    cost = '{{ replacement_cost|default("")|number }}\n'
    screening = screening.replace(cost, f"{cost}*FRAGILITY TABLE\nown.tsv\n")
    either = f"{{% if stories < 6 %}}\n{city}{{% else %}}\n{screening}{{% endif %}}\n"
    Path("either.j2").write_text(either)
    sheet = with_columns(SCREENING, "type,code,occupancy,pga_g", *["C1,MC,COM4,.4"] * 4)
    assert run(sheet, THREE, template="either.j2").status == 0
    firsts = [row["ranking"] for row in summary(Path("s")) if row["rank"] == "1"]
    assert set(firsts) == {"expected_loss by hazus-spectrum", "expected_loss by hazus-story"}
    assert totals("")["buildings in the annual sum (Hazus by story)"] == 3
    assert totals("")[f"buildings in the annual sum ({CITY_METHOD})"] == 1


def test_metric_headings_give_the_same_losses(damage):
    def losses(sheet):
        assert screen(damage, "--summary-only", sheet=sheet).status == 0
        return [float(row["total_damage"]) for row in summary(Path("s"))]

    def converted(sheet, at, heading, factor):
        header, *rows = (line.split(",") for line in sheet.splitlines())
        header[at] = heading
        for row in rows:
            row[at] = str(float(row[at]) * factor)
        return "\n".join(map(",".join, [header, *rows]))

    metres = converted(SCREENING, 3, "Story height (m)", 0.3048)
    both, kn = (converted(each, 4, "Floor weight (kN)", 4.4482216) for each in (metres, SCREENING))
    expected = pytest.approx(losses(SCREENING))
    assert losses(metres) == expected and losses(kn) == expected and losses(both) == expected


def test_hazus_columns_add_a_loss_by_story_where_they_are_filled(damage):
    cells = ("S1,MC,COM4", ",,", "PC2,,COM10", "X9,MC,RES4")
    ran = screen(damage, sheet=with_columns(SCREENING, "Type,Code,Occupancy", *cells))
    rows = {row["building"]: row for row in summary(Path("s"))}
    hazus = json.loads(Path("s/b-1.json").read_text())["jobs"][0]["earthquake"]["hazus"]
    assert float(rows["B-1"]["expected_repair_cost"]) == pytest.approx(240_000 * hazus["total"])
    assert (rows["B-2"]["status"], rows["B-2"]["expected_loss"]) == ("ok", "")
    assert "row 4, column N (code): is empty" in ran.err and "row 5, column M (type)" in ran.err


@pytest.mark.parametrize(
    ("headings", "cells", "warns"),
    [
        ("Type", "office", False),
        ("Occupancy class,Zip code,Type of use", "II,02134,flats", False),
        ("Type,Code,Occupancy", "office,UBC 1997,350", True),
        ("Type,Occupancy", "C1,COM4", True),
    ],
)
def test_an_inventory_may_use_those_names_for_its_own_ends(headings, cells, warns, damage):
    ran = screen(damage, sheet=with_columns(SCREENING, headings, *[cells] * 4))
    assert ran.status == 0 and ("warning" in ran.err) == warns
    row = summary(Path("s"))[0]
    assert "expected_loss" not in row and set(cells.split(",")) <= set(row.values())


def test_own_columns_pass_through_as_text_under_names_of_their_own(run):
    headings = "Rank,Inventory rank,Status,Parcel,Owner,Lat,Lon"
    cells = ('7,x,listed,007,"=HYPERLINK(""a"")",-33.5,-70.60', "8,y,,12,</script>北,95,0")
    ran = run(with_columns(CITY, headings, *cells))
    assert ran.status == 0 and "row 3, column M (lat): is '95'; expected decimal deg" in ran.err
    for shop in (summary(Path("s"))[0], table("s/buildings.csv")[0]):
        assert (shop["status"], shop["inventory_status"]) == ("ok", "listed")
        assert (shop["inventory_inventory_rank"], shop["inventory_rank"]) == ("7", "x")
        assert (shop["parcel"], shop["owner"], shop["lon"]) == (
            "007",
            '\'=HYPERLINK("a")',
            "-70.6",
        )
    shop, house = json.loads(Path("s/buildings.geojson").read_bytes())["features"]
    assert shop["geometry"]["coordinates"] == [-70.6, -33.5] and house["geometry"] is None
    assert [house["properties"][n] for n in ("parcel", "owner", "stories")] == [
        "12",
        "</script>北",
        2,
    ]


@pytest.mark.parametrize(
    "cells",
    [("12", "-0.5"), ("1.50", "2"), ("0.00001", ""), ("1.234", "7"), ("9" * 15 + ".25", "1")],
)
def test_a_number_that_nothing_reads_keeps_its_digits(cells, run):
    run(with_columns(CITY, "Area", *cells), None, "--summary-only")
    assert tuple(row["area"] for row in table("s/buildings.csv")) == cells


def test_no_file_of_the_users_is_lost_to_the_new_outputs(run, damage):
    Path("buildings.csv").write_text(SCREENING)
    ran = damage("batch", "buildings.csv", "--template", "screening", "--out", ".")
    assert ran.status == 0 and "is not written" in ran.err
    assert Path("buildings.csv").read_text() == SCREENING

    run(CITY, THREE)
    Path("s/buildings.csv").write_text("mine")
    before = files_in(Path("s"))
    assert "was changed" in run(CITY, THREE).err
    for page in ("stock.csv", "quakes.csv", "s", "s/summary.csv", "s/rare/shop.out", "-"):
        assert run(CITY, THREE, "--force", "--html", page).status == 2
    assert files_in(Path("s")) == before and Path("quakes.csv").read_text() == THREE


def test_summary_only_gives_the_same_summaries_and_follows_a_change(run):
    run(CITY, THREE)
    full = {name: data for name, data in files_in(Path("s")).items() if name.endswith(".csv")}
    assert "are from an earlier run" in run(CITY, THREE, "--summary-only").err
    shutil.rmtree("s")
    run(CITY, THREE, "--summary-only")
    assert {n: data for n, data in files_in(Path("s")).items() if n[0] != "."} == full
    Path("own.j2").write_text("{# mine #}\n" + (DECKS / "templates/city.j2").read_text())
    for sheet, skipped in ((CITY, 0), (CITY, 6), (CITY.replace("w1", "w2"), 3)):
        assert f"{skipped} skipped" in run(sheet, THREE, "--summary-only", template="own.j2").out
    assert files_in(Path("s"))["summary.csv"] != full["summary.csv"]


def test_summary_only_takes_decks_too(damage):
    decks = (DECKS / "tornado.dck", DECKS / "residual-school.dck")
    assert damage("batch", *decks, "--out", "a").status == 0
    assert damage("batch", *decks, "--out", "b", "--summary-only").status == 0
    assert summary(Path("a")) == summary(Path("b")) and not list(Path("b").glob("*.out"))
    ran = damage("batch", *decks, "--out", "b", "--summary-only", "--golden", DECKS / "goldens")
    assert ran.status == 2


def test_a_folder_of_release_1_takes_the_shipped_template(damage):
    shutil.copytree(ROOT / "tests/compatibility/release1/batches/screening", "s")
    before = table("s/totals.csv")
    assert screen(damage).status == 0
    assert {row["total"] for row in before} <= totals().keys()


def test_workers_write_the_tables_of_a_large_batch_as_this_process_would(damage, monkeypatch):
    rows = list(town_rows(30))
    rows[7][2], rows[9][-1] = "adobe", 45  # an unknown type, and a building off the grid
    rows[3][1] = "=1+1"
    shaking = ("--shakemap", DECKS / "templates/town-grid.xml", "--set", "seismic_zone=4")
    city = ("batch", save(rows, Path("town.csv")), "--template", "city", *shaking, "--jobs", 2)
    ran = damage(*city, "--summary-only", "--out", "small")
    assert "28 ok" in ran.out and "town.csv:8:" in ran.err and "town.csv:10:" in ran.err
    damage(*city, "--out", "decks")
    monkeypatch.setattr("damage_cli.commands.batch._LARGE_BATCH", 10)
    monkeypatch.setattr("damage_cli.batch.summary._ROWS_AT_ONCE", 7)
    monkeypatch.setattr("damage_cli.batch.recorder._ENTRIES_PRICED_AT_ONCE", 7)
    damage(*city, "--summary-only", "--out", "large")
    assert files_in(Path("large")) == files_in(Path("small"))
    for name in ("summary.csv", "totals.csv", "buildings.csv", "buildings.geojson"):
        assert Path("decks", name).read_bytes() == Path("large", name).read_bytes()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--set", "stories=500"), "--set"),
        (("--set", "stories"), "NAME=VALUE"),
        (("--column", "stories=Floors"), "Floors"),
        (("--shakemap", "stock.csv"), "stock.csv"),
        (("--scenarios-sheet", "A"), "needs --scenarios"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_written(options, message, run):
    ran = run(CITY.replace("Stories", "Levels"), None, *options)
    assert ran.status == 2 and message in ran.err and not Path("s").exists()


@pytest.mark.slow
def test_killed_half_way_it_resumes_to_the_same_files(damage):
    sheet = save(screening_rows(40, hazus=False), Path("city.csv"))
    Path("quakes.csv").write_text(THREE)

    def arguments(out, workers):
        options = ("--summary-only", "--html", f"{out}/page.html", "--jobs", workers)
        inputs = (sheet, "--template", "screening", "--scenarios", "quakes.csv")
        return ("batch", *inputs, "--out", out, *options)

    with start("damage_cli", *arguments("cut", 1), stdout=subprocess.DEVNULL) as process:
        journal = Path("cut/.receipts/done")
        wait_until(lambda: journal.exists() and journal.read_text().count('"/rare/') > 15, process)
        process.kill()
    assert not Path("cut/summary.csv").exists()
    resumed = damage(*arguments("cut", 2))
    assert 40 <= int(resumed.out.split()[2]) < 120
    assert damage(*arguments("whole", 1)).status == 0
    assert files_in(Path("cut")) == files_in(Path("whole"))
