"""The small files in `files/`: each was once refused, or misread without a word."""

import re
from pathlib import Path

import pytest

from damage_cli.records import read_record
from parser.errors import InputError
from tests.records.support import read, refusal

FILES = Path(__file__).with_name("files")
USUAL = (24, 0.01, -0.25)
READ = {
    "count-first.txt": ({"units": "gal", "dt": 0.02}, (600, 0.02, -450 / 980.665)),
    "count-across.txt": ({"units": "gal"}, (600, 0.02, -450 / 980.665)),
    "blank-heading.dat": ({}, USUAL),
    "two-channels.txt": ({"dt": 0.01, "side_by_side": True}, USUAL),
    "pairs.txt": ({"units": "g"}, USUAL),
    "with-times.at2": ({}, (80, 0.02, -0.25)),
    "pandas-heading.csv": ({"units": "g"}, USUAL),
    "unit-after-underscore.csv": ({}, USUAL),
    "in-g.at2": ({}, USUAL),
    "volume2-cms.txt": ({}, USUAL),
    "type0.smc": ({"units": "gal"}, USUAL),
    "eqsig.txt": ({"units": "m/s2"}, USUAL),
    "one-row.csv": ({"units": "g", "dt": 0.01}, USUAL),
    "high.smc": ({}, (20, 0.005, -99.895492 / 980.665)),
}
AGENCIES = {
    "afad.txt": ["afad N-S", "afad E-W", "afad U-D"],
    "cwb.txt": ["cwb U", "cwb N", "cwb E"],
    "asa.txt": ["asa V", "asa N00E", "asa N90E"],
    "csmnc.dat": ["csmnc EW"],
    "geonet.V2A": ["geonet N00E"],
    "itaca.cor.acc": ["itaca.cor NS"],
    "cosmos.v2c": ["cosmos"],
}
READ |= dict.fromkeys(AGENCIES, ({}, USUAL))


def content(name):
    return (FILES / name).read_text()


@pytest.mark.parametrize("name", READ)
def test_read_with_only_what_the_file_does_not_state(name):
    options, expected = READ[name]
    first = read_record(FILES / name, **options)[0]
    assert (first.npts, first.dt, first.peak) == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize("name", AGENCIES)
def test_channels_have_their_components_names(name):
    assert [channel.name for channel in read_record(FILES / name)] == AGENCIES[name]


@pytest.mark.parametrize("name", READ)
def test_an_option_that_contradicts_the_file_is_an_error(name):
    options = READ[name][0]
    for option, wrong in (("units", "ft/s2"), ("dt", 0.04)):
        if option not in options:
            assert "was given" in refusal(content(name), **options, **{option: wrong}).text


@pytest.mark.parametrize("name", [*AGENCIES, "type0.smc", "eqsig.txt", "two-channels.txt"])
def test_a_lost_line_is_an_error(name):
    lines = content(name).splitlines()
    del lines[27 if name == "geonet.V2A" else -2]
    assert "expected" in refusal("\n".join(lines), **READ[name][0]).text


@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("afad.txt", "(E-W) 122.583"),
        ("cwb.txt", "122.583~"),
        ("asa.txt", "/122.583"),
        ("csmnc.dat", "-245.166"),
        ("geonet.V2A", "peak  -2451.7"),
        ("itaca.cor.acc", ": 2.45"),
    ],
)
def test_a_stated_peak_is_held_to_the_data(name, stated):
    assert not read(content(name)).remarks
    (remark,) = read(content(name).replace(stated, stated.replace("2", "3", 1))).remarks
    assert (remark.severity, "states a peak" in remark.text) == ("warning", True)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("blank-heading-velocity.dat", {"units": "g"}, "holds velocity"),
        ("two-channels.txt", {}, "--side-by-side"),
        ("two-channels.txt", {"dt": 0.01}, "--side-by-side"),
        ("two-channels.txt", {"dt": 0.01, "format": "(*)", "skip": 2}, "--side-by-side"),
        ("spectrum.csv", {"units": "m/s2"}, "PSa"),
        ("csmip.raw", {}, "uncorrected (Volume I)"),
        ("bhrc.V1", {}, "uncorrected (Volume I)"),
        ("type0.smc", {}, "does not state its units"),
    ],
)
def test_refused_with_the_cause(name, options, words):
    with pytest.raises(InputError, match=re.escape(words)):
        read_record(FILES / name, **options)


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("cosmos.v2c", "acceleration pts", "velocity     pts", "holds velocity"),
        ("cosmos.v2c", "cm/sec2(04)", "counts (50)", "'counts' is no known unit"),
        ("itaca.cor.acc", "Accelaration", "Velocity", "holds Velocity"),
        ("cwb.txt", "(Hz): 100", "(Hz): 50", "the step of the times"),
        ("with-times.at2", ".0200 SEC", ".0100 SEC", "the step of the times"),
        ("high.smc", "2 CORRECTED ACCELEROGRAM", "3 VELOCITY", "holds VELOCITY"),
        ("high.smc", "0.2000000E+03", "0.1700000E+39", "rate of even sampling"),
    ],
)
def test_a_header_that_does_not_fit_is_refused(name, old, new, words):
    assert words in refusal(content(name).replace(old, new)).text


@pytest.mark.parametrize("name", ["count-first.txt", "count-across.txt"])
def test_a_count_is_never_an_acceleration(name):
    options = {"units": "gal", "dt": 0.02, "format": "(*)"}
    assert read(content(name), **options).channels[0].npts == 600
    cut = "\n".join(content(name).splitlines()[:-5])
    assert "looks like a count" in refusal(cut, **options).text
    assert "expected 600" in refusal(cut.replace("600", "NPTS: 600", 1), skip=1, **options).text


@pytest.mark.parametrize("name", ["cosmos.v2c", "geonet.V2A"])
def test_channels_may_follow_one_another(name):
    first, second = read(content(name) * 2).channels
    assert first.acceleration.tolist() == second.acceleration.tolist()


def test_cosmos_fields_have_the_stated_width_and_other_blocks_are_passed_over():
    head = content("cosmos.v2c").split("      24 acceleration")[0]
    block = "3 {} pts, approx 0 secs, units={},Format=(10F8.5)\n-0.2500010.50000 1.00000\n"
    text = "End-of-data\n".join(
        head + block.format(*each) for each in (("acceleration", "g(02)"), ("velocity", "cm/sec"))
    )
    (motion,) = read(text).channels
    assert motion.acceleration.tolist() == [-0.25, 10.5, 1]
