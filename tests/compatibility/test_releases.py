"""What the users of each release stored still opens, and its manual's scripts still run.

A result that was wrong may differ. Such a deck is declared beside its stored result, in
`results/DECK.corrected`: each line is a pattern for the JSON paths that may change. A line that
starts with `printout ` is a pattern for what `damage compare` may report, and one that starts
with `csv ` for the tables whose columns may change. CHANGELOG.md must name the deck, and no JSON
key may be lost.
"""

import csv
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

import damage_cli
from damage_cli.main import parse_arguments
from tests.compatibility.keep_release import BATCHES, csv_headings
from tests.support import ROOT

HERE = Path(__file__).parent
LONG_STUDIES = ("aftershock-study", "frame-aftershocks", "sarcf-design", "steel-collapse")


def each(pattern):
    return pytest.mark.parametrize(
        "stored",
        [
            pytest.param(
                path,
                id=f"{path.relative_to(HERE).parts[0]}-{path.stem}",
                marks=[pytest.mark.slow] if path.stem in LONG_STUDIES else [],
            )
            for path in sorted(HERE.glob(f"release*/{pattern}"))
        ],
    )


def json_changes(old, new, path=""):
    """Each place where the new document lacks a key or has another value."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, part in old.items():
            if key not in new:
                yield "lost", f"{path}.{key}"
            elif key not in ("notes", "text", "version"):  # Prose may be reworded.
                yield from json_changes(part, new[key], f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield "changed", path
        for at, parts in enumerate(zip(old, new, strict=False)):
            yield from json_changes(*parts, f"{path}[{at}]")
    elif new != (pytest.approx(old, rel=1e-6, abs=1e-8) if isinstance(old, float) else old):
        yield "changed", path


def unexplained(faults, patterns):
    return [fault for fault in faults if not any(re.search(each, fault) for each in patterns)]


@each("results/*.json")
def test_a_stored_deck_gives_its_stored_results(stored, tmp_path):
    release, declared = stored.parents[1], stored.with_suffix(".corrected")
    lines = declared.read_text().splitlines() if declared.exists() else []
    in_printout, in_csv = (
        [line.removeprefix(start) for line in lines if line.startswith(start)]
        for start in ("printout ", "csv ")
    )
    in_json = [line for line in lines if line and not line.startswith(("printout ", "csv "))]
    results = damage_cli.run(release / "decks" / f"{stored.stem}.dck")

    changes = list(json_changes(json.loads(stored.read_text()), results.to_dict()))
    assert [path for how, path in changes if how == "lost"] == []
    assert unexplained([path for _, path in changes], in_json) == []

    (tmp_path / "new.out").write_text(results.printout())
    found = damage_cli.compare(stored.with_suffix(".out"), tmp_path / "new.out")
    faults = [*map(str, found.differences), *found.gaps]
    assert found.cells and (found.passed or faults)
    assert unexplained(faults, in_printout) == []

    headings = csv_headings(results)
    kept = json.loads((release / "csv-headings.json").read_text())[stored.stem]
    for name in unexplained(kept, in_csv):
        old_columns, new_columns = csv.reader([kept[name], headings[name]])
        assert new_columns[: len(old_columns)] == old_columns, name


def test_the_changelog_names_each_corrected_deck():
    changelog = (ROOT / "CHANGELOG.md").read_text("utf-8")
    corrected = {path.stem for path in HERE.glob("release2/results/*.corrected")}
    assert [deck for deck in sorted(corrected) if deck not in changelog] == []


@each("scripts/*.py")
def test_the_manuals_scripts_run(stored, tmp_path, monkeypatch):
    shutil.copytree(stored.parents[1] / "decks", tmp_path / "decks")
    shutil.copytree(ROOT / "decks/goldens", tmp_path / "decks/goldens")
    monkeypatch.chdir(tmp_path)
    exec(stored.read_text("utf-8"), {})


@each("commands.txt")
def test_the_manuals_commands_are_still_accepted(stored):
    for command in stored.read_text().splitlines():
        words = shlex.split(re.split(r" [>|&]", command)[0], comments=True)
        assert parse_arguments(words[1:]).execute, command


@each("batches/*")
def test_a_stored_batch_folder_is_taken_up(stored, damage):
    shutil.copytree(stored.parents[1] / "decks", "decks")
    folder = Path(shutil.copytree(stored, f"batches/{stored.name}"))
    files = {path for path in folder.iterdir() if not path.name.startswith(".")}
    old = list(csv.DictReader((folder / "summary.csv").read_text().splitlines()))
    ran = damage("batch", *BATCHES[stored.name], "--out", folder, "--jobs", 1)
    assert ran.status == 0, ran.err
    assert files <= set(folder.iterdir())
    new = list(csv.DictReader((folder / "summary.csv").read_text().splitlines()))
    assert set(old[0]) <= set(new[0])
    jobs = [sorted((row["deck"], row["job"], row["status"]) for row in rows) for rows in (old, new)]
    assert jobs[0] == jobs[1]
