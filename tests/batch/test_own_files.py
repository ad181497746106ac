"""A batch among the user's own files: it replaces only what it wrote, unchanged since."""

import shutil
from pathlib import Path

import pytest

from damage_cli.batch import receipts, task
from damage_cli.files import Staged
from tests.batch.support import SCREENING, design_deck, files_in, make_decks, screen, summary
from tests.damage1980.support import shipped, with_record
from tests.support import ROOT


def batch(damage, *arguments):
    return damage("batch", *arguments, "--jobs", 1)


def append(name, text="! my note\n"):
    with Path(name).open("a") as file:
        file.write(text)
    return Path(name).read_bytes()


@pytest.mark.parametrize("given", ["s/b-1.dck", "s"])
@pytest.mark.parametrize("is_edited", [True, False])
def test_a_screened_deck_runs_in_its_own_folder_and_stays(given, is_edited, damage):
    screen(damage)
    deck = append("s/b-1.dck", "! my note\n" * is_edited)
    for _ in range(2):
        assert batch(damage, given, "--out", "s").status == 0
        assert Path("s/b-1.dck").read_bytes() == deck
    again = screen(damage, sheet=SCREENING.replace("12.5", "13"))
    assert again.status == (2 if is_edited else 0)
    assert (Path("s/b-1.dck").read_bytes() == deck) == is_edited
    assert ("b-1.dck: was changed" in again.err) == is_edited


@pytest.mark.parametrize("deck", ["site.dck", "z.dck"])
@pytest.mark.parametrize("options", [(), ("--force",)])
def test_a_record_of_any_deck_is_never_overwritten(deck, options, damage, tmp_path):
    with_record(tmp_path, 0.02)
    Path("site.dck").write_text(shipped("tornado"))
    Path(deck).write_text(Path("recorded.dck").read_text().replace("shake.txt", "site.out"))
    record = Path("shake.txt").rename("site.out").read_bytes()
    ran = batch(damage, "site.dck", deck, "--out", ".", *options)
    assert ran.status == 2 and "site.out: is an input" in ran.err
    assert Path("site.out").read_bytes() == record and not list(tmp_path.glob("*.json"))


@pytest.mark.parametrize("name", ["b-4.dck", "b-4.out", "b-4.json", "totals.csv", "summary.csv"])
@pytest.mark.parametrize("is_edited_output", [True, False])
def test_a_users_file_stops_the_batch_before_it_solves(name, is_edited_output, damage, tmp_path):
    if is_edited_output:
        screen(damage, out=".")
    mine = append(name)
    before = files_in(tmp_path)
    ran = screen(damage, out=".")
    assert ran.status == 2 and ran.err.startswith(f"{name}: ") and "--force" in ran.err
    assert files_in(tmp_path).keys() - before.keys() <= {"stock.csv", ".receipts/lock"}
    assert before.items() <= files_in(tmp_path).items()
    Path(f"{name}.bak").write_text("older")
    assert screen(damage, "--force", out=".").status == 0
    assert (Path(f"{name}.2.bak").read_bytes(), Path(f"{name}.bak").read_text()) == (mine, "older")


def test_files_that_a_batch_has_no_need_of_stay(damage, tmp_path):
    make_decks(tmp_path, 1)
    names = ("totals.csv", "deck0000.diff", ".download.partial", ".film.1.2.partial")
    mine = {name: append(name) for name in names}
    assert batch(damage, ".", "--out", ".").status == 0
    mine["deck0000.dck"] = append("deck0000.dck")
    assert batch(damage, ".", "--out", ".").status == 0
    assert mine.items() <= files_in(tmp_path).items()


def test_a_file_made_while_its_deck_is_solved_stays(damage, tmp_path, monkeypatch):
    def perform_while_the_user_types(deck, perform=task.perform):
        Path("out/deck0001.out").write_text("mine")
        return perform(deck)

    make_decks(tmp_path / "in", 2)
    monkeypatch.setattr(task, "perform", perform_while_the_user_types)
    assert batch(damage, "in", "--out", "out").status == 1
    assert [row["status"] for row in summary(tmp_path / "out")] == ["ok", "error"]
    assert Path("out/deck0001.out").read_text() == "mine"


def test_a_file_in_the_way_of_a_final_deck_is_found_before_solving(damage):
    Path("x.dck").write_text(design_deck("notes.txt"))
    Path("out/x.files").mkdir(parents=True)
    append("out/x.files/notes.txt")
    ran = batch(damage, "x.dck", "--out", "out")
    assert ran.status == 2 and "notes.txt: is not a file that damage wrote" in ran.err


def test_the_outputs_of_a_removed_deck_are_named(damage, tmp_path):
    make_decks(tmp_path / "in/north", 2)
    assert batch(damage, "in", "--out", "out").err == ""
    Path("in/north/deck0001.dck").unlink()
    ran = batch(damage, "in", "--out", "out")
    assert ran.status == 0 and "warning" in ran.err
    assert ran.err.endswith(": north/deck0001.json, north/deck0001.out\n")


