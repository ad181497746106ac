"""Shear failure in its three stages, and strength under a changing axial force. N and mm."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solver.concrete.cantilever import drive_cantilever
from solver.concrete.capacity import shear_strength
from solver.concrete.gravity_loads import with_gravity_loads
from solver.concrete.layout import ConcreteMember, concrete_members, with_whole_members
from solver.concrete.materials import Concrete, Steel
from solver.concrete.model import HingeRules, ShearStage
from solver.concrete.moment_curvature import interaction_curve, nominal_moments
from solver.concrete.run_readouts import frame_damage, frame_failures
from solver.concrete.section import Section
from solver.frame import model
from solver.frame.analyses import (
    Control,
    Gravity,
    Loads,
    NodalLoad,
    Pushover,
    SpanLoad,
    uniform_load,
)
from solver.frame.elements.contract import LoneElement
from solver.frame.results import Outcome
from solver.frame.simulation import analyse
from tests.concrete.samples import through

X, Y, ROTATION = model.Direction
LOAD, SPAN = 600e3, 1000.0
SHORT = Section(
    *(400.0, 400.0, 50.0, 2500.0, 2500.0, 0.002, Concrete(25.0, 1.0), Steel(400.0, 2e5), LOAD),
    hoop_spacing=250.0,
    hoop_cover=30.0,
    hoop_diameter=8.0,
)
DUCTILE = replace(SHORT, top_steel=1200.0, bottom_steel=900.0, hoop_ratio=0.015, hoop_spacing=70.0)

# The published formulas, worked for SHORT apart from the program's.
HOOPS = 2 * math.pi * 4**2 / 250
V0 = 2.5 / (1000 / 350) * math.sqrt(1 + LOAD / (2.5 * 160e3)) * 0.8 * 160e3 + HOOPS * 400 * 350
DS = 0.03 + 4 * HOOPS / 400 - V0 / (400 * 350) / (40 * 5) - LOAD / (40 * 160e3 * 25)
SLOPE = math.tan(math.radians(65))
DA = 0.04 * (1 + SLOPE**2) / (SLOPE + LOAD / (HOOPS * 400 * 340 * SLOPE))


def column(section, height, parts=1, top_held=(), backwards=False):
    held = [frozenset(model.Direction), *[frozenset()] * (parts - 1), frozenset(top_held)]
    nodes = [model.Node(at + 1, 0.0, height * at / parts, each) for at, each in enumerate(held)]
    members = []
    for at in range(parts):
        i, j = nodes[at : at + 2][:: -1 if backwards else 1]
        made = ConcreteMember(1, at + 1, (i, j), height / parts, (section, section), HingeRules())
        members.append(model.Member(at + 1, i.number, j.number, made))
    return with_whole_members(model.Frame(tuple(nodes), (model.MemberGroup("", tuple(members)),)))


def weight(node, load):
    return Gravity(Loads((NodalLoad(node, y=-load),)))


def push(node, sway, steps=200):
    return Pushover(Loads((NodalLoad(node, 1.0),)), abs(sway) / steps, sway, Control(node))


def last_of(frame, *analyses):
    frame = with_gravity_loads(frame, analyses)
    response, members = analyse(frame, analyses).analyses[-1], concrete_members(frame)
    return response, frame_failures(members, response), frame_damage(members, response)


def test_the_shear_is_held_then_falls_straight_and_the_column_collapses():
    drifts = np.linspace(0, 0.06, 6001)
    pushed = drive_cantilever(SHORT, SPAN, SPAN * drifts)
    envelope = np.interp(drifts, [DS, DA], [V0, 0.2 * V0])
    assert pushed.force[drifts > 0.01] == pytest.approx(envelope[drifts > 0.01], abs=1e-3 * V0)
    starts = [drifts[np.argmax(pushed.shear_stage >= stage)] for stage in (2, 3)]
    assert starts == pytest.approx([DS, DA], abs=2e-5)
    assert np.interp(0.8, pushed.force[:2000:-1] / V0, pushed.index[:2000:-1]) == pytest.approx(
        1, abs=0.002
    )
    assert list(pushed.failures)[:2] == ["axial", "shear"]


def test_a_column_that_yields_first_falls_only_once_its_shear_has_met_k_V0():
    section = replace(SHORT, top_steel=750.0, bottom_steel=750.0)
    pushed = drive_cantilever(section, SPAN, np.linspace(0, 60, 601))
    met = pushed.failures["shear"]
    assert (
        0.7 * V0 < pushed.force[met] < pushed.force.max() < V0 and pushed.shear_stage[met - 1] == 0
    )
    assert pushed.force[-1] == pytest.approx(0.2 * pushed.force.max(), rel=1e-3)
    slender = drive_cantilever(section, 2.5 * SPAN, np.linspace(0, 150, 601))
    assert not slender.shear_stage.any()


def test_a_column_with_no_hoops_collapses_as_its_fall_starts():
    bare = replace(SHORT, hoop_ratio=0.0, hoop_diameter=None)
    stages = drive_cantilever(bare, SPAN, np.linspace(0, 40, 401)).shear_stage
    assert set(stages) == {ShearStage.NONE, ShearStage.HELD, ShearStage.COLLAPSED}


def test_a_squat_column_with_many_hoops_crushes_along_its_diagonal():
    """EN 1998-3, equation A.16, with a shear span of 1.25 depths."""
    squat = replace(
        SHORT, hoop_spacing=30.0, hoop_diameter=10.0, top_steel=3500.0, bottom_steel=3500.0
    )
    factors = 4 / 7 * (1 + 1.35 * 0.15) * (1 + 0.45 * 100 * 7000 / 160e3)
    crushing = factors * 5 * 400 * 300 * math.sin(2 * math.atan(400 / 1000))
    assert shear_strength(squat, 500.0) == pytest.approx(crushing)
    drifts = np.linspace(0, 0.02, 201)
    pushed = drive_cantilever(squat, 500.0, 500 * drifts)
    assert pushed.force.max() == pytest.approx(crushing, rel=1e-4)
    assert drifts[np.argmax(pushed.shear_stage == ShearStage.FALLING)] < 0.0102


@pytest.mark.parametrize(("span", "spacing"), [(SPAN, 250.0), (500.0, 15.0)])
def test_the_units_change_nothing(span, spacing):
    ours = replace(SHORT, top_steel=3500.0, bottom_steel=3500.0, hoop_spacing=spacing)
    lengths = ("width", "depth", "cover", "hoop_spacing", "hoop_cover", "hoop_diameter")
    metric = replace(
        ours,
        **{name: getattr(ours, name) / 1e3 for name in lengths},
        top_steel=0.0035,
        bottom_steel=0.0035,
        concrete=Concrete(25e3, 1e3),
        steel=Steel(400e3, 2e8),
        axial_load=LOAD / 1e3,
    )
    sways = span * through([0.01, -0.02, 0.03, -0.05])
    first, second = (
        drive_cantilever(ours, span, sways),
        drive_cantilever(metric, span / 1e3, sways / 1e3),
    )
    assert first.shear_stage[-1] >= ShearStage.FALLING
    assert 1e3 * second.force == pytest.approx(first.force, abs=1.0)


@pytest.mark.parametrize("parts", [1, 2, 7])
@pytest.mark.parametrize(("top_held", "spans"), [((), 1), ((ROTATION,), 2)])
@pytest.mark.parametrize("steel", [2500.0, 750.0])
def test_in_a_frame_the_mesh_changes_nothing_and_axial_failure_ends_the_run(
    parts, top_held, spans, steel
):
    section, height = replace(SHORT, top_steel=steel, bottom_steel=steel), spans * SPAN
    frame, top = column(section, height, parts, top_held), parts + 1
    peaks = [0.012, -0.012, 0.027, -0.027]
    legs = [push(top, height * each, 50) for each in np.diff(peaks, prepend=0)]
    alone = drive_cantilever(section, SPAN, SPAN * through(peaks, 50))
    response, failures, damage = last_of(frame, weight(top, LOAD), *legs)
    assert response.base_shear.final == pytest.approx(alone.force[-1], rel=2e-3)
    assert damage.index.max() == pytest.approx(alone.index[-1], rel=2e-3)
    assert failures.shear_stage.max() == ShearStage.FALLING and not failures.collapsed.any()

    response, failures, damage = last_of(frame, weight(top, LOAD), push(top, 0.06 * height, 600))
    assert response.outcome is Outcome.COLLAPSED and "axial strength" in response.stop
    assert response.reached == pytest.approx(DA * height, abs=2e-4 * height)
    assert failures.collapsed.any() and damage.index.max() > 1


def beam(section):
    """Fixed at the left. Its right end can move only up and down."""
    held = frozenset(model.Direction), frozenset((X, ROTATION))
    nodes = tuple(model.Node(at + 1, 2 * SPAN * at, 0.0, held[at]) for at in (0, 1))
    made = ConcreteMember(1, 1, nodes, 2 * SPAN, (section, section), HingeRules())
    return model.Frame(nodes, (model.MemberGroup("", (model.Member(1, 1, 2, made),)),))


def test_a_beam_counts_the_load_on_its_span_and_keeps_its_residual():
    section = replace(SHORT, axial_load=0.0)
    strength, load = shear_strength(section, SPAN), uniform_load(10.0, 2 * SPAN)
    loaded = Gravity(Loads(spans=(SpanLoad(1, 1, load),)))
    down = Pushover(Loads((NodalLoad(2, y=-1.0),)), 1.0, -230.0, Control(2, Y))
    frame = replace(beam(section), collapse_drift=0.2)
    response, failures, _ = last_of(frame, loaded, down)
    shear = response.groups[0].envelopes["shear_i"]
    assert response.completed and failures.shear_stage.tolist() == [ShearStage.FALLING]
    assert [shear.highest[0], shear.final[0]] == pytest.approx([strength, 0.2 * strength], rel=1e-3)


def test_a_beam_that_cannot_carry_its_own_load_has_failed():
    section = replace(SHORT, axial_load=0.0)
    frame, load = beam(section), uniform_load(1.2 * shear_strength(section, SPAN) / SPAN, 2 * SPAN)
    propped = replace(frame.nodes[1], fixed=frozenset((X, Y)))
    frame = replace(frame, nodes=(frame.nodes[0], propped))
    _, failures, damage = last_of(frame, Gravity(Loads(spans=(SpanLoad(1, 1, load),))))
    assert failures.shear_stage.tolist() == [ShearStage.FALLING]
    assert damage.index.max() == pytest.approx(1.2)


def test_a_load_above_the_shear_strength_collapses_a_column_at_that_strength():
    shove = Pushover(Loads((NodalLoad(2, V0),)), 0.1, 1.5)
    response, _, _ = last_of(column(SHORT, SPAN), weight(2, LOAD), shove)
    assert response.outcome in (Outcome.COLLAPSED, Outcome.UNSTABLE)
    assert response.reached == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_slipping_members_tangent_is_its_slope_and_it_makes_no_energy(seed):
    generator = np.random.default_rng(seed)
    section = replace(SHORT, top_steel=generator.uniform(1200, 2500))
    (member,) = concrete_members(column(section, 2 * SPAN, top_held=[ROTATION]))
    element, rotations, moments, work = LoneElement(member, 2 * SPAN), np.zeros(2), np.zeros(2), 0.0

    def tried(at):
        basic = element.attempt(rotation_i=at[0], rotation_j=at[1], elongation=shortening)
        return np.array([basic["moment_i"], basic["moment_j"]]), basic

    for _ in range(30):
        aim = generator.normal(scale=0.012) + generator.normal(scale=0.003, size=2)
        shortening = -generator.uniform(0, 0.5)
        for at in np.linspace(rotations, aim, 11)[1:]:
            nudged = [tried(at + nudge)[0] for nudge in 1e-9 * np.eye(2)]
            now, basic = tried(at)
            tangent = [basic[f"tangent_{term}"] for term in ("ii", "ij", "ij", "jj")]
            assert np.ravel(nudged - now) / 1e-9 == pytest.approx(tangent, abs=1e7)
            work += (now + moments) @ (at - rotations) / 2
            rotations, moments = at, now
            element.commit()
            assert work > 0


@pytest.mark.parametrize("section", [SHORT, DUCTILE, replace(DUCTILE, side_steel=1500.0)])
def test_the_interaction_curve_is_the_nominal_moment_at_each_load(section):
    loads = np.linspace(-500e3, 3500e3, 9)
    direct = np.array([nominal_moments(replace(section, axial_load=each)) for each in loads])
    swept = np.transpose(interaction_curve(section, loads))
    assert swept == pytest.approx(direct, abs=0.015 * direct.max())


def test_the_interaction_curve_is_near_that_of_the_rectangular_stress_block():
    """ACI 318's block has no hardening and no confinement, so it is a little weaker."""
    for axis in (80, 130, 180, 230, 280):
        top, bottom = (np.clip(600 * (1 - level / axis), -400, 400) for level in (50, 350))
        block = 0.85 * 25 * 400 * 0.85 * axis
        load = block + 2500 * (top + bottom)
        moment = block * (200 - 0.85 * axis / 2) + 2500 * (top - bottom) * 150
        assert interaction_curve(SHORT, load)[0] == pytest.approx(moment, rel=0.1)


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("load", [-400e3, 0.0, 300e3, 1500e3, 2800e3])
def test_a_columns_strength_follows_its_axial_force(load, backwards):
    """Gravity gives it one load, and a later analysis another."""
    frame = column(DUCTILE, 3000.0, backwards=backwards)
    change = Pushover(Loads((NodalLoad(2, y=LOAD - load),)), 0.25, 1.0)
    peak_over_nominal = HingeRules.strength_factor * HingeRules.peak_strength
    for sway, nominal in zip(
        (-250, 250), nominal_moments(replace(DUCTILE, axial_load=load)), strict=True
    ):
        response, _, _ = last_of(frame, weight(2, LOAD), change, push(2, sway))
        peak = response.base_shear.peak * 3000
        assert peak == pytest.approx(peak_over_nominal * nominal, rel=0.02)


