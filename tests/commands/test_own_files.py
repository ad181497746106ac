"""`run` and `examples` among the user's own files."""

import copy
import shutil
from pathlib import Path

import pytest

import damage_cli as dmg
from damage_cli.commands import run
from damage_cli.ownership import RECORD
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
    assert "kept as final.dck.bak" in damage("run", "x.dck", "--force").err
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


def test_tables_with_no_record_count_as_the_users(damage):
    shutil.copy(TORNADO, "x.dck")
    damage("run", "x.dck", "--csv", "t")
    Path("t", RECORD).unlink()
    old = Path("t/headlines.csv").read_bytes()
    Path("x.dck").write_text(TORNADO.read_text().replace("180.", "190."))
    assert damage("run", "x.dck", "--csv", "t").status == 2
    assert damage("run", "x.dck", "--csv", "t", "--force").status == 0
    assert Path("t/headlines.csv.bak").read_bytes() == old != Path("t/headlines.csv").read_bytes()


@pytest.mark.parametrize("page", ["a.html", "-"])
def test_the_printout_and_tables_do_not_wait_for_the_plots(page, damage, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(run.Results, "to_html", interrupt)
    assert damage("run", TORNADO, "-o", "a.out", "--csv", "t", "--html", page).status == 130
    assert Path("a.out").read_text() == dmg.run(TORNADO).printout()
    assert Path("t/headlines.csv").exists()


@pytest.mark.parametrize("name", ["x.dck", "link.dck", "copy.dck"])
def test_a_deck_that_changed_on_disk_is_not_overwritten(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TORNADO, "x.dck")
    Path("link.dck").symlink_to("x.dck")
    deck = dmg.open_deck("x.dck")
    deck.write(name)
    deck.write(name)
    edited = "! checked\n" + TORNADO.read_text()
    Path(name).write_text(edited)
    for each in (deck, copy.deepcopy(deck)):
        with pytest.raises(dmg.InputError, match="has changed on disk"):
            each.write(name)
    assert Path(name).read_text() == edited
    dmg.open_deck(name).write(name)


def test_a_deck_edited_between_opening_and_its_first_write_stays(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    deck = dmg.open_deck(shutil.copy(TORNADO, "x.dck"))
    Path("x.dck").write_text("mine")
    monkeypatch.chdir(tmp_path.parent)
    with pytest.raises(dmg.InputError, match="has changed on disk"):
        deck.write(tmp_path / "x.dck")


def test_examples_with_force_keeps_a_changed_copy(damage):
    damage("examples", "ex")
    Path("ex/tornado.dck").write_text("mine")
    assert damage("examples", "ex", "--force").status == 0
    assert Path("ex/tornado.dck").read_bytes() == TORNADO.read_bytes()
    assert [path.read_text() for path in Path("ex").rglob("*.bak")] == ["mine"]
