"""The two promises: what users of release 1 (44589bf) wrote and stored keeps working."""

import csv
import enum
import json
import re
import shutil
from functools import cache
from pathlib import Path

import pytest

import damage_cli
from tests.compatibility import surface
from tests.compatibility.corrected import CORRECTIONS
from tests.support import ROOT

RELEASE = Path(__file__).with_name("release1")
KEPT = json.loads((RELEASE / "surface.json").read_text())
each_deck = pytest.mark.parametrize("deck", KEPT["decks"])


@cache
def results_of(deck):
    return damage_cli.run(RELEASE / "decks" / f"{deck}.dck")


def is_corrected(deck, field, place):
    return any(deck in c.decks and re.search(getattr(c, field), place) for c in CORRECTIONS)


@pytest.mark.parametrize("command", KEPT["flags"])
def test_flags_stay(command):
    assert set(KEPT["flags"][command]) <= set(surface.flags(command))


@pytest.mark.parametrize("name", KEPT["names"])
def test_public_names_take_the_same_arguments(name):
    assert name in damage_cli.__all__
    value, kept = getattr(damage_cli, name), KEPT["names"][name]
    if isinstance(value, enum.EnumType):
        assert set(kept["members"]) <= set(value.__members__)
        return
    old, new = kept["parameters"], surface.parameters(value)
    by_position = [name for name, is_positional, _ in old if is_positional]
    assert [name for name, is_positional, _ in new if is_positional][: len(by_position)] == (
        by_position
    )
    assert {name for name, *_ in old} <= {name for name, *_ in new}
    assert {name for name, _, needed in new if needed} <= {n for n, _, needed in old if needed}


@pytest.mark.parametrize("number", range(len(KEPT["scripts"])))
def test_the_manuals_scripts_run(number, tmp_path, monkeypatch, capsys):
    shutil.copytree(RELEASE / "decks", tmp_path / "decks")
    monkeypatch.chdir(tmp_path)
    exec(KEPT["scripts"][number], {})
    assert capsys.readouterr().out


@each_deck
def test_attributes_stay(deck):
    models = damage_cli.read(RELEASE / "decks" / f"{deck}.dck")
    roots, lost = {"results": results_of(deck), "models": models}, {}
    for path, old in KEPT["decks"][deck]["attributes"].items():
        try:
            new = surface.form(eval(path, roots))
        except (AttributeError, LookupError, TypeError) as error:
            new = repr(error)
            lost[path] = new
        if new != old and old not in ("none", "object"):
            lost[path] = f"{old} became {new}"
    assert lost == {}


@each_deck
def test_a_stored_printout_passes(deck, tmp_path):
    (tmp_path / "new.out").write_text(results_of(deck).printout())
    found = damage_cli.compare(RELEASE / "results" / f"{deck}.out", tmp_path / "new.out")
    faults = [*map(str, found.differences), *found.gaps]
    assert found.cells and (found.passed or faults)
    assert [each for each in faults if not is_corrected(deck, "printout_places", each)] == []


def json_changes(old, new, path=""):
    """Each place where the new document lacks a key or has another value."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, part in old.items():
            if key not in new:
                yield "lost", f"{path}.{key}"
            elif key != "notes":  # prose, which may be reworded
                yield from json_changes(part, new[key], f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield "changed", path
        for at, parts in enumerate(zip(old, new, strict=False)):
            yield from json_changes(*parts, f"{path}[{at}]")
    elif new != (pytest.approx(old, rel=1e-6, abs=1e-8) if isinstance(old, float) else old):
        yield "changed", path


@each_deck
def test_json_keeps_its_keys_and_values(deck):
    old = json.loads((RELEASE / "results" / f"{deck}.json").read_text())
    changes = json_changes(old, results_of(deck).to_dict())
    assert [
        (how, path)
        for how, path in changes
        if how == "lost" or not is_corrected(deck, "json_paths", path)
    ] == []


@each_deck
def test_csv_files_keep_their_names_and_columns(deck):
    new = surface.csv_headings(results_of(deck))
    for name, heading in KEPT["decks"][deck]["csv"].items():
        (old_columns, new_columns) = csv.reader([heading, new[name]])
        assert new_columns[: len(old_columns)] == old_columns, name


@pytest.mark.parametrize("batch", ["decks", "screening", "survey"])
def test_a_stored_batch_folder_is_taken_up(batch, damage):
    shutil.copytree(RELEASE / "decks", "decks")
    folder = Path(shutil.copytree(RELEASE / "batches" / batch, f"batches/{batch}"))
    files = set(folder.rglob("*"))
    old = list(csv.DictReader((folder / "summary.csv").read_text().splitlines()))
    inputs = ["decks/tornado.dck", "decks/residual-school.dck"]
    if batch != "decks":
        inputs = [f"decks/templates/{batch}.csv", "--template", f"decks/templates/{batch}.j2"]
    ran = damage("batch", *inputs, "--out", folder, "--jobs", 1)
    assert ran.status == 0, ran.err
    assert files <= set(folder.rglob("*"))
    new = list(csv.DictReader((folder / "summary.csv").read_text().splitlines()))
    assert set(old[0]) <= set(new[0])
    jobs = [sorted((row["deck"], row["job"], row["status"]) for row in rows) for rows in (old, new)]
    assert jobs[0] == jobs[1]


def test_the_upgrade_page_lists_each_correction():
    page = (ROOT / "docs/upgrade.md").read_text()
    assert [each.heading for each in CORRECTIONS if each.heading not in page] == []
