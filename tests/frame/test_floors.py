"""Absolute floor accelerations and velocities, and residual drifts."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from solver.frame.analyses import HistoryRequest
from solver.frame.elements.beam_column import BeamColumn
from solver.frame.model import Mass
from solver.motion.model import GroundMotion
from solver.studies.measures import floor_response
from solver.studies.runs import Run, shake
from tests.frame.frames import (
    STEEL,
    STORY,
    G,
    X,
    gravity,
    joint,
    noise_motion,
    regular_frame,
    shaking,
    single_member,
)
from tests.frame.peer import Peer
from tests.frame.running import last
from tests.support import opensees

DT = 0.01


def test_a_yielding_frame_agrees_with_opensees():
    frame, motion = regular_frame(3, 2, p_delta=True), noise_motion(3, 1.2, seconds=6)
    nodes = [joint(floor, line) for floor in (3, 2, 1) for line in range(3)]
    quake, peer = shaking(motion, dt=DT), Peer(opensees(), frame)
    peer.gravity(gravity(frame))
    ops = peer.ops
    readers = (ops.nodeAccel, ops.nodeVel, ops.nodeDisp)
    rows = peer.shake(quake, nodes, DT, lambda *at: [read(*at) for read in readers])
    accelerations, velocities, sways = rows.reshape(-1, 3, 3, 3).mean(axis=2).transpose(2, 1, 0)
    ground = G * motion.acceleration
    history = last(frame, gravity(frame), quake)
    assert history.groups[1].accumulated["plastic_i"].any()

    study = shake(Run(frame, (gravity(frame),), motion, G, DT))
    for ours in (floor_response(history), study.floors):
        absolute = accelerations + ground[1:]
        assert ours.acceleration == pytest.approx(abs(absolute).max(axis=1), rel=1e-6)
        absolute = velocities + cumulative_trapezoid(ground, dx=DT)
        assert ours.velocity == pytest.approx(abs(absolute).max(axis=1), rel=1e-6)
        residual = abs(np.diff(sways[:, -1], append=0)) / STORY
        assert ours.residual_drift == pytest.approx(residual, rel=0.02)  # the worst line's
        assert ours.ground_acceleration == pytest.approx(1.2 * G)


def oscillator():
    return single_member(BeamColumn(STEEL, 20, 900), 0, STORY, masses=(Mass(2, X, 0.1),))


def test_a_sudden_steady_push_doubles_the_acceleration():
    history = last(oscillator(), shaking(GroundMotion("step", 0.001, np.full(1001, 0.1))))
    assert floor_response(history).acceleration == pytest.approx([0.2 * G], rel=1e-4)


def test_a_second_history_goes_on_from_the_motion_that_the_first_left():
    still = shaking(GroundMotion("still", 0.001, np.zeros(1001)))
    history = last(oscillator(), shaking(noise_motion(1, 0.3, seconds=1)), still)
    circular, sway = np.sqrt(3 * STEEL * 900 / STORY**3 / 0.1), history.nodes.peak[1, X]
    floors = floor_response(history)
    assert floors.acceleration == pytest.approx([circular**2 * sway], rel=1e-6)
    assert floors.velocity == pytest.approx([circular * sway], rel=1e-3)


def test_a_floor_with_no_mass_does_not_ring():
    frame = regular_frame(2, 1, beta=0)
    frame = replace(frame, masses=tuple(m for m in frame.masses if m.node > joint(2, 0) - 1))
    motion, nodes = noise_motion(2, 1.5, seconds=4), (joint(1, 0), joint(1, 1))
    history = last(frame, shaking(motion, dt=DT), histories=HistoryRequest(nodes))
    assert history.groups[1].accumulated["plastic_i"].any()
    sway = np.mean([history.histories.nodes[node][:, X] for node in nodes], axis=0)
    absolute = np.diff(sway, 2) / DT**2 + G * motion.acceleration[1:-1]
    assert floor_response(history).acceleration[1] == pytest.approx(abs(absolute).max(), rel=1e-6)
