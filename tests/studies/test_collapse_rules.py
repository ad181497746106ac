"""Collapse is safe by default: squashed columns, blank P-delta, and hinges that cannot soften."""

import pytest

import damage_cli
from damage_cli import InputError, SteelShape, regular_frame
from solver.frame.analyses import Control, Loads, NodalLoad, Pushover
from solver.frame.results import Outcome
from solver.studies.collapse_rules import CollapseRules
from tests.frame.decks import card, edited, read_job
from tests.frame.running import last
from tests.frame.steel_frames import steel_cards
from tests.studies.ida_decks import POST, deck, generated, ida_block, ida_of, results_of
from tests.support import DECKS

STUDY = (generated(3), ida_block(1, 1, 20))
SHIPPED = edited(
    "K        1        10        .4       10.",
    "K        1         3        .4        4.",
    deck=(DECKS / "steel-collapse.dck").read_text(),
)
LEANING = "    1    0    1             0.          LEANING"
PUSH = "*NODALOAD\n PUSH\nS       1.                           101\n*STAT\nN     PUSH        1.\n"
PUSH += card("STAT_L", 1, 1)
NO_CAP = (
    "    1    1\n    1      4.E5",
    "    1\n    1      4.E5",
    "    1       .03       .25        0.\n",
    "",
)


def leaning(switch, text=SHIPPED):
    return edited(LEANING, f"    1    0    {switch}{LEANING[15:]}", deck=text)


def remarks(results):
    return {each.code: each for each in results[0].remarks}


def warnings_of(text):
    return [each.text for each in read_job(text, ".").remarks if each.severity == "warning"]


def portal(weight, **column):
    """Two columns that squash at 5,290 kN each, under a stiff beam."""
    columns = SteelShape(area=0.0149, inertia=2.52e-4, yield_moment=660, **column)
    beams = SteelShape(area=0.02, inertia=0.001, yield_moment=9000)
    sizes = {"units": ("KN", "M"), "bays": [6], "stories": [4], "weights": weight}
    return regular_frame(columns=columns, beams=beams, **sizes)


def test_columns_at_one_and_a_half_times_their_squash_load_collapse():
    built = portal(16_000, squash_load=5290)
    text = built.text().replace("*SLAVING", "S 100       101\n*SLAVING")  # braced against sway
    (gravity,) = results_of(text)[0].response.analyses
    assert gravity.outcome is Outcome.COLLAPSED and "passed its squash load" in gravity.stop
    assert gravity.reached == pytest.approx(5290 / 8000, rel=1e-4)


def test_overturning_squashes_the_leeward_column_of_a_pushover():
    model = portal(9000, squash_load=5290).parsed().jobs[0].model
    push = Pushover(Loads((NodalLoad(101, y=500), NodalLoad(102, y=-1000))), 0.3, 3)
    response = last(model.frame, *model.analyses, push)
    assert response.outcome is Outcome.COLLAPSED
    assert "element 2 (nodes 2 to 102) passed its squash load" in response.stop
    assert response.groups[0].envelopes["axial_i"].lowest[1] == pytest.approx(-5290, rel=1e-4)


def test_a_blank_switch_on_the_leaning_column_is_p_delta_and_a_punched_zero_holds():
    on, blank, off = (results_of(leaning(switch)) for switch in "1 0")
    found = [each.to_dict()["jobs"][0]["ida"] for each in (on, blank, off)]
    assert found[1] == found[0]
    assert found[2]["period"] < found[0]["period"] and found[2]["median_g"] != found[0]["median_g"]
    assert remarks(blank)["p-delta-taken"].text.endswith("blank: 3.")
    assert warnings_of(leaning(" ")) == []
    assert warnings_of(leaning("0"))[0].count("70 % of the weight has no P-delta") == 1


def test_a_deck_with_every_switch_blank_has_p_delta_in_its_study():
    punched = steel_cards(2, 1)
    blank = punched.replace(card("STARTXX_CONTROL", "STEEL", p_delta=1), "     STEEL")
    blank = blank.replace("   21    0    1", "   21          ").replace(
        "\n    1    0    1\n", "\n    1\n"
    )
    assert not any(group.p_delta for group in read_job(blank + "*STOP\n", ".").model.frame.groups)
    assert ida_of(deck(*STUDY, frame=blank)) == ida_of(deck(*STUDY, frame=punched))
    assert warnings_of(deck(*STUDY, frame=blank)) == []


