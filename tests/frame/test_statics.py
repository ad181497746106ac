"""Static answers against closed forms and hand values."""

from dataclasses import replace

import numpy as np
import pytest

from solver.errors import ModelError
from solver.frame.analyses import (
    Control,
    EndForces,
    Gravity,
    Loads,
    Modes,
    NodalLoad,
    Pushover,
    SpanLoad,
    uniform_load,
)
from solver.frame.elements.beam_column import BeamColumn, Interaction, YieldSurface
from solver.frame.elements.truss import Truss
from solver.frame.model import Frame, Member, MemberGroup, Node, RigidEnds, Slaving
from solver.frame.results import Outcome
from tests.frame.frames import (
    FIXED,
    ROTATION,
    STEEL,
    X,
    Y,
    beam_column,
    gravity,
    lateral_loads,
    regular_frame,
    single_member,
)
from tests.frame.running import last, run

ELASTIC = BeamColumn(STEEL, 20, 500)
EI, EA = STEEL * 500, STEEL * 20
PINNED = frozenset({X, Y})


def at(*loads):
    return Loads(tuple(NodalLoad(*load) for load in loads))


def frame_of(nodes, members, **others):
    numbered = tuple(Member(number, *each) for number, each in enumerate(members, start=1))
    return Frame(tuple(Node(*node) for node in nodes), (MemberGroup("", numbered),), **others)


def portal(column, beam, base=FIXED):
    """144 high and 288 wide, with node 3 at midspan."""
    nodes = [(1, 0, 0, base), (2, 0, 144), (3, 144, 144), (4, 288, 144), (5, 288, 0, base)]
    return frame_of(nodes, [(1, 2, column), (2, 3, beam), (3, 4, beam), (5, 4, column)])


@pytest.mark.parametrize("degrees", [0, 37, 90, 200])
def test_timoshenko_cantilever_at_any_angle(degrees):
    along = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    across = np.array([-along[1], along[0]])
    frame = single_member(replace(ELASTIC, shear_area=4), *(100 * along))
    response = last(frame, Gravity(at((2, *(3 * across + 50 * along)))))
    tip = response.nodes.final[1]
    assert tip[:2] @ across == pytest.approx(3e6 / (3 * EI) + 300 / (STEEL / 2.6 * 4))
    assert tip[:2] @ along == pytest.approx(5000 / EA)
    assert tip[2] == pytest.approx(3e4 / (2 * EI))
    assert response.reactions.final == pytest.approx([*(-3 * across - 50 * along), -300])


def test_rigid_ends_that_also_offset_the_member():
    nodes = [(1, 0, 0, FIXED), (2, 130, 5)]
    frame = frame_of(nodes, [(1, 2, ELASTIC, RigidEnds(10, -20, 0, -5))])
    response = last(frame, Gravity(at((2, 7, -2))))
    moment = -2 * 20 - 7 * 5
    turn = -2 * 100**2 / (2 * EI) + moment * 100 / EI
    sag = -2 * 100**3 / (3 * EI) + moment * 100**2 / (2 * EI)
    assert response.nodes.final[1] == pytest.approx([700 / EA - 5 * turn, sag + 20 * turn, turn])
    assert response.groups[0].envelopes["moment_i"].final == pytest.approx(200 - moment)
    assert response.reactions.final[2] == pytest.approx(2 * 130 + 7 * 5)


def test_slaving_with_rotation_is_a_rigid_link():
    nodes = [(1, 0, 0, FIXED), (2, 100, 0), (3, 120, 5)]
    linked = frame_of(nodes, [(1, 2, ELASTIC)], slavings=(Slaving(2, 3, FIXED),))
    offset = frame_of(nodes[::2], [(1, 3, ELASTIC, RigidEnds(0, -20, 0, -5))])
    link, arm = (last(each, Gravity(at((3, 7, -2, 11)))) for each in (linked, offset))
    assert link.nodes.final[2] == pytest.approx(arm.nodes.final[1])


