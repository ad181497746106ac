"""What a frame deck is read as."""

import random
import subprocess
import sys

import numpy as np
import pytest

from parser.cards.stream import Line, LineStream
from parser.cards.writer import formatted, punch
from parser.deck import read_deck
from parser.frame.dialect import DrainDialect
from parser.frame.syntax import GRAMMAR, SYNTAX
from parser.source import text_source
from solver.frame.analyses import Control, EndForces, Modes, NodalLoad, SpanLoad
from solver.frame.elements.beam_column import BeamColumn, Interaction, YieldSurface
from solver.frame.elements.truss import Truss
from solver.frame.model import Mass, RigidEnds, Slaving
from tests.frame.decks import PORTAL, card, earthquake_deck, edited, read_job
from tests.frame.frames import FIXED, ROTATION, X, Y, noise_motion, regular_frame, shaking
from tests.frame.running import last
from tests.support import DECKS, ROOT


@pytest.fixture
def read(folder):
    return lambda *changes: read_job(edited(*changes), folder).model


def before(block, *lines):
    return block + "\n", "\n".join([*lines, block, ""])


def test_every_card_of_the_portal(folder):
    job = read_job(PORTAL, folder)
    deck, frame = job.model, job.model.frame
    assert (deck.name, deck.title) == ("PORTAL", "ONE BAY")
    assert [(n.number, n.x, n.y, n.fixed) for n in frame.nodes[1:3]] == [
        (2, 288, 0, FIXED),
        (11, 0, 144, frozenset()),
    ]
    assert frame.masses == (Mass(11, X, 0.1, 0.3), Mass(12, X, 0.1, 0.3))
    surface = YieldSurface(2600, 2600, Interaction.NONE, 0, 0)
    assert frame.member(1, 3).behaviour == BeamColumn(
        29000, 20, 900, surface, surface, 0.02, poisson=0
    )
    assert frame.member(2, 1).behaviour == Truss(29000, 1, 36, 10, 0.02, True)
    assert [group.damping for group in frame.groups] == [0.002, 0]
    weight, push, quake = deck.analyses
    assert weight.loads.spans == (SpanLoad(1, 3, EndForces(0, 14.4, 691.2, 0, 14.4, -691.2)),)
    assert (push.loads.nodal, push.step, push.total) == ((NodalLoad(11, 1),), 10, 20)
    (kick,) = quake.excitations
    assert (kick.motion.acceleration * kick.factor).tolist() == [0, 200, -200, 100, 0]
    assert (kick.motion.dt, quake.duration, quake.dt) == (0.05, 1, None)
    assert [remark.line for remark in job.remarks] == [41]


@pytest.mark.parametrize(
    "changes",
    [
        ("C       11        0.      144.", "C 11      0         144"),
        ("C       12      288.      144.", "c       12   2.88D+2    1.44+2   the roof"),
        ("    3        11", "03           11"),
        ("*MASSES\n", "*masses  in kips\n\n! " + "long " * 40 + "\n"),
        ("    2         2        12              1    0    1    1\n", ""),
        ("        1.\n\n*ACCNREC", "        1.\n*ACCNREC"),
        ("*STOP\n", "*STOP\n*MODE\n    3\n"),
        ("2600.     2600.", "2600.    -2600."),
    ],
    ids=["blanks", "exponents", "zero", "remarks", "generated", "no blank", "spare", "sign"],
)
def test_other_ways_to_punch_the_same_deck(read, changes):
    ours, plain = read(*changes), read()
    assert (ours.frame, ours.analyses) == (plain.frame, plain.analyses)


def test_blanks_among_digits_are_ignored_with_a_warning(folder):
    job = read_job(edited("C        2      288.", "C        2    2  88."), folder)
    assert job.model.frame.node(2).x == 288
    assert (job.remarks[0].severity, job.remarks[0].columns) == ("warning", (11, 20))


def test_a_number_across_two_fields_is_warned_of(folder):
    job = read_job(edited("S       1.          ", "S       12.5        "), folder)
    assert "'12.5' lies across the end of a field" in job.remarks[0].text


