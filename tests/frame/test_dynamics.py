"""Modes and time histories against closed forms."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from solver.errors import ModelError
from solver.frame.analyses import (
    Control,
    Excitation,
    Gravity,
    HistoryRequest,
    Loads,
    Modes,
    NodalLoad,
    Pushover,
    TimeHistory,
)
from solver.frame.assembly import assemble_frame
from solver.frame.elements.beam_column import BeamColumn
from solver.frame.elements.truss import Truss
from solver.frame.model import Frame, Mass, Member, MemberGroup, Node, Slaving
from solver.frame.results import Outcome
from solver.frame.simulation import Simulation
from solver.frame.skyline import BLOCK
from solver.motion.model import GroundMotion
from tests.frame.frames import (
    FIXED,
    ROTATION,
    X,
    Y,
    gravity,
    lateral_loads,
    noise_motion,
    regular_frame,
    renumbered,
    shaking,
    single_member,
)
from tests.frame.running import last, run

OMEGA = 2 * np.pi
TIP = HistoryRequest((2,))


def oscillator(alpha=0.0, beta=0.0, strength=np.inf, hardening=0.0):
    """Of unit mass and a period of 1 s."""
    bar = Truss(100 * OMEGA**2, 1, strength, strength, hardening)
    return single_member(bar, 100, 0, {Y}, (Mass(2, X, 1, alpha),), damping=beta)


def ground(values, spacing, direction=X, start=0.0, **others):
    motion = GroundMotion("test", spacing, np.array(values, float))
    return TimeHistory((Excitation(motion, 1.0, direction, start),), **others)


def test_the_first_step_starts_with_the_grounds_acceleration():
    response = last(oscillator(), ground([1, 1], 0.1, dt=0.1))
    assert response.nodes.final[1, 0] == pytest.approx(-0.004551, abs=5e-7)


@pytest.mark.parametrize("damping", [{"alpha": 0.1 * OMEGA}, {"beta": 0.1 / OMEGA}])
def test_free_vibration_at_five_percent(damping):
    whole = run(oscillator(**damping), [ground([0, 1, 0], 0.05, duration=5, dt=0.001)], TIP)
    sway = whole.analyses[0].histories.nodes[2][:, 0]
    peaks = sway[1:-1][(sway[1:-1] > sway[:-2]) & (sway[1:-1] > sway[2:])]
    assert peaks[1:] / peaks[:-1] == pytest.approx([0.7301] * 4, abs=5e-5)
    assert whole.initial.damping_ratios == pytest.approx([0.05])


def test_elastic_plastic_oscillator_under_a_sudden_load():
    """By energy, the ductility is 1 / (2 - 2 P / Fy)."""
    response = last(oscillator(strength=1), ground([-0.8] * 3, 1.0, dt=0.0005))
    yielding = 1 / OMEGA**2
    assert response.nodes.highest[1, 0] == pytest.approx(2.5 * yielding, rel=1e-4)
    assert response.groups[0].dissipated == pytest.approx(1.5 * yielding, rel=1e-4)
    assert response.groups[0].accumulated["plastic_elongation"] == pytest.approx(
        1.5 * yielding, 1e-4
    )


def test_vertical_motion_that_starts_late():
    frame = single_member(Truss(100 * OMEGA**2, 1), 0, 100, {X}, (Mass(2, Y, 1),))
    quake = ground([0, 1, 2], 1.0, Y, start=0.5, dt=0.001)
    kept = last(frame, quake, histories=TIP).histories
    since = np.maximum(kept.frame["position"] - 0.5, 0)
    exact = -(since - np.sin(OMEGA * since) / OMEGA) / OMEGA**2
    assert kept.nodes[2][:, 1] == pytest.approx(exact, abs=1e-6)


def test_very_short_steps_far_from_the_origin_converge():
    frame = oscillator()
    response = last(frame, Gravity(Loads((NodalLoad(2, 300),))), ground([1, 1], 0.001, dt=1e-7))
    assert (response.completed, response.cuts) == (True, 0)
    assert response.nodes.final[1, 0] - 300 / OMEGA**2 == pytest.approx(-0.5e-6, rel=1e-4)


def test_a_step_longer_than_the_records_is_divided_and_noted():
    response = last(oscillator(), ground([0, 0, 1, 0, 0], 0.01, dt=0.04))
    assert response.step == pytest.approx(0.01)
    assert "shortened to 0.01 s" in response.notes[0]
    assert response.nodes.peak[1, 0] > 0


def test_the_last_step_is_short_if_the_duration_asks_and_its_row_is_kept():
    request = HistoryRequest((2,), interval=0.04)
    response = last(oscillator(), ground([1, 1], 1.0, duration=0.105, dt=0.01), histories=request)
    assert response.histories.frame["position"] == pytest.approx([0, 0.04, 0.08, 0.105])
    exact = (np.cos(0.105 * OMEGA) - 1) / OMEGA**2
    assert response.histories.nodes[2][-1, 0] == pytest.approx(exact, rel=1e-3)


def test_two_time_histories_in_turn_are_one():
    frame, motion = regular_frame(2, 1), noise_motion(5, 1.0, 4)
    halves = [replace(motion, acceleration=motion.acceleration[at : at + 201]) for at in (0, 200)]
    whole = last(frame, shaking(motion, dt=0.01))
    second = last(frame, *(shaking(half, dt=0.01) for half in halves))
    assert second.nodes.final == pytest.approx(whole.nodes.final, abs=1e-7)


def test_a_moving_frame_is_brought_to_rest_before_a_pushover():
    push = Pushover(Loads((NodalLoad(2, 1),)), 0.5, 1, Control(2))
    response = last(oscillator(alpha=1), ground([1, 1], 0.3, dt=0.01), push)
    assert response.nodes.lowest[1, 0] == pytest.approx(0, abs=1e-9)
    assert response.load_factor.final == pytest.approx(OMEGA**2)
    assert "brought to rest" in response.notes[0]


@pytest.mark.parametrize("count", [5, 450], ids=["dense", "Lanczos"])
def test_modes_of_a_uniform_chain(count):
    nodes = [Node(n, n, 0, frozenset({Y}) if n else FIXED) for n in range(count + 1)]
    bars = tuple(Member(n, n - 1, n, Truss(400, 1)) for n in range(1, count + 1))
    masses = tuple(Mass(n, X, 4) for n in range(1, count + 1))
    modes = last(Frame(tuple(nodes), (MemberGroup("", bars),), masses), Modes(5))
    angles = (2 * np.arange(1, 6) - 1) * np.pi / (2 * count + 1)
    assert modes.periods == pytest.approx(2 * np.pi / (20 * np.sin(angles / 2)))
    shapes = np.sin(np.outer(angles, np.arange(count + 1)))
    shares = shapes.sum(axis=1) / (shapes**2).sum(axis=1)
    assert modes.participation[:, :1] * modes.shapes[:, :, 0] == pytest.approx(
        shares[:, None] * shapes, abs=1e-7
    )
    assert modes.mass_ratios[:, 0] == pytest.approx(shares * shapes.sum(axis=1) / count)


def test_a_mass_on_a_rigid_link_moves_as_on_a_very_stiff_member():
    column = Member(1, 1, 2, BeamColumn(1000, 50, 400))
    nodes = (Node(1, 0, 0, FIXED), Node(2, 0, 100), Node(3, 20, 130))
    masses = (Mass(3, X, 0.01, 0.5), Mass(3, Y, 0.02, 0.5), Mass(3, ROTATION, 3))
    arm = Member(2, 2, 3, BeamColumn(1e9, 50, 400))
    linked = Frame(nodes, (MemberGroup("", (column,)),), masses, (Slaving(2, 3, FIXED),))
    stiff = Frame(nodes, (MemberGroup("", (column, arm)),), masses)
    ours, theirs = (run(each, [shaking(noise_motion(1, 0.1, 3))]) for each in (linked, stiff))
    assert ours.initial.periods == pytest.approx(theirs.initial.periods, rel=1e-4)
    assert ours.initial.mass_ratios.sum(axis=0) == pytest.approx([1, 1])
    assert ours.analyses[0].nodes.peak == pytest.approx(theirs.analyses[0].nodes.peak, rel=1e-4)


@pytest.mark.parametrize(("strength", "period"), [(np.inf, 1), (1, 5)])
def test_longest_tangent_period(strength, period):
    frame = oscillator(strength=strength, hardening=0.04)
    response = last(frame, ground([-0.8] * 3, 1.0, track_period=True))
    assert response.longest_period == pytest.approx(period, rel=1e-6)


def test_modes_of_a_frame_with_no_stiffness_left_say_so():
    frame = regular_frame(1, 1, p_delta=True, hardening=0)
    modes = last(frame, gravity(frame), Pushover(lateral_loads(frame), 1, 8, Control(101)), Modes())
    assert (modes.outcome, modes.periods.size) == (Outcome.UNSTABLE, 0)
    assert "node 10" in modes.stop


def test_collapse_says_when_and_where_and_keeps_what_came_before():
    frame = replace(regular_frame(2, 1, p_delta=True, hardening=0), collapse_drift=0.03)
    quake = shaking(noise_motion(2, 2.0))
    response = last(frame, gravity(frame), quake, histories=HistoryRequest((201,)))
    assert response.outcome is Outcome.COLLAPSED
    assert f"time {response.reached:.6g} s: group 1, element" in response.stop
    assert "passed a drift of 3 %" in response.stop
    assert 0.03 < response.story_drifts.peak.max() < 0.033
    assert response.histories.frame["position"][-1] == response.reached < 10


def test_numbering_changes_neither_the_answer_nor_the_size_of_the_matrix():
    frame, quake = regular_frame(8, 3, braced=True), shaking(noise_motion(1, 0.8, 3))
    shuffled, _ = renumbered(frame, 1)
    plain, mixed = (last(each, quake).story_drifts.peak for each in (frame, shuffled))
    assert mixed == pytest.approx(plain, rel=1e-7)

    for stories, bays in ((10, 5), (100, 5), (6, 90)):
        factor = assemble_frame(renumbered(regular_frame(stories, bays), 2)[0]).system.factor
        # Six nodes across the narrow way, and the node itself, have 21 equations; blocks round up.
        assert len(factor.lower) / len(factor.rows) < 21 + BLOCK


def test_memory_does_not_grow_with_steps():
    def peak_bytes(seconds):
        simulation, quake = Simulation(regular_frame(2, 1)), noise_motion(1, 0.5, 1)
        tracemalloc.start()
        simulation.run(shaking(quake, duration=seconds, dt=0.01))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    peak_bytes(1)
    assert peak_bytes(1000) < peak_bytes(1) + 10_000


@pytest.mark.parametrize(
    ("analysis", "histories", "problem"),
    [
        (ground([0, 1], 1.0, duration=1e4, dt=1e-3), HistoryRequest(), "limit of 5,000,000 steps"),
        (ground([0, 1], 1.0, duration=4e3, dt=1e-3), HistoryRequest((2,), ((1, 1),)), "fewer"),
        (ground([0, 1], 1.0, Y), HistoryRequest(), "no mass can move that way"),
    ],
)
def test_what_is_too_long_or_moves_nothing_is_refused(analysis, histories, problem):
    with pytest.raises(ModelError, match=problem):
        run(oscillator(), [analysis], histories)


def test_modes_between_two_histories_are_at_rest_and_leave_the_motion_alone():
    frame, quake = regular_frame(2, 1), shaking(noise_motion(3, 1.5), duration=4.3)
    first, modes, second = run(frame, [quake, Modes(1), quake]).analyses
    assert first.groups[1].accumulated["plastic_i"].any()
    assert modes.periods == pytest.approx(run(frame, []).initial.periods[:1], rel=1e-9)
    unbroken = last(frame, quake, quake)
    assert np.array_equal(second.nodes.final, unbroken.nodes.final)
    assert np.array_equal(second.floors.acceleration, unbroken.floors.acceleration)
