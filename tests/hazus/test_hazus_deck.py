"""The HAZUS deck, the LOSS card and a user's own tables."""

import json
import subprocess
import sys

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
        ("C1,MC", 3, "LF.C1.L.MC", True),
        ("C1,MC", 4, "LF.C1.M.MC", True),
        ("C1,MC", 7, "LF.C1.M.MC", True),
        ("C1,MC", 8, "LF.C1.H.MC", True),
        ("URM,PC", 8, "LF.URM.M.PC", False),
        ("w2,hc", 5, "LF.W2.HC", True),
        ("W1,HC", 20, "LF.W1.HC", False),
    ],
)
def test_the_height_class(building, stories, row, in_range):
    result = run_hazus(f"{building},RES3", f"0.3,{stories}")
    assert (result.job.curve.fragility.id, result.in_range) == (row, in_range)


@pytest.mark.parametrize(
    ("building", "columns", "words"),
    [
        ("W9,HC,RES1", (1, 2), "type is W9; expected one of W1, W2, S1,"),
        ("C1M,HC,RES1", (1, 3), "give C1, without its height class"),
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
    assert hazus["repair_cost"] == pytest.approx(850_000 * 0.64867, rel=1e-5)
    assert sum(hazus["probabilities"].values()) == pytest.approx(100)
    assert "64.87" in out.read_text() and "Chance of each damage state" in page.read_text()
    (states,) = (tmp_path / "csv").rglob("*damage*states*.csv")
    assert "COMPLETE,0.37," in states.read_text()
    (record,) = run(DECKS / "masonry-shop.dck").to_records()
    assert (record["expected_loss"], record["loss_method"]) == (hazus["total"], "hazus-pga")


def test_a_loss_loads_nothing_heavy():
    command = ["-X", "importtime", "-m", "damage_cli", "run", DECKS / "masonry-shop.dck"]
    ran = subprocess.run([sys.executable, *command], cwd=ROOT, capture_output=True, text=True)
    loaded = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "solver.hazus.model" in loaded and not loaded & {"scipy", "numba", "matplotlib"}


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
