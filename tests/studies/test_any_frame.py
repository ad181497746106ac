"""The studies of a steel frame, each against the deck's own time history; and none run twice."""

import subprocess
import sys

import numpy as np
import pytest

from parser.errors import InputError
from solver.frame.simulation import Simulation
from tests.concrete.decks import TWO_MOTIONS, card, deck, edited, job_of, parsed, results_of
from tests.support import DECKS, ROOT

BRACED = (DECKS / "frame-earthquake.dck").read_text()
STEEL = BRACED[: BRACED.index("*ACCN")]
REPAIR = "*REPAIR\n    1    2        7."
GENERATED = "*MOTION\n" + card("K", "GEN", 1, 2, "1.", "4.")


def steel(*blocks):
    return deck(*blocks, frame=STEEL)


def accn(name, seconds):
    return f"*PARAMETERS\nDT         .005\n*ACCN\n{seconds:>10}\n1{name:>9}        1."


@pytest.fixture
def histories(monkeypatch):
    """Each time history that is run."""
    run, shake = [], Simulation.shake
    monkeypatch.setattr(Simulation, "shake", lambda *both: run.append(both[1]) or shake(*both))
    return run


def test_a_steel_frames_studies_agree_with_its_own_time_history():
    blocks = ("*ENSEMBLE\nR       KT", "*SCALING\nR       KT       .01        .6", REPAIR)
    results = results_of(steel(accn("KT", "10."), "*SHAKING\n      .005", *blocks))
    job = results.to_dict()["jobs"][0]
    (motion,), (own,) = job["ensemble"]["motions"], job["history_damage"]
    weak, strong = job["scaling"][0]["original"]
    for each in (motion, strong):
        assert each["drift"] == pytest.approx(job["analyses"][-1]["story_drift"], rel=1e-6)
        assert each["softening_index"] == pytest.approx(own["softening_index"], rel=1e-4)
    assert weak["softening_index"] < 0.001 < 0.2 < own["softening_index"]
    assert job["ensemble"]["repair"]["total_damage"] == pytest.approx(own["repair"]["total_damage"])
    assert "concrete_members" not in job
    printout = results.printout()
    assert "REPAIR COST BY STORY AFTER ANALYSIS 2" in printout and "SCALING 1, KT" in printout
    assert {"response-to-each-motion.csv", "scaling-1.csv"} <= set(results.to_csv())
    assert "Peak story drift under each motion" in results.to_html()


def test_a_study_changes_nothing_in_the_decks_own_history():
    """The columns have P-delta, so following the period could alter the iterations."""
    plain, studied = (
        job_of(steel(accn("KT", "4."), *more)) for more in ((), (REPAIR, "S      401         1"))
    )
    assert studied["analyses"] == plain["analyses"]
    roof = plain["analyses"][-1]["nodes"]["401"]
    (own,) = (
        results_of(steel(accn("KT", "4."), REPAIR, "S      401         1"))[0]
        .studies["ensemble"]
        .findings.histories
    )
    assert own.repair.drifts == pytest.approx(max(roof["x_max"], -roof["x_min"]) / 14.5)


def test_a_named_motion_is_the_same_sample_in_every_block():
    blocks = (GENERATED, accn("GEN", "4."), "*SHAKING\n      .005", TWO_MOTIONS, "R      GEN")
    job = job_of(steel(*blocks))
    first, second, named = (each["drift"] for each in job["ensemble"]["motions"])
    assert named == pytest.approx(second) != first
    assert job["analyses"][-1]["story_drift"] == pytest.approx(second, rel=1e-6)


@pytest.mark.slow
def test_a_wave_is_the_sdf_decks():
    from solver.motion.fitting import fitted_motion
    from solver.motion.waves import WAVES

    text = steel("*MOTION", card("W", "WAVE", "S", 3), "*ENSEMBLE\nR     WAVE")
    (motion,) = parsed(text).jobs[0].model.plan.study.motions
    expected = fitted_motion(WAVES["S"].with_seed(3))
    assert np.array_equal(motion.acceleration, expected.acceleration)


@pytest.mark.parametrize("blocks", [(TWO_MOTIONS,), (GENERATED,)], ids=["ensemble", "motion"])
def test_a_motion_in_g_needs_one_g(blocks):
    with pytest.raises(InputError, match=r"expected a \*UNITS block"):
        parsed(edited(steel(*blocks), "      9.81        .4", "     386.1        .4"))


def test_no_history_of_a_steel_frame_is_run_twice(histories):
    scaling = "*SCALING\nM        1        .2        .2        .3\nM        1        .3"
    results_of(steel(GENERATED, accn("GEN", "1."), TWO_MOTIONS, scaling, REPAIR))
    assert len(histories) == 1 + 2 + 2


def test_no_history_of_a_concrete_frame_is_run_twice(histories):
    """The preliminary design is accepted, so the final design's runs are the given frame's."""
    blocks = (
        "*SCALING\nM        1        .2",
        "*DESIGN\n" + card("C", ".1", "1.", "1.", "1."),
        "*INFLUENCE" + 2 * f"\n{'STEEL':<20}    1    1",
        "*REPAIR\n    2    2        7.\nS       41         1",
    )
    results = results_of(deck(GENERATED, accn("GEN", "1."), TWO_MOTIONS, *blocks))
    findings = results[0].studies["concrete"].findings
    assert len(histories) == 1 + 2 + 1 + 2
    worst = max(findings.given.ensemble.responses, key=lambda each: each.damage.index.max())
    assert [loop.motion for loop in findings.designed.loops] == [worst.motion] * 2
    assert sum("loops" in each.readouts for each in findings.given.ensemble.responses) == 1


def test_checking_a_deck_with_studies_loads_no_numba(tmp_path):
    text = (DECKS / "steel-collapse.dck").read_text()
    priced = "*SCALING\nM        1        .1\n*LOSS\n        S1        HC      COM4\n*STOP"
    (tmp_path / "a.dck").write_text(text.replace("*STOP", priced))
    command = [sys.executable, "-X", "importtime", "-m", "damage_cli", "check", tmp_path / "a.dck"]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0 and "solver.studies.ida_request" in ran.stderr
    assert "numba" not in ran.stderr
