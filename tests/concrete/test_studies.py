"""Each study against a deck that does the same thing another way."""

import math

import numpy as np
import pytest

from damage_cli.reports.concrete.plots import damage_map
from damage_cli.reports.frame.report import FrameReport
from solver.concrete.layout import concrete_members
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from tests.concrete.decks import FRAME, OFFICE, TWO_MOTIONS, card, deck, edited, job_of, results_of
from tests.concrete.frames import concrete_frame

BEAM_CARD = "R   1  1 1       14.       28.       2.5      2.64      1.76       .01"
RECORD = "*RECORD\n QUAKquake.txt\n   386.089" + " " * 34 + "G       .01"


@pytest.fixture(scope="module")
def base():
    return job_of(deck(TWO_MOTIONS, "*REPAIR\n    2    3        6."))


@pytest.fixture
def folder(tmp_path):
    """With the first motion of TWO_MOTIONS as a record."""
    np.savetxt(tmp_path / "quake.txt", sample(KanaiTajimi(duration=4.0), 1).acceleration)
    return tmp_path


def headlines(results):
    return {line.key: line.value for line in FrameReport(results[0]).headlines()}


def indices(keys):
    return np.array(keys["index"])


def has_note(job, words):
    return any(words in note for note in job["notes"])


def test_mean_and_scatter_are_over_the_motions(base):
    first, second = map(indices, base["ensemble"]["motions"])
    assert first.max() > 0.01
    assert base["ensemble"]["mean"] == pytest.approx((first + second) / 2)
    assert base["ensemble"]["std"] == pytest.approx(np.abs(first - second) / math.sqrt(2))
    assert has_note(base, "at least 10 motions")


def test_a_record_in_the_ensemble_and_in_accn_does_what_the_same_motion_did(base, folder):
    accn = "*PARAMETERS\nDT         .005\n*ACCN\n        4.10000    1\n1     QUAK        1."
    job = job_of(
        deck(RECORD, accn, "*ENSEMBLE\nR     QUAK", "*REPAIR\n    2    3        6."), folder
    )
    expected = indices(base["ensemble"]["motions"][0])
    assert job["ensemble"]["mean"] == pytest.approx(expected, abs=1e-5)
    assert indices(job["member_damage"][-1]) == pytest.approx(expected, abs=1e-5)
    own, ensemble = job["member_damage"][-1], job["ensemble"]
    assert own["softening_index"] == pytest.approx(ensemble["softening_index"], abs=1e-6)
    assert own["repair"]["story_damage"] == pytest.approx(ensemble["repair"]["story_damage"])
    assert ensemble["std"] is None
    assert has_note(job, "starts from gravity alone")


def test_scaling_runs_the_motion_at_each_peak(folder):
    blocks = (
        "*SCALING\nR     QUAK       .05        .9",
        "*ENSEMBLE\nR     QUAK                  .9",
    )
    job = job_of(deck(RECORD, *blocks), folder)
    weak, strong = job["scaling"][0]["original"]
    assert (weak["peak_g"], weak["beam_max"]) == (pytest.approx(0.05), 0)
    assert weak["softening_index"] == pytest.approx(0, abs=1e-6)
    assert strong == job["ensemble"]["motions"][0]
    assert 0.3 < strong["softening_index"] < 1


@pytest.mark.parametrize(
    ("key", "old", "new"),
    [
        ("STEEL", " 2.64      1.76", "2.772     1.848"),
        ("HOOPS", " .01", ".013"),
        ("DEPTH", " 28.", "29.4"),
    ],
)
def test_a_column_of_the_influence_matrix_is_the_change_that_an_edited_deck_shows(
    base, key, old, new
):
    results = results_of(deck(TWO_MOTIONS, f"*INFLUENCE\n{key:<20}    1    1    2"))
    (influence,) = results.to_dict()["jobs"][0]["influence"]
    other = edited(edited(BEAM_CARD, old, new), "R   1", "R   2")
    frame = edited(FRAME, BEAM_CARD, f"{BEAM_CARD}\n{other}")
    second = "    2        12        13              "
    changed = job_of(deck(TWO_MOTIONS, frame=edited(frame, second + "1", second + "2")))
    expected = np.subtract(changed["ensemble"]["mean"], base["ensemble"]["mean"])
    assert np.abs(expected).max() > 1e-4
    assert influence["members"] == [[1, 1], [1, 2]]
    assert influence["changes"][1] == pytest.approx(expected, abs=1e-8)
    lines = results.printout().splitlines()
    top = next(at for at, line in enumerate(lines) if "IN 1/10000" in line)
    row = next(line.split() for line in lines[top:] if line.split()[:3] == ["1", "2", "I"])
    assert int(row[-1]) == round(1e4 * expected[1, 0])


