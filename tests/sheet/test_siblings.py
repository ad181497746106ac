"""Spectral headings, currencies and places, in the forms that different offices write them."""

import io
import json

import pytest
from openpyxl import Workbook

from parser.errors import InputError
from parser.inventory.city import CITY_TEMPLATE
from parser.inventory.filling import Inventory
from parser.source import Source, open_source
from tests.sheet.test_inventories import numbers, read
from tests.support import DECKS

HEAD, ROW = "building_id,type,code,occupancy,stories", "A,URM,PC,COM1,2"


def inventory(text, **options):
    return Inventory(Source("town", text.encode(), None), open_source(CITY_TEMPLATE), **options)


def deck(headings, cells, **options):
    return inventory(f"{HEAD},pga_g,{headings}\n{ROW},.2,{cells}\n", **options).building(0, 0).deck


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Sa(0.3) [m/s2],Sa(1.0) [m/s2]", "9.80665,4.903325"),
        ("Sa(T=0.3s) [g],Sa(T=1.0s) [g]", "1,.5"),
        ("SA(0.30 sec) (%g),SA(1s) (%g)", "100,50"),
        ("Spectral acceleration at 0.3 s (gal),PSA [1] in g", "980.665,.5"),
        ("Sa(10) (g),Sa(0.3) (g),Sa(1.0) (g),Sa(3.0) (g)", ".01,1,.5,.1"),
    ],
)
def test_a_spectral_heading_is_read_by_its_period_and_unit(headings, cells):
    assert deck(headings, cells) == deck("sa03_g,sa10_g", "1,.5")


def test_ten_seconds_are_not_one():
    assert deck("sa03_g,Sa(10) (g)", "1,.5") == deck("sa03_g", "1")


def test_a_spectral_heading_with_no_unit_needs_the_users_word():
    with pytest.raises(InputError, match='--column "sa03_g=Sa'):
        deck("Sa(T=0.3 s)", "1")
    assert deck("Sa(T=0.3 s)", "1", columns=["sa03_g=Sa(T=0.3 s)"]) == deck("sa03_g", "1")


def test_a_missing_column_names_the_heading_whose_unit_is_unknown():
    with pytest.raises(InputError, match=r"'PGA \(%\)' states no unit that can be converted"):
        inventory(f"{HEAD},PGA (%)\n{ROW},40\n")


@pytest.mark.parametrize(
    "costs", ["USD 1200\nB,$1200", "CHF 1'200\nB,1200 CHF", "1200円\nB,JPY 1200", "R$ 1200\nB,1200"]
)
def test_a_cost_may_have_its_currency_in_letters(costs):
    assert numbers(read(f"id,replacement_cost\nA,{costs}\n"), "replacement_cost") == [1200, 1200]


@pytest.mark.parametrize(
    "text",
    [
        "id,replacement_cost\nA,USD 12\nB,12 JPY\n",
        "id,replacement_cost\nA,$12\nB,US$12\nC,NZ$12\n",
        "id,replacement_cost,Currency code\nA,12,USD\nB,12,CAD\n",
        "id,replacement_cost,CCY\nA,12,EUR\nB,12,GBP\n",
    ],
)
def test_two_currencies_are_refused_however_they_are_named(text):
    with pytest.raises(InputError, match="in one currency"):
        read(text)


def test_a_currency_in_the_quotes_of_a_number_format_counts():
    book, saved = Workbook(), io.BytesIO()
    for row in (["id", "replacement_cost"], ["A", 12], ["B", 12]):
        book.active.append(row)
    book.active["B2"].number_format = '#,##0 "USD"'
    book.active["B3"].number_format = '"JPY "#,##0'
    book.save(saved)
    with pytest.raises(InputError, match="is in JPY, but row 2 is in USD"):
        read(saved.getvalue())


def test_digits_may_be_grouped_in_lakhs():
    assert numbers(read('id,replacement_cost\nA,"₹12,34,567.5"\n'), "replacement_cost") == [
        1234567.5
    ]


def test_a_multiplier_in_a_title_is_warned_of():
    (warning,) = read("Costs in thousands\nid,replacement_cost\nA,12\n").remarks
    assert (warning.severity, warning.line) == ("warning", 1) and "not applied" in warning.text


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("0.4 g", "unit"), ("12'-6", "unit"), ("$1.2M", "multiplier"), ("(12)", "accountant")],
)
def test_a_cell_that_is_no_number_is_told_why(cell, cause):
    assert cause in inventory(f"{HEAD},pga_g\n{ROW},{cell}\n").building(0, 0).fault.text


def test_swapped_coordinates_are_named_as_the_cause():
    grid = open_source(DECKS / "templates/town-grid.xml")
    town = inventory(f"{HEAD},lat,lon\n{ROW},-122.4,37.7\n", shakemap=grid)
    assert "may be swapped" in town.building(0, 0).fault.text


def test_features_are_placed_and_their_messages_have_lines():
    ring = [[179.997, -16], [-179.999, -16], [-179.999, -16.002], [179.997, -16.002]]
    geometries = [
        {"type": "Polygon", "coordinates": [ring]},
        {"type": "LineString", "coordinates": ring},
        None,
    ]
    row = dict(zip(HEAD.split(","), ROW.split(","), strict=True))
    features = (
        json.dumps({"type": "Feature", "geometry": each, "properties": row | {"pga_g": peak}})
        for each, peak in zip(geometries, (0.4, 0.4, "high"), strict=True)
    )
    town = inventory(
        '{"type": "FeatureCollection",\n\n"features": [\n' + ",\n".join(features) + "]}"
    )
    assert town.points[0] == pytest.approx([179.999, -16.001])
    assert [each.line for each in town.remarks() if "feature 2: its geometry" in each.text] == [5]
    fault = town.building(2, 0).fault
    assert fault.line == 6 and "feature 3, property pga_g" in fault.text
