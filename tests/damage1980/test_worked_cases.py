"""Cases worked step by step from the report's equations, with none of the solver's functions."""

from dataclasses import replace
from math import asin, cos, exp, hypot, log10, pi, radians, sqrt
from statistics import NormalDist

import numpy as np
import pytest

import damage_cli as dmg

G = 386.4
CONCRETE = dmg.Construction(frame=dmg.System.CONCRETE_FRAME)


def line(x, x0, y0, x1, y1):
    return min(100, 10 ** (log10(y0) + log10(y1 / y0) * log10(x / x0) / log10(x1 / x0)))


def two_stories(stiffness, weight=500.0, **job):
    structure = dmg.StoryStiffnessModel((dmg.Story(144, weight, stiffness),) * 2)
    return dmg.DamageJob("WORKED", structure, **{"construction": CONCRETE} | job)


def two_story_modes(stiffness, weight=500.0):
    """The period, and shape times participation at roof and floor, of each mode."""
    for lower in ((sqrt(5) - 1) / 2, -(sqrt(5) + 1) / 2):
        omega = sqrt((1 - lower) * stiffness * G / weight)
        participation = (1 + lower) / (1 + lower**2)
        yield 2 * pi / omega, participation, participation * lower


def inelastic_pass(mu):
    damping = 2.16 + 5.2 * mu - 0.74 * mu**2  # 2-8
    stretch = (1.5 * pi + asin(1 / sqrt(2 * mu - 1)) + sqrt(2 * mu - 2)) / (2 * pi)
    stretch *= 1 - (damping / 100) ** 1.7  # 2-9
    corner = 2 * pi * 0.070 * 22**0.222  # 2-12a
    modes = []
    for elastic, roof, floor in two_story_modes(380):
        period = elastic * stretch if mu > 1 else elastic
        ground = min(0.3 * G * period / (2 * pi), 22, 2 * pi * 14 / period)
        velocity = ground * (2.18 - 0.147 * log10(period) - 0.633 * log10(damping))  # 2-5
        factor = min(max(sqrt(mu) * (1 - (period - corner / sqrt(mu)) / corner), 1), sqrt(mu))
        sway = factor * velocity * period / (2 * pi)
        force = (2 * pi / elastic) ** 2 * sway / mu / G
        modes.append(
            {
                "factor": factor,
                "upper": (roof - floor) * sway / 144,
                "lower": floor * sway / 144,
                "roof velocity": roof * factor * velocity,
                "roof acceleration": roof * force,
                "base shear": 500 * (roof + floor) * force,
            }
        )
    return {key: hypot(modes[0][key], modes[1][key]) for key in modes[0]}, modes[0]["factor"]


def test_inelastic_branch():
    mu, passes = 1.0, 1
    while True:
        worked, factor = inelastic_pass(mu)
        new = (worked["upper"] + worked["lower"]) / 2 / 0.0052
        if abs(new - mu) <= 0.001 * new:
            break
        mu, passes = new, passes + 1
    assert 2 < mu < 3.5 and 1 < factor < sqrt(mu)  # the sloping part of 2-11 is reached

    (result,) = dmg.run(two_stories(380, earthquake=dmg.Earthquake(6.0, None, 0.3, 22, 14)))
    quake = result.earthquake
    assert (len(quake.iterations), quake.converged) == (passes, True)
    assert quake.drift == pytest.approx([worked["upper"], worked["lower"]])
    assert quake.velocity[0] == pytest.approx(worked["roof velocity"])
    assert quake.acceleration[0] == pytest.approx(worked["roof acceleration"])
    assert quake.shear[1] == pytest.approx(worked["base shear"])
    critical = (
        0.05 / 0.0052 * next(two_story_modes(380))[0] / (0.0046 * exp(6.0))
    )  # 2-22, elastic period
    assert quake.total_damage == pytest.approx(line(new, 0.001 / 0.0052, 0.5, critical, 50))


def test_wall_building_under_a_code_spectrum():
    area, inertia, weight, height = 600.0, 500_000.0, 2000.0, 180.0
    stiffness = 1 / (height**3 / (3 * 3600 * inertia) + 1.2 * height / (1500 * area))
    own_weight = area * 150 / 1728 / 1000 * height / 2
    period = 2 * pi * sqrt((weight + own_weight) / G / stiffness)
    assert 0.2 * 0.15 / 0.4 < period < 0.15 / 0.4 * 1.5
    at_five = min(0.1, 0.0375 / period) * G * (period / (2 * pi)) ** 2 / height
    mu = 1.0
    while True:
        damping = 2.16 + 5.2 * mu - 0.74 * mu**2
        base = 2.18 - 0.147 * log10(period)
        drift = at_five * (base - 0.633 * log10(damping)) / (base - 0.633 * log10(5))
        old, mu = mu, drift / 0.0026
        if abs(mu - old) <= 0.05 * mu:
            break

    concrete, wall = dmg.Material(3600, 1500, 150), dmg.GeneralSection(1, area, inertia, 1.2)
    frame = dmg.GeneralFrame(
        concrete, concrete, (), (wall,), (), (dmg.FrameStory(height, (), (1,)),)
    )
    both = replace(CONCRETE, wall=dmg.System.CONCRETE_WALL, classified_by=dmg.System.CONCRETE_WALL)
    earthquake = dmg.Earthquake(5.5, spectrum=dmg.CodeSpectrum(0.1, 0.0375, 8))
    (result,) = dmg.run(
        dmg.DamageJob("WALL", dmg.DetailedModel((frame,), (weight,)), both, earthquake)
    )
    quake, duration = result.earthquake, period / (0.0046 * exp(5.5))
    assert quake.drift == pytest.approx([drift])
    assert quake.total_damage == pytest.approx(line(mu, 0.19, 0.5, 6.7 * duration, 50))
    poor = line(drift / 0.0017, 0.19, 0.5, max(1, 3.4 * duration), 50)
    assert quake.wall_damage.poor == pytest.approx([poor])
    assert line(drift / 0.0084, 0.19, 0.5, 17.2 * duration, 50) < 0.5
    assert quake.frame_damage.good == [0]
    assert quake.glass_damage.average == pytest.approx([line(drift, 0.0005, 0.5, 0.017, 100)])


