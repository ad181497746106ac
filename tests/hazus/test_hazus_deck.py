"""The HAZUS deck, the LOSS card and a user's own tables."""

import csv
import json
import subprocess
import sys

import numpy as np
import pytest

from damage_cli import InputError, run
from damage_cli.main import main
from parser.deck import may_name_files
from parser.hazus.tables import HAZUS_FOLDER
from parser.source import text_source
from tests.hazus.samples import hazus_deck, run_hazus
from tests.support import DECKS, ROOT

OWN = "*FRAGILITY TABLE\ncurves, mine.tsv\n*COST TABLE\ncosts.tsv\n"
CURVES = (
    "id\tdemand\tslight\tmoderate\textensive\tcomplete\tbeta\n"
    "LF.ADOBE.NONE\tground acceleration (g)\t0.4\t0.4\t0.4\t0.4\t0.3\n"
)
COSTS = "id\tslight\tmoderate\textensive\tcomplete\nLF.HOME\t0.1\t0.2\t0.5\t0.9\n"


def own_deck(folder, curves=CURVES, costs=COSTS, encoding="utf-8"):
    (folder / "curves, mine.tsv").write_text(curves, encoding)
    (folder / "costs.tsv").write_text(costs, encoding)
    deck = folder / "house.dck"
    deck.write_text(hazus_deck("adobe,none,home", tables=OWN))
    return deck


@pytest.mark.parametrize(
    ("building", "stories", "row", "in_range"),
    [
        ("C1,MC", 3, "C1.L.MC", True),
        ("C1,MC", 4, "C1.M.MC", True),
        ("C1,MC", 7, "C1.M.MC", True),
        ("C1,MC", 8, "C1.H.MC", True),
        ("URM,PC", 2, "URM.L.PC", True),
        ("URM,PC", 3, "URM.M.PC", True),
        ("URM,PC", 8, "URM.M.PC", True),
        ("RM1,HC", 12, "RM1.M.HC", True),
        ("w2,hc", 5, "W2.HC", True),
        ("W1,HC", 20, "W1.HC", False),
        ("C1L,High-Code", 2, "C1.L.HC", True),
        ("urmm,pre code", 9, "URM.M.PC", True),
        ("PC2.H,Moderate", 9, "PC2.H.MC", True),
    ],
)
def test_the_class(building, stories, row, in_range):
    result = run_hazus(f"{building},RES3", f"0.3,{stories}")
    assert (result.loss.building_class.id, result.in_range) == (row, in_range)


@pytest.mark.parametrize("label", ["RES3A", "res3f", "RES1-1SNB", "RES1-SLWB"])
def test_an_occupancy_under_hazus_longer_label(label):
    plain = run_hazus(f"W1,HC,{label[:4]}", "0.3,1")
    assert run_hazus(f"W1,HC,{label}", "0.3,1").total == plain.total


def test_the_peak_stands_in_for_each_spectral_acceleration_that_is_blank():
    given = run_hazus("W1,HC,RES1", ",1,1.0,0.6")
    assert "hazus-from-pga" not in [remark.code for remark in given.remarks]
    for shaking in ("0.4,1", "0.4,1,1.0", "0.4,1,,0.6"):
        result = run_hazus("W1,HC,RES1", shaking)
        assert result.total == pytest.approx(given.total)
        assert "hazus-from-pga" in [remark.code for remark in result.remarks]
    with pytest.raises(InputError, match="expected it, or both sa03 g and sa10 g"):
        run_hazus("W1,HC,RES1", ",1,1.0")


@pytest.mark.parametrize(
    ("building", "columns", "words"),
    [
        ("W9,HC,RES1", (1, 2), "type is W9; expected one of W1, W2, S1,"),
        ("C1M,HC,RES1", (1, 3), "C1M (mid-rise), but the building has 1 story; expected C1L or C1"),
        ("W1L,HC,RES1", (1, 3), "type is W1L; expected one of"),
        ("W1,XX,RES1", (4, 5), "code is XX; expected one of HC (high code), MC"),
        ("URM,HC,RES1", (5, 6), "which type URM does not have; expected one of LC (low code), PC"),
        ("W1,HC,HOUSE", (7, 11), "occupancy is HOUSE; expected one of RES1, RES2,"),
    ],
)
def test_what_hazus_lacks_is_named_with_what_it_has(building, columns, words):
    with pytest.raises(InputError) as raised:
        run_hazus(building, "0.4,1")
    (message,) = raised.value.messages
    assert (message.line, message.columns) == (5, columns) and words in message.text


def test_an_acceleration_that_is_not_in_g():
    assert not run_hazus("W1,HC,RES1", "3.9,1").in_range
    with pytest.raises(InputError, match="pga g is 40"):
        run_hazus("W1,HC,RES1", "40,1")