def test_other_analyses_take_a_blank_as_zero_and_warn_by_the_share_of_the_weight():
    pushed = SHIPPED.replace("*ENSEMBLE", f"{PUSH}\n*ENSEMBLE")
    for text in (pushed, pushed.partition("*ENSEMBLE")[0] + "*STOP\n"):
        job = read_job(leaning(" ", text), ".")
        assert not job.model.frame.groups[2].p_delta
        (warning,) = [each for each in job.remarks if each.severity == "warning"]
        assert "70 % of the weight has no P-delta, most of it in group 3" in warning.text
        assert "LEANING" in warning.card and warning.columns == (15, 15)
        assert warnings_of(text) == []


def test_a_study_with_p_delta_needs_gravity_unless_a_zero_turns_it_off():
    weightless = edited("*GRAV\nN     DEAD        1.\n", "", deck=deck(*STUDY))
    with pytest.raises(InputError, match=r"IDA card: P-delta needs the frame's weight"):
        read_job(weightless, ".")
    found = remarks(results_of(edited("0 0 1 1", "0 0 0 1", deck=weightless)))
    assert {"no-gravity", "no-p-delta"} <= set(found)


def test_an_aftershock_study_takes_p_delta_from_a_blank_too():
    text = (DECKS / "frame-aftershocks.dck").read_text()
    built = damage_cli.parse_deck(text, folder=DECKS)
    for group in built.find("ELEMENTGROUP CONTROL"):
        group["p_delta"] = None
    rules = built.parsed().jobs[0].model.plan.further["capacity"].aftershocks.rules
    assert rules.p_delta_groups == (1, 2)
    with pytest.raises(InputError, match="AFTERSHOCK card: P-delta needs"):
        built.remove(built.find("GRAV")[0])
        built.check()


def test_a_spring_with_no_cap_collapses_at_a_plastic_rotation_of_six_hundredths():
    uncapped = edited(*NO_CAP, deck=POST)
    results = results_of(deck(*STUDY, frame=uncapped))
    assert remarks(results)["rotation-limit"].text.startswith(
        "These groups have hinges that cannot soften: 2."
    )
    # The post is rigid, so its drift is the spring's rotation. At 0.06 plastic, that is 0.0744.
    at_limit = 0.06 / 0.97 + 5000 / 4e5
    for curve in results[0].studies["ida"].findings.curves:
        assert curve.points[-1].drift < at_limit < curve.collapse.drift < 1.15 * at_limit

    allowed = results_of(deck("*COLLAPSE\n        .1", *STUDY, frame=uncapped))
    assert remarks(allowed)["no-strength-loss"].severity == "warning"
    assert all(curve.collapse.drift > 0.1 for curve in allowed[0].studies["ida"].findings.curves)


def test_an_idle_capped_spring_does_not_excuse_members_of_type_2():
    idle = [
        "*NODECOORDS",
        card("NODECOORDS_C", 999, 0, 0),
        "*RESTRAINTS",
        card("RESTRAINTS_S", 1, 1, 0, 999),
    ]
    idle += [
        "*ELEMENTGROUP",
        "    4",
        "    1    1",
        card("SPRING_PROPERTY", 1, 1e4, 0.02, 50, 50, direction=3),
    ]
    idle += [card("SPRING_CAP", 1, 0.03, 0.2, 0.4), card("SPRING_ELEMENT", 1, 1, 999, None, 1)]
    plain = portal(600).text().removesuffix("*STOP\n")
    results = results_of(deck(*idle, *STUDY, frame=plain))
    assert "rotation-limit" in remarks(results)
    curves = results[0].studies["ida"].findings.curves
    assert all(0.06 < curve.collapse.drift < 0.085 for curve in curves)


def test_the_limit_is_on_the_plastic_rotation_and_only_in_the_study():
    model = portal(600).parsed().jobs[0].model
    push = Pushover(Loads((NodalLoad(101, 1),)), 0.0005, 0.36, Control(101))
    assert last(model.frame, *model.analyses, push).completed
    limited = last(CollapseRules().applied_to(model.frame), *model.analyses, push)
    assert "passed the plastic rotation of a hinge that cannot soften" in limited.stop
    turns = [limited.groups[0].envelopes[f"plastic_{end}"].peak.max() for end in "ij"]
    assert max(turns) == pytest.approx(0.06, abs=2e-4)


def test_members_that_are_kept_elastic_are_not_said_to_have_such_hinges():
    assert not {"rotation-limit", "no-strength-loss"} & set(remarks(results_of(deck(*STUDY))))