def test_propped_cantilever_under_a_uniform_load():
    frame = single_member(ELASTIC, 200, 0, {Y})
    response = last(frame, Gravity(Loads(spans=(SpanLoad(1, 1, uniform_load(0.1, 200)),))))
    forces = {name: each.final[0] for name, each in response.groups[0].envelopes.items()}
    assert [forces["moment_i"], forces["moment_j"]] == pytest.approx([500, 0], abs=1e-6)
    assert [forces["shear_i"], forces["shear_j"]] == pytest.approx([12.5, 7.5])
    assert response.reactions.final == pytest.approx([0, 12.5, 500, 7.5])
    assert response.nodes.final[1, 2] == pytest.approx(0.1 * 200**3 / (48 * EI))


def test_a_span_load_yields_the_fixed_end_and_the_beam_turns_as_if_simply_supported():
    frame = single_member(beam_column(500, 300, hardening=0), 200, 0, {Y})
    response = last(frame, Gravity(Loads(spans=(SpanLoad(1, 1, uniform_load(0.1, 200)),))))
    envelopes = response.groups[0].envelopes
    assert envelopes["moment_i"].final == pytest.approx(300, rel=1e-5)
    turn = 0.1 * 200**3 / (24 * EI) - 300 * 200 / (3 * EI)
    assert envelopes["plastic_i"].final == pytest.approx(turn, rel=1e-5)


def test_a_column_under_its_own_weight():
    weight = SpanLoad(1, 1, EndForces(axial_i=5, axial_j=5))
    response = last(single_member(ELASTIC, 0, 100), Gravity(Loads(spans=(weight,))))
    envelopes = response.groups[0].envelopes
    assert [envelopes["axial_i"].final[0], envelopes["axial_j"].final[0]] == pytest.approx([-10, 0])
    assert response.nodes.final[1, 1] == pytest.approx(-10 * 100 / (2 * EA))


STRONG, WEAK = beam_column(900, 3000, hardening=0), beam_column(900, 2000, hardening=0)


@pytest.mark.parametrize(
    ("frame", "loads", "control", "factor"),
    [
        (portal(WEAK, STRONG), at((2, 1)), Control(2), 4 * 2000 / 144),
        (portal(STRONG, WEAK), at((2, 1)), Control(2), 2 * (3000 + 2000) / 144),
        (portal(STRONG, WEAK, PINNED), at((2, 1)), Control(2), 2 * 2000 / 144),
        (portal(STRONG, WEAK), at((3, 0, 1)), Control(3, Y), 4 * 2000 / 144),
        (portal(WEAK, WEAK), at((2, 1), (3, 0, -1)), Control(2), 6 * 2000 / 288),
    ],
    ids=["sway", "sway with beam hinges", "pinned", "beam", "combined"],
)
def test_plastic_collapse_loads_by_virtual_work(frame, loads, control, factor):
    pushed = last(frame, Pushover(loads, 0.5, 10, control))
    assert pushed.completed
    assert pushed.load_factor.final == pytest.approx(factor, rel=1e-4)
    loaded = last(frame, Pushover(loads, 10, 200))
    assert loaded.outcome is Outcome.COLLAPSED
    assert loaded.reached == pytest.approx(factor, rel=1e-4)


def test_collapse_load_of_three_bars():
    bar = Truss(STEEL, 2, 36, 36)
    nodes = [(1, -100, 100, PINNED), (2, 0, 100, PINNED), (3, 100, 100, PINNED), (4, 0, 0)]
    frame = frame_of(nodes, [(1, 4, bar), (2, 4, bar), (3, 4, bar)])
    response = last(frame, Pushover(at((4, 0, -1)), 0.05, -1, Control(4, Y)))
    assert response.load_factor.final == pytest.approx(72 * (1 + 2**0.5), rel=1e-4)
    assert response.groups[0].dissipated == pytest.approx(
        72 * ((1 - 3600 / STEEL) + 2 * (0.5**0.5 - 3600 * 2**0.5 / STEEL)), rel=0.01
    )


