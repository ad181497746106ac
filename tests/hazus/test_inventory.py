"""Inventories under the `city` template: their values, their faults, and their rows in arrays."""

import json
import math
import random

import numpy as np
import pytest
from scipy import integrate

import damage_cli as dmg
from damage_cli.reports.hazus.city import price_city
from parser.errors import InputError
from parser.inventory.filling import Inventory
from parser.source import open_source, text_source
from solver.hazus.by_spectrum import spectrum_figures
from tests.hazus.samples import story_model
from tests.hazus.test_shakemap import grid
from tests.support import DECKS, ROOT

CITY = open_source(DECKS / "templates/city.j2")
SHOP = "id,type,code,occupancy,stories,pga_g\nA,URM,PC,COM1,2,0.4\n"
PLACED = "id,type,year_built,occupancy,stories,lon,lat\nA,C1,1960,COM4,5,10.25,40.5\n"
THREE = (DECKS / "templates/scenarios.csv").read_text()
CURVE = "scenario,return_period_years,"


def inventory(sheet, scenarios=None, shakemap=None, template=CITY, **options):
    return Inventory(
        text_source(sheet, "stock.csv"),
        text_source(template) if isinstance(template, str) else template,
        scenarios and text_source(scenarios, "quakes.csv"),
        shakemap=shakemap and text_source(shakemap, "grid.xml"),
        **options,
    )


def cards(found, entry=0, case=0):
    """The LOSS and the SHAKING card of a building, or its fault."""
    building = found.building(entry, case)
    return str(building.fault) if building.fault else " ".join(building.deck.split("\n")[4::2])


def test_a_shakemap_and_a_zone_give_what_the_inventory_lacks():
    found = inventory(PLACED, shakemap=grid(), settings=["seismic_zone=2b"])
    assert cards(found) == "C1,LC,COM4, ,5,0.12125,0.05,6.9"


def test_a_scenario_comes_before_a_set_value_and_that_before_the_shakemap_and_the_cell():
    sheet = PLACED.replace("lat\n", "lat,code,sa10_g\n").replace("40.5", "40.5,PC,0.9")
    scenarios = "scenario,hazard_factor,code\na,2,\nb,1,LC\n"
    found = inventory(sheet, scenarios, grid(), settings=["Code=HC", "magnitude=8"])
    assert cards(found, case=0) == "C1,HC,COM4, ,5,0.2425,0.1,8"
    assert cards(found, case=1) == "C1,LC,COM4, ,5,0.12125,0.05,8"
    assert found.own_columns().block([0], ["code"]) == {"code": ["HC"]}
    assert "the ShakeMap takes the place of these columns: sa10_g" in str(list(found.remarks()))


def test_other_headings():
    sheet = "No,Frame,DesignLevel,OccupancyClass,Floors,Peak (%g),type\n7,URM,PC,COM1,2,40,shop\n"
    chosen = ["building_id=No", "type=Frame", "stories=Floors", "pga_g=Peak (%g)"]
    found = inventory(sheet, columns=chosen)
    assert (found.names, cards(found)) == (["7"], "URM,PC,COM1, 0.4,2,,,")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            "B,C1,1960,COM4,5,9,40.5",
            "stock.csv:3: row 3: longitude 9, latitude 40.5 is off the Sha",
        ),
        ("B,C1,1960,COM4,5,,", "stock.csv:3: row 3: has no place"),
        ("B,C1,1960,COM4,5,0,0", "stock.csv:3: row 3: has no place"),
        ("B,C1,,COM4,5,11,41", "row 3, column C (year_built): is empty"),
        ("B,C1,0,COM4,5,11,41", "row 3, column C (year_built): is '0'; expected a year"),
        ("B,C1,1960s,COM4,5,11,41", "row 3, column C (year_built): is '1960s'"),
    ],
)
def test_a_bad_row_is_left_to_its_deck_which_names_the_cause(row, words):
    found = inventory(PLACED + row, shakemap=grid(), settings=["seismic_zone=4"])
    assert price_city(found, range(2), 0).left == [1] and words in cards(found, 1)


