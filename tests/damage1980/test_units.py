"""*UNITS. The factors here are typed from NIST SP 811, and none comes from the product."""

import csv
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from damage_cli import InputError, deck_text, read, run, write
from damage_cli.reports.damage1980.plots import plots
from parser.deck import read_deck
from parser.source import text_source
from solver.units import Units
from tests.damage1980.support import (
    SHIPPED,
    edited,
    errors_in,
    jobs_in,
    model_in,
    shipped,
    with_record,
)
from tests.support import DECKS

PER_KIP = {"KIP": 1, "LB": 1000, "KN": 4.448222, "N": 4448.222}
PER_INCH = {"IN": 1, "FT": 1 / 12, "M": 0.0254, "CM": 2.54, "MM": 25.4}
SYSTEMS = [("KIP", "IN"), ("KN", "M"), ("N", "MM"), ("LB", "FT"), ("KN", "CM"), ("KIP", "M")]


def factors(units):
    """Each unit of the 1980 program, converted to the deck's units."""
    force, length = PER_KIP[units[0]], PER_INCH[units[1]]
    is_metric = units[1] not in ("IN", "FT")
    return {
        "kips": force,
        "in": length,
        "in2": length**2,
        "in4": length**4,
        "in/s": length,
        "kips/in": force / length,
        "ksi": force / length**2,
        "psi": force / 1000 / length**2,
        "psf": force / 1000 / (12 * length) ** 2,
        "pcf": force / 1000 / (12 * length) ** 3,
        "miles": 1.609344 if is_metric else 1,
        "mph": 0.44704 if is_metric else 1,
    }


FRAMES = """\
*BUILDING
6,<1200 in>,<900 in>,<36 in>,2
*FRAME
1,2,,1,1,1,2
<29000 ksi>,
1,<20 in2>,<1800 in4>,<.006 kips/in>
1,<40 in2>,<1900 in4>,<.012 kips/in>
2,<300 in>,<7 in>,<6 in>
6,<150 in>,<11 in>,<10 in>
1,1
1,1,1
1,<2 in2>,3
*FRAME
2,1,2,1,1
<3600 ksi>,<1500 ksi>,<150 pcf>,<4000 ksi>,<1700 ksi>,<145 pcf>
1,<500 in2>,<16000 in4>,1.2
1,<2880 in2>,<9676800 in4>,1.2
1,<400 in>,<120 in>,<120 in>
2,<150 in>
1,
1,1
*FLOOR WEIGHT
6,<800 kips>
"""
STORIES = "*BUILDING\n6,<1200 in>,<900 in>\n5,<150 in>,<800 kips>{}\n1,<190 in>,<900 kips>{}\n"
STRUCTURES = {
    1: FRAMES,
    2: STORIES.format(",<900 kips/in>", ",<1100 kips/in>"),
    3: STORIES.format("", ""),
}
HAZARDS = {
    "given": ("7,,.5,<45 in/s>,<20 in>", "<170 mph>", ",<6000 psi>"),
    "defaults": ("6.5,<9 miles>", "", ""),
}


def building(model, hazards="given", units=None):
    earthquake, tornado, glass = HAZARDS[hazards]
    text = (
        f"ONE BUILDING\n{'*UNITS' if units else '!'}\n{','.join(units or '!')}\n"
        f"1,1,1,{model},35\n{earthquake}\n2,<110 mph>,50\n2.5,{tornado}\n{STRUCTURES[model]}"
        f"*WIND RESPONSE\n,\n2,1\n6,<60 in>,<48 in>,<.25 in>{glass}\n"
    )
    by = factors(units) if units else {}
    return re.sub(r"<(\S+) (\S+)>", lambda m: f"{float(m[1]) * by.get(m[2], 1):.12g}", text)


def results_of(text, folder):
    (folder / "x.dck").write_text(text)
    return run(folder / "x.dck")


UNIT_OF_KEY = {
    **dict.fromkeys(["weights", "shear", "base_shear"], "kips"),
    **dict.fromkeys(["heights", "deflection"], "in"),
    **dict.fromkeys(["spectrum", "velocity", "spectral_velocity"], "in/s"),
    "stiffness": "kips/in",
    "pressure": "psf",
}


