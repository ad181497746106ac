"""Batches on this machine: rows, reruns, kills and full disks."""

import os
import resource
import shutil
import signal
import subprocess

import psutil
import pytest

import damage_cli as dmg
from damage_cli.batch import loop, receipts, task
from damage_cli.batch.task import perform
from tests.batch.support import files_in, make_decks, start, summary, wait_until
from tests.damage1980.support import edited, shipped, with_record
from tests.support import DECKS


def test_a_row_a_job_and_a_bad_one_costs_only_its_own(damage, tmp_path):
    for folder, text in {
        "a": shipped("tornado"),
        "b": shipped("empirical") + edited("tornado", "180.", "x") + shipped("calibration"),
        "c": "\x00\x01\x02 no deck",
    }.items():
        (tmp_path / "in" / folder).mkdir(parents=True)
        (tmp_path / "in" / folder / "same.dck").write_text(text)
    ran = damage("batch", "in", "--out", "out", "--jobs", 2)
    rows = summary(tmp_path / "out")
    assert ran.status == 1
    assert [(row["deck"][3], row["job"], row["status"]) for row in rows] == [
        ("a", "1", "ok"),
        ("b", "1", "ok"),
        ("b", "2", "error"),
        ("b", "3", "ok"),
        ("c", "1", "error"),
    ]
    assert rows[2]["message"].startswith("in/b/same.dck:27:9-16") and rows[2]["message"] in ran.err
    alone = dmg.run(DECKS / "tornado.dck")
    assert float(rows[0]["total_damage"]) == alone[0].tornado.total_damage
    assert (tmp_path / "out/a/same.out").read_bytes().decode() == alone.printout()
    assert "CALIBRATE" in (tmp_path / "out/b/same.json").read_text()


def test_a_rerun_does_only_what_changed(damage, tmp_path, monkeypatch):
    decks = make_decks(tmp_path / "in", 3)
    with_record(decks, 0.02)

    def skipped(*options):
        return int(damage("batch", "in", "--out", "out", *options).out.split()[2])

    assert (skipped(), skipped()) == (0, 4)
    before = files_in(tmp_path / "out")
    (tmp_path / "out/deck0000.json").unlink()
    assert skipped() == 3 and files_in(tmp_path / "out") == before
    with_record(decks, 0.03)
    assert skipped() == 3
    (decks / "deck0001.dck").write_text("spoiled")
    assert skipped() == 3 and not (tmp_path / "out/deck0001.out").exists()
    assert (skipped("--no-summary"), skipped("--no-summary")) == (0, 3)
    monkeypatch.setattr(receipts, "program_stamp", lambda: "another version")
    assert skipped("--no-summary") == 0


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_killed_half_way_and_run_again(damage, tmp_path):
    make_decks(tmp_path / "in", 200)
    damage("batch", "in", "--out", "whole")
    batch = start("damage_cli", "batch", "in", "--out", "broken", "--jobs", 2)
    wait_until((tmp_path / "broken/deck0080.out").exists, batch)
    workers = psutil.Process(batch.pid).children()
    batch.kill()
    assert batch.wait() == -signal.SIGKILL and not (tmp_path / "broken/summary.csv").exists()
    wait_until(lambda: not any(map(is_alive, workers)))
    (tmp_path / "broken/.deck0081.out.1.1.damage.partial").write_text("as a kill may leave")
    assert 70 <= int(damage("batch", "in", "--out", "broken").out.split()[2]) < 200
    assert files_in(tmp_path / "broken") == files_in(tmp_path / "whole")