@pytest.mark.parametrize(
    ("sheet", "options", "words"),
    [
        (
            "FacilityNo,Longitude,Latitude,Occ,NumStories,Cost\n1,-100.1,45.2,RES1,1,120000\n",
            {},
            r"needs the columns building_id, type, code \(or year_built and seismic_zone\), "
            r"occupancy, pga_g \(or sa03_g .*\), stories; the header has FacilityNo, .*--column",
        ),
        (PLACED, {"shakemap": grid()}, r"a column code \(or seismic_zone, which has no default\)"),
        (SHOP, {"shakemap": grid()}, "a ShakeMap needs the columns longitude, latitude"),
        (PLACED, {"shakemap": grid(), "template": "{{ stories }}"}, "reads none of what a ShakeM"),
        (PLACED, {"settings": ["seismic_zone=2"]}, "^--set seismic_zone=2: .*4, 3, 2B, 2A, 1"),
        (SHOP, {"settings": ["zone=4"]}, "^--set zone=4: the template reads no zone; expected one"),
        (SHOP, {"settings": ["code"]}, "expected NAME=VALUE"),
        (SHOP, {"columns": ["code=type", "CODE=id"]}, "code is given twice"),
        (SHOP, {"columns": ["code=Level"]}, "no column is headed 'Level'"),
        (SHOP.replace("pga_g", "sa03_g"), {}, "needs a column sa10_g"),
        (
            PLACED,
            {"shakemap": grid(), "scenarios": "scenario,code,pga_g\na,HC,.5\n"},
            r"\(pga_g\): does not change sa03_g or sa10_g",
        ),
    ],
    ids=lambda each: str(each)[-30:],
)
def test_a_fault_of_the_whole_inventory(sheet, options, words):
    with pytest.raises(InputError, match=words):
        inventory(sheet, **options)


@pytest.mark.parametrize("headings", ["PSA03 (g),PSA10 (%g)", "SA(0.3s) [g],Sa10 (%g)"])
def test_spectral_accelerations_under_other_headings(headings):
    sheet = SHOP.replace("pga_g", f"pga_g,{headings}").replace("0.4", "0.4,0.9,50")
    assert cards(inventory(sheet)) == "URM,PC,COM1, ,2,0.9,0.5,"


@pytest.mark.parametrize("heading", ["SA(0.3)", "PSA10", "Sa(1 s)", "SA(1.0) (furlongs)"])
def test_a_spectral_acceleration_of_unknown_unit_is_not_passed_over(heading):
    with pytest.raises(InputError, match=r"expected sa\d\d_g. If it is that, give --column"):
        inventory(SHOP.replace("pga_g", f"pga_g,{heading}").replace("0.4", "0.4,0.9"))


def test_only_the_shipped_template_is_priced_in_arrays():
    text = CITY.data.decode()
    assert inventory(SHOP, template=text.replace("\n", "\r\n")).is_city
    assert not inventory(SHOP, template=text.replace("pga_g|number", "pga_g * 2")).is_city
    released = open_source(ROOT / "tests/compatibility/release2/decks/templates/city.j2")
    found = inventory(SHOP, template=released)
    (result,) = dmg.run(dmg.parse_deck(found.building(0, 0).deck))
    assert not found.is_city and result.total == pytest.approx(61.319, abs=5e-4)


def untidy_sheet(count):
    """In each column, most cells are sound and the rest are odd or wrong."""
    draw = random.Random(1)
    columns = {
        "name": (["", "Café 北", "007", "a, b", "*HAZUS", "! x", "=1+1"], ["x" * 90, "a\u200bb"]),
        "type": (["W1", "c1", "URM", "S2", "RM1"], ["C1L", "URMM", "W9", "", "1", "C1,"]),
        "code": (["", "PC", "Low-Code"], ["HC", "X"]),
        "year_built": (["1930", "1960", "1999"], ["", "0", "1960.5"]),
        "occupancy": (["RES1", "RES3B", "com4"], ["", "SHOP"]),
        "stories": (["1", "3", "5", "9", "2.0"], ["0", "2.5", "", "two", "201"]),
        "pga_g": (["0.2", "0.30000000000000004", ".45", "2.5"], ["", "0", "-1", "11", "n/a"]),
        "sa03_g": (["", "0.8", "1.25"], ["26", "x"]),
        "sa10_g": (["", "0.35", "6e-1"], ["-0.1", "0"]),
        "magnitude": (["", "5.5", "7", "7.5"], ["70", "M7"]),
        "replacement_cost": (["", "2e6", "$1,200,000", "1234.5678901234567"], ["-1", "1e16", "?"]),
    }
    rows = [["id", *columns]] + [
        [max(number, 1), *(draw.choice(x[draw.random() < 0.04]) for x in columns.values())]
        for number in range(count)
    ]
    return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows)