def test_tornado():
    pressure = 0.00256 * 150**2
    per_inch = (0.8 + 0.5) * pressure / 144 * 1200 / 1000
    shears = np.array([72 * per_inch, (72 + 144) * per_inch])
    drifts = shears / 400 / 144
    breaking = 5000 * 0.3**2 * (1 + 1.61 * (36 / 60) ** 3) / (0.75 * 36**2) * 144

    def glass(coefficient):
        load = abs(coefficient - 0.2) * pressure / breaking
        return [100 * (NormalDist().cdf((load - 1) / 0.25) - NormalDist().cdf(-4))] * 2

    (result,) = dmg.run(
        two_stories(
            400,
            tornado=dmg.Tornado(3, 150),
            latitude=36,
            width=1200,
            windows=(dmg.Window(60, 36, 0.3),) * 2,
            pressure_coefficients=dmg.PressureCoefficients(internal=0.2),
        )
    )
    tornado = result.tornado
    assert tornado.shear == pytest.approx(shears)
    assert tornado.deflection == pytest.approx([144 * drifts.sum(), 144 * drifts[1]])
    assert tornado.total_damage == pytest.approx(line(drifts.mean(), 0.001, 0.5, 0.0052, 50))
    assert tornado.partition_damage.good[1] == pytest.approx(line(drifts[1], 0.001, 1.5, 0.02, 100))
    for wall, coefficient in (("wall1", 0.8), ("wall2", -0.5), ("wall4", -0.7), ("corners", -2)):
        assert getattr(tornado.glass_damage, wall) == pytest.approx(glass(coefficient))
    assert tornado.annual_probability == pytest.approx(3 * 2.82 / (69.17**2 * cos(radians(36))))
    assert (result.earthquake, result.wind, tornado.worst_story) == (None, None, 1)


@pytest.mark.parametrize(("terrain", "alpha", "gradient"), [(2, 1 / 4.5, 1200), (3, 1 / 7, 900)])
def test_a_given_gust_factor_holds_at_every_height(terrain, alpha, gradient):
    heights = np.array([30.0, 400.0, 2000.0])
    expected = 0.00256 * 90**2 * 30 ** (2 / 7) * np.minimum(heights / gradient, 1) ** (2 * alpha)
    wind = dmg.Wind(dmg.Terrain(terrain), 90, gust_factor=1.4)
    assert wind.pressure(heights) == pytest.approx(1.4 * expected)


def test_code_spectrum_has_the_four_branches_of_asce_7():
    periods = np.array([0.06, 0.3, 2.0, 10.0])
    assert dmg.CodeSpectrum(1.0, 0.6, 8).acceleration(periods) == pytest.approx(
        [0.7, 1, 0.3, 0.048]
    )


def test_points_on_a_code_spectrum_give_its_result():
    code, periods = dmg.CodeSpectrum(1.0, 0.6, 8), np.arange(1, 401) / 100
    points = dmg.TabulatedSpectrum(tuple(zip(periods, code.acceleration(periods), strict=True)))
    first, second = dmg.run(
        [two_stories(380, earthquake=dmg.Earthquake(7, spectrum=s)) for s in (code, points)]
    )
    assert second.earthquake.drift == pytest.approx(first.earthquake.drift, rel=1e-4)


def test_own_capacity_replaces_the_table():
    own = replace(CONCRETE, own_capacity=dmg.OwnCapacity(0.01, 4.0, 1.0))
    job = two_stories(380, construction=own, earthquake=dmg.Earthquake(4.5, None, 0.1, 8, 4))
    quake = dmg.run(job)[0].earthquake
    assert quake.iterations[-1].ductility == pytest.approx(quake.drift / 0.01)
    assert quake.total_damage == pytest.approx(line(quake.drift.mean() / 0.01, 0.19, 1.0, 4.0, 50))
    assert quake.frame_damage.average[1] == pytest.approx(
        line(quake.drift[1] / 0.01, 0.19, 1, 4, 50)
    )


def test_bounds_and_the_chance_of_passing_a_limit():
    quake = dmg.run(two_stories(380, earthquake=dmg.Earthquake(6, None, 0.1, 8, 4)))[0].earthquake
    median = quake.total_damage
    assert quake.bounds == pytest.approx((median / 3, median * 3))
    assert quake.chance_of_exceeding(median) == pytest.approx(0.5)
    assert quake.chance_of_exceeding(3 * median) == pytest.approx(0.158655, rel=1e-5)


def test_a_floor_at_long_periods_does_not_move_the_corner():
    points = ((0.0, 0.4), (0.12, 1.0), (0.6, 1.0), (1.0, 0.6), (4.0, 0.15), (10.0, 0.15))
    assert dmg.TabulatedSpectrum(points).corner_period == pytest.approx(0.6)