def assert_same(found, wanted, by, key=""):
    if isinstance(wanted, dict):
        assert found.keys() == wanted.keys()
        for name in wanted:
            assert_same(found[name], wanted[name], by, name)
    elif key == "iterations":
        for pair in zip(found, wanted, strict=True):
            assert_same(*pair, by)
    elif wanted is None or isinstance(wanted, str):
        assert found == wanted
    else:
        scale = [1, by["in/s"], by["in"]] if key == "site" else by.get(UNIT_OF_KEY.get(key), 1)
        np.testing.assert_allclose(found, np.multiply(wanted, scale), rtol=1e-6, err_msg=key)


@pytest.mark.parametrize("hazards", HAZARDS)
@pytest.mark.parametrize("model", STRUCTURES)
def test_one_building_gives_the_same_results_in_any_units(model, hazards, tmp_path):
    (wanted,) = results_of(building(model, hazards), tmp_path).to_dict()["jobs"]
    assert all(0 < wanted[h]["total_damage"] < 100 for h in ("earthquake", "wind", "tornado"))
    for units in SYSTEMS:
        results = results_of(building(model, hazards, units), tmp_path)
        (found,) = results.to_dict()["jobs"]
        assert not results.messages
        assert [found["units"][name].upper() for name in ("force", "length")] == list(units)
        for part in ("structure", "earthquake", "wind", "tornado"):
            assert_same(found[part], wanted[part], factors(units))


@pytest.mark.parametrize("model", STRUCTURES)
def test_csv_columns_hold_what_their_headings_say(model, tmp_path):
    usual = results_of(building(model), tmp_path).to_csv()
    metric = results_of(building(model, units=("KN", "M")), tmp_path).to_csv()
    by = factors(("KN", "M"))
    changes = {
        "KIPS": ("KN", by["kips"]),
        "IN": ("M", by["in"]),
        "INCHES": ("M", by["in"]),
        "IN/SEC": ("M/SEC", by["in"]),
        "IN/IN": ("M/M", 1),
        "PSF": ("KN/M2", by["psf"]),
    }
    assert list(metric) == [name.replace("kips-in", "kn-m") for name in usual]
    for (name, old), new in list(zip(usual.items(), metric.values(), strict=True))[1:]:
        columns = [zip(*csv.reader(io.StringIO(text)), strict=True) for text in (old, new)]
        for (heading, *wanted), (new_heading, *found) in zip(*columns, strict=True):
            unit = heading.rpartition("(")[2].rstrip(")")
            new_unit, scale = changes.get(unit, (unit, 1))
            assert new_heading == heading.replace(f"({unit})", f"({new_unit})")
            if "stiffness" in name and heading.isdigit():
                scale = by["kips/in"]
            if heading != "HAZARD":
                expected = np.array(wanted, dtype=float) * scale
                np.testing.assert_allclose(np.array(found, dtype=float), expected, rtol=1e-6)


@pytest.mark.parametrize("model", STRUCTURES)
@pytest.mark.parametrize("units", [("KN", "M"), ("N", "MM"), ("KN", "MM")])
def test_a_metric_printout_names_no_unit_of_1980_and_fits_the_page(model, units, tmp_path):
    printout = results_of(building(model, units=units), tmp_path).printout()
    assert not re.findall(r"KIP|INCH|\(IN\b|\bIN/|SQ IN|MILES|MPH|PSF|LBS|\bFT\b", printout)
    assert max(map(len, printout.replace("\f", "").splitlines())) <= 132


def test_the_printout_echoes_a_metric_deck(tmp_path):
    printout = " ".join(results_of(building(1, units=("KN", "M")), tmp_path).printout().split())
    for echo in (
        "SITE VELOCITY (M/SEC) = 1.14E+00 SITE DISPLACEMENT (M) = 5.08E-01",
        "IN M/SEC = 49.17",
        "TORNADO WIND VELOCITY IN M/SEC = 76.00",
        "WIDTH (M) = 30.480 TOTAL BUILDING LENGTH (M) = 22.860 HEIGHT OF PARAPET (M) = .914",
        "YOUNGS MODULUS = 199947979. (KN/M2)",
        "W(KN/M3)= 23.563",
        "2 BAYS AT 7.62000 M",
        "1 .01290 .00074922 1.051 .1778 .1524",
        "1 .001290 3",
    ):
        assert echo in printout
    usual = results_of(building(1), tmp_path).printout()
    kips, kilonewtons = (
        float(re.search(r"STORY FRAMING += +(\S+)", text)[1]) for text in (usual, printout)
    )
    assert kilonewtons == pytest.approx(kips * PER_KIP["KN"], rel=1e-3)


