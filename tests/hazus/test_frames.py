"""*LOSS in a frame deck."""

import json
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

from damage_cli import InputError, open_deck, run
from damage_cli.main import main
from parser.hazus.tables import HAZUS_FOLDER
from solver.concrete.failures import ShearStage
from solver.frame.results import Outcome
from solver.hazus.by_story import loss_by_story
from solver.studies import loss as loss_study
from tests.hazus.samples import story_model
from tests.support import DECKS

LOSS = "*LOSS\n        S2        MC      COM4     2.5E6\n"
STUDIES = """*ENSEMBLE
R       KT
R       KT                  4.
*SCALING
R       KT        .1
*REPAIR
    1    2        7.
"""
AFTERSHOCK = "*ACCN\n        3.\n1       KT        .1\n"


def braced_frame(folder, blocks):
    (folder / "frame-motion.csv").write_bytes((DECKS / "frame-motion.csv").read_bytes())
    deck = folder / "frame.dck"
    deck.write_text((DECKS / "frame-earthquake.dck").read_text().replace("*STOP", blocks + "*STOP"))
    return deck


def test_a_run_that_ends_before_the_record_peaks_is_pointed_out(tmp_path):
    deck = open_deck(braced_frame(tmp_path, LOSS))
    notes = deck.check()
    deck.find("ACCN CONTROL")[0]["duration"] = 0.5
    (warning,) = (each for each in deck.check() if each not in notes)
    assert "the run ends at 0.5 s, before the record peaks at" in warning.text


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run(braced_frame(tmp_path_factory.mktemp("loss"), AFTERSHOCK + STUDIES + LOSS))


@pytest.fixture(scope="module")
def job(results):
    return json.loads(results.to_json())["jobs"][0]


def test_a_time_history_is_priced_by_its_own_drifts_and_accelerations(job):
    first = job["hazus"]["time_histories"][0]
    accelerations = np.array(job["analyses"][1]["floor_acceleration"]) / 9.81
    drifts = job["ensemble"]["motions"][0]["drift"]  # the same motion, run as a study
    expected = loss_by_story(story_model("S2", "MC", "COM4"), drifts, accelerations)
    assert first["analysis"] == 2 and first["total"] == pytest.approx(expected.total, rel=0.01)
    assert [story["acceleration"] for story in first["stories"]] == pytest.approx(accelerations)
    assert first["repair_cost"] == pytest.approx(25_000 * first["total"])


def test_a_small_aftershock_repairs_nothing(job):
    first, second = job["hazus"]["time_histories"]
    assert max(job["analyses"][2]["floor_acceleration"]) < 0.5 * 9.81
    assert second["total"] == pytest.approx(first["total"])


def test_a_collapse_is_a_total_loss_and_counts_in_the_mean(job, results):
    ensemble = job["hazus"]["ensemble"]["original"]
    standing, fallen = ensemble["motions"]
    assert fallen["outcome"] == "collapsed" and fallen["total"] == pytest.approx(100)
    assert ensemble["total"] == pytest.approx((standing["total"] + 100) / 2)
    assert results.to_records()[0]["expected_loss"] == job["hazus"]["total"] == ensemble["total"]
    assert {"hazus-collapse", "two-loss-figures"} <= {each["code"] for each in job["remarks"]}
    ((scaled,),) = job["hazus"]["scaling"]["original"]
    assert 0 < scaled["total"] < 0.1 * standing["total"]


