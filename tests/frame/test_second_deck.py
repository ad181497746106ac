"""The frame of the HybridFEM manual, beside a plot of DRAIN-2DX's own roof history; and the forms
in which other real decks may differ from those that the reader was written from."""

import numpy as np
import pytest

import damage_cli
from parser.deck import read_deck
from parser.errors import InputError
from parser.source import open_source
from tests.frame.decks import edited, read_job
from tests.support import shared

DECK = "drain/hybridfem/DRAIN.INP"


def test_it_runs_unchanged_and_follows_drains_own_curve():
    results = damage_cli.run(shared(DECK))
    response = results[0].response
    assert response.completed
    assert response.initial.periods[:2].round(1) == pytest.approx([1.4, 0.4])
    kept = response.analyses[-1].histories
    times, sway = kept.frame["position"], kept.nodes[5][:, 0]
    at, plotted = np.loadtxt(shared("drain/hybridfem/roof-curve.csv"), delimiter=",").T
    rms = np.sqrt(np.mean((np.interp(at, times, sway) - plotted) ** 2)) / abs(plotted).max()
    print(
        f" RMS {rms:.2%}; {sway.min():.4f} to {sway.max():.4f}, {plotted.min()} to {plotted.max()}"
    )
    assert rms < 0.02
    assert [sway.min(), sway.max()] == pytest.approx([plotted.min(), plotted.max()], rel=0.03)
    warnings = {each.text for each in results.messages if each.severity == "warning"}
    assert len(warnings) == 1
    assert warnings.pop().endswith("as in FORTRAN: overshoot is read as 0.000")


def test_formatting_it_changes_no_value(tmp_path):
    deck = read_deck(open_source(shared(DECK)))
    assert "30.0001" in deck.formatted()
    assert read_job(deck.formatted(), shared(DECK).parent).model.frame == deck.jobs[0].model.frame


def test_a_number_is_cut_at_column_80_with_a_warning(folder):
    job = read_job(edited("400.        .3\n", "400.        .35\n"), folder)
    assert job.model.frame.masses[0].damping == 0.3
    (warning,) = (each for each in job.remarks if each.severity == "warning")
    assert (warning.line, warning.columns) == (11, (81, 81))


def test_the_step_of_the_time_history_overrules_the_dt_card(folder):
    steps = ("*ACCN\n        1.\n", "*PARAMETERS\nDT        .02\n*ACCN\n        1.\n")
    assert read_job(edited(*steps), folder).model.analyses[-1].dt == 0.02
    own = edited(*steps, "*ACCN\n        1.\n", "*ACCN\n        1.         1      .005\n")
    assert read_job(own, folder).model.analyses[-1].dt == 0.005


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("*PARAMETERS\nDC  1    0    0 -100\n", "solver controls are not used"),
        ("*RESULTS\nNSA    001        11\n", "the line NSA of *RESULTS asks only for output"),
        ("*SECTION\n        0.       72.\n    1    1    2\n", "the block *SECTION asks only"),
    ],
)
def test_what_cannot_change_the_answer_is_noted(folder, lines, said):
    deck, plain = (read_job(edited("*GRAV\n", f"{each}*GRAV\n"), folder) for each in (lines, ""))
    assert any(said in note for note in deck.model.notes)
    assert (deck.model.frame, len(deck.model.analyses)) == (plain.model.frame, 3)
    assert lines in read_deck_text(edited("*GRAV\n", f"{lines}*GRAV\n"), folder).formatted()


def read_deck_text(text, folder):
    (folder / "frame.dck").write_text(text)
    return read_deck(open_source(folder / "frame.dck"))


def test_a_load_that_lost_its_block_is_not_taken_for_output(folder):
    with pytest.raises(InputError, match="starts with S is not supported"):
        read_job(
            edited("*GRAV\n", "*RESULTS\nS       1.                            11\n*GRAV\n"), folder
        )


def test_every_unknown_line_is_reported_in_one_run(folder):
    changes = {
        "C       12 ": "G       12 ",
        "S 111": "S 121",
        "*MASSES\n": "*NODETYPES\nX  1\n*MASSES\n",
        "    1                                   BRACE": "    9",
        "*GRAV\n": "*PARAMETERS\nVS         2.\nDC  1\n*GRAV\n",
        "*STOP": "*SPEC\n*STOP\n*AFTER",
    }
    text = edited(*(each for pair in changes.items() for each in pair))
    with pytest.raises(InputError) as raised:
        read_job(text, folder)
    cards = [each.card.split()[0] for each in raised.value.messages]
    assert cards == ["G", "S", "*NODETYPES", "9", "VS", "*SPEC"]
    assert all("not supported" in each.text for each in raised.value.messages)


def test_nodes_are_generated_along_a_line(folder):
    line = "C       41        3.      576.\nL       11        41        10\n*RESTRAINTS"
    job = read_job(edited("*RESTRAINTS", line), folder)
    places = {node.number: (node.x, node.y) for node in job.model.frame.nodes}
    assert (places[21], places[31]) == ((1, 288), (2, 432))
    assert any("unverified" in note and "NODECOORDS L" in note for note in job.model.notes)
    with pytest.raises(InputError, match="steps of 7 from 11 do not come to 41"):
        read_job(edited("*RESTRAINTS", line.replace("10\n", " 7\n")), folder)


@pytest.mark.parametrize(("scale", "doubted"), [("  1.", True), ("400.", False), ("16E4", True)])
def test_a_record_scaled_without_g_or_by_it_twice_gets_a_warning(folder, scale, doubted):
    job = read_job(
        edited("400.       .05", f"{scale}       .05", "400.        .3", "386.        .3"), folder
    )
    assert any("check the record's scales" in each.text for each in job.remarks) == doubted
