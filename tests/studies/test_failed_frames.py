"""Index, class, R, cost and headlines tell one story about a frame that has failed."""

import numpy as np
import pytest

from damage_cli import SteelShape, regular_frame, run
from solver.damage1980.construction import Quality, System
from solver.frame.stories import StoryLines
from solver.studies.repair import RepairRequest, repair_cost
from tests.concrete.decks import edited, results_of
from tests.studies.aftershock_decks import FRAME, history, school
from tests.support import DECKS


def test_a_frame_that_always_collapses_costs_everything():
    steel = (DECKS / "steel-collapse.dck").read_text()
    study = "*ENSEMBLE\nK        1         4        6.       10.\n*REPAIR\n    1    3        6.\n"
    results = results_of(steel[: steel.index("*ENSEMBLE")] + study + "*STOP\n")
    (row,), (job,) = results.to_records(), results.to_dict()["jobs"]
    assert (row["outcome"], row["repair_cost"]) == ("collapsed", 100)
    assert job["ensemble"]["repair"]["story_damage"] == [100] * 3


def test_only_the_runs_that_collapse_cost_everything():
    shape = SteelShape(area=0.0149, inertia=2.52e-4, yield_moment=200, hardening=0.001)
    deck = regular_frame(
        units=("KN", "M"), bays=[6], stories=[4, 4], weights=900, columns=shape, beams=shape
    )
    deck.add("ENSEMBLE")
    for seed, peak in ((1, 0.05), (2, 6.0)):
        deck.add("ENSEMBLE K", seed=seed, samples=1, peak_g=peak)
    deck.add("REPAIR")
    deck.add("REPAIR CONTROL", building_class=1, quality=3, magnitude=6)
    ensemble = run(deck).to_dict()["jobs"][0]["ensemble"]
    assert [each["completed"] for each in ensemble["motions"]] == [True, False]
    light, lost = ensemble["repair"]["total_by_motion"]
    assert light < 5 and lost == 100
    assert ensemble["repair"]["total_damage"] == pytest.approx(np.mean([light, lost]))


RATED = "*CAPACITY\n*REPAIR\n    2    2        7.\n*LOSS\n        C1        LC      EDU1"


def test_a_frame_that_falls_under_its_own_weight_is_lost_by_every_measure():
    crushed = edited(FRAME, "     -200.", "    -2400.")
    (row,) = results_of(school(history(0.1), RATED, frame=crushed)).to_records()
    assert (row["outcome"], row["residual_level"], row["residual_R"]) == (
        "collapsed",
        "collapse",
        0,
    )
    assert row["damage_index"] >= 1 and row["repair_cost"] == row["expected_loss"] == 100


@pytest.mark.parametrize(
    ("factor", "stage", "damage_class"),
    [(1.4, "held", 3), (2.6, "falling", 4), (4, "collapsed", 5)],
)
def test_class_R_and_loss_follow_the_stages_of_shear(factor, stage, damage_class):
    brittle = edited(FRAME, ".0011     .0011      .008", ".0040     .0040      .002")
    job = results_of(school(history(factor), RATED, frame=brittle)).to_dict()["jobs"][0]
    after, (rating,) = job["member_damage"][-1], job["residual_capacity"]
    stages, ground = after["shear_stage"][4:7], rating["stories"][-1]
    assert stage in stages and max(rating["member_classes"][4:7]) == damage_class
    assert (ground["basis"] == "collapsed") == (stage == "collapsed")
    # Only a column whose strength still holds keeps any capacity: eta is 0.3.
    assert ground["R"] == pytest.approx(0 if stage == "collapsed" else 10 * stages.count("held"))
    assert (job["hazus"]["total"] == pytest.approx(100)) == (stage != "held")


def test_a_lost_story_costs_its_share_whatever_its_drift():
    stories = tuple(StoryLines(n, n - 1.0, float(n), ((n, n + 1),)) for n in (4, 3, 2, 1))
    request = RepairRequest(System.STEEL_FRAME, Quality.GOOD, 6.0, stories)
    lost = np.array([[False] * 4, [False, False, False, True]])
    cost = repair_cost(request, np.full((2, 4), 0.002), lost, 1.0, ())
    assert cost.stories[1].tolist() == [*cost.stories[0, :3], 100]
    assert cost.totals[0] < 1 and cost.totals[1] == 25
