"""Each element driven alone."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from solver.errors import ModelError
from solver.frame.elements.beam_column import BeamColumn, Interaction, YieldSurface
from solver.frame.elements.contract import LoneElement
from solver.frame.elements.truss import Truss

STEEL_SURFACE = YieldSurface(100, 80, Interaction.STEEL, 1000, 600, (0.9, 0.2), (1.0, 0.15))
CONCRETE_SURFACE = YieldSurface(100, 80, Interaction.CONCRETE, 1000, 200, (1.5, 0.4), (1.25, 0.5))


def forces_along(bar, elongations):
    element, forces = LoneElement(bar, 1.0), []
    for elongation in elongations:
        forces.append(element.attempt(elongation=elongation)["axial"])
        element.commit()
    return forces


def test_a_rejected_trial_leaves_no_trace():
    element = LoneElement(Truss(1, 1, 1, 1), 1.0)
    element.attempt(elongation=0.5)
    element.commit()
    assert element.attempt(elongation=2)["axial"] == pytest.approx(1, abs=2e-6)
    again = element.attempt(elongation=0.5)
    assert (again["axial"], again["tangent_axial"]) == (0.5, 1)


def test_a_yielding_bar_hardens_kinematically():
    bar = Truss(10, 1, tension_yield=10, compression_yield=5, hardening=0.1)
    assert forces_along(bar, [1, 3, 2, 1.5, -2, -1]) == pytest.approx([10, 12, 2, -3, -6.5, 3.5])


def test_a_buckled_bar_straightens_with_no_set_but_keeps_its_stretch():
    bar = Truss(10, 1, tension_yield=10, compression_yield=5, buckles=True)
    path = [-3, -1, 0, 3, 2, 0, 1.5, 2.5]
    assert forces_along(bar, path) == pytest.approx([-5, -5, 0, 10, 0, -5, -5, 5], abs=1e-4)


@pytest.mark.parametrize(
    ("surface", "tension", "sagging", "hogging"),
    [
        (replace(STEEL_SURFACE, interaction=Interaction.NONE), -5000, 100, 80),
        (STEEL_SURFACE, 0, 100, 80),
        (STEEL_SURFACE, -100, 95, 80),
        (STEEL_SURFACE, -200, 90, 80 * 0.8 / 0.85),
        (STEEL_SURFACE, -600, 45, 80 * 0.4 / 0.85),
        (STEEL_SURFACE, 120, 90, 80 * 0.8 / 0.85),
        (STEEL_SURFACE, 700, 0, 0),
        (CONCRETE_SURFACE, -400, 150, 96),
        (CONCRETE_SURFACE, -700, 75, 60),
        (CONCRETE_SURFACE, 50, 75, 60),
        (CONCRETE_SURFACE, -1001, 0, 0),
    ],
)
def test_yield_surfaces(surface, tension, sagging, hogging):
    element = LoneElement(BeamColumn(1000, 1, 1, surface, surface), 1.0)
    for sign, moment in ((1, sagging), (-1, hogging)):
        bent = element.attempt(elongation=tension / 1000, rotation_i=-sign, rotation_j=sign)
        assert [-bent["moment_i"], bent["moment_j"]] == pytest.approx([sign * moment] * 2, abs=0.01)


def test_load_along_a_member_gives_each_end_its_own_axial_force():
    element = LoneElement(BeamColumn(1000, 1, 1, STEEL_SURFACE, STEEL_SURFACE), 1.0)
    bent = element.attempt(rotation_i=-1, rotation_j=1, span_tension_i=-600, span_tension_j=0)
    assert [-bent["moment_i"], bent["moment_j"]] == pytest.approx([45, 100], abs=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_hinges_agree_with_a_general_optimizer_along_a_random_path(seed):
    """The hinging beam's moments minimize complementary energy within the capacities."""
    random = np.random.default_rng(seed)
    ends = [YieldSurface(*random.uniform(0.5, 2, 2)) for _ in "ij"]
    factors = (*random.uniform(3, 6, 2), random.uniform(-2.5, 2.5))
    element = LoneElement(BeamColumn(1, 1, 1, *ends, 0.1, factors), 1.0)
    stiffness = np.array([[factors[0], factors[2]], [factors[2], factors[1]]])
    root = np.linalg.cholesky(np.linalg.inv(stiffness)).T
    bounds = (
        [-ends[0].positive_moment, -ends[1].negative_moment],
        [ends[0].negative_moment, ends[1].positive_moment],
    )
    plastic = np.zeros(2)
    for rotations in random.normal(0, 0.7, (60, 2)):
        trial = stiffness @ (rotations - plastic)
        hinging = lsq_linear(root, root @ trial, bounds, method="bvls").x
        plastic = rotations - np.linalg.solve(stiffness, hinging)
        nudged = element.attempt(rotation_i=rotations[0] + 1e-8, rotation_j=rotations[1] + 2e-8)
        element.attempt(rotation_i=rotations[0], rotation_j=rotations[1])
        found = element.commit()
        moments = np.array([found["moment_i"], found["moment_j"]])
        assert moments == pytest.approx(0.1 * stiffness @ rotations + 0.9 * hinging, abs=1e-9)
        assert [found["plastic_i"], found["plastic_j"]] == pytest.approx(plastic, abs=1e-9)
        slopes = (np.array([nudged["moment_i"], nudged["moment_j"]]) - moments) / 1e-8
        ii, ij, jj = (found[f"tangent_{name}"] for name in ("ii", "ij", "jj"))
        assert slopes == pytest.approx([ii + 2 * ij, ij + 2 * jj], abs=1e-5)


def test_shear_adds_to_all_four_terms_of_the_flexibility():
    beam = BeamColumn(200, 1, 30, flexural_factors=(5, 7, 3), shear_area=2, poisson=0.25)
    _, ii, jj, ij = beam.elastic_stiffness(10)
    expected = np.linalg.inv(600 * np.array([[5, 3], [3, 7]])) + 1 / (80 * 2 * 10)
    assert np.linalg.inv([[ii, ij], [ij, jj]]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (lambda: Truss(0, 1), "modulus"),
        (lambda: Truss(1, 1, hardening=float("nan")), "hardening"),
        (lambda: BeamColumn(1, 1, 1, flexural_factors=(4, 0, 2)), "kij squared"),
        (lambda: YieldSurface(1, 0), "yield moments"),
        (lambda: YieldSurface(1, 1, Interaction.STEEL, 0, 1), "compression"),
        (lambda: replace(STEEL_SURFACE, positive_corner=(1, 1)), "less than 1"),
    ],
)
def test_impossible_constants_are_refused(make, problem):
    with pytest.raises(ModelError, match=problem):
        make()
