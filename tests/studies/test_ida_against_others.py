"""Whole analyses against an explicit integration and OpenSeesPy, each with a search of its own."""

import math

import numpy as np
import pytest
from scipy import signal

import damage_cli
from solver.frame.simulation import TOLERANCE
from tests.concrete.decks import deck as concrete_deck
from tests.frame.decks import card
from tests.frame.spring_frames import capped_frame
from tests.studies.ida_decks import (
    capped_cards,
    deck,
    findings_of,
    generated,
    ida_block,
    results_of,
)
from tests.studies.ida_peer import SetUp, loaded, peak_drift
from tests.support import opensees, shared


def intensity_of(motion, period):
    turning = 2 * math.pi / period
    oscillator = ([turning**2], [1, 0.1 * turning, turning**2])
    ground = np.append(motion.acceleration, np.zeros(round(period / motion.dt)))
    return abs(signal.lsim(oscillator, ground, motion.dt * np.arange(ground.size))[1]).max()


def post_drifts(motion, factors):
    """The peak turn of the post of tests/studies/ida_decks.py, by central differences."""
    inertia, weight, height, stiffness, strength = 200 / 386.09 * 100**2, 200, 100, 4e5, 5000
    cap, peak = strength / stiffness + 0.03, strength + 0.03 * stiffness * 0.03

    def bound(turn):
        hardening = strength + 0.03 * (stiffness * turn - strength)
        return np.minimum(hardening, peak * (1 - (turn - cap) / 0.25))

    dt = 0.001
    ground = np.interp(np.arange(0, motion.duration, dt), motion.times, motion.acceleration)
    turn, speed, moment, most = np.zeros((4, len(factors)))
    for value in ground:
        push = weight * height * (turn - factors * value) - moment
        speed = (speed * (1 - 0.25 * dt) + push / inertia * dt) / (1 + 0.25 * dt) * (most < 0.1)
        turn = turn + speed * dt
        moment = np.clip(moment + stiffness * speed * dt, -bound(-turn), bound(turn))
        most = np.maximum(most, abs(turn))
    return most


def test_one_degree_of_freedom_agrees_with_an_explicit_integration():
    text = deck(generated(3), ida_block(0.2, 0.2, 6.0, 0.03))
    results = results_of(text)
    ida, motions = (
        results.to_dict()["jobs"][0]["ida"],
        results[0].deck.plan.further["ida"].motions,
    )
    period = 2 * math.pi * math.sqrt(200 / 386.09 * 100**2 / (4e5 - 200 * 100))
    assert ida["period"] == pytest.approx(period, rel=1e-3)
    scan = 0.2 * 1.002 ** np.arange(1700)
    for at, (motion, found) in enumerate(zip(motions, ida["motions"], strict=True)):
        unscaled = intensity_of(motion, period)
        assert found["unscaled_sa_g"] == pytest.approx(unscaled, rel=0.002)
        drifts = post_drifts(motion, np.array(found["sa_g"]) / unscaled)
        assert found["drift"] == pytest.approx(drifts, rel=0.02)
        drifts = post_drifts(motion, scan / unscaled)
        ours = (
            found["collapse_sa_g"],
            found["first_failure_sa_g"],
            ida["drift_limits"][0]["sa_g"][at],
        )
        theirs = [scan[drifts >= drift][0] for drift in (0.1, 0.0425, 0.03)]
        print(f" gaps {np.array(ours) / theirs - 1}")
        assert ours == pytest.approx(theirs, rel=0.02)


@pytest.mark.parametrize(
    "text",
    [
        deck(generated(1), ida_block(0.5, 0.5, 9.0), frame=capped_cards(capped_frame(2, 1))),
        concrete_deck(generated(1), ida_block(0.5, 0.5, 9.0)),
    ],
    ids=["steel", "concrete"],
)
def test_the_searchs_looser_balance_moves_no_drift_by_a_thousandth(text, monkeypatch):
    (loose,) = findings_of(text).curves
    monkeypatch.setattr("solver.studies.ida_search.TOLERANCE", TOLERANCE)
    (tight,) = findings_of(text).curves
    assert loose.collapse.intensity == tight.collapse.intensity
    drifts = [[each.drift for each in curve.points] for curve in (loose, tight)]
    print(f" gap {abs(np.divide(*drifts) - 1).max():.1e}")
    assert drifts[0] == pytest.approx(drifts[1], rel=0.001)


# With the channel and the units.
RECORDS = (
    ("elcentro1940_180_RSN6.AT2", None, None),
    ("peer_nga1_NIS090.AT2", None, None),
    ("kobe1995_jma_ns.txt", None, "GAL"),
    ("kobe1995_fukiai_2comp.txt", 1, "GAL"),
    ("kobe1995_fukiai_2comp.txt", 2, "GAL"),
    ("sanfernando1971_ventura15250_N79W.dat", None, "M/S2"),
    ("csmip_1983_CE36456.V2", 1, None),
    ("csmip_1983_CE36456.V2", 3, None),
    ("smc_1989_0111a.smc", None, None),
    ("agencies/Northridge.dat", None, None),
)
SECONDS, STEP = 20, 0.5


def peer_collapse(ops, frame, motion, period):
    def collapses(intensity):
        set_up = SetUp(test=("NormDispIncr", 1e-6))
        loaded(ops, frame)
        return peak_drift(ops, frame, motion, intensity / unscaled, 0.01, set_up) > 0.1

    unscaled = intensity_of(motion, period)
    high = next(filter(collapses, STEP * np.arange(1, 40)))
    low = high - STEP
    while high - low > 0.01 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if collapses(middle) else (middle, high)
    return high


@pytest.mark.slow
def test_a_capped_frames_median_collapse_over_ten_records_agrees_with_opensees(tmp_path):
    ops, frame = opensees(), capped_frame(2, 1)
    for at, (name, channel, units) in enumerate(RECORDS):
        motion = damage_cli.read_record(shared(f"records/{name}"), units=units and units.lower())
        motion = motion[(channel or 1) - 1]
        ground = motion.acceleration[:: max(1, round(0.01 / motion.dt))]
        dt = max(motion.dt, 0.01)
        ground = ground[: round(SECONDS / dt) + 1]
        np.savetxt(tmp_path / f"{at}.txt", np.c_[dt * np.arange(ground.size), ground], "%.6g")
    ensemble = "*ENSEMBLE\nF .\n" + card("ENSEMBLE_O", units="G")
    blocks = ensemble, "*SHAKING\n       .01", ida_block(STEP, STEP, 20.0)
    ours = findings_of(deck(*blocks, frame=capped_cards(frame)), tmp_path)
    loaded(ops, frame)
    period = 2 * math.pi / math.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    theirs = np.array([peer_collapse(ops, frame, each, period) for each in ours.request.motions])
    fit, gaps = ours.collapse.fragility, ours.collapse.reached / theirs - 1
    median = math.exp(np.log(theirs).mean())
    print(f" {fit.median:.4f} g against {median:.4f}; periods {ours.period, period}; each {gaps}")
    assert len(theirs) == 10 and not ours.unconverged
    assert fit.median == pytest.approx(median, rel=0.02)
    assert abs(gaps).max() < 0.05