def test_collapse_load_when_the_push_itself_uses_up_the_hinge():
    """H h = My (1 - 5 H / Py) / 0.85."""
    surface = YieldSurface(3000, 3000, Interaction.STEEL, 300, 300, (1, 0.15), (1, 0.15))
    frame = single_member(BeamColumn(STEEL, 20, 500, surface, surface), 0, 100)
    response = last(frame, Pushover(at((2, 1, -5)), 0.2, 4, Control(2)))
    assert response.load_factor.final == pytest.approx(3000 / (85 + 50), rel=1e-4)


def test_p_delta_softens_a_cantilever_and_brings_its_curve_down():
    frame = single_member(beam_column(500, 3000, hardening=0), 0, 100, p_delta=True)
    response = last(frame, Gravity(at((2, 0, -200))), Pushover(at((2, 1)), 0.1, 8, Control(2)))
    sway, shear = (response.histories.frame[name] for name in ("position", "base_shear"))
    assert shear == pytest.approx(np.minimum(3 * EI / 1e6 * sway, 30) - 2 * sway, abs=1e-3)


def test_a_leaning_bar_takes_its_p_delta_from_the_frame_that_holds_it():
    nodes = (Node(1, 0, 0, FIXED), Node(2, 0, 100), Node(3, 50, 0, PINNED), Node(4, 50, 100))
    groups = (
        MemberGroup("column", (Member(1, 1, 2, ELASTIC),)),
        MemberGroup("leaning", (Member(1, 3, 4, Truss(STEEL, 50)),), p_delta=True),
    )
    frame = Frame(nodes, groups, slavings=(Slaving(2, 4, frozenset({X})),))
    response = last(frame, Gravity(at((4, 0, -1000))), Gravity(at((2, 5))))
    assert response.nodes.final[1, 0] == pytest.approx(5 / (3 * EI / 1e6 - 10))


def test_p_delta_acts_over_rigid_ends_too():
    nodes = (Node(1, 0, 0, FIXED), Node(2, 0, 130))
    column = Member(1, 1, 2, ELASTIC, RigidEnds(y_i=10, y_j=-20))
    frame = Frame(nodes, (MemberGroup("", (column,), p_delta=True),))
    response = last(frame, Gravity(at((2, 5, -800))))
    assert response.reactions.final[2] == pytest.approx(5 * 130 + 800 * response.nodes.final[1, 0])


def test_a_column_past_its_buckling_load_is_reported_though_it_stands_straight():
    frame = single_member(replace(ELASTIC, area=2000), 0, 100, p_delta=True)
    whole = run(frame, [Gravity(at((2, 0, -10_000))), Pushover(at((2, 1)), 1, 2)])
    (response,) = whole.analyses
    assert response.outcome is Outcome.UNSTABLE
    assert response.reached == pytest.approx(3 * EI / 100**2 / 10_000, rel=1e-4)
    assert "node 2" in response.stop
    assert len(whole.not_run) == 1


def test_load_control_stops_at_the_peak_and_never_lands_on_the_far_side():
    frame = single_member(beam_column(500, 3000, hardening=0), 0, 100, p_delta=True)
    response = last(frame, Gravity(at((2, 0, -200))), Pushover(at((2, 1)), 25, 50))
    assert response.outcome is Outcome.UNSTABLE
    assert response.reached == pytest.approx(30 - 2 * 30e6 / (3 * EI), rel=1e-4)
    assert response.nodes.lowest[1, 0] == 0


def test_each_analysis_starts_where_the_last_ended():
    frame = single_member(beam_column(500, 3000, hardening=0.1), 0, 100, {ROTATION})
    out, back = Pushover(at((2, 1)), 4, 70), Pushover(at((2, 1)), 4, -70)
    response = last(frame, out, back)
    stiffness = 12 * EI / 1e6
    assert response.nodes.final[1, 0] == pytest.approx(10 / (0.1 * stiffness) - 10 / stiffness)
    assert response.base_shear.final == pytest.approx(0, abs=1e-9)


