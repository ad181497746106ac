"""A ShakeMap's grid.xml."""

import math

import numpy as np
import pytest

from parser.errors import InputError
from parser.inventory.shakemap import read_shakemap
from parser.source import Source, open_source
from tests.support import shared

FIELDS = ("LON", "LAT", "PGA", "PSA03", "PSA10")


def bilinear(east, north):
    return 10 + 2 * east + 3 * north + east * north


def grid(west=10, fields=FIELDS, unit="pctg", order=1):
    """Three nodes by two, a degree apart. PSA03 is `bilinear` in percent of g."""
    size, nodes = 0.01 if unit == "g" else 1, []
    for y, x in [(y, x) for y in (1, 0) for x in (0, 1, 2)][::order]:
        values = {
            "LON": (west + x + 180) % 360 - 180,
            "LAT": 40 + y,
            "PSA03": size * bilinear(x, y),
        }
        nodes.append(" ".join(str(values.get(name, 5 * size)) for name in fields) + "\n")
    declared = (
        f'<grid_field index="{at}" name="{name}" units="{"dd" if name[0] == "L" else unit}"/>\n'
        for at, name in enumerate(fields, start=1)
    )
    return (
        '<?xml version="1.0"?>\n<shakemap_grid xmlns="urn:shakemap">\n<event magnitude="6.9"/>\n'
        f'<grid_specification lon_min="{west}" lon_max="{(west + 182) % 360 - 180}" lat_min="40" '
        f'lat_max="41" nlon="3" nlat="2"/>\n{"".join(declared)}'
        f"<grid_data>\n{''.join(nodes)}</grid_data>\n</shakemap_grid>\n"
    )


def read(text, encoding="utf-8"):
    return read_shakemap(Source("grid.xml", text.encode(encoding), None))


@pytest.mark.parametrize(
    ("west", "text", "encoding"),
    [
        (10, grid(), "utf-8"),
        (10, grid(unit="%g").replace("\n", "\r\n"), "utf-8-sig"),
        (10, grid(unit="g"), "utf-16"),
        (10, grid(fields=("PSA10", "MMI", "LAT", "PSA03", "LON", "PGA"), order=-1), "utf-8"),
        (179, grid(west=179), "utf-8"),
    ],
    ids=["plain", "Windows", "in g", "other order", "across the 180th meridian"],
)
def test_shaking_is_bilinear_between_the_nodes(west, text, encoding):
    found, inside = read(text, encoding), np.array([[0, 0], [2, 1], [0.25, 0.5], [1.5, 0.9]])
    points = np.array([*inside, [-0.001, 0.5], [1, 1.001], [math.nan, math.nan]])
    points += [west, 40]
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    expected = [*bilinear(*inside.T) / 100, math.nan, math.nan, math.nan]
    assert found.at("PSA03", points) == pytest.approx(expected, nan_ok=True)
    assert found.magnitude == 6.9


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (grid()[:-50], r"grid.xml:\d+: is cut short in <grid_data>"),
        (grid().replace("12 40 5 14 5\n", ""), "is cut short: it has 5 nodes; expected .* 6"),
        (grid().replace("12 40 5 14 5", "12 40 5"), "grid.xml:16: expected 5 numbers"),
        (grid().replace("12 40 5 14 5", "12 40 5 1,4 5"), "grid.xml:16: expected 5 numbers"),
        (grid().replace("12 40 5 14 5", "12 40 5 -999 5"), "grid.xml:16: PSA03 is -999"),
        (grid().replace("12 40 5 14 5", "12.5 40 5 14 5"), "grid.xml:16: this node is not on"),
        (grid().replace("12 40 5 14 5", "11 40 5 14 5"), "grid.xml:16: this node repeats"),
        (grid(fields=FIELDS[:3]), "lacks PSA03, PSA10; its fields are LON, LAT, PGA"),
        (grid(unit="ln(g)"), r"grid.xml:7: the unit of PGA is 'ln\(g\)'; expected pctg, %g, g"),
        (grid().replace('index="5"', 'index="4"'), "PSA10 repeats a name or an index"),
        (grid().replace('magnitude="6.9"', ""), "magnitude of <event> is missing"),
        (grid().replace('nlon="3"', 'nlon="3000000"'), "more than the limit of 4,000,000 nodes"),
        (grid().replace("?>", '?><!DOCTYPE a [<!ENTITY m "7">]>'), "has a DOCTYPE"),
        (grid().replace("shakemap_grid", "kml"), "holds <kml>; expected a ShakeMap's grid.xml"),
        ("PK\x03\x04", "is not XML .* unzipped"),
        ("", "is not XML"),
    ],
    ids=lambda each: each[-30:],
)
def test_a_faulty_grid_is_refused_by_name(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_the_map_of_loma_prieta():
    found = read_shakemap(open_source(shared("city/loma-prieta-grid.xml")))
    point = np.array([[-122.2842009, 37.89318003]])
    shaking = [found.at(name, point)[0] for name in ("PSA03", "PSA10")]
    assert shaking == pytest.approx([0.3117, 0.2559], abs=5e-5) and found.magnitude == 6.9