def test_masses_add_and_keep_the_divisor_and_damping(read):
    more = [card("MASSES_S", 1, 1, 0, 80, 11), card("MASSES_S", 0, 0, 1, 7, 12, divisor=1, alpha=0)]
    masses = read("        .3\n", "\n".join(["        .3", *more, ""])).frame.masses
    assert masses[0].mass == pytest.approx(0.3)
    assert masses[2:] == (Mass(11, Y, 0.2, 0.3), Mass(12, ROTATION, 7, 0))


def test_slaving_rigid_ends_gauges_modes_and_collapse(read):
    deck = read(
        *before("*MASSES", "*SLAVING", card("SLAVING_S", 1, 0, 0, 11, 11, 12), "*COLLAPSE", ".04"),
        *before("*GRAV", "*GENDISP", card("GENDISP_TERM", 11, 3, -2, "TURN"), "*MODE", " 2    1"),
        "    1    0    1\n", "    1    1    1\n",
        "   2.\n", "   2.\n" + card("RIGID_END", 4, 1, -2, 3, -4) + "\n",
        "11        12              1    0", "11        12              1    4",
        "L      10.       20.", card("STAT_D", 12, 2, 1, 0.5, -2),
    )  # fmt: skip
    assert deck.frame.slavings == (Slaving(11, 12, frozenset({X})),)
    assert deck.frame.member(1, 3).rigid_ends == RigidEnds(x_i=1, x_j=-2, y_i=3, y_j=-4)
    assert deck.frame.gauges[0].terms == ((11, ROTATION, -2),)
    assert deck.frame.collapse_drift == 0.04
    assert deck.analyses[0] == Modes(2)
    assert (deck.analyses[2].control, deck.analyses[2].total) == (Control(12, X, 2), -2)


@pytest.mark.parametrize(("whole", "group"), [(0, 1), (1, 0), (1, 1), (1, 2)])
def test_p_delta_needs_both_switches_and_warns_if_they_differ(folder, whole, group):
    text = edited("0 1 0 1", f"0 1 {whole} 1", "    2    0    0", f"    2    0    {group}")
    job = read_job(text, folder)
    assert job.model.frame.groups[0].p_delta == bool(whole and group)
    assert any("P-delta is left out" in each.text for each in job.remarks) != bool(whole and group)


def test_load_sets_in_global_axes_turn_with_the_member(read):
    deck = read(
        "    1    0        1.        0.",
        "    1    1        1.        3.",
        "    3              1        1.",
        "    1              1        2.",
    )
    assert deck.analyses[0].loads.spans[0].fixed_end == (28.8, -6, 1382.4, 28.8, 0, -1382.4)


def test_the_scales_of_record_and_analysis_multiply(read):
    deck = read(
        "        1.      400.       .05",
        "        2.      400.       .05        1.",
        "KICK        1.",
        "KICK       -.5        3.",
    )
    (kick,) = deck.analyses[2].excitations
    assert (kick.factor, kick.motion.dt, kick.start) == pytest.approx((-200, 0.3, 6))


@pytest.mark.parametrize(("option", "dt", "noted"), [(1, 0.004, False), (2, 0.002, True)])
def test_the_step_option_picks_the_time_step(read, option, dt, noted):
    steps = before("*ACCN", "*PARAMETERS", card("PARAMETERS_DT", 0.004, 0.003, 0.002, 0.001))
    deck = read(*steps, "        1.\n1 ", card("ACCN_CONTROL", 1, None, option) + "\n1 ")
    assert deck.analyses[2].dt == dt
    assert any("variable stepping is not used" in note for note in deck.notes) == noted


def test_later_results_cards_overrule_earlier(read):
    cards = [
        "NSD    001",
        "NSD    000         1         2",
        "E      010",
        "E      000    1    2    3",
    ]
    request = read(*before("*GRAV", "*RESULTS", *cards)).histories
    assert (request.nodes, request.members) == ((11, 12), ((1, 1), (2, 1)))


@pytest.mark.parametrize(("scale", "peak"), [({"factor": 2}, -0.8), ({"peak": 0.1}, -0.1)])
def test_a_record_of_any_layout_by_channel_and_scale(read, folder, scale, peak):
    rows = ["time (s),NS (g),EW (g)", "0,0,0", "0.02,0.1,-0.4", "0.04,0.3,0.2", "0.06,0,0"]
    (folder / "two channels.csv").write_text("\n".join(rows))
    block = ["*RECORD", " BOTH two channels.csv", card("RECORD_CONTROL", 981, 2, **scale)]
    (shaken,) = read(*before("*GRAV", *block), "1     KICK", "1     both").analyses[2].excitations
    assert (shaken.motion.peak, shaken.motion.dt, shaken.factor) == pytest.approx((peak, 0.02, 981))


