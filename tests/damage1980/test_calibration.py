"""Recalibration against scipy, against known parameters, and into a DAMAGE deck."""

from math import exp, log10, pi

import numpy as np
import pytest
from scipy import optimize, stats

import damage_cli as dmg
from solver.damage1980.calibration import calibrate
from solver.damage1980.seismic import damping_percent, period_factor
from tests.damage1980.support import edited, errors_in, model_in, shipped
from tests.support import DECKS

C = 1.0 / (0.0046 * exp(6.5))


def true_damage(drift, ductility, threshold, critical=None):
    slope = log10(50 / threshold) / log10((critical or C * ductility) / 0.19)
    return threshold * (drift / (0.19 * 0.0044)) ** slope


def survey(drifts, damages, prior=",", event="1,2,6.5,,,,,,1E-9"):
    cards = [
        f"B,{damage!r},{drift!r}"
        for drift, damage in zip(drifts.tolist(), damages.tolist(), strict=True)
    ]
    return model_in("\n".join(["*CALIBRATE", "T", event, "*PRIOR", prior, "*BUILDINGS", *cards]))


def simulated(seed, count, ductility, threshold, critical=None, **cards):
    random = np.random.default_rng(seed)
    drifts = 10 ** random.uniform(-3.6, -2.8, count)
    damages = true_damage(drifts, ductility, threshold, critical) * 3 ** random.normal(size=count)
    return survey(drifts, np.minimum(damages, 100), **cards)


def test_the_duration_factor_is_the_reports():
    assert calibrate(simulated(1, 20, 9, 0.5)).duration_factor == pytest.approx(0.327, abs=0.0005)


def test_known_parameters_are_recovered_against_a_wrong_prior():
    result = calibrate(simulated(1, 8000, ductility=12, threshold=0.3))
    assert result.ductility_to_failure.estimate == pytest.approx(12, rel=0.1)
    assert result.threshold_damage.estimate == pytest.approx(0.3, rel=0.05)


def test_the_stated_variation_covers_the_truth_as_often_as_it_should():
    random, inside = np.random.default_rng(1), 0
    for seed in range(200):
        ductility, threshold = 9 * 1.3 ** random.normal(), 0.5 * 1.5 ** random.normal()
        found = calibrate(simulated(seed, 40, ductility, threshold, prior="9,30,.5,50"))
        estimate = found.ductility_to_failure
        inside += abs(np.log(estimate.estimate / ductility)) <= np.log1p(estimate.variation / 100)
    assert stats.binomtest(int(inside), 200, 0.6827).pvalue > 0.01


@pytest.mark.parametrize("seed", range(12))
def test_the_estimate_is_the_minimum_of_equation_2_26(seed):
    model = simulated(seed, 5 + 5 * seed, ductility=4 + 2 * seed, threshold=0.4)
    x, y = np.log10([(b.drift, b.damage) for b in model.buildings]).T
    observed, covariance = np.polyfit(x, y, 1, cov=True)

    def objective(r):
        slope = (log10(50) - r[1]) / (r[0] + log10(C) - log10(0.19))
        misfit = observed - [slope, r[1] - slope * log10(0.19 * 0.0044)]
        from_prior = (r - np.log10([5.4, 0.5])) / np.log10([1.43, 2])
        return misfit @ np.linalg.solve(covariance, misfit) + from_prior @ from_prior

    options = {"xatol": 1e-9, "fatol": 1e-12}
    direct = optimize.minimize(objective, [1.0, 0.0], method="Nelder-Mead", options=options)
    result = calibrate(model)
    assert result.converged
    assert result.regression.covariance == pytest.approx(covariance)
    estimates = [result.ductility_to_failure.estimate, result.threshold_damage.estimate]
    assert estimates == pytest.approx(10**direct.x, rel=1e-5)


def test_wind_revises_the_threshold_alone():
    result = calibrate(simulated(1, 4000, None, 0.2, critical=1, event="2,2,,,.0044,.19,,,1E-9"))
    assert result.threshold_damage.estimate == pytest.approx(0.2, rel=0.05)
    assert result.ductility_to_failure.estimate == pytest.approx(5.4)
    assert result.capacity.ductility_to_failure is None