@pytest.mark.parametrize("writes", range(4))
def test_a_stop_between_any_two_files_leaves_none_unaccounted_for(
    writes, damage, tmp_path, monkeypatch
):
    """The inventory changes before the stop and after it, so no file is known by its bytes."""
    one = "".join(SCREENING.splitlines(keepends=True)[:2])
    screen(damage, sheet=one)
    allowed = iter(range(writes))

    def move_until_stopped(file, path, move_to=Staged.move_to):
        if next(allowed, None) is None:
            raise MemoryError
        return move_to(file, path)

    with monkeypatch.context() as patch:
        patch.setattr(Staged, "move_to", move_until_stopped)
        assert "out of memory" in screen(damage, sheet=one.replace("12.5", "13")).err
    for out in ("s", "whole"):
        assert screen(damage, sheet=one.replace("12.5", "14"), out=out).status == 0
    assert files_in(tmp_path / "s") == files_in(tmp_path / "whole")


def test_a_folder_of_release_1_loses_no_edit(damage):
    shutil.copytree(ROOT / "tests/compatibility/release1/batches/screening", "s")
    edited = append("s/summary.csv", "checked,by,me\n")
    Path("s/.receipts/b-2.receipt").unlink()  # as a kill left it
    Path("s/b-2.dck").unlink()
    ran = screen(damage)
    assert ran.status == 0 and "kept as summary.csv.bak" in ran.err
    assert Path("s/summary.csv.bak").read_bytes() == edited
    assert "4 skipped" in screen(damage).out and not Path("s/summary.csv.2.bak").exists()


@pytest.mark.parametrize("release", ["release1", "release2"])
def test_an_old_folder_becomes_a_new_one_and_keeps_an_edit(release, damage, tmp_path):
    shutil.copytree(ROOT / "tests/compatibility" / release / "batches/screening", "s")
    edited = append("s/b-3.out")
    assert "b-3.out: was changed" in screen(damage).err
    assert "0 skipped" in screen(damage, "--force").out
    assert Path("s/b-3.out.bak").read_bytes() == edited
    screen(damage, out="new")
    migrated = {n: data for n, data in files_in(tmp_path / "s").items() if not n.endswith(".bak")}
    assert migrated == files_in(tmp_path / "new")


@pytest.mark.parametrize("release", ["release1", "release2"])
def test_no_printout_of_an_old_build_stays_beside_a_new_summary(release, damage):
    shutil.copytree(ROOT / "tests/compatibility" / release / "batches/screening", "s")
    printout = Path("s/b-1.out").read_bytes()
    assert "another build" in screen(damage, "--summary-only").err
    assert not [*Path("s").glob("*.out"), *Path("s").glob("*.json")]
    assert Path("s/b-1.out.bak").read_bytes() == printout


def test_a_receipt_that_a_kill_cut_short_costs_only_its_deck(damage, tmp_path):
    make_decks(tmp_path / "in", 3)
    batch(damage, "in", "--out", "out")
    whole, journal = files_in(tmp_path / "out"), Path("out", receipts.RECEIPTS, "done")
    journal.write_bytes(journal.read_bytes()[:-40])
    assert "2 skipped" in batch(damage, "in", "--out", "out").out
    assert files_in(tmp_path / "out") == whole


def test_renew_keeps_a_golden_that_it_did_not_write(damage, tmp_path):
    make_decks(tmp_path / "in", 2)
    renew = ("in", "--out", "out", "--golden", "gold", "--renew")
    batch(damage, *renew)
    mine = append("gold/deck0000.out", " CHECKED BY ME\n")
    shutil.copy("in/deck0000.dck", "in/deck0001.dck")
    assert "2 renewed" in batch(damage, *renew).out
    assert {path.name: path.read_bytes() for path in Path("gold").glob("*.bak")} == {
        "deck0000.out.bak": mine
    }
    assert Path("gold/deck0001.out").read_bytes() == Path("out/deck0000.out").read_bytes()


def test_renew_never_moves_a_record(damage, tmp_path):
    with_record(make_decks(tmp_path / "in", 1), 0.02)
    deck = Path("in/recorded.dck")
    deck.write_text(deck.read_text().replace("shake.txt", "deck0000.out"))
    record = Path("in/shake.txt").rename("in/deck0000.out").read_bytes()
    assert batch(damage, "in", "--out", "out", "--golden", "in", "--renew").status != 0
    assert Path("in/deck0000.out").read_bytes() == record


def test_a_golden_inside_the_batchs_folder_is_an_input(damage, tmp_path):
    make_decks(tmp_path / "in/gold", 1)
    make_decks(tmp_path / "in", 1)
    batch(damage, "in", "--out", "out")
    ran = batch(damage, "in", "--out", "out", "--golden", "out/gold", "--force")
    assert ran.status == 2 and "deck0000.out: is an input" in ran.err


def test_an_output_made_read_only_stays(damage, tmp_path, monkeypatch):
    make_decks(tmp_path / "in", 1)
    batch(damage, "in", "--out", "out")
    printout = Path("out/deck0000.out").read_bytes()
    monkeypatch.setattr("os.access", lambda path, _: Path(path).suffix != ".out")  # even for root
    assert "cannot be written" in batch(damage, "in", "--out", "out", "--no-summary").err
    assert Path("out/deck0000.out").read_bytes() == printout
