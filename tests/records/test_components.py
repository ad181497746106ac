"""A motion's name says which way it points, and a vertical or borehole one gets a warning."""

import pytest

from tests.records.support import read
from tests.records.test_layouts import at2, knet


def warnings(record):
    return " ".join(each.text for each in record.messages if each.severity == "warning")


@pytest.mark.parametrize(
    ("direction", "name", "doubts"),
    [
        ("N-S", "N-S", []),
        ("U-D", "U-D", ["vertical"]),
        ("1", "N-S borehole", ["borehole"]),
        ("3", "U-D borehole", ["vertical", "borehole"]),
        ("5", "E-W", []),
    ],
)
def test_knet_and_kiknet(direction, name, doubts):
    record = read(knet().replace("N-S", direction))
    assert record.channels[0].name == f"made {name}"
    said = warnings(record)
    assert [word for word in ("vertical", "borehole") if f" a {word}" in said] == doubts


@pytest.mark.parametrize(
    ("title", "is_vertical"),
    [("Kobe, JMA, UP", True), ("EL CENTRO #9, DWN (USGS 117)", True), ("Kobe, JMA, 090", False)],
)
def test_an_at2_title(title, is_vertical):
    record = read(at2().replace("EVENT", title))
    assert ("vertical" in warnings(record)) == is_vertical
    assert (record.channels[0].name != "made") == is_vertical


@pytest.mark.parametrize(
    ("heading", "is_vertical"),
    [("acc_UD(gal)", True), ("Z", True), ("AccZ [gal]", True), ("made-up", False), ("SUD", False)],
)
def test_a_heading(heading, is_vertical):
    record = read(f"time,{heading}\n0,1\n.01,-2\n", units="gal")
    assert ("vertical" in warnings(record)) == is_vertical
