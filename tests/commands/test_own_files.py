"""`run` and `examples` among the user's own files."""

import shutil
from pathlib import Path

import pytest

import damage_cli as dmg
from damage_cli.commands import run
from damage_cli.ownership import LEDGER
from tests.batch.support import design_deck, files_in
from tests.support import DECKS

BANK, TORNADO = DECKS / "bank-of-california.dck", DECKS / "tornado.dck"


@pytest.mark.parametrize(
    ("final", "options", "problem"),
    [
        ("notes.txt", (), "notes.txt: is not a file that damage wrote"),
        ("x.dck", (), "x.dck: is an input"),
        ("x.dck", ("--force",), "x.dck: is an input"),
        ("new.dck", ("-o", "new.dck"), "named for two outputs"),
        ("new.dck", ("--csv", "notes.txt"), "notes.txt is a file; expected a folder"),
        ("new.dck", ("--files", "notes.txt"), "cannot be written"),
        ("new.dck", ("--json", "notes.txt/a/b.json"), "cannot be written"),
        ("new.dck", ("--html", "a", "--csv", "a"), "a: is a folder"),
        ("new.dck", ("--csv", "."), "headlines.csv: is not a file that damage wrote"),
        ("new.dck", ("-o", "x" * 300), "too long"),
    ],
)
def test_a_fault_of_an_output_is_found_before_solving(
    final, options, problem, damage, tmp_path, monkeypatch
):
    Path("x.dck").write_text(design_deck(final))
    for name in ("notes.txt", "headlines.csv"):
        Path(name).write_text("mine")
    before = files_in(tmp_path)
    monkeypatch.setattr(run, "solve", lambda *_: pytest.fail("it began to solve"))
    ran = damage("run", "x.dck", *options)
    assert ran.status == 2 and problem in ran.err
    assert files_in(tmp_path) == before


def test_a_final_deck_replaces_only_an_earlier_one_that_is_unchanged(damage):
    final = Path("final.dck")
    for comment in ("! first\n", "! second\n"):
        Path("x.dck").write_text(comment + design_deck(final))
        assert "final.dck: note: written" in damage("run", "x.dck").err
        assert comment in final.read_text().splitlines(keepends=True)[:2]
    mine = final.read_text() + "! checked\n"
    final.write_text(mine)
    assert "final.dck: was changed" in damage("run", "x.dck").err and final.read_text() == mine
    Path(LEDGER).unlink()  # release 1 kept none, so an edit cannot be told
    assert "kept as final.dck.bak" in damage("run", "x.dck").err
    assert Path("final.dck.bak").read_text() == mine != final.read_text()


def test_the_tables_of_an_earlier_deck_are_named(damage):
    assert damage("run", BANK, "--csv", "t").err == damage("run", BANK, "--csv", "t").err == ""
    ran = damage("run", TORNADO, "--csv", "t")
    old = dmg.run(BANK).to_csv().keys() - dmg.run(TORNADO).to_csv().keys()
    assert ran.status == 0 and "t: warning: " in ran.err
    assert old and set(ran.err.strip().rpartition(": ")[2].split(", ")) == old


def test_an_edited_table_stays(damage):
    damage("run", BANK, "--csv", "t")
    Path("t/total-response.csv").write_text("mine")
    ran = damage("run", BANK, "--csv", "t")
    assert (ran.status, ran.out) == (2, "") and "total-response.csv: was changed" in ran.err
    assert damage("run", BANK, "--csv", "t", "--force").status == 0
    assert Path("t/total-response.csv.bak").read_text() == "mine"


def test_a_file_found_in_the_way_after_solving_costs_only_its_own_table(damage):
    Path("total-response.csv").write_text("mine")
    assert damage("run", BANK, "--csv", ".", "-o", "x.out").status == 2
    assert Path("total-response.csv").read_text() == "mine"
    assert Path("x.out").exists() and Path("headlines.csv").exists()


def test_tables_of_release_1_make_way_and_are_kept(damage):
    shutil.copy(TORNADO, "x.dck")
    damage("run", "x.dck", "--csv", "t")
    Path("t", LEDGER).unlink()
    old = Path("t/headlines.csv").read_bytes()
    Path("x.dck").write_text(TORNADO.read_text().replace("180.", "190."))
    assert damage("run", "x.dck", "--csv", "t").status == 0
    assert Path("t/headlines.csv.bak").read_bytes() == old != Path("t/headlines.csv").read_bytes()


def test_examples_with_force_keeps_a_changed_copy(damage):
    damage("examples", "ex")
    Path("ex/tornado.dck").write_text("mine")
    assert damage("examples", "ex", "--force").status == 0
    assert Path("ex/tornado.dck").read_bytes() == TORNADO.read_bytes()
    assert [path.read_text() for path in Path("ex").rglob("*.bak")] == ["mine"]
