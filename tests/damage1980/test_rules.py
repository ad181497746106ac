"""The default rules against those of 1980: close modes, and the fields of the wind."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, linalg, signal

import damage_cli as dmg
from solver.damage1980.seismic import modal_correlation
from tests.damage1980.support import edited, errors_in, model_in, shipped

PENTHOUSE = """\
SIX STORIES AND A LIGHT PENTHOUSE OF NEARLY THE SAME PERIOD
{}1,0,0,2
6.5,
*SPECTRUM
.1,.05,8
7,
1,144,10,1.16
6,144,1000,2000
2,2
"""
RULES = "*RULES\n1980\n"
USUAL = "      .8     -.5     -.7     -2."


def result_of(deck):
    return dmg.run(dmg.parse_deck(deck))[0]


def white_noise_correlation(first, second, damping):
    """Of two oscillators, by integrating their transfer functions."""

    def covariance(one, other):
        def density(w):
            gains = [1 / (each**2 - w**2 + 2j * damping * each * w) for each in (one, other)]
            return (gains[0] * gains[1].conjugate()).real

        return integrate.quad(density, 0, 100 * max(one, other), points=(one, other), limit=500)[0]

    variances = covariance(first, first) * covariance(second, second)
    return covariance(first, second) / math.sqrt(variances)


def penthouse_modes():
    weights, springs = np.array([10.0] + [1000.0] * 6), np.array([1.16] + [2000.0] * 6)
    deflection = np.eye(7) - np.eye(7, k=1)
    mass = np.diag(weights / 386.4)
    squares, shapes = linalg.eigh(deflection.T @ np.diag(springs) @ deflection, mass)
    motion = shapes * (shapes.T @ mass @ np.ones(7))
    return np.sqrt(squares[:6]), motion[:, :6], deflection, weights


def penthouse_response(damping):
    """Drifts, accelerations and shears, worked apart from the solver. Damping is in percent."""
    omega, motion, deflection, weights = penthouse_modes()
    periods = 2 * math.pi / omega
    at_five = np.minimum(np.minimum(0.1 * (0.4 + 6 * periods), 0.1), 0.05 / periods)
    amplified = [2.18 - 0.147 * np.log10(periods) - 0.633 * math.log10(b) for b in (damping, 5)]
    in_g = motion * at_five * amplified[0] / amplified[1]
    rho = [[white_noise_correlation(i, j, damping / 100) for j in omega] for i in omega]
    by_mode = (
        deflection @ in_g * 386.4 / omega**2 / 144,
        in_g,
        np.cumsum(weights[:, None] * in_g, axis=0),
    )
    return [np.sqrt(np.einsum("si,ij,sj->s", each, rho, each)) for each in by_mode]


def test_close_modes_meet_an_independent_computation():
    result = result_of(PENTHOUSE.format(""))
    quake = result.earthquake
    worked = penthouse_response(quake.iterations[-1].damping)
    for ours, theirs in zip((quake.drift, quake.acceleration, quake.shear), worked, strict=True):
        assert ours == pytest.approx(theirs, rel=1e-5)
    assert round(100 * quake.drift[0], 2) == 3.88
    assert "close-modes" in [remark.code for remark in result.remarks]


def test_the_1980_rules_keep_the_root_sum_of_squares():
    quake = result_of(PENTHOUSE.format(RULES)).earthquake
    assert round(100 * quake.drift[0], 2) == 5.63
    # CQC raises the ductility, and so the damping. At this run's damping it would give 3.95 %.
    assert round(100 * penthouse_response(quake.iterations[-1].damping)[0][0], 2) == 3.95


def test_the_correlation_is_that_of_a_simulation():
    periods, damping = np.array([0.964, 0.913]), 0.028
    noise = np.random.default_rng(1).standard_normal(400_000)
    responses = []
    for omega in 2 * math.pi / periods:
        oscillator = signal.bilinear([1], [1, 2 * damping * omega, omega**2], fs=50)
        responses.append(signal.lfilter(*oscillator, noise))
    assert modal_correlation(periods, 100 * damping) == pytest.approx(
        np.corrcoef(responses), abs=0.03
    )


@pytest.mark.parametrize("style", ["default", "1980"])
def test_the_printout_and_json_name_the_combination(style):
    for deck, name in ((PENTHOUSE.format(""), "CQC"), (shipped("story-stiffness"), "RSS")):
        results = dmg.run(dmg.parse_deck(deck))
        assert f"(METHOD {name})" in results.printout(style=style)
        assert results.to_dict()["jobs"][0]["earthquake"]["combination"] == name


def test_the_rules_are_written_and_read_back():
    job = model_in(PENTHOUSE.format("*UNITS\nKIP,IN\n" + RULES))
    assert job.rules == 1980 and model_in(dmg.deck_text(job)) == job
    assert "expected 1980" in errors_in(PENTHOUSE.format("*RULES\n1988\n"))[0].text
    with pytest.raises(dmg.InputError, match="expected 1980"):
        dmg.run(replace(job, rules=1988))


def test_a_lone_wall_under_the_1980_rules():
    """Two stories: the lower one deforms in shear four times as much, and the top one as usual."""
    cards = "2,,,,1 2,0,,0,1 ,,,3000.,1200.,0. 1,900.,6E5,1.2 2,120. 1 2,500. 2,0,1"
    deck = "\n".join(["WALL", "{}0,0,0,1", *cards.split()])
    bending, shear = 240**3 / (3 * 3000 * 6e5), 120 * 1.2 / (1200 * 900)
    for rules, stories in (("", 1 + 1), (RULES, 1 + 4)):
        flexibility = np.linalg.inv(result_of(deck.format(rules)).structure.stiffness)
        assert flexibility[0, 0] == pytest.approx(bending + stories * shear)


def storm(fields):
    return result_of(edited("tornado", USUAL, f".8,-.5,-.7,-2.,{fields}"))


@pytest.mark.parametrize("degrees", [30, -30, 150, 180, 330])
def test_the_load_follows_the_cosine_of_the_direction(degrees):
    square, oblique = storm("").tornado, storm(f",,,,,{degrees}").tornado
    assert oblique.shear == pytest.approx(square.shear * abs(math.cos(math.radians(degrees))))


def test_a_wind_across_the_analysis_turns_the_walls_and_is_warned_of():
    square, across = storm("").tornado.glass_damage, storm(",,,,,90")
    turned = across.tornado.glass_damage
    assert (turned.wall3, turned.wall4) == (
        pytest.approx(square.wall1),
        pytest.approx(square.wall2),
    )
    assert across.tornado.total_damage == 0
    assert "wind-across-analysis" in [remark.code for remark in across.remarks]


@pytest.mark.parametrize(
    ("fields", "internal"),
    [
        ("0", 0),
        (".5,1", 0),
        (".01,1", 0.4),
        (".03,2", -0.45),
        (".01,0", -0.1375),
        (".01,1,.2", 0.5),
    ],
)
def test_openings_set_the_internal_pressure(fields, internal):
    opened, given = storm(fields).tornado, storm(f",,{internal}").tornado
    assert opened.internal_coefficient == pytest.approx(internal)
    assert opened.glass_damage.wall3 == pytest.approx(given.glass_damage.wall3)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (",,,7", "shape code 7 is not known"),
        (",,,,2", "direction code 2 is not known"),
        (".2,5", "no wall 5"),
        (",3", "wall 3 has no openings"),
    ],
)
def test_a_wind_field_that_no_rule_covers_is_refused(fields, words):
    (error,) = errors_in(edited("tornado", USUAL, f",,,,{fields}"))
    assert words in error.text


def test_the_return_period_gives_the_annual_probability():
    assert result_of(shipped("empirical")).wind.annual_probability == 1 / 50


def test_broken_glass_is_a_headline_of_a_storm(damage, tmp_path):
    hurricane = "A FRAME\n0,1,0,3\n3,150\n8,1200,1200\n8,150,1500\n2,2\n8,60,48,.25\n"
    results = dmg.run(dmg.parse_deck(hurricane))
    (job,) = results.to_dict()["jobs"]
    assert job["wind"]["total_damage"] < 0.1
    assert job["wind"]["broken_glass"] == max(job["wind"]["glass_damage"]["wall1"]) > 90
    assert "BROKEN GLASS" in results.printout()
    (tmp_path / "storm.dck").write_text(hurricane)
    assert damage("batch", "storm.dck", "--out", "out", "--jobs", 1).status == 0
    (row,) = csv.DictReader((tmp_path / "out/summary.csv").read_text("utf-8-sig").splitlines())
    assert float(row["broken_glass"]) == pytest.approx(job["wind"]["broken_glass"], rel=1e-3)
