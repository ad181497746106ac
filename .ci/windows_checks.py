"""The installed `damage` command, used as on Windows. `.ci/windows` runs this under Wine.

On Windows itself: pip install . && pytest -o pythonpath= .ci/windows_checks.py
SECOND_DRIVE names a folder on another drive than the temporary one.
"""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

SHIPPED = Path(__file__).resolve().parent.parent / "decks"
DECKS = sorted(path.stem for path in SHIPPED.glob("*.dck"))
TEMPLATES = sorted(path.stem for path in SHIPPED.glob("templates/*.j2"))
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}

# A command that is missing here fails its test.
COMMANDS = {
    "run": "run tornado.dck -o {out}/a.out --json {out}/a.json --csv {out}/csv --html {out}/a.html",
    "check": "check frame-earthquake.dck",
    "format": "format wall-frame.dck -o {out}/tidy.dck",
    "cards": "cards",
    "examples": "examples {out}/copy",
    "compare": "compare goldens/tornado.out goldens/tornado.out --json {out}/cells.json",
    "record": "record --generate wave-s --save {out}/wave.at2",
    "member": "member sarcf-column.dck --history sarcf-column.csv --fit --html {out}/a.html",
    "batch": "batch tornado.dck empirical.dck --golden goldens --out {out}",
}


def start(*arguments, cwd=None):
    """By Python, not damage.exe, so that killing the process kills the command itself."""
    command = [sys.executable, "-m", "damage_cli", *map(str, arguments)]
    return subprocess.Popen(command, cwd=cwd, stdin=subprocess.PIPE, encoding="utf-8", **PIPES)


def finish(process, status=0):
    try:
        out, err = process.communicate(timeout=300)
    finally:
        process.kill()
    assert process.returncode == status, out[-2000:] + err
    assert "Traceback" not in err
    return out, err


def damage(*arguments, cwd=None, status=0):
    return finish(start(*arguments, cwd=cwd), status)


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)


def make_decks(folder, count):
    folder.mkdir(parents=True, exist_ok=True)
    text = (SHIPPED / "empirical.dck").read_text()
    for number in range(count):
        distance = f"{15 + number / 100:8.2f}"
        (folder / f"deck{number:04}.dck").write_text(text.replace("     20.", distance, 1))
    return folder


