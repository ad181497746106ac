"""Chung and Jeon's equations 1 and 2, on a hinge with round numbers.

Its backbone is M = 99 + phi from phi_y = 1 to phi_f = 21, and Mf = 96. So
dM = 24 ((phi - 1) / 20)^1.5 and Mf_i = 192 phi / (phi + 21).
"""

import numpy as np
import pytest
from scipy.optimize import brentq

from solver.concrete.damage import record_point
from solver.concrete.model import HingeRules
from solver.errors import ModelError
from tests.concrete.samples import drive, hinge_damage, random_peaks, round_hinge, through


def life(curvature):
    drop = 24 * ((curvature - 1) / 20) ** 1.5
    return (99 + curvature - 192 * curvature / (curvature + 21)) / drop


def index_after(curvatures, **hinge_options):
    hinge = round_hinge(**hinge_options)
    drive(hinge, curvatures)
    return hinge_damage(hinge).index


def unload_just_past_zero(hinge):
    drive(hinge, [hinge["curvature"] - 1.0001 * hinge["moment"] / hinge["elastic_slope"]])


def test_no_yield_gives_0():
    hinge = round_hinge()
    drive(hinge, through([0.999, -0.999] * 20))
    damage = hinge_damage(hinge)
    assert (damage.index, damage.cycles) == (0, 0)


@pytest.mark.parametrize("sign", [1, -1])
def test_one_push_to_the_failure_curvature_gives_1(sign):
    assert index_after(through([sign * 21.0])) == pytest.approx(1, abs=1e-12)
    assert index_after(through([sign * 20.9])) < 1
    assert index_after(through([sign * 30.0])) >= 1


@pytest.mark.parametrize("cycles", [2, 3, 7, 20, 150])
def test_n_one_sided_cycles_of_one_size_give_1(cycles):
    """At 20 and 150 the side is worn to less than My / 2 before the end."""
    size = brentq(lambda curvature: life(curvature) - cycles, 1.01, 21, xtol=1e-14)
    hinge, indices = round_hinge(), []
    for _ in range(cycles):
        drive(hinge, [size])
        unload_just_past_zero(hinge)
        indices.append(hinge_damage(hinge).index)
    assert indices[-1] == pytest.approx(1, abs=1e-9)
    assert indices[-2] < 1
    assert hinge_damage(hinge).cycles == cycles


@pytest.mark.parametrize("seed", range(12))
def test_the_index_never_falls(seed):
    hinge = round_hinge(shear_span_ratio=2.0 + seed / 4)
    settled = []
    for curvature in through(random_peaks(np.random.default_rng(seed)), steps=5):
        drive(hinge, [curvature])
        settled.append(hinge["damage"]["positive"]["index"] + hinge["damage"]["negative"]["index"])
    assert np.diff(settled).min() >= 0
    assert hinge_damage(hinge).index >= settled[-1] > 0


@pytest.mark.parametrize("seed", range(6))
def test_added_quiet_time_changes_nothing(seed):
    hinge = round_hinge()
    path = through(random_peaks(np.random.default_rng(seed)), steps=5)
    drive(hinge, path)
    before = hinge_damage(hinge).index
    assert index_after(np.repeat(path, 3)) == pytest.approx(before, rel=1e-12)
    at_rest = hinge["curvature"] - hinge["moment"] / hinge["elastic_slope"]
    drive(hinge, at_rest + 0.2 * np.exp(-np.arange(400) / 80) * np.sin(np.arange(400) / 3))
    assert hinge_damage(hinge).index == pytest.approx(before, rel=1e-12)


def test_an_irregular_history_step_by_step():
    """phi     M      dM       Mf_i      N
    6       105    3        42.6667   20.7778
    11      110    8.48528  66        5.18545
    3       102    0.75895  24        102.774

    A level's term is n / N x (M - (n - 1) dM / 2) / (M - (N - 1) dM / 2) x (phi + phi before)
    / 2 phi. The second denominator is 75.3333 at 6, 92.2426 at 11 and 63.3795 at 3.
    """
    steps = [
        # peak curvature, peak moment, and then the sagging and hogging indices
        (0.8, 80, 0, 0),  # no yield
        (-0.5, -50, 0, 0),
        (6.0, 105, 0.067082, 0),  # 1 / 20.7778 x 105 / 75.3333
        (-3.0, -102, 0.067082, 0.015659),  # 1 / 102.774 x 102 / 63.3795
        (6.05, 102, 0.132247, 0.015659),  # within 1 %, so n = 2: 2 / 20.7778 x 103.5 / 75.3333
        (-2.0, -49, 0.132247, 0.015659),  # short of My / 2
        (11.0, 104, 0.309953, 0.015659),  # + 1 / 5.18545 x 110 / 92.2426 x 17 / 22
        (4.0, -60, 0.309953, 0.015659),  # a hogging moment, but the curvature stays sagging
        (6.0, 55, 0.404986, 0.015659),  # a new level: + 0.067082 x 17 / 12
        (-11.0, -109, 0.404986, 0.192847),  # 0.015659 + 0.146345 is less than 1 / N at 11
        (0.9, 70, 0.404986, 0.192847),  # short of phi_y
        (-3.0, -60, 0.404986, 0.198542),  # 0.162004 + 0.015659 x 14 / 6
    ]
    hinge = round_hinge()
    for curvature, moment, sagging, hogging in steps:
        record_point(hinge["damage"], curvature, float(moment))
        damage = hinge_damage(hinge)
        assert [damage.sagging, damage.hogging] == pytest.approx([sagging, hogging], abs=2e-6)
    assert damage.cycles == 7


def test_cycles_past_n_go_on_counting_in_equation_1_but_not_in_equation_2():
    hinge = round_hinge()
    for _ in range(8):
        record_point(hinge["damage"], 11.0, 100.0)
        record_point(hinge["damage"], 9.0, -1.0)
    assert hinge_damage(hinge).index == pytest.approx(8 / life(11.0))


def test_park_ang_of_one_push():
    hinge = round_hinge()
    drive(hinge, through([11.0]))
    unloading = 100 * 11**-0.4
    dissipated = 100 / 2 + 105 * 10 - 110**2 / (2 * unloading)
    assert hinge_damage(hinge).park_ang == pytest.approx(11 / 21 + 0.1 * dissipated / 2100)


def test_a_failure_moment_on_the_backbone_is_refused():
    with pytest.raises(ModelError, match="no cycle loses strength"):
        HingeRules(failure_moment_ratio=1.0)
