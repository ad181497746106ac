"""Index, class, R, loss, headline and rank agree about a frame whose columns have failed."""

import csv
from dataclasses import replace

import pytest

from benchmarks import structures
from damage_cli import ConcreteRectangle, regular_frame, run
from tests.support import ROOT, shared

BEAM = ConcreteRectangle(
    width=0.35,
    depth=0.8,
    cover=0.06,
    top_steel=0.004,
    bottom_steel=0.004,
    hoop_ratio=0.02,
    concrete_strength=22e3,
    steel_strength=400e3,
)
OLD = replace(BEAM, width=0.45, depth=0.45, top_steel=0.003, bottom_steel=0.003, hoop_ratio=0.004)


def fault(name):
    return run(shared(f"faults/open/frames/{name}.dck"))


def short_columns(columns=OLD, weights=500):
    sizes = {"bays": [5, 4], "stories": [2.8, 2.8, 2.8], "weights": weights}
    return regular_frame(units=("KN", "M"), columns=columns, beams=BEAM, **sizes)


def shaken(peak, **frame):
    cards = (
        f"*MOTION\nK       KT         3         1{peak:10.2f}        8.\n"
        "*ACCN\n        8.\n1       KT        1.\n*CAPACITY\n"
        "*LOSS\n        C1        PC      COM4     1.0E6\n*STOP"
    )
    return short_columns(**frame).text().replace("*STOP", cards)


def test_columns_that_fail_in_shear_bring_the_collapse_near():
    (row,) = fault("shear-ida").to_records()
    assert row["first_failure_median"] == pytest.approx(0.30, abs=0.01)
    assert row["collapse_median"] == pytest.approx(1.03, abs=0.03)
    assert "damage_index" not in row and "first_failure" not in row  # those of gravity


@pytest.mark.slow
def test_hoops_decide_the_collapse_intensity():
    medians = []
    for hoops in (0.004, 0.02):
        deck = short_columns(replace(OLD, hoop_ratio=hoops))
        deck.add("ENSEMBLE")
        deck.add("ENSEMBLE K", samples=3, duration=8.0)
        deck.add("IDA")
        deck.add("IDA CONTROL", first=0.5, step=0.5, largest=30.0)
        medians.append(run(deck).to_records()[0]["collapse_median"])
    assert medians[0] < 0.6 * medians[1]


def test_columns_held_at_their_shear_strength_are_severe_damage():
    results = fault("shear-loss")
    (row,), (job,) = results.to_records(), results.to_dict()["jobs"]
    assert set(job["member_damage"][-1]["shear_stage"]) == {"none", "held"}
    assert row["damage_index"] > 0.2 and row["first_failure_kind"] == "shear"
    assert max(job["residual_capacity"][-1]["member_classes"]) == 3
    assert (row["residual_level"], row["extensive_or_complete"]) == ("severe", 100)


def test_a_squashed_column_is_a_collapse_and_a_total_loss():
    results = fault("axial")
    (row,), (job,) = results.to_records(), results.to_dict()["jobs"]
    assert (row["outcome"], row["expected_loss"]) == ("collapsed", 100)
    assert row["damage_index"] > 1 and any(job["member_damage"][-1]["collapsed"])
    assert job["concrete_members"][4]["axial_load"][0] > 4000  # its card says 400


def test_every_figure_worsens_with_the_stage(damage, tmp_path):
    decks = {
        "none": shaken(0.1),
        "held": shaken(0.6),
        "falling": shaken(1.03),
        "collapsed": shaken(2.0),
    }
    rows = []
    for stage, text in decks.items():
        (tmp_path / f"{stage}.dck").write_text(text)
        results = run(tmp_path / f"{stage}.dck")
        stages = results.to_dict()["jobs"][0]["member_damage"][-1]["shear_stage"]
        assert max(stages, key=list(decks).index) == stage
        rows += results.to_records()
    index, capacity, loss = (
        [row[key] for row in rows] for key in ("damage_index", "residual_R", "expected_loss")
    )
    assert index[0] == 0 < index[1] < index[2] < index[3] and index[3] >= 1
    assert capacity[0] > 90 > capacity[1] > capacity[2] >= capacity[3] == 0
    assert loss[0] < 5 < loss[1] < 30 < loss[2] <= loss[3] == 100
    assert [row["outcome"] for row in rows] == ["completed"] * 3 + ["collapsed"]

    damage("batch", *tmp_path.glob("*.dck"), "--out", tmp_path / "out", "--jobs", "1")
    summary = list(csv.DictReader((tmp_path / "out/summary.csv").read_text().splitlines()))
    ranks = {each["deck"].rpartition("/")[2]: int(each["rank"]) for each in summary}
    assert [ranks[f"{stage}.dck"] for stage in decks] == [4, 3, 1, 1]  # both are total losses


def test_a_frame_too_heavy_for_its_columns_collapses_under_its_weight():
    (gravity,) = run(short_columns(weights=6000))[0].response.analyses
    assert not gravity.completed and "squash load" in gravity.stop


@pytest.mark.slow
@pytest.mark.parametrize("name", ["vecchio_emara", "imperial_county", "calvi"])
def test_the_whole_structures_come_out_as_the_manual_says(name):
    page = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    for figure, (_, computed) in getattr(structures, name)(shared("structures")).items():
        if isinstance(computed, float):
            (line,) = (each for each in page.splitlines() if f"| {figure} |" in each)
            assert computed == pytest.approx(float(line.split("|")[-2]), rel=0.02, abs=0.01)
