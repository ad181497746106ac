"""Yield and failure points against two other programs and a closed form."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from solver.concrete.materials import Concrete, Steel
from solver.concrete.moment_curvature import moment_curvature
from solver.concrete.section import CurvePoints
from solver.errors import ModelError
from tests.concrete.samples import BEAM, COLUMN, KSI_PER_MPA, STEEL
from tests.support import opensees

LIGHT_BEAM = replace(BEAM, top_steel=3.0, bottom_steel=1.0, hoop_ratio=0.02)
BARE_BEAM = replace(BEAM, bottom_steel=5.0, hoop_ratio=0.0)


def scott_park_priestley(section, confined):
    """Peak stress, peak strain and falling slope Z, written out from the paper's form in MPa."""
    strength = section.concrete.strength / KSI_PER_MPA
    hoops = section.hoop_ratio if confined else 0.0
    gain = 1 + hoops * section.steel.yield_strength / KSI_PER_MPA / strength
    spacing = (section.depth - section.cover) / 4
    core = section.width - 1.2 * section.cover
    unconfined = (3 + 0.29 * strength) / (145 * strength - 1000)
    slope = 0.5 / (unconfined + 0.75 * hoops * math.sqrt(core / spacing) - 0.002 * gain)
    return gain * section.concrete.strength, 0.002 * gain, slope


def hoop_break_strain(section):
    return 0.004 + 0.9 * section.hoop_ratio * section.steel.yield_strength / KSI_PER_MPA / 300


def peer_concrete(section, confined):
    from concreteproperties import Concrete, ConcreteServiceProfile, RectangularStressBlock

    peak, strain, slope = scott_park_priestley(section, confined)
    residual = 0.2 if confined else 0.0
    shares = np.linspace(0, 1, 9)
    strains = [-1.0, *(strain * shares), strain + (1 - residual) / slope, 1.0]
    stresses = [0.0, *(peak * shares * (2 - shares)), residual * peak, residual * peak]
    profile = ConcreteServiceProfile(strains, stresses, 1.0)
    profile.elastic_modulus = 2 * peak / strain
    block = RectangularStressBlock(peak, 0.85, 0.85, 0.003)
    return Concrete("concrete", 1.0, profile, "grey", block, 0.0)


def peer_section(section):
    from concreteproperties import ConcreteSection, SteelBar, SteelHardening, add_bar
    from sectionproperties.pre.library import rectangular_section

    inset, width, depth = 0.6 * section.cover, section.width, section.depth
    core = rectangular_section(depth - 2 * inset, width - 2 * inset, peer_concrete(section, True))
    core = core.shift_section(inset, inset)
    shape = (rectangular_section(depth, width, peer_concrete(section, False)) - core) + core
    bar = SteelBar("steel", 1.0, SteelHardening(60.0, 29000.0, 0.12, 90.0), "black")
    for area, level in (
        (section.bottom_steel, section.cover),
        (section.top_steel, depth - section.cover),
    ):
        for share in (0.25, 0.5, 0.75):
            shape = add_bar(shape, area / 3, bar, share * width, level)
    return ConcreteSection(shape, moment_centroid=(width / 2, depth / 2))


def peer_point(peer, section, below_top, strain, near):
    """Curvature and sagging moment when one fibre has a strain and the axial load is balanced."""
    from concreteproperties.results import MomentCurvatureResults

    state = MomentCurvatureResults(peer.default_units, 0.0, section.axial_load)

    def unbalanced(curvature):
        top = strain + curvature * below_top
        return peer.service_normal_force_convergence(top, curvature, state)

    return brentq(unbalanced, 0.85 * near, 1.15 * near, rtol=1e-4), state._m_x_i


def upside_down(section):
    return replace(section, top_steel=section.bottom_steel, bottom_steel=section.top_steel)


CASES = {
    "beam sagging": (BEAM, "steel breaks"),
    "beam hogging": (upside_down(BEAM), "core crushes"),
    "column": (COLUMN, "core crushes"),
    "light steel": (LIGHT_BEAM, "steel breaks"),
    "no hoops": (BARE_BEAM, "core crushes"),
}


@pytest.mark.parametrize("case", CASES)
def test_yield_and_failure_agree_with_concreteproperties(case):
    pytest.importorskip("concreteproperties")
    section, cause = CASES[case]
    ours = moment_curvature(section).sagging
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that concrete's moduli differ in tension and compression
        peer = peer_section(section)
    steel = section.depth - section.cover
    limit = (0.6 * section.cover, hoop_break_strain(section))
    if cause == "steel breaks":
        limit = (steel, -0.12)
    at_yield = peer_point(peer, section, steel, -60 / 29000, ours.yield_curvature)
    at_failure = peer_point(peer, section, *limit, ours.failure_curvature)
    assert ours.failure_cause == cause
    assert four_figures(ours) == pytest.approx([*at_yield, *at_failure], rel=0.005)


def four_figures(points):
    return [
        points.yield_curvature,
        points.yield_moment,
        points.failure_curvature,
        points.ultimate_moment,
    ]


