"""The hinge driven alone, and the member that holds two of them."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from solver.concrete import member as mechanics
from solver.concrete.hinge import commit_hinge, try_hinge
from solver.concrete.member import new_member
from solver.concrete.model import HingeRules
from solver.concrete.run_readouts import dissipated_energy
from solver.concrete.section import CurvePoints
from tests.concrete.samples import (
    NO_DEGRADING,
    ROUND_RULES,
    drive,
    hinge_damage,
    random_peaks,
    round_hinge,
    round_member,
    through,
)
from tests.support import opensees

# Only kernels call these, so they have no entry from Python.
try_member, commit_member = (
    numba.njit(getattr(each, "py_func", each))
    for each in (mechanics.try_member, mechanics.commit_member)
)

STRONG = CurvePoints(1.5, 150.0, 21.5, 190.0)


def hysteretic_moments(curvatures, unloading_exponent):
    ops = opensees()
    points = (100.0, 1.0, 199.0, 100.0, -150.0, -1.5, -350.0, -101.5)
    ops.uniaxialMaterial("Hysteretic", 1, *points, 1.0, 1.0, 0.0, 0.0, unloading_exponent)
    ops.testUniaxialMaterial(1)
    moments = []
    for curvature in curvatures:
        ops.setStrain(float(curvature))
        moments.append(ops.getStress())
    return moments


@pytest.mark.parametrize(("exponent", "tolerance"), [(0.0, 1e-9), (0.4, 1e-3)])
def test_whole_cycles_agree_with_the_hysteretic_material_of_opensees(exponent, tolerance):
    path = through([3, -2, 6, -7, 4, -4, 9, -3, 12, -12, 0], steps=200)
    rules = replace(NO_DEGRADING, unloading_exponent=exponent)
    ours = drive(round_hinge(rules, hogging=STRONG), path)
    apart = np.abs(ours - hysteretic_moments(path, exponent)) > 100 * tolerance
    if exponent:
        # With softened unloading, OpenSees's law can jump in the step that crosses zero moment.
        apart[1:] &= ours[1:] * ours[:-1] > 0
    assert not apart.any()


def test_unloading_softens_with_ductility():
    hinge = round_hinge()
    drive(hinge, [6.0])
    assert try_hinge(hinge, 5.5)[1] == pytest.approx(100 * 6**-0.4)


def test_past_failure_the_strength_falls_to_its_residual():
    """It loses Mp - Mf = 24 in half the plastic range of 20, down to 0.2 My."""
    moments = drive(round_hinge(), [21.0, 31.0, 41.0, 70.0, 100.0])
    assert moments == pytest.approx([120, 96, 72, 20, 20], abs=0.05)


def test_no_strength_is_lost_at_once_where_the_moment_changes_sign():
    unloaded = 6 - 105 / (100 * 6**-0.4)
    short, past = (drive(round_hinge(), [6.0, unloaded + by, 6.0])[-1] for by in (1e-3, -1e-3))
    assert short == pytest.approx(105)
    assert past == pytest.approx(105, abs=0.01)


def test_each_cycle_lowers_the_peak_by_dm_down_to_the_limit():
    peaks = drive(round_hinge(), [6.0, -6.0] * 40)[::2]
    assert peaks == pytest.approx(np.maximum(105 - 3 * np.arange(40), 105 - 80))


@pytest.mark.parametrize(("shear_span_ratio", "factor"), [(2.0, 0.2), (3.0, 0.6), (9.0, 1.2)])
def test_pinching_draws_the_crossing_of_the_elastic_line_toward_the_origin(
    shear_span_ratio, factor
):
    hinge = round_hinge(replace(NO_DEGRADING, greatest_pinching_factor=1.5), shear_span_ratio)
    drive(hinge, [6.0, -6.0, -4.95])
    # Unpinched, the way from (-4.95, 0) to (6, 105) crosses M = 100 phi at phi = 0.525.
    # That is half way up, so a pinching factor of 1.5 moves it by 1.5 / (1 + 0.5 / 2).
    assert try_hinge(hinge, 0.525 * factor)[0] == pytest.approx(52.5 * factor)
    assert try_hinge(hinge, 6.0)[0] == pytest.approx(105)


@pytest.mark.parametrize("seed", range(10))
def test_the_law_is_continuous_from_every_state_and_falls_no_faster_than_its_backbone(seed):
    hinge = round_hinge(HingeRules(pinching_offset=0.3), 1.0 + seed, STRONG)
    trials = np.linspace(-75, 75, 201)
    for peak in random_peaks(np.random.default_rng(seed), reach=7 * seed + 5):
        (moment,) = drive(hinge, [peak])
        slopes = np.diff([try_hinge(hinge, trial)[0] for trial in trials]) / 0.75
        assert -3.81 < slopes.min() <= slopes.max() <= 100 * (1 + 1e-9)
        assert try_hinge(hinge, peak)[0] == pytest.approx(moment, abs=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_the_size_of_the_steps_changes_nothing_and_no_loop_makes_energy(seed):
    peaks = random_peaks(np.random.default_rng(seed), reach=5 * seed + 5)
    rules = HingeRules() if seed % 2 else ROUND_RULES
    coarse, fine = (round_hinge(rules, 2.5 + seed / 3, STRONG) for _ in range(2))
    path, moments, dissipated = through(peaks, steps=100), [], []
    for curvature in path:
        moments.append(try_hinge(fine, curvature)[0])
        commit_hinge(fine)
        dissipated.append(dissipated_energy(fine))
    assert drive(coarse, peaks) == pytest.approx(moments[99::100], abs=1e-7)
    assert hinge_damage(coarse).index == pytest.approx(hinge_damage(fine).index)
    area = np.sum(np.diff([0, *path]) * np.add(moments, [0, *moments[:-1]]) / 2)
    assert coarse["work"] == pytest.approx(area, rel=5e-3)
    assert min(dissipated) >= -1e-9


def test_an_elastic_member_has_the_stiffness_of_a_plain_beam():
    member = new_member(round_member())
    try_member(member, 0.3, -0.1, 5.0, -7.0)
    assert member["moment_i"] == pytest.approx(40 * 0.3 - 20 * 0.1 + 5)
    assert member["moment_j"] == pytest.approx(20 * 0.3 - 40 * 0.1 - 7)


def test_a_hinge_adds_its_length_times_its_plastic_curvature():
    """In double curvature, rotation = M L / 6 EI + hinge length x (phi - M / EI)."""
    member = new_member(round_member())
    rotation = 110 * 10 / 600 + 0.5 * (11 - 1.1)
    try_member(member, rotation, rotation, 0.0, 0.0)
    assert [member["moment_i"], member["moment_j"]] == pytest.approx([110, 110])
    assert member["end_j"]["hinge"]["trial_curvature"] == pytest.approx(11)


@pytest.mark.parametrize("seed", range(6))
def test_a_member_is_compatible_and_its_tangent_is_its_slope(seed):
    generator = np.random.default_rng(seed)
    member = new_member(round_member(shear_span_ratio=1.5 + seed / 2, hogging=STRONG))

    def moments(rotations):
        try_member(member, *rotations, 0.0, 0.0)
        return np.array([member["moment_i"], member["moment_j"]])

    rotations = np.zeros(2)
    for _ in range(150):
        rotations = 0.7 * rotations + generator.normal(scale=2.0 + 2 * seed, size=2)
        nudged = [moments(rotations + nudge) for nudge in 1e-7 * np.eye(2)]
        ends = moments(rotations)
        tangent = [member[f"tangent_{term}"] for term in ("ii", "ij", "ij", "jj")]
        assert np.ravel(nudged - ends) / 1e-7 == pytest.approx(tangent, abs=1e-4)
        curvatures = [member[end]["hinge"]["trial_curvature"] for end in ("end_i", "end_j")]
        plastic = 0.5 * (np.array([-1, 1]) * curvatures - ends / 100)
        assert np.array([[2, -1], [-1, 2]]) @ ends / 60 + plastic == pytest.approx(rotations)
        commit_member(member, 0.0)