def test_control_of_one_story():
    frame = regular_frame(3, 1)
    response = last(frame, Pushover(lateral_loads(frame), 0.7, -3, Control(201, X, 101)))
    sways = response.nodes.final[::2, 0]
    assert sways[2] - sways[1] == pytest.approx(-3)
    assert response.steps == 5


def test_a_member_a_billion_times_too_stiff_still_converges():
    frame = portal(replace(WEAK, area=3e9), replace(STRONG, area=3e9, inertia=9e9))
    response = last(frame, Pushover(at((2, 1)), 0.1, 3, Control(2)))
    assert response.histories.frame["load_factor"][1] == pytest.approx(
        0.1 * 24 * STEEL * 900 / 144**3, rel=1e-4
    )
    assert response.load_factor.final == pytest.approx(8000 / 144, rel=1e-4)


LINK = replace(ELASTIC, flexural_factors=(0, 0, 0))


@pytest.mark.parametrize(
    ("frame", "where"),
    [
        (single_member(Truss(STEEL, 1), 100, 0), "node 2 in Y"),
        (portal(ELASTIC, ELASTIC, frozenset({Y})), r"node \d in X"),
        (portal(replace(ELASTIC, area=1e9), ELASTIC, frozenset({Y})), r"node \d in X"),
        (portal(LINK, ELASTIC), r"node \d in X"),
        (frame_of([(1, 0, 0, FIXED), (2, 9, 0), (7, 5, 5)], [(1, 2, ELASTIC)]), "node 7 in X"),
    ],
)
def test_a_mechanism_is_reported_by_node_and_direction(frame, where):
    with pytest.raises(ModelError, match=f"unstable: nothing holds {where}"):
        run(frame, [])


def test_a_joint_of_pinned_members_is_no_mechanism():
    frame = frame_of(
        [(1, 0, 0, FIXED), (2, 60, 80), (3, 120, 0, FIXED)], [(1, 2, LINK), (2, 3, LINK)]
    )
    response = last(frame, Gravity(at((2, 0, -16))))
    assert response.groups[0].envelopes["axial_i"].final == pytest.approx([-10, -10])


@pytest.mark.parametrize(
    ("analysis", "problem"),
    [
        (Gravity(at((2, 0, 0, 5))), "nothing holds node 2 in rotation"),
        (Gravity(at((9, 1))), "no node 9"),
        (Gravity(at((2, float("nan")))), "not a finite number"),
        (Gravity(Loads(spans=(SpanLoad(1, 1, EndForces()),))), "is no beam"),
        (Pushover(at((2, 1)), 1, 1, Control(2, Y)), "cannot move in Y"),
        (Pushover(at((2, 1)), 1, 1, Control(2, ROTATION)), "cannot move in rotation"),
        (Pushover(at((1, 1)), 1, 1, Control(2)), "needs a load"),
        (Modes(), "no mass"),
    ],
)
def test_an_analysis_that_makes_no_sense_is_refused(analysis, problem):
    with pytest.raises(ModelError, match=problem):
        run(single_member(Truss(STEEL, 1), 100, 0, {Y}), [analysis])


def test_a_load_that_cannot_move_the_control_fails_and_says_where():
    response = last(single_member(ELASTIC, 0, 100), Pushover(at((2, 0, 1)), 0.1, 1, Control(2)))
    assert response.outcome is Outcome.NOT_CONVERGED
    assert "past displacement 0" in response.stop
    assert not response.nodes.peak.any()


def test_reactions_balance_the_loads_in_the_displaced_frame():
    frame = regular_frame(3, 2, p_delta=True)
    push = Pushover(lateral_loads(frame), 0.5, 12, Control(301))
    response = last(frame, gravity(frame, 0.05), push)
    totals = np.zeros(3)
    np.add.at(totals, [way for _, way in response.supports], response.reactions.final)
    assert totals[:2] == pytest.approx([-response.load_factor.final, 9 * 40 + 6 * 288 * 0.05])
