"""Concrete members in the frame engine."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solver.concrete.cantilever import drive_cantilever
from solver.concrete.layout import (
    ConcreteMember,
    GivenSection,
    concrete_members,
    with_members,
)
from solver.concrete.run_readouts import CONCRETE_READOUTS, frame_damage
from solver.concrete.section import CurvePoints, MomentCurvature
from solver.frame import model
from solver.frame.analyses import Control, Loads, NodalLoad, Pushover
from solver.frame.results import Outcome
from solver.frame.simulation import analyse
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.motion.model import GroundMotion
from solver.runtime import Runtime
from solver.studies.runs import Run, shake, shake_all
from tests.concrete.frames import (
    G,
    concrete_frame,
    divided_column,
    gravity,
    opensees_frame,
    opensees_gravity_then_motion,
    pushed_at_random,
    random_frame,
    shaken_at_random,
)
from tests.concrete.samples import COLUMN, NO_DEGRADING, ROUND_RULES
from tests.support import opensees

MOTION = sample(KanaiTajimi(duration=5.0), seed=3)


class Unscaled(ConcreteMember):
    """Its strength does not follow its axial force, as that of the peer's member does not."""

    def role(self):
        return replace(super().role(), is_column=False)


def unscaled(frame):
    return with_members(frame, (Unscaled(**vars(each)) for each in concrete_members(frame)))


def run_of(frame, motion=MOTION, **options):
    return Run(frame, (gravity(frame),), motion, G, 0.005, readouts=CONCRETE_READOUTS, **options)


@pytest.mark.parametrize(
    ("stories", "bays", "p_delta", "unloading", "scale", "tolerance"),
    [
        (1, 1, False, 0.0, 1.5, 1e-6),
        (4, 3, True, 0.0, 1.5, 1e-6),
        # OpenSees's law jumps when its unloading softens, and by more as the ductility grows.
        (2, 2, True, 0.4, 1.0, 1e-3),
        (2, 2, True, 0.4, 1.5, 2e-3),
    ],
)
def test_a_yielding_frame_agrees_with_opensees(stories, bays, p_delta, unloading, scale, tolerance):
    motion = MOTION.scaled(scale)
    rules = replace(NO_DEGRADING, unloading_exponent=unloading, least_pinching_factor=1.0)
    frame = unscaled(concrete_frame(stories, bays, rules, p_delta=p_delta))
    members = concrete_members(frame)
    ops = opensees()
    opensees_frame(ops, frame)
    opensees_gravity_then_motion(ops, frame, gravity(frame), motion)
    ours = shake(run_of(frame, motion))
    loop = ours.readouts["loops"][0]
    beam = members.index(loop.member)
    sways, curvatures = [], []
    for _ in range(1000):
        if ops.analyze(1, 0.005):
            ops.algorithm("NewtonLineSearch")
            assert ops.analyze(1, 0.005) == 0
        floors = [
            [100 * floor + line + 1 for line in range(bays + 1)] for floor in range(stories + 1)
        ]
        sways.append([[ops.nodeDisp(node, 1) for node in floor] for floor in floors])
        curvatures.append(ops.sectionDeformation(beam + 1, loop.end + 1, 2))
    drifts = np.abs(np.diff(sways, axis=1)).max(axis=(0, 2))[::-1] / 144

    assert ours.damage.ductility.max() > 3
    assert ours.drifts == pytest.approx(drifts, rel=tolerance)
    assert loop.curvature[1:] == pytest.approx(curvatures, abs=tolerance * np.abs(curvatures).max())


def test_a_pushover_down_the_falling_branches_agrees_with_opensees():
    frame = unscaled(concrete_frame(1, 2, replace(NO_DEGRADING, least_pinching_factor=1.0)))
    ops, sway, steps = opensees(), 0.1 * 144, 400
    opensees_frame(ops, frame)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(101, 1.0, 0.0, 0.0)
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-10, 100)
    ops.integrator("DisplacementControl", 101, 1, sway / steps)
    ops.analysis("Static")
    assert ops.analyze(steps) == 0
    push = Pushover(Loads((NodalLoad(101, 1.0),)), sway / steps, sway, Control(101))
    (ours,) = analyse(frame, [push]).analyses
    assert ours.base_shear.final == pytest.approx(ops.getLoadFactor(1), rel=1e-4)
    assert ours.base_shear.final < 0.85 * ours.base_shear.highest


def cantilever():
    """10 high, with a unit mass. Its hinge is 0.5 long, with K = 100,000 and pK = 1000."""
    points = CurvePoints(0.001, 100.0, 0.021, 120.0)
    section = GivenSection(MomentCurvature(points, points), 1.0, 1.0, 1e6)
    nodes = (model.Node(1, 0.0, 0.0, frozenset(model.Direction)), model.Node(2, 0.0, 10.0))
    column = ConcreteMember(1, 1, nodes, 10.0, (section, section), ROUND_RULES)
    group = model.MemberGroup("", (model.Member(1, 1, 2, column),))
    return model.Frame(nodes, (group,), (model.Mass(2, model.Direction.X, 1.0),))


def test_a_cantilever_pushed_to_its_failure_curvature_has_an_index_of_1():
    frame = cantilever()
    sway = 120 * 10**2 / 3e5 + 0.5 * (0.021 - 120 / 1e5) * 10
    push = Pushover(Loads((NodalLoad(2, 1.0),)), sway / 200, sway, Control(2))
    (response,) = analyse(frame, [push]).analyses
    damage = frame_damage(concrete_members(frame), response)
    assert response.base_shear.final == pytest.approx(12)
    assert damage.hogging[0] == pytest.approx([1, 0])  # pushed right, it stretches its left face
    unloading = 1e5 * 21**-0.4
    hinge_work = 100 * 0.001 / 2 + 110 * 0.02
    assert response.groups[0].dissipated == pytest.approx(
        0.5 * (hinge_work - 120**2 / (2 * unloading)), rel=0.001
    )