@pytest.mark.parametrize("case", [0, 1, 2, 5, -1])
def test_rows_in_arrays_give_exactly_what_their_decks_give(case):
    scenarios = f"{CURVE}hazard_factor,code,magnitude\na,100,,,\nb,500,1.7,,7.6\nc,,,LC,\n"
    found = inventory(untidy_sheet(250), scenarios, settings=["seismic_zone=3"])
    chunks = [price_city(found, range(at, min(at + 90, 250)), case) for at in range(0, 250, 90)]
    assert sorted(at for each in chunks for at in [*each.entries, *each.left]) == [*range(250)]
    assert 30 < sum(len(each.entries) for each in chunks) < 240 and 1 in chunks[0].left
    for priced in chunks:
        for at, entry in enumerate(priced.entries):
            building = found.building(entry, case)
            assert not building.fault and not building.warnings
            (expected,) = dmg.run(dmg.parse_deck(building.deck)).to_records()
            del expected["job"], expected["finished"]
            expected["replacement_cost"] = building.replacement_cost
            row = {name: values[at] for name, values in priced.figures.items()}
            row = {name: None if value != value else value for name, value in row.items()}
            assert [*row.items()] == [*expected.items()]


def annual_losses(found):
    entries = range(len(found.entries))
    losses = [
        price_city(found, entries, at).figures["expected_loss"] for at in range(len(found.cases))
    ]
    return np.array([case.annual_weight for case in found.cases])[:, None] * losses


def test_the_worked_annual_loss():
    assert annual_losses(inventory(SHOP, THREE)).sum() == pytest.approx(0.651, rel=0.002)


@pytest.mark.parametrize(
    "curve", [{100: 0.45, 500: 1, 2500: 1.7}, {475: 1, 2475: 3}, {5: 0.05, 50: 0.3, 10000: 3}]
)
def test_the_annual_loss_is_the_integral_to_2_percent(curve):
    classes = [
        ("URM", "PC", 2),
        ("W1", "HC", 1),
        ("C1", "LC", 9),
        ("S2", "MC", 5),
        ("PC1", "PC", 1),
    ]
    stock = [(*each, pga) for each in classes for pga in (0.05, 0.15, 0.4, 1.0)]
    sheet = "id,type,code,stories,pga_g,occupancy\n" + "".join(
        ",".join(map(str, [at, *row, "COM1"])) + "\n" for at, row in enumerate(stock)
    )
    rows = "".join(f"{years},{years},{factor}\n" for years, factor in reversed(curve.items()))
    found = inventory(sheet, f"{CURVE}hazard_factor\n{rows}")
    terms = annual_losses(found)
    below = terms[[case.is_below_first for case in found.cases]].sum(axis=0)

    known, sizes = np.log([*curve]), np.log([*curve.values()])
    years = np.linspace(min(known[0], math.log(10)), known[-1], 4001)
    slope = (sizes[1] - sizes[0]) / (known[1] - known[0])
    factors = np.exp(np.interp(years, known, sizes) + slope * np.minimum(years - known[0], 0))
    for at, (building_type, code, stories, pga) in enumerate(stock):
        model, g = story_model(building_type, code, "COM1"), pga * factors
        chosen = model.building_class(stories), model.part_costs()
        loss = spectrum_figures(*chosen, 2.5 * g, 1.5 * g, np.full(4001, 7)).total
        per_year = loss * np.exp(-years)
        whole = integrate.trapezoid(per_year, years) + per_year[-1]
        assert terms[:, at].sum() == pytest.approx(whole, rel=0.02)
        early = integrate.trapezoid(per_year * (years < known[0]), years)
        assert below[at] == pytest.approx(early, abs=0.02 * whole)


@pytest.mark.parametrize(
    ("scenarios", "words"),
    [
        (
            "hazard_factor,code\na,475,1,\nb,2475,1.8,\nc,975,1.3,HC",
            r"row 4, .*code.*Run this one apart",
        ),
        (
            "hazard_factor,stories\na,475,1,3\nb,2475,1.8,",
            r"row 2, .*stories.*changes the building",
        ),
        ("hazard_factor,replacement_cost\na,475,1,5\nb,2475,1.8,6", "changes the building"),
        ("hazard_factor\na,475,1\nb,2475,1", "row 3, .*the shaking is no stronger"),
        ("magnitude\na,475,6\nb,2475,7", "the shaking is no stronger"),
        ("sa03_g,sa10_g\na,475,1,.5\nb,2475,2,.4", "the shaking is weaker"),
        ("pga_g\na,475,0\nb,2475,.4", "row 2, .*is not above 0"),
    ],
)
def test_scenarios_that_are_no_hazard_curve_are_refused(scenarios, words):
    with pytest.raises(InputError, match=words):
        inventory(SHOP, CURVE + scenarios)