def test_plots_are_in_the_units_of_the_deck(tmp_path):
    drawn = {}
    for plot in plots(results_of(building(1, units=("N", "MM")), tmp_path)[0]):
        plot.draw(figure := Figure())
        drawn.setdefault(plot.caption.split()[0], figure.axes[0])
    assert drawn["Wind:"].get_xlabel() == "Drift (mm/mm)"
    assert drawn["Spectrum,"].get_ylabel() == "Pseudo-velocity (mm/s)"
    assert drawn["Spectrum,"].lines[0].get_ydata().max() == pytest.approx(45 * 25.4)
    for name in ("Mode", "Frame"):
        assert drawn[name].get_ylabel() == "Height (mm)"
        assert drawn[name].dataLim.y1 == pytest.approx(900 * 25.4)


def test_python_has_kips_and_inches_whatever_the_deck():
    (job,) = read(DECKS / "metric-frame.dck")
    assert job.units == Units("kN", "m")
    assert job.width == pytest.approx(24 / 0.0254)
    assert job.wind.speed == pytest.approx(40 / 0.44704)
    results = run(job)
    in_json = json.loads(results.to_json())["jobs"][0]["earthquake"]["shear"]
    np.testing.assert_allclose(results[0].earthquake.shear * PER_KIP["KN"], in_json, rtol=1e-6)


@pytest.mark.parametrize("model", STRUCTURES)
@pytest.mark.parametrize("hazards", HAZARDS)
def test_a_job_is_written_back_in_its_units_with_no_value_changed(model, hazards):
    for units in SYSTEMS:
        text = building(model, hazards, units)
        job = model_in(text)
        assert model_in(deck_text(job)) == job
        assert model_in(read_deck(text_source(text, "x.dck")).formatted()) == job


@pytest.mark.slow
@pytest.mark.parametrize("name", SHIPPED)
def test_changing_the_units_of_a_job_converts_its_deck_and_brings_no_warning(name):
    job = model_in(shipped(name))
    wanted = run(job)[0]
    for units in SYSTEMS[1:4]:
        results = run(replace(job, units=Units(*units)))
        assert not results.messages
        for hazard, found in results[0].hazards.items():
            np.testing.assert_allclose(found.drift, wanted.hazards[hazard].drift, rtol=1e-9)


def test_a_record_shakes_a_metric_deck_alike(tmp_path):
    with_record(tmp_path, 0.3)
    (job,) = read(tmp_path / "recorded.dck")
    write(replace(job, units=Units("N", "MM")), tmp_path / "metric.dck")
    usual, metric = (run(tmp_path / name)[0] for name in ("recorded.dck", "metric.dck"))
    assert metric.job.units == Units("N", "MM")
    np.testing.assert_allclose(metric.earthquake.drift, usual.earthquake.drift, rtol=1e-9)


def test_each_job_of_a_file_has_its_own_units():
    first, second = jobs_in(building(2, units=("KN", "M")) + building(2))
    assert second.model.units is None
    assert second.model.width == pytest.approx(first.model.width)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("      KN       M", "     KGF       M", "force is KGF; expected KIP"),
        ("      KN       M", "      KN", "length is blank; expected IN"),
        ("       1     40.", "       1    240.", "up to 223.52 (m/s)"),
        ("     .25      .3", "     .25     30.", "up to 12.7 (m/s)"),
        ("     6.8     25.     .25", "     6.8      3.        ", "attenuation law gives 2.77 g"),
    ],
)
def test_errors_speak_in_the_units_of_the_deck(old, new, expected):
    (error,) = errors_in(edited("metric-frame", old, new))
    assert expected in error.text


def test_units_that_no_deck_has_are_refused_from_python():
    job = model_in(shipped("empirical"))
    for units in (Units("TF", "M"), Units("KN", "yard"), "KN M"):
        with pytest.raises(InputError, match="UNITS card"):
            run(replace(job, units=units))
