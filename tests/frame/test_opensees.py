"""Yielding frames against OpenSeesPy. With `pytest -s` each prints how far apart they are."""

import numpy as np
import pytest

from solver.frame.analyses import Control, HistoryRequest, Modes, Pushover
from tests.frame.frames import (
    STORY,
    gravity,
    joint,
    lateral_loads,
    noise_motion,
    regular_frame,
    shaking,
)
from tests.frame.peer import Peer
from tests.frame.running import last
from tests.support import opensees

FRAMES = {"portal": (1, 1, False), "braced": (3, 1, True), "4-story 3-bay": (4, 3, False)}
BEAM_LOAD = 0.08

cases = pytest.mark.parametrize("name", FRAMES)
either_way = pytest.mark.parametrize("p_delta", [False, True], ids=["linear", "p-delta"])


def start(name, p_delta):
    """The frame, its peer under gravity, and the nodes of the left column line."""
    stories, bays, braced = FRAMES[name]
    frame = regular_frame(stories, bays, p_delta=p_delta, braced=braced)
    peer = Peer(opensees(), frame)
    peer.gravity(gravity(frame, BEAM_LOAD))
    return frame, peer, tuple(joint(floor, 0) for floor in range(stories + 1))


def sways(response, nodes):
    return np.array([response.histories.nodes[node][1:, 0] for node in nodes]).T


def assert_same_peak_drifts(response, nodes, theirs):
    assert response.completed
    assert all(any(each.any() for each in group.accumulated.values()) for group in response.groups)
    ours, theirs = (np.abs(np.diff(each)).max(axis=0) for each in (sways(response, nodes), theirs))
    print(f" drift {ours.max() / STORY:.2%}, apart by {np.abs(ours / theirs - 1).max():.1e}")
    assert ours == pytest.approx(theirs, rel=1e-7)


@cases
@either_way
def test_time_history(name, p_delta):
    frame, peer, nodes = start(name, p_delta)
    quake = shaking(noise_motion(3, 1.2, seconds=8), dt=0.01)
    ours = last(frame, gravity(frame, BEAM_LOAD), quake, histories=HistoryRequest(nodes))
    theirs = peer.shake(quake, nodes, 0.01)
    assert_same_peak_drifts(ours, nodes, theirs)
    assert sways(ours, nodes) == pytest.approx(theirs, abs=1e-7 * np.abs(theirs).max())


@cases
@either_way
def test_pushover_by_displacement(name, p_delta):
    frame, peer, nodes = start(name, p_delta)
    roof = 0.03 * STORY * (len(nodes) - 1)
    push = Pushover(lateral_loads(frame), roof / 100, roof, Control(nodes[-1]))
    ours = last(frame, gravity(frame, BEAM_LOAD), push, histories=HistoryRequest(nodes))
    factors, theirs = peer.push(push, nodes)
    assert_same_peak_drifts(ours, nodes, theirs)
    assert ours.histories.frame["base_shear"][1:] == pytest.approx(factors, rel=1e-7)


@pytest.mark.parametrize(
    ("name", "load"), [("portal", 70), ("braced", 150), ("4-story 3-bay", 190)]
)
@either_way
def test_pushover_by_load(name, load, p_delta):
    frame, peer, nodes = start(name, p_delta)
    push = Pushover(lateral_loads(frame), load / 50, load)
    ours = last(frame, gravity(frame, BEAM_LOAD), push, histories=HistoryRequest(nodes))
    assert_same_peak_drifts(ours, nodes, peer.push(push, nodes)[1])


@either_way
def test_periods_under_gravity(p_delta):
    frame, peer, _ = start("4-story 3-bay", p_delta)
    theirs = 2 * np.pi / np.sqrt(peer.ops.eigen(4))
    assert last(frame, gravity(frame, BEAM_LOAD), Modes(4)).periods == pytest.approx(theirs, 1e-6)
