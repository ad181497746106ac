"""Chung and Jeon's equations 4 to 7, with damage that a formula supplies."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.design_frames import FRAMES, design_deck
from damage_cli import parse_deck, run
from solver.concrete.capacity import shear_strength
from solver.concrete.failures import Failure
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
    strength_ratio,
    strongest_beams,
)
from solver.studies.results import MotionResponse
from tests.concrete.samples import BEAM, COLUMN

CRITERIA = DesignCriteria()


def member(number, start, end, section):
    joints = tuple(
        Node(10 * y + x, 240.0 * x, 144.0 * y, frozenset(() if y else Direction))
        for x, y in (start, end)
    )
    return ConcreteMember(1, number, joints, 200.0, (section, section), HingeRules())


LEFT, RIGHT = member(1, (0, 1), (1, 1), BEAM), member(2, (1, 1), (2, 1), BEAM)
POST = member(3, (1, 0), (1, 1), COLUMN)
FRAME = (LEFT, RIGHT, POST)


def ensemble(damage, outcome=Outcome.COMPLETED, events=()):
    damage = np.array(damage, dtype=float)
    hinges = HingeDamage(damage, 0 * damage, damage, damage, damage.astype(int), *[damage] * 6)
    readouts = {"damage": hinges, "failures": SimpleNamespace(events=events)}
    response = MotionResponse("", 1.0, outcome, "", 0.0, 1.0, None, np.zeros(0), readouts)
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
    shortfall = CRITERIA.shortfall(damage)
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
    change = beam_change(CRITERIA, LEFT, Trial(*now), before and Trial(*before))
    assert (change.steel, change.rule) == (pytest.approx(steel), rule)


def test_a_column_is_raised_to_just_over_1_25_times_the_strongest_beam():
    stronger = RIGHT.with_steel_times(1.6)
    change = column_change(CRITERIA, POST, strongest_beams([LEFT, stronger]))
    column = POST.with_steel_times(change.steel).mechanics().end_j.curve
    beam = stronger.mechanics().end_i.curve
    assert change.rule == "strong column"
    assert 1.25 <= column.sagging.yield_moment / beam.hogging.yield_moment < 1.2501


def test_a_column_is_held_within_1_and_6_percent():
    assert column_change(CRITERIA, POST, strongest_beams([LEFT])).rule == "kept"
    held = column_change(CRITERIA, POST, {11: 1e6})
    assert (held.steel, held.rule) == (pytest.approx(0.06 * 400 / 8), "most steel")
    held = column_change(CRITERIA, POST.with_steel_times(0.25), {})
    assert (held.steel, held.rule) == (pytest.approx(2.0), "least steel")


def test_steel_that_no_factor_can_bring_within_the_limits_is_refused():
    lopsided = member(1, (0, 1), (1, 1), replace(BEAM, top_steel=7.0, bottom_steel=0.5))
    with pytest.raises(ModelError, match="group 1, element 1"):
        CRITERIA.steel_limits(lopsided)


def designed(damage_of, criteria=CRITERIA, outcome=Outcome.COMPLETED):
    def analyse(members, number=0):
        left, right = (beam.sections[0].top_steel / BEAM.top_steel for beam in members[:2])
        left, right = damage_of(left, right, number)
        return ensemble([[left] * 2, [right] * 2, [0.5, 0.0]], outcome)

    return automatic_design(criteria, FRAME, {}, analyse(FRAME), analyse, lambda _: 1.0)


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


def test_only_a_column_with_unacceptable_damage_is_strengthened():
    weak = replace(COLUMN, top_steel=2.1, bottom_steel=2.1)
    beams = (LEFT.with_steel_times(1.8), RIGHT.with_steel_times(1.8))
    frame = (*beams, member(3, (1, 0), (1, 1), weak), member(4, (2, 0), (2, 1), weak))
    assert all(strength_ratio(each, strongest_beams(beams)) < 1.25 for each in frame[2:])

    def analyse(members, number=0):  # Damage at the foundation does not count.
        beam, head = (0.1, 0.0) if number == 2 else (0.3, 0.0) if number else (0.3, 0.2)
        return ensemble([[beam] * 2, [beam] * 2, [0.5, head], [0.5, 0.04]])

    design = automatic_design(CRITERIA, frame, {}, analyse(frame), analyse, lambda _: 1.0)
    assert [each.obstacles for each in design.iterations] == [["mean", "columns"], ["mean"], []]
    for each in design.iterations[1:]:
        assert [change.rule for change in each.changes[2:]] == ["strong column", "kept"]
        assert each.members[3] == frame[3]


def sheared_until(hoop_ratio, criteria=CRITERIA, gravity_shear=0.0):
    """The left beam fails in shear while it has fewer hoops than that."""
    frame = (LEFT.with_hoop_ratio(0.001), RIGHT.with_hoop_ratio(0.001), POST)

    def analyse(members, number=0):
        failure = Failure(1, 1, "I", "beam", "shear", 1.0, True)
        events = (failure,) if members[0].sections[0].hoop_ratio < hoop_ratio else ()
        return ensemble([[0.1] * 2, [0.1] * 2, [0.5, 0.0]], events=events)

    shears = {LEFT.name: gravity_shear}
    return automatic_design(criteria, frame, shears, analyse(frame), analyse, lambda _: 1.0)


@pytest.mark.parametrize("gravity_shear", [10.0, 40.0])
def test_a_member_that_fails_in_shear_gets_the_hoops_for_its_peak_moments(gravity_shear):
    design = sheared_until(0.0011, gravity_shear=gravity_shear)
    assert [each.obstacles for each in design.iterations] == [["shear"], []]
    ratio, *others = (change.hoop_ratio for change in design.final.changes)
    assert others == [None, None]

    def spare(hoop_ratio):
        beam = LEFT.with_hoop_ratio(hoop_ratio)
        made = beam.mechanics()
        moments = sum(side.peak_moment for side in made.backbones(made.end_i))
        return 0.7 * shear_strength(beam.sections[0], 100.0) - gravity_shear - moments / 200.0

    assert spare(ratio - 0.0005) < 0 <= spare(ratio)


@pytest.mark.parametrize(("most", "given"), [(0.002, 0.002), (0.0, None)])
def test_hoops_stop_at_their_limit_and_the_design_says_why_it_is_refused(most, given):
    design = sheared_until(1.0, replace(CRITERIA, hoop_most=most), gravity_shear=40.0)
    assert design.stalled and design.final.obstacles == ["shear"]
    assert design.iterations[-1].changes[0].hoop_ratio == given


def test_hoops_of_a_given_size_are_spaced_to_match_their_ratio():
    section = replace(BEAM, hoop_ratio=0.004, hoop_diameter=0.375, hoop_spacing=8.0)
    (closer, _) = member(1, (0, 1), (1, 1), section).with_hoop_ratio(0.008).sections
    assert closer.hoop_spacing == 4.0
    assert closer.shear_steel_ratio == pytest.approx(2 * section.shear_steel_ratio)


def test_a_design_with_more_hoops_is_accepted_and_its_deck_reproduces_it():
    results = run(design_deck(FRAMES["3 stories, 2 bays"], samples=3))
    design = results.to_dict()["jobs"][0]["design"]
    first, *_, last = design["iterations"]
    assert "shear" in first["not_accepted_for"] and any(last["hoop_ratios"])
    assert design["accepted"] and "MEAN SCATTER SHEAR" in results.printout()
    (final,) = results.files().values()
    assert run(parse_deck(final)).to_dict()["jobs"][0]["ensemble"]["mean"] == last["mean"]


@pytest.mark.slow
@pytest.mark.parametrize("name", FRAMES)
def test_ordinary_frames_are_accepted(name):
    assert run(design_deck(FRAMES[name])).to_records()[0]["design_accepted"] == "yes"
