"""An incremental dynamic analysis as a user meets it."""

import json
import tracemalloc
from dataclasses import replace
from pathlib import Path

import pytest

from damage_cli.render.drawing import drawn
from damage_cli.reports.frame.report import FrameReport
from parser.errors import InputError
from solver.frame.results import Outcome
from solver.frame.simulation import Simulation
from tests.concrete.decks import FRAME as CONCRETE
from tests.frame.decks import edited
from tests.studies.ida_decks import (
    POST,
    deck,
    findings_of,
    generated,
    ida_block,
    ida_of,
    results_of,
)

THREE = deck(generated(3), ida_block(0.5, 0.5, 6.0, 0.02))
PUSH = "*NODALOAD\n PUSH\nS       1.                             3\n*STAT\nN     PUSH        1.\n"


def codes(results):
    return {each.code for each in results[0].remarks}


def test_collapse_is_a_result_in_every_output(damage):
    Path("a.dck").write_text(THREE)
    ran = damage("run", "a.dck", "--json", "a.json", "--csv", "csv", "--jobs", 1)
    job = json.loads(Path("a.json").read_text())["jobs"][0]
    ida = job["ida"]
    assert ran.status == 0 and "ensemble" not in job and "E N S E M B L E" not in ran.out
    assert f"{ida['median_g']:.3f}".lstrip("0") in ran.out
    assert max(map(len, ran.out.splitlines())) <= 132
    low, high = ida["median_interval_g"]
    assert ida["drift_limits"][0]["median_g"] < ida["first_failure"]["median_g"] < ida["median_g"]
    assert low < ida["median_g"] < high
    for motion in ida["motions"]:
        assert motion["sa_g"] == sorted(motion["sa_g"]) and max(motion["drift"]) < 0.1
        assert 0.99 * motion["collapse_sa_g"] <= motion["sa_g"][-1] < motion["collapse_sa_g"]
        assert motion["first_failure"] == {"member": "group 2, element 1", "kind": "cap"}
    (runs,) = Path("csv").rglob("*ida-runs.csv")
    assert len(runs.read_text().splitlines()) == 1 + ida["runs"]


def test_the_number_of_workers_changes_nothing(damage):
    Path("a.dck").write_text(THREE)
    one, three = (damage("run", "a.dck", "--json", "-", "--jobs", jobs).out for jobs in (1, 3))
    assert one == three and "collapse_sa_g" in one


def test_a_run_is_that_of_an_ensemble_scaled_by_hand():
    motion = ida_of(deck(generated(1), ida_block(0.5, 0.5, 1.0)))["motions"][0]
    peak = results_of(deck(generated(1))).to_dict()["jobs"][0]["ensemble"]["motions"][0]["peak_g"]
    scaling = f"*SCALING\nM        1{peak * motion['sa_g'][-1] / motion['unscaled_sa_g']:10.7f}"
    (run,) = results_of(deck(generated(1), scaling)).to_dict()["jobs"][0]["scaling"][0]["original"]
    assert motion["drift"][-1] == pytest.approx(run["drift"][0], rel=1e-3)


def test_a_run_leaves_only_its_few_figures_in_memory():
    def peak_and_runs(step):
        tracemalloc.start()
        runs = findings_of(deck(generated(1), ida_block(step, step, 0.4))).runs
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak, runs

    _, (few_peak, few), (many_peak, many) = map(peak_and_runs, (0.1, 0.1, 0.002))
    assert many > 20 * few and many_peak - few_peak < 1000 * many


@pytest.mark.parametrize(
    ("blocks", "said"),
    [
        ((generated(2), ida_block(0.05, 0.05, 0.1)), "Collapse has no fragility: no motion"),
        ((generated(1), ida_block(1.0, 1.0, 6.0)), "one motion shows no scatter"),
        (
            (
                "*MOTION\nK      GEN\n*ENSEMBLE\nR      GEN\nR      GEN        2.",
                ida_block(1, 1, 6),
            ),
            "cannot be told apart",
        ),
    ],
)
def test_a_fit_that_cannot_be_made_says_why_and_gives_no_number(blocks, said):
    results = results_of(deck(*blocks))
    ida = results.to_dict()["jobs"][0]["ida"]
    assert (ida["median_g"], ida["beta"], ida["median_interval_g"]) == (None, None, None)
    assert any(said in note for note in results[0].notes)
    assert results.to_records()[0]["collapse_median"] is None
    assert "NAN" not in results.printout().upper()
    with drawn(FrameReport(results[0]).plots()[-1]) as figure:
        assert figure.axes[0].has_data()