def test_a_punched_frame_answers_as_the_model_does(folder):
    frame, motion = regular_frame(3, 2), noise_motion(1, 0.9, 4)
    np.savetxt(folder / "quake.txt", motion.acceleration)
    deck = read_job(earthquake_deck(frame, "quake.txt", 0.01), folder).model
    direct = last(frame, shaking(motion, dt=0.01))
    assert last(deck.frame, *deck.analyses).nodes.peak == pytest.approx(direct.nodes.peak, rel=1e-4)


def _some_value(field, chance):
    if field.choices:
        return chance.choice(list(field.choices))
    if field.kind == "text":
        return "A1"[: field.width]
    values = [1, 2, 7, 19, 50, 1234] + [0.5, 0.025, -3.25, 2e8, 1.5e-9] * (field.kind == "real")
    fitting = [v for v in values if field.accepts(v) and len(f"{v:g}") <= field.width]
    return chance.choice(fitting or [field.low])


@pytest.mark.parametrize("card_type", SYNTAX.cards, ids=lambda each: each.label)
def test_every_card_reads_back_what_is_punched(card_type):
    chance = random.Random(card_type.label)
    columns = [
        at for field in card_type.fields for at in range(field.columns[0], field.columns[1] + 1)
    ]
    assert len(set(columns)) == len(columns)
    assert all(len(card_type.key) < column <= 80 for column in columns)
    for _ in range(5):
        values = {field.name: _some_value(field, chance) for field in card_type.fields}
        (image,) = punch(card_type, **values)
        dialect = DrainDialect(LineStream(text_source(image)), GRAMMAR)
        again, errors = dialect.read_fields(card_type, Line("test", 1, image), 1)
        assert (again.values, errors) == (values, [])
        assert formatted([again], SYNTAX.cards) == [image]


def test_a_value_that_does_not_fit_is_never_rounded():
    with pytest.raises(ValueError, match="does not fit 10 columns"):
        punch(SYNTAX.cards[3], node=1, x=1 / 3)


def test_formatting_keeps_comments_remarks_and_blank_lines(folder):
    text = edited(
        "C       11        0.      144.", "! the roof\nC 11      0         144        left"
    )
    tidy = read_deck(text_source(text, folder=folder)).formatted()
    assert "! the roof\nC       11        0.      144. left\n" in tidy
    assert tidy.count("\n") == text.count("\n")
    assert read_job(tidy, folder).model == read_job(text, folder).model


def test_reading_a_deck_does_not_load_numba():
    script = (
        "import sys, damage_cli.api as api; api.read(sys.argv[1]); print('numba' in sys.modules)"
    )
    command = [sys.executable, "-c", script, DECKS / "frame-earthquake.dck"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout == "False\n"


def test_several_control_cards_make_a_cyclic_test(read):
    cycle = [card("STAT_D", 11, None, 1, 0.25, total) for total in (3, -6, 3)]
    deck = read("L      10.       20.", "\n".join(cycle))
    start, end = (last(deck.frame, *deck.analyses[:count]) for count in (1, 4))
    assert end.nodes.final[2, 0] == pytest.approx(start.nodes.final[2, 0])
    assert end.nodes.lowest[2, 0] == pytest.approx(start.nodes.final[2, 0] - 3)
    assert end.load_factor.final > 0


def test_one_note_lists_all_that_is_unverified(folder):
    unequal = ("     2600.     2600.", "     2600.     2000.")
    generated = ("    2         2        12              1    0    1    1\n", "")
    job = read_job(edited(*unequal, *generated, "*GRAV", "*MODE\n*GRAV"), folder)
    (note,) = [each for each in job.remarks if "unverified" in each.text]
    listed = note.text.partition(": ")[2].split("; ")
    assert listed[:2] == [
        "My+ as the sagging moment on BEAM YIELD",
        "the generation of skipped elements",
    ]
    assert "STAT L" in listed and note.line == 16
