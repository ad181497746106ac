"""Index, class, R, cost and headlines tell one story about a frame that has failed."""

import numpy as np
import pytest

from damage_cli import SteelShape, regular_frame, run
from tests.concrete.decks import results_of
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