def test_a_full_disk_leaves_nothing_that_counts_as_done(damage, tmp_path):
    make_decks(tmp_path / "in", 2)
    shutil.copy(DECKS / "long-beach-steel.dck", tmp_path / "in/deck0000b.dck")
    damage("batch", "in", "--out", "whole")
    room = (tmp_path / "whole/deck0000.out").stat().st_size + 100
    batch = start(
        *("damage_cli", "batch", "in", "--out", "full", "--jobs", 1),
        stderr=subprocess.PIPE,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert "deck0000b.out: cannot be written" in batch.communicate()[1] and batch.returncode
    left = {name: data for name, data in files_in(tmp_path / "full").items() if name[0] != "."}
    assert left.items() < files_in(tmp_path / "whole").items()
    assert not any("deck0000b" in name or "summary" in name for name in left)
    done = sum(name.endswith(".out") for name in left)
    assert done and f"{done} skipped" in damage("batch", "in", "--out", "full").out
    assert files_in(tmp_path / "full") == files_in(tmp_path / "whole")


def perform_or_die(deck):
    if deck.name.endswith("deck0003.dck"):
        os.kill(os.getpid(), signal.SIGKILL)
    return perform(deck)


@pytest.mark.parametrize("options", [(), ("--summary-only",)])
def test_a_dead_worker_costs_only_its_own_row(options, damage, tmp_path, monkeypatch):
    make_decks(tmp_path / "in", 8)
    monkeypatch.setattr(loop, "_FEWEST_PARTS", 2)  # so that its part holds other decks
    monkeypatch.setattr(task, "perform", perform_or_die)
    ran = damage("batch", "in", "--out", "out", "--jobs", 2, *options)
    assert [row["status"] for row in summary(tmp_path / "out")] == [
        *["ok"] * 3,
        "error",
        *["ok"] * 4,
    ]
    assert ran.status == 1 and "deck0003.dck: its worker process died" in ran.err
    monkeypatch.setattr(task, "perform", perform)
    assert "7 skipped as done. Jobs: 8 ok" in damage("batch", "in", "--out", "out", *options).out


def test_workers_killed_from_outside_change_no_file(damage, tmp_path):
    make_decks(tmp_path / "in", 150)
    damage("batch", "in", "--out", "whole")
    batch = start("damage_cli", "batch", "in", "--out", "hit", "--jobs", 2)
    for number in (10, 50):
        wait_until((tmp_path / f"hit/deck{number:04}.out").exists, batch)
        psutil.Process(batch.pid).children()[0].kill()
    assert batch.wait() == 0
    assert files_in(tmp_path / "hit") == files_in(tmp_path / "whole")


def test_goldens_are_compared_and_renewed(damage, tmp_path):
    make_decks(tmp_path / "in", 3)
    shutil.copy(DECKS / "long-beach-steel.dck", tmp_path / "in")
    shutil.copytree(DECKS / "goldens", tmp_path / "gold")
    batch = ("batch", "in", "--out", "out", "--golden", "gold")
    assert "Goldens: 3 missing, 1 pass." in damage(*batch).out
    assert "Goldens: 1 pass, 3 renewed." in damage(*batch, "--renew").out
    assert damage(*batch).status == 0
    shutil.copy(tmp_path / "in/deck0000.dck", tmp_path / "in/deck0002.dck")
    assert damage(*batch).status == 1
    assert [row["golden"] for row in summary(tmp_path / "out")] == [
        "pass",
        "pass",
        "differs",
        "pass",
    ]
    assert "SITE GROUND MOTION SPECTRUM, row VEL" in (tmp_path / "out/deck0002.diff").read_text()


@pytest.mark.parametrize(
    "arguments",
    [
        ("nowhere",),
        ("empty",),
        ("in", "--renew"),
        ("in", "--golden", "out"),
        ("in", "--tolerance", "2%"),
        ("*.none",),
        ("x.csv",),
    ],
)
def test_bad_usage_writes_nothing(arguments, damage, tmp_path):
    make_decks(tmp_path / "in", 1)
    make_decks(tmp_path / "empty", 0)
    shutil.copy(DECKS / "tornado.dck", make_decks(tmp_path / "out", 0) / "x.json")
    assert damage("batch", *arguments, "--out", "out").status == 2
    assert list(files_in(tmp_path / "out")) == ["x.json"]


def test_a_deck_with_a_fault_never_renews_its_golden(damage, tmp_path):
    (tmp_path / "x.dck").write_text(shipped("tornado") + edited("tornado", "180.", "x"))
    assert damage("batch", "x.dck", "--out", "out", "--golden", "gold", "--renew").status == 1
    assert not (tmp_path / "gold").exists()
