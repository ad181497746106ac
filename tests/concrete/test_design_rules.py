"""Chung and Jeon's equations 4 to 7, with damage that a formula supplies."""

from dataclasses import replace

import numpy as np
import pytest

from solver.concrete.layout import ConcreteMember
from solver.concrete.model import HingeRules
from solver.concrete.results import DamageEnsemble, HingeDamage, distribution
from solver.errors import ModelError
from solver.frame.model import Direction, Node
from solver.frame.results import Outcome
from solver.studies.design import automatic_design
from solver.studies.design_rules import (
    DesignCriteria,
    Trial,
    beam_change,
    column_change,
    strongest_beams,
)
from solver.studies.results import MotionResponse
from tests.concrete.samples import BEAM, COLUMN

BRIEF = DesignCriteria()


def member(number, start, end, section):
    joints = tuple(
        Node(10 * y + x, 240.0 * x, 144.0 * y, frozenset(() if y else Direction))
        for x, y in (start, end)
    )
    return ConcreteMember(1, number, joints, 200.0, (section, section), HingeRules())


LEFT, RIGHT = member(1, (0, 1), (1, 1), BEAM), member(2, (1, 1), (2, 1), BEAM)
POST = member(3, (1, 0), (1, 1), COLUMN)
FRAME = (LEFT, RIGHT, POST)


def ensemble(damage, outcome=Outcome.COMPLETED):
    damage = np.array(damage, dtype=float)
    hinges = HingeDamage(damage, 0 * damage, damage, damage, damage.astype(int), *[damage] * 6)
    response = MotionResponse("", 1.0, outcome, "", 0.0, 1.0, None, np.zeros(0), {"damage": hinges})
    return DamageEnsemble((response,))


def test_statistics_are_over_beam_ends_and_acceptance_over_whole_beams():
    damage = distribution(FRAME, np.array([[0.0, 0.2], [0.1, 0.3], [0.9, 0.04]]))
    assert (damage.beam_mean, damage.beam_max) == pytest.approx((0.15, 0.3))
    assert damage.beam_std == pytest.approx(0.0125**0.5)
    assert damage.beam_deviation == pytest.approx(0.05)
    assert (damage.column_max, damage.foundation_max) == (0.04, 0.9)


@pytest.mark.parametrize(
    ("left", "right", "top", "missed"),
    [
        (0.1, 0.18, 0.05, (0, 0, 0)),
        (0.16, 0.18, 0.0, (0.02, 0, 0)),
        (0.02, 0.04, 0.0, (0.02, 0, 0)),
        (0.03, 0.17, 0.0, (0, 0.02, 0)),
        (0.1, 0.1, 0.07, (0, 0, 0.02)),
    ],
)
def test_each_line_of_equation_4(left, right, top, missed):
    damage = distribution(FRAME, np.array([[left] * 2, [right] * 2, [0.9, top]]))
    shortfall = BRIEF.shortfall(damage)
    assert (shortfall.mean, shortfall.deviation, shortfall.columns) == pytest.approx(missed)


@pytest.mark.parametrize(
    ("now", "before", "steel", "rule"),
    [
        ((1.0, 0.3), None, 1.05, "trial"),
        ((1.0, 0.0), None, 0.95, "trial"),
        ((1.1, 0.12), (1.0, 0.2), 1.1, "kept"),
        ((1.05, 0.16), (1.0, 0.2), 1.05 + 0.05 * 0.06 / 0.04, "secant"),
        ((0.95, 0.06), (1.0, 0.04), 0.95 - 0.05 * 0.04 / 0.02, "secant"),
        ((1.2, 0.05), (1.0, 0.25), 1.15, "secant"),
        ((1.05, 0.29), (1.0, 0.3), 1.05 * 1.25, "secant"),
        ((1.2, 0.31), (1.0, 0.3), 1.25, "trial"),  # more steel did harm
        ((1.2, 0.2), (1.2, 0.3), 1.25, "trial"),  # no step was made
        ((0.95, 0.0), (1.0, 0.0), 0.9, "trial"),  # no slope
        ((0.65, 0.0), (0.7, 0.0), 200 / 60000 * 14 * 21.5 / 1.6, "least steel"),
        ((2.5, 0.5), (2.0, 0.6), 0.025 * 14 * 21.5 / 3.0, "most steel"),
    ],
)
def test_equations_5_and_6_and_the_steel_limits(now, before, steel, rule):
    change = beam_change(BRIEF, LEFT, Trial(*now), before and Trial(*before))
    assert (change.steel, change.rule) == (pytest.approx(steel), rule)


def test_a_column_is_raised_to_just_over_1_25_times_the_strongest_beam():
    stronger = RIGHT.with_steel_times(1.6)
    change = column_change(BRIEF, POST, strongest_beams([LEFT, stronger]))
    column = POST.with_steel_times(change.steel).mechanics().end_j.curve
    beam = stronger.mechanics().end_i.curve
    assert change.rule == "strong column"
    assert 1.25 <= column.sagging.yield_moment / beam.hogging.yield_moment < 1.2501


def test_a_column_is_held_within_1_and_6_percent():
    assert column_change(BRIEF, POST, strongest_beams([LEFT])).rule == "kept"
    held = column_change(BRIEF, POST, {11: 1e6})
    assert (held.steel, held.rule) == (pytest.approx(0.06 * 400 / 8), "most steel")
    held = column_change(BRIEF, POST.with_steel_times(0.25), {})
    assert (held.steel, held.rule) == (pytest.approx(2.0), "least steel")


def test_steel_that_no_factor_can_bring_within_the_limits_is_refused():
    lopsided = member(1, (0, 1), (1, 1), replace(BEAM, top_steel=7.0, bottom_steel=0.5))
    with pytest.raises(ModelError, match="group 1, element 1"):
        BRIEF.steel_limits(lopsided)


def designed(damage_of, brief=BRIEF, outcome=Outcome.COMPLETED):
    def analyse(members, number=0):
        left, right = (beam.sections[0].top_steel / BEAM.top_steel for beam in members[:2])
        left, right = damage_of(left, right, number)
        return ensemble([[left] * 2, [right] * 2, [0.5, 0.0]], outcome)

    return automatic_design(brief, FRAME, analyse(FRAME), analyse, lambda _: 1.0)


def test_straight_line_damage_is_met_by_one_trial_and_one_secant_step():
    design = designed(lambda left, right, _: (1.3 - left, 0.9 - 0.88 * right))
    assert (design.accepted, design.chosen, len(design.iterations)) == (True, 2, 3)
    assert [c.steel for c in design.final.changes[:2]] == pytest.approx([1.2, 0.8 / 0.88])


def test_a_design_that_is_not_met_gives_the_best_found():
    design = designed(lambda left, right, number: (0.4 + abs(number - 3) / 100, 0.1))
    assert (design.accepted, design.chosen, len(design.iterations)) == (False, 3, 13)


def test_it_stops_when_every_beam_is_held_at_a_limit():
    design = designed(lambda *_: (0.0, 0.0))
    assert design.stalled
    assert [c.rule for c in design.iterations[-1].changes[:2]] == ["least steel"] * 2


def test_a_design_that_collapses_is_never_accepted():
    assert designed(lambda *_: (0.1, 0.1)).accepted
    assert not designed(lambda *_: (0.1, 0.1), outcome=Outcome.COLLAPSED).accepted