def test_members_changed_together_make_one_case(base):
    job = job_of(deck(TWO_MOTIONS, "*INFLUENCE\nSTEEL           -10.    1    1    3    2    1"))
    steel = [f"    1{number:5}     2.376     1.584" for number in (1, 3)]
    changed = job_of(deck(TWO_MOTIONS, "*REINFORCE", *steel))
    expected = np.subtract(changed["ensemble"]["mean"], base["ensemble"]["mean"])
    assert job["influence"][0]["changes"] == pytest.approx(expected[None], abs=1e-8)


def test_repair_cost_is_equation_2_24_of_the_1980_report_at_the_peak_drifts(base):
    """A good concrete frame yields at a drift of 0.0084, and fails at a ductility of 17.2."""
    critical = 17.2 * base["periods"][0] / (0.0046 * math.exp(6))

    def cost(drift):
        return 0.5 * (drift / (0.19 * 0.0084)) ** (math.log(100) / math.log(critical / 0.19))

    drifts = np.array([motion["drift"] for motion in base["ensemble"]["motions"]])
    repair = base["ensemble"]["repair"]
    assert repair["story_damage"] == pytest.approx(cost(drifts).mean(axis=0))
    assert repair["total_damage"] == pytest.approx(cost(drifts.mean(axis=1)).mean())


def test_story_cards_in_any_order_give_the_drifts_from_the_top(base):
    stories = [card("S", 21, 11), card("S", 41, 31), card("S", 11, 1), card("S", 31, 21)]
    job = job_of(deck(TWO_MOTIONS, "*REPAIR\n    2    3        6.", *stories))
    found, carded = (each["ensemble"]["motions"][0]["drift"] for each in (base, job))
    assert carded == pytest.approx(found, rel=0.02)


def test_a_section_given_by_its_points_keeps_them(base):
    curves = base["concrete_members"][0]["curves"][0]
    axial = 4700 * math.sqrt(4 * 0.1450377) * 14 * 28
    lines = [card("P", "1     ", 28, 25.5, f"{axial:.1f}")]
    for points in (curves["sagging"], curves["hogging"]):
        lines.append(card("", *(f"{value:.4E}" for value in list(points.values())[:4])))
    job = job_of(deck(TWO_MOTIONS, frame=edited(FRAME, BEAM_CARD, "\n".join(lines))))
    hinge = job["concrete_members"][0]["hinges"][0]
    assert hinge["length"] == 14
    for sign, points in curves.items():
        found = [hinge[sign][name] for name in ("yield_moment", "peak_curvature", "peak_moment")]
        assert found == pytest.approx(list(points.values())[1:4], rel=1e-4)
    assert job["ensemble"]["beam_max"] > 0


def portal(force, length, kip, inch):
    """One portal frame, in units of which a kip and an inch are so many."""

    def scaled(*values):
        return [f"{value:.7g}".replace("e+0", "+").removeprefix("0") for value in values]

    places = enumerate([(0, 0), (240, 0), (0, 144), (240, 144)], start=1)
    sizes = scaled(14 * inch, 20 * inch, 2.5 * inch, 2 * inch**2, 1.5 * inch**2, 0.01, 5 * kip)
    lines = [
        "*STARTXX\n  PORTAL\n*UNITS",
        card("", force, length),
        "*NODECOORDS",
        *(card("C", node, *scaled(x * inch, y * inch)) for node, (x, y) in places),
        "*RESTRAINTS\nS 111         1         2\n*MASSES",
        f"S 100{scaled(0.1 * kip / inch)[0]:>10}         3         4",
        "*MATERIALS",
        card("C", "1     ", f"{4 * kip / inch**2:.7g}"),
        card("S", "1     ", f"{60 * kip / inch**2:.7g}"),
        "*RCSECTION",
        card("R", "1  1 1", *sizes),
        "*ELEMENTGROUP\n   20\n    0",
        *(f"{n:5}{i:10}{j:10}{1:15}" for n, i, j in ((1, 1, 3), (2, 2, 4), (3, 3, 4))),
    ]
    return deck(*lines, TWO_MOTIONS, "*DESIGN", card("C", "", "", "", "", 2), frame="")


@pytest.mark.parametrize(
    "units",
    [("KN", "M", 4.4482216, 0.0254), ("N", "MM", 4448.2216, 25.4), ("TF", "CM", 0.45359237, 2.54)],
)
def test_other_units_give_the_same_damage_and_design(units):
    theirs, ours = (job_of(portal(*each))["design"] for each in (("KIP", "IN", 1, 1), units))
    assert np.max(theirs["iterations"][0]["mean"]) > 0.02
    for one, other in zip(theirs["iterations"], ours["iterations"], strict=True):
        assert one["mean"] == pytest.approx(np.array(other["mean"]), abs=1e-4)
        assert one["steel_factors"] == pytest.approx(other["steel_factors"], abs=1e-3)