def test_a_changing_axial_force_leaves_an_elastic_column_as_it_was():
    frame, more = column(DUCTILE, 3000.0), Pushover(Loads((NodalLoad(2, y=-1e6),)), 0.25, 1.0)
    before, after = (
        last_of(frame, weight(2, LOAD), push(2, 10.0), *then)[0] for then in ((), (more,))
    )
    assert after.nodes.final[1, 0] == pytest.approx(before.nodes.final[1, 0], rel=1e-9)


@pytest.mark.parametrize(("share", "outcome"), [(0.99, "COMPLETED"), (1.01, "COLLAPSED")])
def test_a_column_collapses_at_its_squash_load(share, outcome):
    squash = 0.85 * 25 * (160e3 - 2100) + 400 * 2100
    response, failures, damage = last_of(column(DUCTILE, 3000.0), weight(2, share * squash))
    assert response.outcome is Outcome[outcome]
    assert failures.collapsed[0] == (damage.index.max() >= 1) == (share > 1)


def test_in_tension_a_column_carries_what_its_bars_do():
    pull = Pushover(Loads((NodalLoad(2, y=1.0),)), 0.1, 5.0, Control(2, Y))
    response, failures, _ = last_of(column(DUCTILE, 3000.0), pull)
    assert response.groups[0].envelopes["axial_i"].highest == pytest.approx(400 * 2100, rel=0.002)
    assert failures.first.kind == "axial" and not failures.collapsed.any()


@pytest.mark.parametrize(
    ("load", "used", "gave_way"), [(650e3, LOAD, False), (1500e3, 1500e3, True), (0.0, 0.0, True)]
)
def test_a_sections_load_gives_way_to_gravity_where_they_disagree(load, used, gave_way):
    (member,) = concrete_members(with_gravity_loads(column(DUCTILE, 3000.0), [weight(2, load)]))
    assert (member.sections[0].axial_load, member.load_gave_way) == (used, gave_way)


def test_with_no_weight_on_the_frame_a_section_keeps_its_load():
    frame = column(DUCTILE, 3000.0)
    weighed, bare = (last_of(frame, *first, push(2, 100))[0] for first in ([weight(2, LOAD)], []))
    assert bare.base_shear.peak == pytest.approx(weighed.base_shear.peak, rel=1e-6)
