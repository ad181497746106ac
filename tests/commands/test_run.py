"""damage run, check, format, cards and examples, as a user meets them."""

import csv
import io
import json
import os
import resource
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest

import damage_cli as dmg
from solver.motion.spectrum import pseudo_acceleration
from tests.damage1980.support import edited, shipped, with_record
from tests.support import DECKS, ROOT

BANK = DECKS / "bank-of-california.dck"


def test_version_and_help(damage):
    assert damage("--version").out == f"damage {dmg.__version__}\n"
    assert damage().status == damage("run").status == 2
    for command in ("run", "check", "format", "cards", "examples", "compare", "record", "batch"):
        assert command in damage("--help").out
        assert f"usage: damage {command}" in damage(command, "--help").out


def test_json_alone_goes_to_standard_output(damage):
    document = json.loads(damage("run", BANK, "--json", "-").out)
    assert document == dmg.run(BANK).to_dict()
    assert document["schema"] == 1
    assert list(document["jobs"][0]) == [
        "program",
        "title",
        "notes",
        "remarks",
        "units",
        "rules",
        "structure",
        "earthquake",
        "wind",
    ]


def test_a_deck_from_standard_input(damage, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(BANK.read_bytes())))
    assert damage("run", "-").out == dmg.run(BANK).printout()


@pytest.mark.parametrize(
    "outputs",
    [
        ("-o", "x.dck"),
        ("--json", "./x.dck"),
        ("--html", "link"),
        ("-o", "a", "--json", "a"),
        ("-o", "."),
    ],
)
def test_no_output_lands_on_an_input_or_another(outputs, damage, tmp_path):
    shutil.copy(BANK, tmp_path / "x.dck")
    (tmp_path / "link").symlink_to("x.dck")
    assert damage("run", "x.dck", *outputs).status == 2
    assert (tmp_path / "x.dck").read_bytes() == BANK.read_bytes()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link", "x.dck"]


def test_a_failed_run_leaves_the_old_outputs(damage, tmp_path):
    (tmp_path / "old.out").write_text("old")
    (tmp_path / "bad.dck").write_text(shipped("tornado") + edited("tornado", "180.", "x"))
    assert damage("run", "bad.dck", "-o", "old.out").status == 2
    assert damage("run", BANK, "-o", "old.out", "--json", "old.out/x.json").status == 2
    assert (tmp_path / "old.out").read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 2


def test_csv_has_units_and_full_precision(damage, tmp_path):
    damage("run", BANK, "--csv", "tables")
    rows = list(csv.DictReader((tmp_path / "tables/total-response.csv").read_text().splitlines()))
    drifts = [float(row["I.S. DRIFT (IN/IN)"]) for row in rows]
    assert drifts == dmg.run(BANK)[0].earthquake.drift.tolist()
    assert (tmp_path / "tables/wind-nonstructural-damage.csv").exists()


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("title", ["<script>alert(1)</script>", "=1+1", "{{7*7}}"])
def test_a_title_stays_text(title, damage, tmp_path):
    (tmp_path / "x.dck").write_text(edited("tornado", shipped("tornado").split("\n")[1], title))
    ran = damage("run", "x.dck", "--html", "x.html", "--csv", ".")
    assert f"RUN IDENTIFICATION: {title}\n" in ran.out
    page = Page(tmp_path / "x.html")
    assert "script" not in page.tags and page.text.count(title) == 3
    stored = list(csv.reader((tmp_path / "headlines.csv").read_text().splitlines()))[1][1]
    assert stored == "'" * title.startswith("=") + title


@pytest.mark.parametrize("deck", ["braced-frame", "calibration"])
def test_the_page_is_whole_and_in_order(deck, damage, tmp_path):
    damage("run", DECKS / f"{deck}.dck", "--html", "x.html")
    page = Page(tmp_path / "x.html")
    assert page.links and all(link.startswith("data:image/svg") for link in page.links)
    order = [page.tags.index(tag) for tag in ("dl", "ul", "img", "pre")]
    assert order == sorted(order) and "One sigma" in page.text


def test_a_record_takes_the_place_of_the_spectrum(damage, tmp_path):
    with_record(tmp_path, 0.02)
    (tmp_path / "recorded.dck").rename(tmp_path / "x.dck")
    assert damage("run", "x.dck", "-o", "shake.txt").status == 2
    (job,) = dmg.read(tmp_path / "x.dck")
    quake = dmg.run(job)[0].earthquake
    (at_one_second,) = pseudo_acceleration(job.earthquake.spectrum.motion, [1.0])
    assert quake.spectrum[9] == pytest.approx(at_one_second * 386.4 / (2 * np.pi))
    assert quake.site is None and "GROUND MOTION: " in damage("run", "x.dck").out
    dmg.write(job, tmp_path / "again.dck")
    assert dmg.read(tmp_path / "again.dck") == [job]


def test_check_lists_each_card_with_its_meaning(damage, tmp_path):
    (tmp_path / "x.dck").write_text(shipped("long-beach-steel"))
    lines = damage("check", "x.dck").out.splitlines()
    assert len(lines) == len(shipped("long-beach-steel").splitlines()) + 2
    assert "EARTHQUAKE" in lines[3] and "distance = 11.187 miles" in lines[3]


def test_cards_shows_a_ruler_and_columns(damage):
    status, out, _ = damage("cards", "wind", "response")
    assert status == 0 and "....+....8" in out and "9-16  leeward" in out and "BEAM" not in out
    assert damage("cards", "nonsense").status == 2


def test_outputs_may_outnumber_the_files_that_can_be_open(tmp_path):
    ran = subprocess.run(
        [sys.executable, "-m", "damage_cli", "examples", tmp_path],
        cwd=ROOT,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (16, 16)),
    )
    assert ran.returncode == 0 and len(list(tmp_path.rglob("*.*"))) > 16


def test_examples_never_overwrites_a_changed_copy(damage, tmp_path):
    assert damage("examples", "ex").status == damage("examples", "ex").status == 0
    assert (tmp_path / "ex/goldens/long-beach-steel.tol").exists()
    (tmp_path / "ex/tornado.dck").write_text("mine")
    assert damage("examples", "ex").status == 2
    assert (tmp_path / "ex/tornado.dck").read_text() == "mine"


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
@pytest.mark.parametrize("kind", ["count", "gigabyte", "noise"])
def test_huge_input_is_refused_under_a_memory_cap(kind, tmp_path):
    deck = tmp_path / "x.dck"
    if kind == "count":
        deck.write_text(edited("tornado", "       5   1800.", "99999999   1800."))
    else:
        deck.write_bytes(np.random.default_rng(1).bytes(2**20))
        os.truncate(deck, 2**30 if kind == "gigabyte" else 2**20)
    ran = subprocess.run(
        [sys.executable, "-m", "damage_cli", "run", deck],
        cwd=ROOT,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
    )
    assert ran.returncode == 2
    expected = {"count": "1 to 300", "gigabyte": "limit of 64 MB", "noise": "is not utf-8 text"}
    assert expected[kind] in ran.stderr