def test_a_column_that_falls_in_shear_condemns_its_story(tmp_path):
    """Stood in for by its stage, so that the test does not hang on the member's mechanics."""
    text = (DECKS / "frame-aftershocks.dck").read_text()
    deck = tmp_path / "school.dck"
    deck.write_text(
        text[: text.index("*ACCN")] + f"*ACCN\n        1.\n1       KT        .1\n{LOSS}*STOP\n"
    )
    read = loss_study.frame_failures

    def loss_with(stage, element):
        def failures(members, response):
            stages = [stage * (member.name == element) for member in members]
            return replace(read(members, response), shear_stage=np.array(stages))

        with patch.object(loss_study, "frame_failures", failures):
            (job,) = run(deck).to_dict()["jobs"]
        return job["hazus"], {remark["code"] for remark in job["remarks"]}

    upper_column, beam = "group 2, element 5", "group 1, element 1"
    hazus, codes = loss_with(ShearStage.FALLING, upper_column)
    assert (hazus["total"], hazus["worst_story"]) == (100, 2) and "hazus-shear" in codes
    assert hazus["stories"][0]["total"] == pytest.approx(100) and hazus["stories"][1]["total"] < 5
    hazus, _ = loss_with(ShearStage.HELD, upper_column)
    assert hazus["stories"][0]["structural"] == pytest.approx(9.6)  # COM4's cost when extensive
    assert hazus["extensive_or_complete"] == 100 and hazus["total"] < 10
    assert loss_with(ShearStage.FALLING, beam)[0]["total"] < 5


def test_a_frame_that_falls_under_its_own_weight_is_a_total_loss(tmp_path):
    text = (DECKS / "frame-aftershocks.dck").read_text().replace("     -200.", "    -3000.")
    (tmp_path / "heavy.dck").write_text(text[: text.index("*CAPACITY")] + LOSS + "*STOP\n")
    (row,) = run(tmp_path / "heavy.dck").to_records()
    assert (row["outcome"], row["expected_loss"]) == ("collapsed", 100)


def test_a_run_that_did_not_converge_is_a_lower_bound(results):
    found = results.jobs[0].studies["loss"].findings
    stuck = replace(found.histories[2], outcome=Outcome.NOT_CONVERGED)
    assert "hazus-lower-bound" not in [each.code for each in found.remarks()]
    remarks = replace(found, histories={2: stuck}).remarks()
    assert "hazus-lower-bound" in [each.code for each in remarks]


def test_the_printout_has_both_figures(results, job):
    page = results.printout().split("H A Z U S")[1]
    assert f"{job['hazus']['total']:.2f}" in page
    assert f"{job['ensemble']['repair']['total_damage']:.2f}" in page


def test_an_own_cost_table(tmp_path):
    costs = (HAZUS_FOLDER / "repair-cost.tsv").read_text()
    (tmp_path / "bare.tsv").write_text(costs.replace("0.009\t0.048\t0.144\t0.479", "0\t0\t0\t0"))
    deck, data = braced_frame(tmp_path, LOSS + "C bare.tsv\n"), tmp_path / "frame.json"
    assert main(["run", str(deck), "--json", str(data), "-o", str(tmp_path / "frame.out")]) == 0
    hazus = json.loads(data.read_text())["jobs"][0]["hazus"]
    assert hazus["acceleration_sensitive"] == 0 < hazus["structural"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text.replace("COM4", "SHOP"), ":21-30: .*occupancy is SHOP; expected one of"),
        (lambda text: text.replace("  S2  ", " S2H  "), "S2H .high-rise., but the building has"),
        (lambda text: text.replace("*STOP", LOSS + "*STOP"), "has one already"),
        (lambda text: text[: text.index("*ACCN")] + LOSS + "*STOP\n", "no shaking to price"),
    ],
)
def test_faults(tmp_path, change, words):
    deck = braced_frame(tmp_path, LOSS)
    deck.write_text(change(deck.read_text()))
    with pytest.raises(InputError, match=words):
        run(deck)


@pytest.mark.slow
def test_the_final_design_is_priced_by_its_own_runs(tmp_path):
    text = (DECKS / "sarcf-design.dck").read_text()
    short = "*ENSEMBLE\nK        1         2        .6        5.\n"
    design = "*DESIGN\nC       .1       .05       .05       .05         2\n"
    deck = tmp_path / "design.dck"
    deck.write_text(text[: text.index("*ENSEMBLE")] + short + design + LOSS + "*STOP\n")
    (result,) = run(deck)
    designed = result.studies["concrete"].findings.designed.ensemble
    ensembles = result.studies["loss"].findings.ensembles
    assert ensembles["final"].loss.drifts == pytest.approx(designed.drifts)
    assert ensembles["final"].loss.total != ensembles["original"].loss.total
