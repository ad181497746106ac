"""A batch's options, and what it meets on other systems and disks."""

import csv
import errno
import ntpath
import os
import subprocess
from pathlib import Path

import pytest

from damage_cli.batch import receipts
from damage_cli.batch.items import mirrored_stems
from parser import source
from tests.batch.support import SCREENING, make_decks, screen, start, summary
from tests.damage1980.support import edited, shipped, with_record

BATCH = ("batch", "in", "--out", "out", "--jobs", 1)


def test_an_absurd_cost_is_an_error_and_the_total_is_finite(damage, tmp_path):
    ran = screen(damage, sheet=SCREENING.replace("24000000", "1e308"))
    assert ran.status == 1 and "row 2, column L" in ran.err
    assert "Replacement cost: 44,500,000" in ran.out
    assert "inf" not in Path("s/totals.csv").read_text()


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_disk_with_no_locks_gets_a_note(code, damage, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", refuse)
    make_decks(tmp_path / "in", 1)
    ran = damage(*BATCH)
    assert ran.status == 0 and "out: note: this disk has no locks" in ran.err


def test_a_second_batch_is_kept_out(damage, tmp_path):
    make_decks(tmp_path / "in", 1)
    with receipts.locked(Path("out")):
        second = start("damage_cli", *BATCH, stderr=subprocess.PIPE)
        assert "another batch" in second.communicate()[1] and second.returncode == 2


def test_wildcards_that_the_shell_left_are_expanded(damage, tmp_path):
    make_decks(tmp_path / "in [new]", 3)
    assert damage("batch", "in [new]/*[.dck", "--out", "out").status == 2
    assert damage("batch", "in [new]/deck000?.*", "--out", "out", "--jobs", 1).status == 0
    assert [row["deck"][-8:] for row in summary(tmp_path / "out")] == [
        f"000{number}.dck" for number in range(3)
    ]


def test_ids_that_windows_refuses_or_folds_get_names_of_their_own(damage, tmp_path):
    header, row = SCREENING.splitlines()[:2]
    ids = ["CON", "aux", "Aux.", "COM1", "nul ", "a:b", "A?B", "console"]
    assert screen(damage, sheet="\n".join([header, *(each + row[3:] for each in ids)])).status == 0
    stems = {path.stem for path in Path("s").glob("*.out")}
    assert stems == {"con_", "aux_", "aux_~2", "com1_", "nul_", "a-b", "a-b~2", "console"}


def test_decks_on_two_drives_stay_apart():
    decks = [r"C:\a\x.dck", r"c:\a\b\x.dck", r"D:\x.dck", r"\\host\share\y\x.dck"]
    stems = mirrored_stems([ntpath.dirname(deck) for deck in decks], decks, ntpath)
    assert list(stems) == ["c/x", "c/b/x", "d/x", "host-share/x"]


def test_names_that_a_disk_may_fold_together_stay_apart():
    decks = ["in/\u00e9.dck", "in/e\u0301.dck", "in/\u00c9.dck"]
    assert list(mirrored_stems(["in"], decks)) == ["\u00e9", "e\u0301~2", "\u00c9~3"]


@pytest.mark.parametrize("command", [("run", "in/0.dck"), BATCH])
def test_ten_jobs_read_one_record_once(command, damage, tmp_path, monkeypatch):
    with_record(make_decks(tmp_path / "in", 0), 0.02)
    text = Path("in/recorded.dck").read_text()
    for number in range(10 if command is BATCH else 1):
        Path(f"in/{number}.dck").write_text(text * (1 if command is BATCH else 10))
    opened, open_source = [], source.open_source

    def counted(path, *arguments):
        opened.append(Path(path).name)
        return open_source(path, *arguments)

    monkeypatch.setattr(source, "open_source", counted)
    assert damage(*command).status == 0
    assert opened.count("shake.txt") == 1


def test_goldens_take_the_tolerance_options(damage, tmp_path):
    make_decks(tmp_path / "in", 1)
    golden = (*BATCH, "--golden", "gold")
    damage(*golden, "--renew")
    Path("in/deck0000.dck").write_text(edited("empirical", "     20.", "   15.05"))
    assert damage(*golden).status == 1 and Path("out/deck0000.diff").exists()
    assert damage(*golden, "--tolerance", "20%").status == 0
    assert not Path("out/deck0000.diff").exists()
    Path("loose.tol").write_text("* | 20%\n")
    assert damage(*golden, "--tolerances", "loose.tol").status == 0
    assert damage(*golden, "--tolerances", "absent.tol").status == 2


def test_the_encoding_reaches_the_workers_and_a_change_runs_again(damage, tmp_path):
    title = shipped("tornado").split("\n")[1]
    Path("in").mkdir()
    Path("in/x.dck").write_bytes(edited("tornado", title, "ШКОЛА").encode("koi8-r"))
    damage(*BATCH, "--encoding", "cp1251")
    assert summary(tmp_path / "out")[0]["title"] != "ШКОЛА"
    assert "0 skipped" in damage(*BATCH, "--encoding", "koi8-r").out
    assert summary(tmp_path / "out")[0]["title"] == "ШКОЛА"
    for command in ("run", "check", "format"):
        assert "ШКОЛА" in damage(command, "in/x.dck", "--encoding", "koi8-r").out
        assert damage(command, "in/x.dck", "--encoding", "nonsense").status == 2


def test_an_inventorys_encoding_is_not_put_on_the_decks_that_it_fills(damage, tmp_path):
    Path("stock.csv").write_bytes(SCREENING.replace("Example offices", "ШКОЛА").encode("koi8-r"))
    damage("batch", "stock.csv", "--template", "screening", "--out", "s", "--encoding", "koi8-r")
    assert any("ШКОЛА" in row["title"] for row in summary(tmp_path / "s"))


def test_report_templates_are_used_and_a_change_runs_again(damage, tmp_path):
    make_decks(tmp_path / "in", 2)
    damage("examples", "ex")
    options = ("--templates", "ex/report-templates")
    template = Path("ex/report-templates/damage.j2")
    assert damage("run", "in/deck0000.dck", *options).out == damage("run", "in/deck0000.dck").out
    assert damage("run", "in/deck0000.dck", *options, "-o", template).status == 2
    for word in ("FIRST", "SECOND"):
        template.write_text(word)
        assert "0 skipped" in damage(*BATCH, *options).out
        assert word in Path("out/deck0001.out").read_text()
    assert "2 skipped" in damage(*BATCH, *options).out
    template.write_text("{{ no_such_name }}")
    ran = damage(*BATCH, *options)
    assert ran.status == 2 and ran.err.count("damage.j2:1") == 1


def test_excel_gets_one_byte_order_mark_a_file(damage):
    screen(damage)
    screen(damage, "--excel")
    damage("run", "s/b-1.dck", "--csv", "s/tables", "--excel")
    texts = [path.read_text(encoding="utf-8") for path in Path("s").rglob("*.csv")]
    assert len(texts) > 3 and {(text[0], text.count("\ufeff")) for text in texts} == {("\ufeff", 1)}


def test_an_inventory_in_a_workbook(damage, tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in csv.reader(SCREENING.splitlines()):
        book.active.append(row)
    book.save("stock.xlsx")
    assert "expected --template" in damage("batch", "stock.xlsx", "--out", "x").err
    assert damage("batch", "stock.xlsx", "--template", "screening", "--out", "x").status == 0
    screen(damage)
    assert summary(tmp_path / "x") == summary(tmp_path / "s")
