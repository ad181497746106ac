"""Demand over capacity, first failures, sequences of shaking, and a design's strength."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from damage_cli import open_deck, parse_deck, read, run
from solver.frame.analyses import Excitation, TimeHistory, Tracking
from solver.frame.simulation import analyse
from solver.motion.model import GroundMotion
from tests.concrete.decks import FRAME, TWO_MOTIONS, card, deck, edited, job_of, results_of
from tests.support import DECKS, shared

COLUMN = (DECKS / "sarcf-column.dck").read_text()
PUSH = "*NODALOAD\n PUSH\nS       1.        0.        0.         2\n"


def fault(name):
    return shared(f"faults/concrete/{name}.dck")


def pushed(text, *sways):
    legs = "".join(f"D        2              1{abs(s) / 100:10.4f}{s:10.4f}\n" for s in sways)
    text = edited(text, "*GRAV", PUSH + "*GRAV")
    return edited(text, "*STOP", f"*STAT\nN     PUSH        1.\n{legs}*STOP")


def codes(job):
    return {remark["code"] for remark in job["remarks"]}


def test_the_capacities_are_the_published_formulas_worked_by_hand():
    results = results_of(pushed(COLUMN, 2.0))
    shear = results[0].response.analyses[-1].base_shear.peak
    last = results.to_dict()["jobs"][0]["member_damage"][-1]
    tensile, area, steel = 0.5 * math.sqrt(30), 400 * 400, 2 * 942 + 628  # N and mm
    concrete = tensile / 4 * math.sqrt(1 + 800e3 / (tensile * area)) * 0.8 * area
    hoops = 3 * math.pi * 5**2 * 420 * 350 / 100
    assert last["shear_ratio"][0] == pytest.approx([1000 * shear / (concrete + hoops)] * 2)
    assert last["axial_ratio"][0][0] == pytest.approx(800e3 / (25.5 * (area - steel) + 420 * steel))
    assert last["first_failure"] is None


def test_a_beams_shear_includes_the_load_on_its_span():
    assert np.array(job_of(deck())["member_damage"][0]["shear_ratio"])[:12].min() > 0.1


@pytest.mark.parametrize(
    ("name", "kind", "analysis"), [("short", "shear", 2), ("crush", "axial", 1)]
)
def test_passing_a_capacity_is_a_failure(name, kind, analysis):
    results = run(fault(name))
    (job,) = results.to_dict()["jobs"]
    assert job["member_damage"][-1][f"{kind}_ratio"][0][0] >= 1
    assert (job["first_failure"]["kind"], job["first_failure"]["analysis"]) == (kind, analysis)
    assert f"{kind}-failure" in codes(job)
    assert f"FIRST FAILURE: {kind.upper()}, COLUMN (GROUP 1, ELEMENT 1" in results.printout()


def test_a_hinge_fails_where_its_index_reaches_1():
    heavy = edited(COLUMN, "      800.", "     2200.")
    failure = job_of(pushed(heavy, 150.0))["first_failure"]
    assert (failure["kind"], failure["end"], failure["time"]) == ("flexure", "I", None)
    before, after = (job_of(pushed(heavy, failure["position"] + gap)) for gap in (-1.51, 0.01))
    assert (
        before["member_damage"][-1]["index"][0][0] < 1 <= after["member_damage"][-1]["index"][0][0]
    )


def test_the_first_failure_is_a_headline_a_key_and_a_batch_column(damage, tmp_path):
    path = fault("failed-but-completed")
    results = run(path)
    (job,), (row,) = results.to_dict()["jobs"], results.to_records()
    first, column = job["first_failure"], job["first_column_failure"]
    assert 0 < first["time"] <= column["time"] and column["part"] == "column"
    assert [row[f"first_failure_{key}"] for key in ("member", "kind", "time")] == [
        first[key] for key in ("member", "kind", "time")
    ]
    damage("batch", path, "--out", tmp_path / "out", "--jobs", "1")
    summary = (tmp_path / "out/summary.csv").read_text()
    assert "first_failure_time" in summary and first["member"] in summary

    (model,) = read(path)
    gravity, shaking = model.analyses
    for end, has_failed in ((first["time"] - 0.02, False), (first["time"] + 0.02, True)):
        cut = run(replace(model, analyses=(gravity, replace(shaking, duration=end))))
        assert (cut.to_records()[0]["first_failure"] != "none") == has_failed


def test_each_run_of_a_study_has_its_first_failure():
    bare = FRAME.replace("      .012", "      .001")  # the columns' hoops
    job = job_of(deck(TWO_MOTIONS, "*SCALING\n" + card("M", 1, 0.05, 4.0), frame=bare))
    slight, violent = job["scaling"][0]["original"]
    assert slight["first_failure"] is slight["first_column_failure"] is None
    assert 0 < violent["first_failure"]["time"] <= violent["first_column_failure"]["time"] <= 4


def test_an_elastic_frames_window_period_is_its_period():
    job = job_of(deck(edited(TWO_MOTIONS, "        1.        4.", "       .02        4.")))
    for motion in job["ensemble"]["motions"]:
        assert motion["window_period"] == pytest.approx(job["ensemble"]["period"], rel=1e-6)


def test_the_window_period_of_steady_yielding_is_that_of_harmonic_balance():
    """Caughey (1960) gives the equivalent stiffness of a bilinear oscillator at an amplitude."""
    text = edited(COLUMN, "*MATERIALS", "*MASSES\nS 100        1.         2\n*MATERIALS")
    steel = f"    2    0    0\n    1    0    1\n    1{200:10.1f}{0.3:10.2f}{1e4:10.1f}{1e9:10.1e}"
    steel += f"   4.   4.   2.\n    1    1{1e6:10.1e}{1e6:10.1e}\n"
    steel += "    1         1         2              1         1    1\n*STOP\n"
    (model,) = read(parse_deck(text[: text.index("   20    0    0")] + steel))
    stiffness = 3 * 200 * 1e9 / 1600**3
    period, yielding = 2 * math.pi / math.sqrt(stiffness), 1e6 / 1600 / stiffness
    time = np.arange(0, 60 * period, period / 100)
    wave = np.minimum(time / (40 * period), 1) * np.sin(2 * np.pi * time / period)
    shaking = TimeHistory((Excitation(GroundMotion("sine", period / 100, wave), 1.2e6 / 1600),))
    (response,) = analyse(model.frame, [shaking], tracking=Tracking(True, True)).analyses
    angle = math.acos(1 - 2 * yielding / response.nodes.peak[1, 0])
    share = 0.3 + 0.7 * (angle - math.sin(2 * angle) / 2) / math.pi
    assert share < 0.7
    assert response.window_period == pytest.approx(period / math.sqrt(share), rel=0.05)


def test_the_window_period_grows_with_the_drift():
    periods = []
    for scale in (0.5, 1.0, 2.0):
        portal = open_deck(fault("portal-eq"))
        portal = parse_deck(
            edited(portal.text(), "EQ        2.", f"EQ{scale:10.1f}"), folder=fault("mono").parent
        )
        periods.append(run(portal).to_dict()["jobs"][0]["member_damage"][-1]["window_period"])
    assert 1.05 * periods[0] < periods[1] < periods[2] / 1.05


def test_an_aftershock_heals_nothing():
    (job,) = run(fault("aftershock-heals")).to_dict()["jobs"]
    _, shock, after = job["member_damage"]
    assert np.max(shock["index"]) > 0 and np.all(np.array(after["index"]) >= shock["index"])
    for key in ("softening_index", "window_period"):
        assert after[key] >= shock[key] > 0
    assert after["repair"]["total_damage"] >= shock["repair"]["total_damage"] > 0


def test_modes_after_a_time_history_are_those_at_rest():
    early, late = (run(fault(name))[0].response for name in ("mode-after-60", "mode-after-60.2"))
    assert early.analyses[-1].periods[0] == pytest.approx(late.analyses[-1].periods[0], rel=0.01)
    assert early.analyses[-1].periods[0] > early.initial.periods[0]


def design_of(*rules):
    """Under motions so slight that the design can only take steel away."""
    slight = edited(TWO_MOTIONS, "        1.        4.", "        .2        2.")
    criteria = card("C", 0.3, 0.05, 0.05, 0.05, 5)
    return results_of(deck(slight, f"*DESIGN\n{criteria}\n" + card("R", "", "", "", "", *rules)))


def test_a_design_keeps_its_strength_above_the_floor():
    jobs = [design_of(share).to_dict()["jobs"][0] for share in (0.0, 0.97)]
    free, held = (job["design"] for job in jobs)
    assert held["strength_floor"] == pytest.approx(0.97 * held["strength_before"])
    assert min(each["pushover_strength"] for each in free["iterations"]) < held["strength_floor"]
    assert min(each["pushover_strength"] for each in held["iterations"]) >= held["strength_floor"]
    assert ["strength-at-floor" in codes(job) for job in jobs] == [False, True]


def test_a_deck_that_was_not_accepted_says_so_in_its_first_line():
    results = design_of(0.9, 5000.0)
    (text,) = results.files().values()
    assert text.startswith("! NOT ACCEPTED") and parse_deck(text).check() == []
    assert "design-too-weak" in codes(results.to_dict()["jobs"][0])
    assert re.search(r"PUSHOVER STRENGTH OF THE FINAL DESIGN += +\d", results.printout())


def test_a_design_that_fails_in_shear_is_not_accepted_as_it_stands():
    lenient = "*DESIGN\n" + card("C", 0.5, 0.5, 1.0, 1.0, 1)
    bare = FRAME.replace("1.76       .01", "1.76        0.")  # the beams' hoops
    sound, brittle = (job_of(deck(TWO_MOTIONS, lenient, frame=each)) for each in (FRAME, bare))
    assert sound["design"]["iterations"][0]["accepted"]
    assert not brittle["design"]["iterations"][0]["accepted"] and "shear-failure" in codes(brittle)


@pytest.mark.slow
def test_the_design_no_longer_weakens_a_sound_frame():
    design = run(fault("design-04g")).to_dict()["jobs"][0]["design"]
    assert design["strength_after"] >= 0.9 * design["strength_before"] > 600