def test_a_design_that_is_not_met_says_so_and_writes_the_best_found():
    criteria = card("C", ".02", ".001", ".001", "", 4)
    results = results_of(deck(TWO_MOTIONS, "*DESIGN", criteria, "F best.dck"))
    job = results.to_dict()["jobs"][0]
    design, text = job["design"], results.files()["best.dck"]
    assert not design["accepted"]
    assert has_note(job, f"criteria were not met in {len(design['iterations']) - 1} iterations")
    assert "NOT ACCEPTED" in text
    best = design["iterations"][design["final_iteration"]]
    assert job_of(text)["ensemble"]["mean"] == best["mean"]


def test_damaged_columns_are_raised_and_a_final_deck_can_be_designed_again():
    design = "*DESIGN\n" + card("C", ".005", ".001", ".001", "0.", 1)
    results = results_of(deck(TWO_MOTIONS, design, frame=OFFICE[: OFFICE.index("*ENSEMBLE")]))
    final = results.to_dict()["jobs"][0]["design"]
    assert "strong column" in final["iterations"][-1]["rules"]
    text = edited(results.files()["office-final.dck"], "*STOP", design + "\n*STOP")
    again = results_of(text)
    assert again.to_dict()["jobs"][0]["concrete_members"] == final["concrete_members"]
    assert again.files()["office-final.dck"].count("*REINFORCE") == 1


def test_a_collapse_is_reported_and_the_job_is_not_finished():
    results = results_of(deck("*ENSEMBLE\nK        1         2        8.        6.", "*DESIGN"))
    job = results.to_dict()["jobs"][0]
    assert not results.finished
    assert not job["design"]["accepted"]
    assert has_note(job, "stopped short")
    assert has_note(job, "a hinge failed")
    assert "COLLAPSED" in results.printout()
    assert headlines(results)["outcome"] == "collapsed"


def test_the_headline_drift_is_the_ensembles_and_never_gravitys():
    results = results_of(deck(TWO_MOTIONS, "*REPAIR\n    2    3        6."))
    from_top = results[0].studies["concrete"].findings.given.repair.drifts.mean(axis=0)
    shown = headlines(results)
    assert shown["peak_drift"] == pytest.approx(100 * from_top.max()) and from_top.max() > 0.005
    assert shown["governing_story"] == 4 - from_top.argmax()
    assert "base_shear" not in shown
    assert "peak_drift" not in headlines(results_of(deck()))


def test_an_axial_load_that_gravity_does_not_bear_out_gives_way(base):
    job = job_of(deck(frame=edited(FRAME, ".012      222.", ".012        0.")))
    blank = job_of(deck(frame=edited(FRAME, ".012      222.", ".012          ")))
    assert not has_note(blank, "gravity analysis finds")
    assert has_note(job, "used in its place: group 2, element 2; group 2, element 3.")
    assert job["concrete_members"] == blank["concrete_members"]
    assert not has_note(base, "gravity analysis finds")


def test_a_wide_frame_is_mapped_in_panels_that_fit_the_page():
    members = concrete_members(concrete_frame(1, 9, backwards=True))
    damage = np.arange(1, 2 * len(members) + 1).reshape(-1, 2) / 1000
    text = damage_map("MAP", members, damage)
    assert max(map(len, text.splitlines())) <= 132
    assert all(f"{index:.3f}"[1:] in text for index in damage.ravel())
    assert "+-.022 ------- .021-+" in text  # the first beam runs from right to left


def test_concrete_members_share_a_frame_with_other_types_and_take_rigid_ends():
    """A hair-thin brace in the first group moves the concrete groups along, and nothing else."""
    beams = "BEAMS\n    0\n"
    rigid = edited(FRAME, beams, "BEAMS\n    1\n    1       11.      -11.\n")
    rigid = edited(rigid, "12              1", "12              1    1")
    brace = "*ELEMENTGROUP\n    1\n    1\n    1    29000.       .01     1.E-9       36.       36.\n"
    brace += "    1         1        12              1\n*ELEMENTGROUP"
    braced = edited(edited(rigid, "*ELEMENTGROUP", brace), "G   1", "G   2")
    plain, mixed = (results_of(deck(TWO_MOTIONS, frame=each)) for each in (rigid, braced))
    first, second, *_ = mixed[0].studies["concrete"].findings.members
    assert (first.group, first.length, second.length) == (2, 218, 240)
    means = [each.to_dict()["jobs"][0]["ensemble"]["mean"] for each in (plain, mixed)]
    assert means[1] == pytest.approx(np.array(means[0]), abs=1e-6)