def drifts_of(event, *buildings):
    cards = ["*CALIBRATE", "T", event, "*BUILDINGS", *buildings, "X,1,.001", "Y,4,.002", "Z,3,.003"]
    return [drift.value for drift in calibrate(model_in("\n".join(cards))).drifts]


def test_drift_from_wind_speed():
    assert drifts_of("2,1", "A,1,,125")[0] == pytest.approx(0.0015)  # the report's threshold


def test_drift_from_intensity():
    elastic, yielding, *_ = drifts_of("1,2,6.5", "A,1,,7,10", "B,9,,,10,,,40")
    velocity = 10 ** (-1.973 + 0.375 * 7)
    assert elastic == pytest.approx(
        1.05 * 1.0 / (2 * pi * 1500) * velocity * (2.18 - 0.633 * log10(5))
    )
    assert elastic == pytest.approx(0.00085, rel=0.03)  # the report's threshold, at MMI VII

    # The iteration's end is a fixed point of equations 2-7 to 2-10, to its 1 %.
    damping = damping_percent(yielding / 0.0044)
    period = period_factor(yielding / 0.0044, damping)
    spectral = 40 * (2.18 - 0.147 * log10(period) - 0.633 * log10(damping))
    assert yielding > 0.0044
    assert yielding == pytest.approx(1.05 * period / (2 * pi * 1500) * spectral, rel=0.01)


@pytest.mark.parametrize(
    ("material", "participation"), [(1, ""), (1, 1.05), (1, 2.34), (2, ""), (2, 1.5)]
)
def test_a_survey_centred_on_the_reports_datum_keeps_its_threshold(material, participation):
    """Section 2.3: 0.5 % at intensity VII, for steel and concrete alike."""
    buildings = [
        f"B,{0.5 * 10 ** (0.6 * step) * scatter},,{7 + step},10"
        for step in (-0.5, 0, 0.5)
        for scatter in (0.5, 1, 2) * 5
    ]
    cards = ["*CALIBRATE", "T", f"1,{material},6.5,,,,{participation}", "*BUILDINGS", *buildings]
    result = calibrate(model_in("\n".join(cards)))
    assert result.threshold_damage.estimate == pytest.approx(0.5, rel=0.08)


@pytest.mark.parametrize(
    ("event", "building"), [("1,1,6.5", "B,{0},{0}E-3"), ("1,1,6.5,,,.39", "B,{0},,{0},10")]
)
def test_the_threshold_ductility_stays_where_it_is_given_or_drifts_are_measured(event, building):
    cards = ["*CALIBRATE", "T", event, "*BUILDINGS", *map(building.format, (6, 7, 8))]
    assert model_in("\n".join(cards)).threshold_ductility == 0.39


def test_the_printed_cards_put_the_line_into_a_damage_deck():
    results = dmg.run(DECKS / "calibration.dck")
    lines = results.printout().split("\n")
    cards = "\n".join(lines[lines.index(" *CAPACITY") :][:2])
    job = model_in(f"T\n1,0,0,3\n6.5,,.1,8,4\n10,\n10,150,900\n2,2\n{cards}\n10,\n")
    quake, (slope, intercept) = dmg.run(job)[0].earthquake, results[0].line
    assert quake.total_damage == pytest.approx(10**intercept * quake.average_drift**slope, rel=1e-3)


def test_screening_leaves_out_the_low_and_the_undamaged():
    whole = calibrate(model_in(shipped("calibration")))
    more = calibrate(model_in(shipped("calibration") + "LOW,50,.001,,4\nNONE,0,.01\n"))
    assert more.line == pytest.approx(whole.line)
    assert "screened out" in more.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("     6.5\n", "\n", "magnitude is blank"),
        ("     7.0", "     70.", "Mercalli"),
        ("     7.0", " " * 8, "load is blank"),
    ],
)
def test_bad_surveys(old, new, words):
    assert words in errors_in(edited("calibration", old, new))[0].text
