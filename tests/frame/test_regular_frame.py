"""A frame built from its bays, stories and sections, against closed forms and OpenSeesPy."""

import math
from dataclasses import replace

import numpy as np
import pytest

from damage_cli import ConcreteRectangle, InputError, SteelShape, read, regular_frame, run
from tests.support import opensees

HEAVY = SteelShape(area=0.02, inertia=4e-4, yield_moment=900, squash_load=7000)
LIGHT = SteelShape(area=0.012, inertia=1.5e-4, yield_moment=400)
RECTANGLE = ConcreteRectangle(
    width=0.5,
    depth=0.5,
    cover=0.06,
    top_steel=0.002,
    bottom_steel=0.002,
    hoop_ratio=0.01,
    concrete_strength=30e3,
    steel_strength=420e3,
)
UNEVEN = {
    "units": ("KN", "M"),
    "bays": [5, 7.1],
    "stories": [3.1, 3.3, 3.6, 4.5],
    "weights": [300, 500, 500, 650],
    "columns": [LIGHT, LIGHT, [LIGHT, HEAVY, LIGHT], HEAVY],
    "beams": LIGHT,
}


def initial_modes(deck):
    return run(deck)[0].response.initial


def test_a_portal_with_a_rigid_beam_has_the_period_of_its_two_columns():
    column = SteelShape(area=1e3, inertia=2e-4, yield_moment=500)
    beam = SteelShape(area=1, inertia=1e3, yield_moment=1e5)
    portal = {"bays": [6], "stories": [4], "weights": 400, "columns": column, "beams": beam}
    modes = initial_modes(regular_frame(units=("KN", "M"), **portal))
    stiffness = 2 * 12 * 200e6 * 2e-4 / 4**3
    assert modes.periods == pytest.approx([2 * math.pi * (400 / 9.80665 / stiffness) ** 0.5])
    assert modes.damping_ratios == pytest.approx([0.05], rel=1e-5)


def test_lists_run_from_the_top_and_the_left_as_in_opensees():
    ops = opensees()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)

    def member(tag, i, j, shape):
        ops.element("elasticBeamColumn", tag, i, j, shape.area, 200e6, shape.inertia, 1)

    for floor, y in enumerate([0, 4.5, 8.1, 11.4, 14.5]):
        for line, x in enumerate([0, 5, 12.1]):
            node = 10 * floor + line + 1
            ops.node(node, float(x), float(y))
            if not floor:
                ops.fix(node, 1, 1, 1)
                continue
            member(node, node - 10, node, HEAVY if floor == 1 or node == 22 else LIGHT)
            if line:
                member(100 + node, node - 1, node, LIGHT)
                ops.equalDOF(10 * floor + 1, node, 1)
            else:
                ops.mass(node, [650, 500, 500, 300][floor - 1] / 9.80665, 0.0, 0.0)
    ops.constraints("Transformation")
    periods = 2 * np.pi / np.sqrt(ops.eigen("-fullGenLapack", 4))
    modes = initial_modes(regular_frame(**UNEVEN, damping=3))
    assert modes.periods == pytest.approx(periods, rel=1e-6)
    assert modes.damping_ratios[[0, 2]] == pytest.approx([0.03, 0.03], rel=1e-5)


def test_concrete_columns_under_steel_beams_carry_the_whole_weight():
    deck = regular_frame(**UNEVEN | {"columns": [LIGHT, RECTANGLE, RECTANGLE, RECTANGLE]})
    (job,) = run(deck).to_dict()["jobs"]
    loads = np.array([each["axial_load"][0] for each in job["concrete_members"][:3]])
    assert loads.sum() == pytest.approx(1950, rel=1e-3) and job["analyses"][0]["completed"]
    assert loads == pytest.approx(np.array([2.5, 6.05, 3.55]) / 12.1 * 1950, rel=0.05)
    assert len(read(deck)[0].frame.nodes) == 15


def test_concrete_members_are_rigid_within_their_joints_and_the_weight_is_all_there():
    deep, wide = replace(RECTANGLE, depth=0.7), replace(RECTANGLE, depth=0.6)
    sizes = {"bays": [5, 7], "stories": [3, 4], "weights": [300, 500], "units": ("KN", "M")}
    sizes |= {
        "columns": [RECTANGLE, [RECTANGLE, wide, RECTANGLE]],
        "beams": [[RECTANGLE, deep]] * 2,
    }
    (job,), (plain,) = (read(regular_frame(**sizes, rigid_ends=each)) for each in (True, False))
    lengths = [each.behaviour.length for each in job.frame.members.values()]
    columns, beams = [3.75, 3.65, 3.65, 2.5, 2.3, 2.3], [4.45, 6.45, 4.5, 6.5]
    assert lengths == pytest.approx(columns + beams)
    assert {each.behaviour.length for each in plain.frame.members.values()} == {3, 4, 5, 7}
    (gravity,) = run(job)[0].response.analyses
    assert gravity.groups[0].envelopes["axial_i"].final[:3].sum() == pytest.approx(-800)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"columns": RECTANGLE, "beams": replace(RECTANGLE, depth=500)}, "its joints take 250"),
        ({"bays": 3}, "bays is 3; expected a list"),
        ({"stories": [3, -3, 3, 3]}, "sizes above 0"),
        ({"weights": [1, 2]}, "weights has a list of 2; expected one for all, or 4"),
        ({"beams": [[LIGHT]] * 4}, "a story of beams has a list of 1"),
        ({"columns": 3.0}, "expected a WideFlange, SteelShape or ConcreteRectangle"),
        ({"units": "metric"}, "expected a pair"),
        ({"damping": 0.05}, "percent of critical"),
        ({"beams": SteelShape(area=1, inertia=-1, yield_moment=1)}, "inertia is -1"),
    ],
)
def test_bad_arguments_are_named(change, said):
    with pytest.raises(InputError, match=said):
        regular_frame(**UNEVEN | change)
