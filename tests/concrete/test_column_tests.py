"""The benchmark of laboratory columns, and the figures that the manual gives from it."""

import json
import subprocess
import sys

import numpy as np
import pytest

from benchmarks import column_tests
from benchmarks.column_data import read_tests
from tests.support import ROOT, opensees, shared

PAGE = (ROOT / "docs/concrete.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def laboratory(tmp_path_factory):
    folder, out = shared("columns"), tmp_path_factory.mktemp("columns")
    return out, column_tests.run_product(read_tests(folder), folder, out)


def scored(out):
    """By the scorer that comes with the tests, which shares no code with the benchmark."""
    command = [sys.executable, shared("columns/score.py"), shared("columns"), out, "--json"]
    return json.loads(subprocess.check_output(command))


def stated(label):
    """The cells of the manual's first row with this label."""
    row = next(line for line in PAGE.splitlines() if line.startswith(f"| {label}"))
    return [cell.strip(" *") for cell in row.split("|")[2:-1]]


def points(cell):
    """The 16 % point, the median and the 84 % point."""
    median, low, high = (float(word.strip("(,)")) for word in cell.split())
    return pytest.approx([low, median, high], abs=0.011)


@pytest.mark.slow
def test_the_figures_are_those_wanted_and_those_stated(laboratory):
    out, results = laboratory
    score = scored(out)
    flexural = [(test, each) for test, each in results.items() if test.failure == "flexure"]
    ours = column_tests.gathered(column_tests.figures_of(t, r.force, r.index) for t, r in flexural)
    assert score["missing"] == 0 and all(column_tests.targets(ours))
    for name in column_tests.FIGURES:
        assert np.median(ours[name]) == pytest.approx(score["flexure"][name][2], abs=0.001)
        assert score["flexure"][name][1:] == points(stated(name)[0])
        assert score["shear"][name][1:] == points(stated(name)[3])
    for level in (0.25, 0.5, 1, 2):
        counts = [ours[name] >= level for name in ("index at failure", "survivor")]
        assert stated(f"index {level} ") == [f"{each.sum()} of {each.size}" for each in counts]


@pytest.mark.slow
@pytest.mark.parametrize("flag", column_tests.SHEAR_FLAGS)
def test_the_shear_failures_caught_are_those_stated(laboratory, flag):
    counts = column_tests.shear_alarms(laboratory[1], column_tests.SHEAR_FLAGS[flag]).values()
    assert stated(flag) == [f"{some} of {every}" for some, every in counts]


@pytest.mark.slow
def test_the_peers_figures_are_those_stated(laboratory):
    out, results = laboratory
    column_tests.run_peer(opensees(), results, out / "opensees")
    score = scored(out / "opensees")["flexure"]
    for name in column_tests.FIGURES[:4]:
        assert score[name][1:] == points(stated(name)[2])


def test_it_runs_without_a_peer_and_past_a_row_that_is_no_section(tmp_path, monkeypatch, capsys):
    names = (
        "test specimen failure width_mm depth_mm shear_span_mm axial_kn fc_mpa fy_mpa fu_mpa"
        " corner_bar_mm other_bar_mm bars_between_corners_each_face bars_between_corners_each_side"
        " clear_cover_mm hoop_legs hoop_mm hoop_spacing_mm hoop_fy_mpa"
    )
    row = "{} Made-up flexure 400 {} 1600 800 30 420 0 20 20 1 1 30 3 10 100 420"
    lines = (names, row.format("001", 400), row.format("002", 40))
    (tmp_path / "columns.tsv").write_text("\n".join(lines).replace(" ", "\t"))
    (tmp_path / "histories").mkdir()
    history = (ROOT / "decks/sarcf-column.csv").read_text().partition("\n")[2]
    for name in ("001", "002"):
        (tmp_path / f"histories/{name}.csv").write_text(history)
    monkeypatch.setitem(sys.modules, "openseespy.opensees", None)
    column_tests.report(tmp_path, tmp_path / "out")
    printed = capsys.readouterr().out
    assert "Test 002 did not run" in printed and "no peer to score" in printed
    assert np.loadtxt(tmp_path / "out/001.csv", delimiter=",", skiprows=1).shape == (416, 2)


@pytest.mark.slow
def test_the_fit_gives_the_default_constants():
    command = [sys.executable, "-m", "benchmarks.column_fit", shared("columns")]
    ran = subprocess.run([*command, "--no-cross-validation"], cwd=ROOT, capture_output=True)
    assert ran.returncode == 0, (ran.stdout + ran.stderr).decode()