def test_the_softening_of_a_cantilever_is_that_of_its_hinge_on_the_backbone():
    pulse = GroundMotion("pulse", 0.01, np.sin(np.linspace(0, np.pi, 30)))
    response = shake(Run(cantilever(), (), pulse, 10.0, 0.001))
    elastic = 10**3 / 3e5
    yielded = elastic + 0.5 * (1 / 1e3 - 1 / 1e5) * 10**2
    assert response.period == pytest.approx(2 * math.pi * math.sqrt(elastic))
    assert response.softening == pytest.approx(1 - math.sqrt(elastic / yielded), rel=1e-5)


def test_shaking_that_yields_nothing_does_no_damage_and_softens_nothing():
    response = shake(run_of(concrete_frame(3, 2, p_delta=True), MOTION.scaled(0.02)))
    assert not response.damage.index.any()
    assert response.softening == pytest.approx(0, abs=1e-5)


def test_the_order_of_a_members_nodes_changes_nothing():
    forward, backward = (
        shake(run_of(concrete_frame(2, 2, backwards=backwards))).damage for backwards in (0, 1)
    )
    assert np.abs(forward.sagging - forward.hogging).max() > 0.01
    assert backward.sagging[:, ::-1] == pytest.approx(forward.sagging, abs=1e-6)
    assert backward.hogging[:, ::-1] == pytest.approx(forward.hogging, abs=1e-6)


def test_quiet_time_after_the_frame_has_settled_changes_nothing():
    frame = concrete_frame(2, 1)
    settled, later = (
        shake(run_of(frame, MOTION.scaled(1.5), quiet_time=time)).damage.index
        for time in (6.0, 20.0)
    )
    assert settled.max() > 0.05
    assert later == pytest.approx(settled, abs=1e-12)


def seeds(quick, count):
    slow = (pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, count))
    return pytest.mark.parametrize("seed", [*range(quick), *slow])


@seeds(12, 200)
def test_random_softening_frames_finish_or_collapse_and_balance_their_energy(seed):
    response, _ = shaken_at_random(seed)
    assert response.outcome in (Outcome.COMPLETED, Outcome.COLLAPSED)
    assert response.energy.error < 0.01
    assert np.isfinite(frame_damage(concrete_members(random_frame(seed)), response).index).all()


@seeds(6, 60)
def test_a_pushover_follows_random_frames_past_their_peak(seed):
    response, failures = pushed_at_random(seed)
    damage = frame_damage(concrete_members(random_frame(seed)), response)
    assert response.outcome is not Outcome.NOT_CONVERGED
    assert (damage.peak_curvature > damage.peak_strength_curvature).any() or failures.events


@pytest.mark.parametrize("parts", [1, 2, 5, 24])
@pytest.mark.parametrize(("top_held", "spans"), [((), 1), ((model.Direction.ROTATION,), 2)])
def test_a_column_in_any_number_of_elements_is_the_cantilever_driven_alone(parts, top_held, spans):
    sways = 120 * np.array([0.02, -0.02, 0.04, -0.03, 0.06, -0.06, 0.09])
    frame, top = divided_column(parts, top_held, COLUMN), parts + 1
    pushes = [
        Pushover(Loads((NodalLoad(top, 1.0),)), abs(move) / 20, move, Control(top))
        for move in np.diff(sways, prepend=0)
    ]
    responses = analyse(frame, pushes).analyses
    alone = drive_cantilever(COLUMN, 120 / spans, sways / spans)
    damage = frame_damage(concrete_members(frame), responses[-1])
    assert [each.base_shear.final for each in responses] == pytest.approx(alone.force, rel=1e-5)
    assert damage.index[0, 0] == pytest.approx(alone.index[-1], rel=1e-5)
    assert abs(alone.force[-1]) < 0.8 * abs(alone.force).max()


def test_a_hinge_notes_the_time_at_which_its_index_reaches_1():
    pulse = GroundMotion("pulse", 0.01, np.ones(60))
    response = shake(Run(cantilever(), (), pulse, 14.0, 0.001, readouts=CONCRETE_READOUTS))
    (loop,) = response.readouts["loops"]
    row = np.argmax(abs(loop.curvature) >= 0.021)
    assert response.damage.failed_at[0] == pytest.approx([0.001 * row, np.nan], nan_ok=True)


def test_columns_take_their_axial_loads_from_gravity_and_beams_do_not():
    frame = random_frame(3)
    members = concrete_members(frame)
    weight = sum(mass.mass for mass in frame.masses) * G
    at_base = [each.sections[0].axial_load for each in members if each.joints[0].fixed]
    assert sum(at_base) == pytest.approx(weight, rel=1e-3)
    assert not any(each.sections[0].axial_load for each in members if each.is_beam)


def test_batched_runs_keep_their_order_and_are_counted_singly():
    frame, counts = cantilever(), []
    motions = [GroundMotion(str(number), 0.01, np.ones(3)) for number in range(70)]
    runtime = Runtime(progress=lambda _, done, total: counts.append((done, total)))
    responses = shake_all(runtime, "", [Run(frame, (), each, 1.0) for each in motions])
    assert [each.motion for each in responses] == [each.name for each in motions]
    assert counts == [(done, 70) for done in range(0, 71, 2)]
