"""Chung and Jeon's equations 1 and 2, on a hinge with round numbers.

Its backbone is M = 99 + phi from phi_y = 1 to phi_f = 21, and Mf = 96. So
dM = 24 ((phi - 1) / 20)^1.5 and Mf_i = 192 phi / (phi + 21).
"""

import numpy as np
import pytest
from scipy.optimize import brentq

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


def test_no_yield_gives_0():
    hinge = round_hinge()
    drive(hinge, through([0.999, -0.999] * 20))
    damage = hinge_damage(hinge)
    assert (damage.index, damage.cycles) == (0, 0)


@pytest.mark.parametrize("sign", [1, -1])
def test_one_push_to_the_failure_curvature_gives_1(sign):
    assert index_after(through([sign * 21.0])) == pytest.approx(1, abs=1e-12)
    assert index_after(through([sign * 20.9])) < 1
    assert index_after(through([sign * 31.0])) == pytest.approx(1.5)


@pytest.mark.parametrize("cycles", [2, 3, 7, 20, 150])
def test_n_one_sided_cycles_of_one_size_give_1(cycles):
    size = brentq(lambda curvature: life(curvature) - cycles, 1.01, 21, xtol=1e-14)
    hinge, indices = round_hinge(), []
    for _ in range(cycles):
        drive(hinge, through([size, 0.0], steps=150))
        indices.append(hinge_damage(hinge).index)
    assert indices[-1] == pytest.approx(1, abs=1e-9)
    assert indices[-2] < 1
    assert hinge_damage(hinge).cycles == cycles


@pytest.mark.parametrize("seed", range(12))
def test_the_index_never_falls(seed):
    hinge = round_hinge(shear_span_ratio=2.0 + seed / 4)
    indices = []
    for curvature in through(random_peaks(np.random.default_rng(seed)), steps=5):
        drive(hinge, [curvature])
        indices.append(hinge_damage(hinge).index)
    assert np.diff(indices).min() >= 0
    assert indices[-1] > 0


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
        # the curvature, and then the sagging and hogging indices
        (0.8, 0, 0),  # no yield
        (-0.5, 0, 0),
        (6.0, 0.067082, 0),  # 1 / 20.7778 x 105 / 75.3333
        (-3.0, 0.067082, 0.015659),  # 1 / 102.774 x 102 / 63.3795
        (6.05, 0.132247, 0.015659),  # within 1 %, so n = 2: 2 / 20.7778 x 103.5 / 75.3333
        (0.0, 0.132247, 0.015659),
        (11.0, 0.310476, 0.015659),  # + 1 / 5.18545 x 110 / 92.2426 x 17.05 / 22
        (4.0, 0.310476, 0.015659),
        (7.0, 0.326135, 0.015659),  # a range of 3
        (6.5, 0.326135, 0.015659),
        (7.0, 0.326135, 0.015659),  # a range within phi_y
        (-11.0, 0.326135, 0.192847),  # 0.015659 + 0.146345 is less than 1 / N at 11
        (0.9, 0.326135, 0.192847),
        (-6.0, 0.326135, 0.229086),  # 0.162004 + 0.067082
    ]
    hinge = round_hinge()
    for curvature, sagging, hogging in steps:
        drive(hinge, [curvature])
        damage = hinge_damage(hinge)
        assert [damage.sagging, damage.hogging] == pytest.approx([sagging, hogging], abs=2e-6)
    assert damage.cycles == 7


def test_a_rise_that_a_small_cycle_interrupts_counts_whole():
    assert index_after([6.0, 3.0, 11.0]) == pytest.approx(index_after([11.0]) + 0.015659, abs=2e-6)


def test_damage_grows_smoothly_with_the_range_of_small_cycles_about_a_large_curvature():
    """The moment changes sign at a range of 2.9."""
    indices = [index_after([11.0, 11.0 - size] * 11) for size in np.linspace(0.5, 5, 91)]
    assert indices[0] == index_after([11.0])
    assert 0 <= np.diff(indices).min() <= np.diff(indices).max() < 0.012
    assert indices[-1] < index_after([11.0, -11.0] * 11) / 5


def test_many_cycles_that_die_away_about_a_large_curvature_all_count():
    sizes = np.linspace(8, 1, 20)
    hinge = round_hinge()
    drive(hinge, np.ravel([10 + sizes, 10 - sizes], order="F"))
    assert hinge_damage(hinge).cycles == 20


def test_cycles_past_n_go_on_counting_in_equation_1_but_not_in_equation_2():
    assert index_after([11.0, 0.0] * 8) == pytest.approx(8 / life(11.0))


def test_park_ang_of_one_push():
    hinge = round_hinge()
    drive(hinge, through([11.0]))
    unloading = 100 * 11**-0.4
    dissipated = 100 / 2 + 105 * 10 - 110**2 / (2 * unloading)
    assert hinge_damage(hinge).park_ang == pytest.approx(11 / 21 + 0.1 * dissipated / 2100)


def test_a_failure_moment_on_the_backbone_is_refused():
    with pytest.raises(ModelError, match="no cycle loses strength"):
        HingeRules(failure_moment_ratio=1.0)
