"""Frames that nobody tuned, elements that nobody has met, and the checks that guard them."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import pytest

import damage_cli
from solver.arrays import layout
from solver.frame.analyses import Control, Gravity, Loads, NodalLoad, Pushover
from solver.frame.elements.contract import Behaviour, Collapse, ElementType, Stiffness
from solver.frame.elements.spring import Cap
from solver.frame.model import Member, MemberGroup, Node
from solver.frame.results import Outcome
from solver.frame.simulation import Simulation
from tests.frame.frames import (
    FIXED,
    Y,
    beam_column,
    joint,
    lateral_loads,
    noise_motion,
    regular_frame,
    shaking,
    single_member,
)
from tests.frame.random_frames import random_run
from tests.frame.running import last
from tests.frame.spring_frames import capped_frame, capped_push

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
    assert [(each.code, each.severity) for each in unconverged.remarks] == [
        ("energy-balance", "error")
    ]
    assert Simulation(frame).run(quake).energy.error < 1e-6


BROKEN_SPRING = """\
*STARTXX
  SPRING           0 0 0 1              A SPRING PUSHED UNTIL IT BREAKS
*NODECOORDS
C        1        0.        0.
C        2        0.        0.
C        3        0.    10000.
*RESTRAINTS
S 111         1
S 011         2
S 111         3
*ELEMENTGROUP
    4    0    0             0.          SPRING
    1    1
    1       80.      0.05      900.      900.              1
    1       17.       40.        0.
    1         1         2              1
*NODALOAD
 PUSH
S       1.        0.        0.         2
*STAT
N     PUSH        1.
D        2              1       0.5       75.
D        2              1      -0.5      -95.
*STOP
"""


def test_pulling_back_a_broken_spring_is_measured_against_the_work_that_broke_it():
    (result,) = damage_cli.run(damage_cli.parse_deck(BROKEN_SPRING))
    breaking, back = result.response.analyses
    assert abs(back.energy.input) < 1e-9 * breaking.energy.input
    assert back.energy.reference == pytest.approx(breaking.energy.input)
    assert back.energy.error < 1e-9
    assert "energy-balance" not in [remark.code for remark in result.remarks]


def test_a_portal_whose_hinges_have_all_broken_sways_back_with_no_energy_error():
    frame = capped_frame(1, 1, cap=Cap(to_cap=0.005, to_zero=0.02, residual=0))
    columns, beams, springs, leaning = frame.groups
    frame = replace(frame, groups=(replace(columns, p_delta=False), beams, springs, leaning))
    simulation, roof = Simulation(frame), Control(joint(1, 0))
    there, back = (
        simulation.run(Pushover(capped_push(frame), 0.05, total, roof)) for total in (12, -6)
    )
    assert back.completed and back.base_shear.peak < 1e-5 * there.base_shear.peak
    assert back.energy.error < 1e-6 and not back.remarks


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


@pytest.mark.parametrize(
    ("reach", "outcome"), [(0.6, Outcome.NOT_CONVERGED), (3, Outcome.COLLAPSED)]
)
def test_a_pushover_that_is_lost_past_all_lateral_strength_has_collapsed(reach, outcome):
    """The post holds 4000 / 100 = 40 kips less P-delta. A bar beside it fails to converge."""
    post = single_member(beam_column(1e4, 4000, hardening=0), 0, 100, p_delta=True)
    bar = MemberGroup("", (Member(1, 3, 2, Spring(reach=reach)),))
    frame = replace(
        post, nodes=(*post.nodes, Node(3, -1000, 100, FIXED)), groups=(*post.groups, bar)
    )
    weight = Gravity(Loads((NodalLoad(2, y=-5000),)))
    response = last(frame, weight, Pushover(Loads((NodalLoad(2, 1),)), 0.5, 8, Control(2)))
    assert response.base_shear.final == pytest.approx(40 - 50 * reach + reach + reach**3, rel=1e-3)
    assert response.outcome is outcome
