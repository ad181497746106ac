"""Frames that nobody tuned, elements that nobody has met, and the checks that guard them."""

from collections import Counter
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest

from solver.arrays import layout
from solver.frame.analyses import Control, Loads, NodalLoad, Pushover
from solver.frame.elements.contract import Behaviour, Collapse, ElementType, Stiffness
from solver.frame.results import Outcome
from solver.frame.simulation import Simulation
from tests.frame.frames import Y, lateral_loads, noise_motion, regular_frame, shaking, single_member
from tests.frame.random_frames import random_run
from tests.frame.running import last

FINISHED = {Outcome.COMPLETED, Outcome.COLLAPSED}


def test_200_random_frames_at_up_to_2_g_finish_or_collapse():
    outcomes, yielded, worst = Counter(), 0, 0.0
    for seed in range(200):
        frame, analyses = random_run(seed)
        response = last(frame, *analyses)
        assert response.outcome in FINISHED, f"seed {seed}: {response.stop}"
        assert response.completed or "passed a drift of 10 %" in response.stop
        outcomes[response.outcome.value] += 1
        yielded += any(group.dissipated for group in response.groups)
        worst = max(worst, response.energy.error)
    print(f" {dict(outcomes)}, {yielded} yielded, energy error up to {worst:.1e}")
    assert outcomes == {"completed": 143, "collapsed": 57}
    assert worst < 2e-7
    assert yielded > 150


def push_to_4_percent(seed, steps):
    frame, (weight, _) = random_run(seed)
    roof = frame.nodes[-1]
    total = 0.04 * roof.y
    return last(
        frame, weight, Pushover(lateral_loads(frame), total / steps, total, Control(roof.number))
    )


def test_random_pushovers_finish_or_collapse_in_coarse_steps():
    for seed in range(100):
        response = push_to_4_percent(seed, 20)
        assert response.outcome in FINISHED, f"seed {seed}: {response.stop}"


@pytest.mark.parametrize("seed", [1, 328, 394, 459, 462])
def test_past_the_peak_coarse_and_fine_steps_end_in_the_same_story(seed):
    """In these frames Newton's method alone circles, however short the step."""
    coarse, fine = push_to_4_percent(seed, 20), push_to_4_percent(seed, 400)
    assert {coarse.outcome, fine.outcome} <= FINISHED
    assert coarse.story_drifts.peak.argmax() == fine.story_drifts.peak.argmax()


def test_the_energy_balance_exposes_steps_that_are_out_of_equilibrium():
    frame, quake = regular_frame(2, 1, hardening=0), shaking(noise_motion(1, 1.0, dt=0.02), dt=0.02)
    unconverged = Simulation(frame, tolerance=1e3).run(quake)
    assert unconverged.energy.error > 0.01
    assert "do not trust" in unconverged.notes[0]
    assert Simulation(frame).run(quake).energy.error < 1e-6


def _try_spring(spring, basic):
    stretch = basic.elongation
    is_lost = abs(stretch - spring.committed) > spring.stride or stretch > spring.reach
    basic.axial = np.nan if is_lost else stretch + stretch**3
    basic.tangent_axial = 1 + 3 * stretch**2


def _commit_spring(spring, basic):
    spring.committed = basic.elongation
    if basic.axial > spring.strength:
        basic.collapsed = Collapse.AXIAL_FAILURE.value


SPRING = ElementType(
    "cubic spring",
    layout("stride", "reach", "strength", "committed"),
    lambda spring, _: (spring.stride, spring.reach, spring.strength, 0),
    _try_spring,
    _commit_spring,
    readout=lambda state: float(state["committed"]),
)


@dataclass(frozen=True)
class Spring(Behaviour):
    """Finds no force for a step longer than its stride, nor anywhere past its reach."""

    stride: float = np.inf
    reach: float = np.inf
    strength: float = np.inf
    bends: ClassVar[bool] = False

    def element_type(self):
        return SPRING

    def elastic_stiffness(self, length):
        return Stiffness(1.0)


def pull(spring):
    return last(single_member(spring, 100, 0, {Y}), Pushover(Loads((NodalLoad(2, 1),)), 10, 10))


def test_a_new_type_of_element_plugs_in():
    response = pull(Spring())
    assert response.groups[0].readouts == pytest.approx([2])
    assert (response.groups[0].element_type, response.cuts) == ("cubic spring", 0)


def test_an_element_that_collapses_at_its_commit_ends_the_analysis_there():
    push = Pushover(Loads((NodalLoad(2, 1),)), 1, 10)
    response = last(single_member(Spring(strength=3.5), 100, 0, {Y}), push)
    assert (response.outcome, response.reached) == (Outcome.COLLAPSED, 4)
    assert "element 1 (nodes 1 to 2) lost its axial strength" in response.stop


def test_a_step_that_fails_is_taken_in_parts():
    response = pull(Spring(stride=0.3))
    assert response.completed
    assert response.cuts > 0
    assert response.nodes.final[1, 0] == pytest.approx(2)


def test_a_step_that_never_converges_is_never_accepted():
    response = pull(Spring(reach=1))
    assert response.outcome is Outcome.NOT_CONVERGED
    assert "node 2 in X" in response.stop
    assert response.reached == pytest.approx(2, abs=1e-3)
    stretch = response.nodes.final[1, 0]
    assert stretch + stretch**3 == pytest.approx(response.reached)