def test_a_retrofit_may_be_on_the_whole_curve_or_off_it():
    rows = "a,100,.45,LC\nb,500,1,lc\nc,2500,1.7,LC\nas built,,1,\n"
    assert 0 < annual_losses(inventory(SHOP, f"{CURVE}hazard_factor,code\n{rows}")).sum() < 0.64


def test_one_return_period_gives_no_annual_loss():
    found = inventory(SHOP, f"{CURVE}hazard_factor\na,475,1\n")
    assert [case.annual_weight for case in found.cases] == [0]
    assert "is the only return period" in str(list(found.remarks()))


def test_a_building_whose_own_shaking_falls_along_the_curve_has_no_annual_loss():
    found = inventory(SHOP + "B,W1,HC,RES1,1,0.6\n", f"{CURVE}pga_g\na,475,\nb,2475,.5\n")
    assert price_city(found, range(2), -1).left == [1]
    assert "pga_g is 0.6 in a and 0.5 in b; expected it above 0 and rising" in cards(found, 1, -1)


@pytest.mark.parametrize(
    ("names", "first", "second", "law"),
    [
        ("wind_mph", "60", "120", lambda t: [60 * 2**t]),
        ("magnitude,distance", "6,20", "7,10", lambda t: [6 + t, 20 / 2**t]),
        ("magnitude,sds_g", "6,1", "7,2", lambda t: [6 + max(t, 0), 2**t]),
    ],
)
def test_the_hazard_of_a_users_template_is_interpolated(names, first, second, law):
    template = " ".join(f"{{{{ {name} }}}}" for name in names.split(","))
    found = inventory(
        "id\nA\n", f"{CURVE}{names}\na,100,{first}\nb,1000,{second}\n", None, template
    )
    assert len(found.cases) > 10
    for at, case in enumerate(found.cases):
        values = [*map(float, found.building(0, at).deck.split())]
        assert values == pytest.approx(law(math.log10(case.return_period / 100)))


def features(*geometries, **more):
    properties = {"type": "W1", "code": "HC", "occupancy": "RES1", "stories": 1, "pga_g": 0.4}
    listed = [
        {"type": "Feature", "id": at, "geometry": each, "properties": properties}
        for at, each in enumerate(geometries, start=1)
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **more})


def test_a_footprint_stands_at_its_centroid():
    def box(west, south, east, north):
        return [[west, south], [east, south], [east, north], [west, north], [west, south]]

    found = inventory(
        features(
            {"type": "Point", "coordinates": [-122.125, 37.5, 12]},
            {"type": "Polygon", "coordinates": [[[1, 1], [1, 4], [1, 7], [4, 1], [1, 1]]]},
            {"type": "Polygon", "coordinates": [box(0, 0, 4, 4), box(0, 0, 2, 4)]},
            {"type": "MultiPolygon", "coordinates": [[box(0, 0, 2, 2)], [box(4, 0, 10, 2)[::-1]]]},
            {"type": "Polygon", "coordinates": []},
            None,
        )
    )
    places = [[-122.125, 37.5], [2, 3], [3, 2], [5.5, 1], [math.nan] * 2, [math.nan] * 2]
    assert found.points == pytest.approx(np.array(places), nan_ok=True)
    assert found.names == [*"123456"] and cards(found, 5) == "W1,HC,RES1, 0.4,1,,,"


def test_a_features_fault_names_the_feature_and_the_property():
    found = inventory(features(None, None).replace('"stories": 1', '"stories": null', 1))
    assert "feature 1, property stories: is empty" in cards(found)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (features(None)[:-9], "stock.csv:1: is not JSON"),
        (features(), "has no features"),
        ('{"buildings": []}', "no FeatureCollection"),
        (features(None, crs={"properties": {"name": "EPSG:2227"}}), "2227.*expected WGS 84"),
    ],
    ids=lambda each: each[-20:],
)
def test_json_that_is_no_inventory(text, words):
    with pytest.raises(InputError, match=words):
        inventory(text)