def marched_in_opensees(section, last_curvature, steps=2000):
    """Curvature, moment and the strain at mid-depth, with fibres that have no memory."""
    ops = opensees()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, confined in ((1, True), (2, False)):
        peak, strain, slope = scott_park_priestley(section, confined)
        residual = 0.2 * confined
        shares = np.linspace(1, 0, 41)
        strains = [-1.0, -strain - (1 - residual) / slope, *(-strain * shares), 1.0]
        stresses = [-residual * peak] * 2 + [*(-peak * shares * (2 - shares)), 0.0]
        ops.uniaxialMaterial("ElasticMultiLinear", tag, "-strain", *strains, "-stress", *stresses)
    strains, stresses = [-0.12, -60 / 29000, 60 / 29000, 0.12], [-90.0, -60.0, 60.0, 90.0]
    ops.uniaxialMaterial("ElasticMultiLinear", 3, "-strain", *strains, "-stress", *stresses)
    ops.section("Fiber", 1, "-noCentroid")
    half, side, inset = section.depth / 2, section.width / 2, 0.6 * section.cover
    ops.patch("rect", 1, 200, 1, inset - half, inset - side, half - inset, side - inset)
    ops.patch("rect", 2, 200, 1, inset - half, 0.0, half - inset, 2 * inset)
    ops.patch("rect", 2, 20, 1, half - inset, -side, half, side)
    ops.patch("rect", 2, 20, 1, -half, -side, inset - half, side)
    for area, sign in ((section.top_steel, 1), (section.bottom_steel, -1)):
        ops.fiber(sign * (half - section.cover), 0.0, area, 3)
        ops.fiber(sign * (half - section.cover), 0.0, -area, 1)
    for node, fixed in ((1, (1, 1, 1)), (2, (0, 1, 0))):
        ops.node(node, 0.0, 0.0)
        ops.fix(node, *fixed)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    ops.system("FullGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormUnbalance", 1e-7, 50)
    ops.algorithm("KrylovNewton")
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, -section.axial_load - 1e-3, 0.0, 0.0)
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(2, 0.0, 0.0, 1.0)
    ops.integrator("DisplacementControl", 2, 3, last_curvature / steps)
    rows = []
    for _ in range(steps):
        assert ops.analyze(1) == 0
        rows.append((ops.nodeDisp(2, 3), ops.getLoadFactor(2), ops.nodeDisp(2, 1)))
    return np.transpose(rows)


@pytest.mark.parametrize("case", CASES)
def test_the_points_lie_on_the_curve_that_opensees_follows_from_rest(case):
    """Finding a point directly could land on a root that loading never reaches."""
    section, _ = CASES[case]
    ours = moment_curvature(section).sagging
    curvature, moment, middle = marched_in_opensees(section, 1.05 * ours.failure_curvature)
    stretch = middle + curvature * (section.depth / 2 - section.cover)
    squeeze = curvature * (section.depth / 2 - 0.6 * section.cover) - middle
    spent = np.maximum(stretch / 0.12, squeeze / hoop_break_strain(section))
    theirs = []
    for reach in (stretch * 29000 / 60, spent):
        last = np.argmax(reach >= 1) - 1  # the curve turns at the point, so carry on straight to it
        beyond = (1 - reach[last]) / (reach[last] - reach[last - 1])
        theirs += [y[last] + beyond * (y[last] - y[last - 1]) for y in (curvature, moment)]
    assert four_figures(ours) == pytest.approx(theirs, rel=0.005)


def test_light_steel_yields_as_the_cracked_elastic_section_does():
    section = replace(BEAM, top_steel=1e-6, bottom_steel=0.1, hoop_ratio=0.0)
    depth = section.effective_depth
    share = 0.1 / (14 * depth) * 29000 / (2 * 4.0 / 0.002)
    axis = math.sqrt(2 * share + share**2) - share
    points = moment_curvature(section).sagging
    assert points.yield_curvature == pytest.approx(60 / 29000 / (depth * (1 - axis)), rel=0.002)
    assert points.yield_moment == pytest.approx(0.1 * 60 * depth * (1 - axis / 3), rel=0.002)


def test_hogging_is_the_sagging_of_the_section_turned_over():
    assert moment_curvature(BEAM).hogging == moment_curvature(upside_down(BEAM)).sagging


def test_confinement_raises_the_failure_curvature_and_axial_load_lowers_it():
    def failure(**changes):
        return moment_curvature(replace(COLUMN, **changes)).sagging.failure_curvature

    assert np.all(np.diff([failure(hoop_ratio=ratio) for ratio in (0, 0.004, 0.01, 0.02)]) > 0)
    assert np.all(np.diff([failure(axial_load=load) for load in (100, 250, 500, 800)]) < 0)


def test_above_the_balanced_load_the_concrete_sets_the_yield_point():
    assert moment_curvature(replace(COLUMN, axial_load=1000.0)).sagging.yield_cause == (
        "concrete crushes"
    )


def test_newtons_and_millimetres_give_the_same_section():
    newtons, mm = 4448.2216, 25.4
    stress = newtons / mm**2
    metric = replace(
        COLUMN,
        width=20 * mm,
        depth=20 * mm,
        cover=2.5 * mm,
        top_steel=4 * mm**2,
        bottom_steel=4 * mm**2,
        axial_load=250 * newtons,
        concrete=Concrete(4 * stress, 1.0),
        steel=Steel(60 * stress, 29000 * stress),
    )
    converted = np.array(four_figures(moment_curvature(metric).sagging))
    converted *= [mm, 1 / (newtons * mm)] * 2
    assert converted == pytest.approx(four_figures(moment_curvature(COLUMN).sagging), rel=1e-5)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Concrete(4000.0, KSI_PER_MPA), "check the units"),
        (lambda: replace(STEEL, modulus=29e6), "yield strain"),
        (lambda: replace(BEAM, hoop_ratio=0.8), "not percent"),
        (lambda: replace(BEAM, cover=12.0), "no room"),
        (lambda: moment_curvature(replace(COLUMN, axial_load=3000.0)), "cannot carry"),
        (lambda: moment_curvature(replace(COLUMN, axial_load=-500.0)), "yields all the steel"),
        (lambda: CurvePoints(2.0, 100.0, 1.0, 120.0), "greater than the yield curvature"),
    ],
)
def test_a_section_that_cannot_be_is_refused(make, message):
    with pytest.raises(ModelError, match=message):
        make()