def statuses(folder):
    with Path(folder, "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return [row["status"] for row in csv.DictReader(file)]


def files_in(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in paths}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples") / "my decks 建物"
    damage("examples", folder)
    return folder


def test_this_is_windows_and_the_installed_package():
    import damage_cli

    assert sys.platform == "win32"
    assert "site-packages" in Path(damage_cli.__file__).parts


def test_every_command(examples, tmp_path):
    listed = re.findall(r"^    (\w+)  ", damage("--help")[0], re.MULTILINE)
    assert sorted(listed) == sorted(COMMANDS)
    for name, line in COMMANDS.items():
        out = tmp_path / name
        out.mkdir()
        printed, _ = damage(*(word.format(out=out) for word in line.split()), cwd=examples)
        assert printed or any(files_in(out).values()), name


def test_damage_exe_reads_and_writes_pipes():
    deck = (SHIPPED / "tornado.dck").read_bytes().replace(b"\n", b"\r\n")
    ran = subprocess.run([shutil.which("damage"), "run", "-", "--json", "-"], input=deck, **PIPES)
    assert ran.returncode == 0, ran.stderr
    assert len(json.loads(ran.stdout)["jobs"]) == 1


def test_damage_exe_starts_workers(tmp_path):
    make_decks(tmp_path / "in", 4)
    command = [shutil.which("damage"), "batch", "in", "--out", "out", "--jobs", "2"]
    ran = subprocess.run(command, input=b"", timeout=300, **PIPES)
    assert ran.returncode == 0, ran.stderr
    assert statuses("out") == ["ok"] * 4


@pytest.mark.parametrize("deck", DECKS)
def test_golden(deck, examples):
    style = ("--style", "1980") if (examples / f"goldens/{deck}.tol").exists() else ()
    damage("run", examples / f"{deck}.dck", "-o", "printout.out", "--jobs", 2, *style)
    damage("compare", examples / f"goldens/{deck}.out", "printout.out")


@pytest.mark.parametrize("template", TEMPLATES)
def test_inventory(template, examples):
    (sheet,) = (each for each in examples.glob(f"templates/{template}.*") if each.suffix != ".j2")
    damage("batch", sheet, "--template", template, "--out", "out")
    assert set(statuses("out")) == {"ok"}


def test_a_killed_batch_resumes_to_the_files_of_an_unbroken_one(tmp_path):
    make_decks(tmp_path / "in", 150)
    damage("batch", "in", "--out", "whole")
    batch = start("batch", "in", "--out", "broken")
    wait_for(tmp_path / "broken/deck0030.out", batch)
    batch.kill()
    batch.communicate(timeout=60)  # the pipes close only when its workers have ended too
    assert not Path("broken/summary.csv").exists()
    printed, _ = damage("batch", "in", "--out", "broken")
    assert 0 < int(re.search(r"(\d+) skipped", printed)[1]) < 150
    assert files_in("broken") == files_in("whole")


def test_a_pattern_that_the_shell_did_not_expand(tmp_path):
    make_decks(tmp_path, 3)
    damage("batch", "*.dck", "--out", "out")
    assert statuses("out") == ["ok"] * 3


def test_buildings_named_as_devices():
    with (SHIPPED / "templates/screening.csv").open(encoding="utf-8", newline="") as file:
        heading, row, *_ = csv.reader(file)
    names = ["CON", "aux", "NUL", "COM1", "prn.2", "LPT1"]
    with Path("list.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([heading, *([name, *row[1:]] for name in names)])
    damage("batch", "list.csv", "--template", "screening", "--out", "out")
    assert statuses("out") == ["ok"] * len(names)
    printouts = list(Path("out").glob("*.out"))
    assert len(printouts) == len(names)
    assert not {path.name.split(".")[0].upper() for path in printouts} & {
        name.split(".")[0].upper() for name in names
    }


def test_decks_on_two_drives(tmp_path):
    drive = os.environ.get("SECOND_DRIVE") or pytest.skip("SECOND_DRIVE is not set")
    here, there = make_decks(tmp_path / "in", 2), make_decks(Path(drive, "damage-check"), 2)
    assert here.drive != there.drive
    damage("batch", here, there, "--out", "folders")
    assert statuses("folders") == ["ok"] * 4
    damage("batch", here / "deck0000.dck", there / "deck0000.dck", "--out", there / "out")
    assert len(list((there / "out").rglob("*.out"))) == 2
    shutil.rmtree(there)


def test_two_batches_on_one_folder(tmp_path):
    make_decks(tmp_path / "in", 600)
    first = start("batch", "in", "--out", "out", "--jobs", 1)
    try:
        wait_for(tmp_path / "out/deck0000.out", first)
        assert "another batch" in damage("batch", "in", "--out", "out", status=2)[1]
    finally:
        finish(first)
    assert statuses("out") == ["ok"] * 600


def test_an_output_never_replaces_its_deck_whatever_the_case_of_its_name(tmp_path):
    before = files_in(make_decks(tmp_path, 1))
    damage("run", "deck0000.dck", "-o", "DECK0000.DCK", status=2)
    assert files_in(tmp_path) == before


def test_over_60_workers(tmp_path):
    make_decks(tmp_path / "in", 140)
    damage("batch", "in", "--out", "out", "--jobs", 64)
    assert statuses("out") == ["ok"] * 140


def test_a_script_needs_no_main_guard(examples):
    deck = str(examples / "aftershock-study.dck")
    Path("script.py").write_text(f"import damage_cli\ndamage_cli.run({deck!a}, jobs=2)\n")
    ran = subprocess.run([sys.executable, "script.py"], input="", text=True, timeout=300, **PIPES)
    assert ran.returncode == 0, ran.stderr