def test_collapse_at_the_first_intensity_is_said_and_sought_below_it():
    results = results_of(deck(generated(3), ida_block(20, 1, 30)))
    assert "collapse-at-first-intensity" in codes(results)
    median = results.to_dict()["jobs"][0]["ida"]["median_g"]
    assert median == pytest.approx(ida_of(THREE)["median_g"], rel=0.02)


def test_steel_with_no_cap_gets_its_rotation_limit_and_no_first_failure():
    cap = (
        "    1    1\n    1      4.E5",
        "    1\n    1      4.E5",
        "    1       .03       .25        0.\n",
    )
    results = results_of(edited(*cap, "", deck=THREE))
    assert "rotation-limit" in codes(results) - codes(results_of(THREE))
    assert results.to_dict()["jobs"][0]["ida"]["first_failure"] is None
    assert "FIRST FAILURE" not in results.printout()


def test_a_concrete_frame_gives_its_first_failure_beside_collapse():
    results = results_of(deck(generated(2, 2.0), ida_block(2, 2, 40), frame=CONCRETE))
    for motion in results.to_dict()["jobs"][0]["ida"]["motions"]:
        assert motion["first_failure_sa_g"] <= motion["collapse_sa_g"]
        assert motion["first_failure"]["kind"] in ("flexure", "shear", "axial")
    assert "no-strength-loss" not in codes(results) and "LOGNORMAL" in results.printout()


def test_runs_that_do_not_converge_are_counted_and_exit_1(damage, monkeypatch):
    shake, calls = Simulation.shake_for_drifts, iter(range(10_000))

    def second_is_lost(*given):
        response = shake(*given)
        return replace(response, outcome=Outcome.NOT_CONVERGED) if next(calls) == 1 else response

    monkeypatch.setattr(Simulation, "shake_for_drifts", second_is_lost)
    Path("a.dck").write_text(deck(generated(2), ida_block(0.1, 0.1, 6.0)))
    ran = damage("run", "a.dck", "--json", "a.json", "--jobs", 1)
    ida = json.loads(Path("a.json").read_text())["jobs"][0]["ida"]
    first = ida["motions"][0]
    assert ran.status == 1 and f"1 OF {ida['runs']} RUNS DID NOT CONVERGE" in ran.out
    assert first["not_converged_sa_g"] == [0.2] and 0.2 not in first["sa_g"]
    assert first["collapse_sa_g"] > 0.3


def test_no_motion_is_run_after_an_analysis_that_stopped_short():
    results = results_of(deck(PUSH + "L      50.      500.", generated(2), ida_block(1, 1, 2)))
    assert "study-not-run" in codes(results) and "ida" not in results.to_dict()["jobs"][0]
    assert "LOGNORMAL" not in results.printout()


@pytest.mark.parametrize(
    ("blocks", "said"),
    [
        ((ida_block(1, 1, 2),), "expected an .ENSEMBLE block"),
        ((generated(2), ida_block(2, 1, 1)), "the largest intensity is below the first"),
        ((generated(2), ida_block(0.001, 0.001, 9)), "more than 1,000 intensities"),
        ((generated(2), "*IDA\n        1.                  2."), "step"),
        ((generated(2), ida_block(1, 1, 2, 2.0)), "200 % is not below that of collapse"),
        ((generated(2), ida_block(1, 1, 2), ida_block(1, 1, 3)), "has one already"),
        ((generated(200), ida_block(0.01, 0.01, 9)), "the limit is 50,000"),
        (
            (generated(2), ida_block(1, 1, 2), "*LOSS\n       S1L        HC      COM4"),
            "in another job",
        ),
    ],
)
def test_faults_are_named(blocks, said):
    with pytest.raises(InputError, match=said):
        results_of(deck(*blocks, frame=POST))