def test_every_output(tmp_path):
    out, data, page = (tmp_path / name for name in ("shop.out", "shop.json", "shop.html"))
    options = ["-o", out, "--json", data, "--html", page, "--csv", tmp_path / "csv"]
    assert main(["run", str(DECKS / "masonry-shop.dck"), *map(str, options)]) == 0
    hazus = json.loads(data.read_text())["jobs"][0]["hazus"]
    assert hazus["repair_cost"] == pytest.approx(850_000 * 0.61319, rel=1e-5)
    assert sum(hazus["probabilities"].values()) == pytest.approx(100)
    assert "61.32" in out.read_text() and "Chance of each damage state" in page.read_text()
    (states,) = (tmp_path / "csv").rglob("*damage*states*.csv")
    shares = [row["EXPECTED LOSS (PCT)"] for row in csv.DictReader(states.read_text().splitlines())]
    assert sum(map(float, shares)) == pytest.approx(hazus["total"])
    (record,) = run(DECKS / "masonry-shop.dck").to_records()
    assert (record["expected_loss"], record["loss_method"]) == (hazus["total"], "hazus-spectrum")


def test_a_users_template_may_lay_out_the_damage_states():
    own = (
        '{% extends "shipped/hazus.j2" %}{% block damage_states %}'
        '{% filter table(states, "MY STATES") %}PROBABILITY | F9.1{% endfilter %}{% endblock %}'
    )
    printout = run(DECKS / "masonry-shop.dck").printout(templates={"hazus.j2": own})
    assert "48.7" in printout.partition("MY STATES")[2] and "MEDIAN" not in printout


def test_a_loss_loads_nothing_heavy():
    command = ["-X", "importtime", "-m", "damage_cli", "run", DECKS / "masonry-shop.dck"]
    ran = subprocess.run([sys.executable, *command], cwd=ROOT, capture_output=True, text=True)
    loaded = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "solver.hazus.curves" in loaded and not loaded & {"scipy.stats", "numba", "matplotlib"}


@pytest.mark.parametrize(
    ("saved", "encoding"),
    [
        (lambda text: text, "utf-8"),
        (lambda text: text.replace("\n", "\r\n"), "utf-16"),
        (
            lambda text: "My table, 2020\n\n# mine\n" + text.replace("\t", ",") + ",,,\n",
            "utf-8-sig",
        ),
        (lambda text: text.replace("\t", ";").replace("0.", "0,"), "cp1252"),
    ],
)
def test_own_tables_however_saved(tmp_path, saved, encoding):
    (result,) = run(own_deck(tmp_path, saved(CURVES), saved(COSTS), encoding)).jobs
    assert result.total == pytest.approx(45)  # at the median of every state: half of 90 %


def test_an_own_curve_by_peak_acceleration_has_every_output(tmp_path):
    results = run(own_deck(tmp_path))
    assert results.to_records()[0]["loss_method"] == "hazus-pga"
    assert "LF.ADOBE.NONE" in results.printout()
    assert "Expected loss against peak ground acceleration" in results.to_html()
    assert results.to_dict()["jobs"][0]["hazus"]["probabilities"]["complete"] == pytest.approx(50)


def test_a_cost_table_of_whole_buildings_follows_the_structure(tmp_path):
    (tmp_path / "costs.tsv").write_text(COSTS)
    (tmp_path / "x.dck").write_text(hazus_deck("URM,PC,HOME", tables="*COST TABLE\ncosts.tsv\n"))
    (result,) = run(tmp_path / "x.dck")
    chances = run_hazus("URM,PC,COM1", "0.4,2").loss.chances
    assert result.total == pytest.approx(np.dot(chances, [0, 10, 20, 50, 90]))
    assert "hazus-whole-costs" in [remark.code for remark in result.remarks]


def test_a_changed_table_is_read_again(tmp_path):
    run(own_deck(tmp_path))
    (result,) = run(own_deck(tmp_path, costs=COSTS.replace("0.9", "1"))).jobs
    assert result.total == pytest.approx(50)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.9", "90", "costs.tsv:2:.*complete is '90'.*not percent"),
        ("0.2\t0.5", "0.5\t0.2", "extensive is '0.2'; expected no less than"),
        ("\t0.3\n", "\n", "mine.tsv:2:.*beta is blank"),
        ("\t0.3\n", "\tnan\n", "beta is 'nan'"),
        ("ground acceleration (g)", "story drift", "expected 'ground acceleration"),
        ("LF.ADOBE.NONE", "ADOBE", "id is 'ADOBE'; expected STR.type.code"),
        ("\tmoderate", "", "expected the headings"),
        ("0.9\n", "0.9\nlf.home\t0\t0\t0\t1\n", "repeats line 2"),
        ("LF.HOME", "STR.HOME", "house.dck:5:.*the cost table has no LF rows"),
        ("LF.ADOBE.NONE", "LF.ADOBE.M.NONE", "has no row LF.ADOBE.L.NONE"),
    ],
)
def test_a_faulty_table(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        run(own_deck(tmp_path, CURVES.replace(old, new), COSTS.replace(old, new)))


def test_a_table_that_is_missing_or_the_other_one(tmp_path):
    deck = own_deck(tmp_path, costs=(HAZUS_FOLDER / "fragility.tsv").read_text())
    with pytest.raises(InputError, match="this is a fragility table"):
        run(deck)
    (tmp_path / "costs.tsv").unlink()
    with pytest.raises(InputError, match=r"house.dck:9:.*costs.tsv cannot be read"):
        run(deck)


def test_a_batch_knows_the_tables_as_inputs():
    assert not may_name_files(text_source(hazus_deck()))
    for label in ("*FRAGILITY TABLE", "* cost_table"):
        assert may_name_files(text_source(hazus_deck(tables=f"{label}\nmine.tsv\n")))
