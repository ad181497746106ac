"""`damage member`: one member through a measured history."""

import json
from pathlib import Path

import numpy as np
import pytest

from damage_cli import InputError, drive_member, parse_deck, run
from tests.concrete.decks import edited
from tests.concrete.test_failures import COLUMN, pushed
from tests.support import DECKS

DECK, HISTORY = DECKS / "sarcf-column.dck", DECKS / "sarcf-column.csv"


def written(folder, *columns, head="displacement (mm),force (kN)"):
    path = folder / "history.csv"
    np.savetxt(path, np.column_stack(columns), "%.10g", ",", header=head, comments="")
    return path


@pytest.mark.parametrize("p_delta", [0, 1])
def test_a_driven_member_is_the_frame_decks_member(p_delta, tmp_path):
    text = edited(COLUMN, "      942.      942.", "      942.      600.")
    text = edited(text, "   20    0    0", f"   20    0    {p_delta}")
    legs = (40.0, -90.0, 110.0)
    (frame,) = results = run(parse_deck(pushed(text, *legs)))
    curves = [each.histories.frame for each in frame.response.analyses[1:]]
    sway, force = (
        np.concatenate([c[name] for c in curves]) for name in ("roof_sway", "base_shear")
    )
    (driven,) = drive_member(parse_deck(text), written(tmp_path, sway, force))
    last = results.to_dict()["jobs"][0]["member_damage"][-1]
    assert driven.agreement.force_error < 1e-6
    assert driven.index[-1] == pytest.approx(last["index"][0][0], rel=1e-5)
    assert driven.shear_ratio == pytest.approx(last["shear_ratio"][0][0], rel=1e-5)


def test_double_curvature_is_two_cantilevers(tmp_path):
    (single,) = drive_member(DECK, HISTORY)
    text = edited(edited(COLUMN, "1600.", "3200."), "*MATERIALS", "S 001         2\n*MATERIALS")
    (double,) = drive_member(
        parse_deck(text), written(tmp_path, 2 * single.displacement, single.force)
    )
    assert double.specimen.double_curvature and double.agreement.force_error < 1e-8
    with pytest.raises(InputError, match="not alike at both ends and both faces"):
        drive_member(parse_deck(edited(text, "942.      942.", "942.      600.")), HISTORY)


def test_the_printed_cards_give_the_fitted_loops():
    (plain,), (fitted,) = drive_member(DECK, HISTORY), drive_member(DECK, HISTORY, fit=True)
    assert fitted.agreement.force_error < 0.8 * plain.agreement.force_error
    carded = parse_deck(edited(COLUMN, "*ELEMENTGROUP", fitted.fit.cards + "*ELEMENTGROUP"))
    assert np.array_equal(drive_member(carded, HISTORY)[0].force, fitted.force)


def test_the_fit_finds_the_constants_that_made_a_history(tmp_path):
    (fitted,) = drive_member(DECK, HISTORY, fit=True)
    (again,) = drive_member(DECK, written(tmp_path, fitted.displacement, fitted.force), fit=True)
    assert again.agreement.force_error < 0.003
    assert again.fit.constants == pytest.approx(fitted.fit.constants, rel=0.05, abs=0.03)


def test_the_command_writes_every_form(damage):
    outputs = ("-o", "a.out", "--json", "a.json", "--csv", "tables", "--html", "a.html")
    assert damage("member", DECK, "--history", HISTORY, "--fit", *outputs).status == 0
    (job,) = json.loads(Path("a.json").read_text())["jobs"]
    history = job["history"]
    sway, measured = np.loadtxt(HISTORY, delimiter=",", skiprows=2).T
    assert history["measured_force"] == measured.tolist()
    assert history["measured_energy"][-1] == pytest.approx(
        np.diff(sway) @ (measured[1:] + measured[:-1]) / 2
    )
    assert len(job["reversals"]) == 29 and np.all(np.diff(history["damage_index"]) >= 0)
    table = np.loadtxt("tables/history.csv", delimiter=",", skiprows=1)
    assert table[:, 2].tolist() == history["force"]
    printout = Path("a.out").read_text()
    assert job["fit"]["cards"] in printout and "+ COMPUTED, . MEASURED" in printout
    assert max(map(len, printout.splitlines())) <= 132
    assert Path("a.html").read_text().count("data:image/svg+xml") == 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ((DECKS / "sarcf-office.dck",), "expected --member GROUP,ELEMENT, one of 1,1 1,2"),
        ((DECK, "--member", "3,1"), "there is no such concrete member"),
        ((DECKS / "tornado.dck",), "the job has no concrete member"),
        ((DECK, "--force-column", "cell 2"), "no column is headed 'cell 2'"),
        ((DECK, "-o", "history.csv"), "input"),
    ],
)
def test_bad_input_is_refused(words, cause, damage):
    Path("history.csv").write_bytes(HISTORY.read_bytes())
    ran = damage("member", *words, "--history", "history.csv")
    assert ran.status == 2 and cause in ran.err
    assert Path("history.csv").read_bytes() == HISTORY.read_bytes()


def test_forces_that_plainly_have_the_other_sign_are_reversed(tmp_path):
    (plain,) = drive_member(DECK, HISTORY)
    results = drive_member(DECK, written(tmp_path, plain.displacement, -plain.measured))
    assert results[0].measured == pytest.approx(plain.measured)
    assert any("sign is reversed" in each.text for each in results.messages)


def test_forces_of_a_doubtful_sign_are_noted_and_not_fitted(tmp_path):
    (plain,) = drive_member(DECK, HISTORY)
    noise = 3 * plain.measured.std() * np.sin(np.arange(len(plain.measured)))
    path = written(tmp_path, plain.displacement, noise - plain.measured)
    assert "opposite-signs" in [each.code for each in drive_member(DECK, path)[0].remarks]
    with pytest.raises(InputError, match="oppose"):
        drive_member(DECK, path, fit=True)


def test_a_gauges_jitter_is_not_taken_for_reversals(tmp_path):
    (plain,) = drive_member(DECK, HISTORY)
    rows = np.linspace(0, 130, 20_000)
    sway, force = (np.interp(rows, range(416), each) for each in (plain.displacement, plain.force))
    noise = np.random.default_rng(1).normal(0, 0.15, len(rows))
    (noisy,) = drive_member(DECK, written(tmp_path, sway + noise, force))
    assert "jitter-removed" in [each.code for each in noisy.remarks]
    assert noisy.agreement.force_error < 0.05
    assert noisy.agreement.energy_ratio == pytest.approx(1, abs=0.05)


def test_a_list_of_peaks_is_no_jitter(tmp_path):
    peaks = np.array([0, 1, -1, 2, -2, 2, -2, 30, -30], float)
    (result,) = drive_member(DECK, written(tmp_path, peaks, head="displacement (mm)"))
    assert np.array_equal(result.displacement, peaks)
