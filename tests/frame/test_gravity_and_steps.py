"""A slip in g, and a foundation that steps."""

from itertools import pairwise

import pytest

from parser.errors import InputError
from solver.frame.analyses import Control, Loads, NodalLoad, Pushover
from solver.frame.elements.beam_column import BeamColumn
from solver.frame.elements.truss import Truss
from solver.frame.model import Direction, Frame, Mass, Member, MemberGroup, Node
from solver.frame.simulation import analyse
from solver.frame.stories import find_stories
from tests.concrete.decks import FRAME, deck, edited, job_of, parsed
from tests.support import DECKS

BRACED = (DECKS / "frame-earthquake.dck").read_text()
SHORT = edited(BRACED, "       12.\n", "       .05\n")
METRIC = edited(SHORT, "*NODECOORDS", "*UNITS\n        KN         M\n*NODECOORDS")


def with_divisor(text, divisor):
    return edited(text, "      9.81        .4", f"{divisor:>10}        .4")


def with_record_g(text, gravity):
    return edited(text, "      9.81                       .6", f"{gravity:>10}{'.6':>25}")


def warnings(text):
    return " ".join(
        each.text for each in parsed(text).jobs[0].remarks if each.severity == "warning"
    )


def codes(text):
    return {each["code"] for each in job_of(text)["remarks"] if each["severity"] == "warning"}


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (with_divisor(METRIC, "386.1"), "S 100"),
        (with_record_g(METRIC, "1."), "        1."),
        (with_record_g(METRIC, "981."), "      981."),
        (deck(frame=edited(FRAME, "386.089", "   9.81")), "S 100"),
        (deck(frame=edited(FRAME, "386.089", "   32.2")), "S 100"),
    ],
    ids=range(5),
)
def test_a_g_that_contradicts_the_units_is_an_error(text, start):
    with pytest.raises(InputError) as raised:
        parsed(text)
    (message,) = raised.value.messages
    assert "*UNITS gives lengths in" in message.text
    assert text.splitlines()[message.line - 1].startswith(start)


@pytest.mark.parametrize(
    "slip", [with_divisor(SHORT, "386.1"), with_record_g(SHORT, "1.")], ids="ab"
)
def test_two_g_that_differ_get_a_warning(slip):
    assert "the two g differ" in warnings(slip)


def test_a_record_g_of_no_unit_gets_a_warning():
    assert "g in none of" in warnings(with_record_g(with_divisor(SHORT, "1."), "1."))


@pytest.mark.parametrize("divisor", ["9.81", "9.8", "10."])
def test_a_rounded_g_passes_in_silence(divisor):
    for text in (with_divisor(SHORT, divisor), with_divisor(METRIC, divisor)):
        assert not warnings(text) and not codes(text)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (edited(SHORT, "      300.       101", "   300000.       101"), "implausible-period"),
        (edited(SHORT, "      300.       101", "        .3       101"), "implausible-period"),
        (with_divisor(SHORT, ""), "implausible-period"),
        (with_record_g(with_divisor(SHORT, "386.1"), "386.1"), "implausible-height"),
    ],
    ids=["newtons", "meganewtons", "weights as masses", "both g"],
)
def test_a_period_or_a_height_that_is_absurd_gets_a_warning(text, code):
    assert code in codes(text)


@pytest.mark.parametrize(("level", "percent"), [("2.", 1.03), ("-3.", 1.13)])
def test_the_first_story_of_a_stepped_frame(level, percent):
    text = edited(BRACED, "3       12.        0.", f"3       12.{level:>10}")
    history = job_of(text)["analyses"][-1]
    floor, drifts = history["nodes"]["103"], history["story_drift"]
    shortest_column = min(4, 4 - float(level))
    assert len(drifts) == 4
    assert drifts[-1] == pytest.approx(max(floor["x_max"], -floor["x_min"]) / shortest_column)
    assert 100 * drifts[-1] == pytest.approx(percent, abs=0.005)


def hillside(*columns, behaviour=None, **options):
    """Each column is the heights of its nodes, from its support up. Floors are at 4 and 8."""
    nodes, pairs, fixed = [], [], frozenset(Direction)
    for line, heights in enumerate(columns):
        for at, y in enumerate(heights):
            nodes.append(Node(10 * line + at + 1, 6.0 * line, y, frozenset() if at else fixed))
            pairs += [(nodes[-2].number, nodes[-1].number)] if at else []
    for floor in (4, 8):
        level = [node.number for node in nodes if node.y == floor]
        pairs += pairwise(level)
    made = behaviour or BeamColumn(1e4, 1e3, 1.0)
    members = tuple(Member(at, *pair, made) for at, pair in enumerate(pairs, start=1))
    masses = tuple(Mass(node.number, Direction.X, 1.0) for node in nodes if node.fixed)
    return Frame(tuple(nodes), (MemberGroup("", members),), masses, **options)


def push(frame, sway):
    return analyse(frame, [Pushover(Loads((NodalLoad(3, 1.0),)), sway / 100, sway, Control(3))])


@pytest.mark.parametrize(
    ("column", "story", "foot", "head"),
    [
        ((3, 4, 8), 0, 0, 1),
        ((2, 3, 4, 8), 0, 0, 2),
        ((7, 8), 1, 0, 1),
        ((6, 6.5, 7, 8), 1, 0, 3),
    ],
)
def test_the_shortest_column_governs_its_story_over_its_own_height(column, story, foot, head):
    frame = hillside((0, 4, 8), (-3, 4, 8), column)
    response = push(frame, 0.01)
    sways = response.analyses[0].nodes.final[6:, 0]
    assert [(each.bottom, each.top) for each in response.stories][1:] == [(4, 8)]
    expected = (sways[head] - sways[foot]) / (column[head] - column[foot])
    assert response.analyses[0].story_drifts.peak[story] == pytest.approx(abs(expected))


def test_a_column_through_two_stories_and_an_upright_bar_count():
    assert (21, 22) in find_stories(hillside((0, 4, 8), (0, 4, 8), (0, 8)))[1].lines
    bars = hillside((0, 4, 8), (1, 4, 8), behaviour=Truss(1.0, 1.0))
    assert find_stories(bars)[0].lines == ((1, 2), (11, 12))


def test_a_stepped_frame_collapses_at_the_story_drift_that_it_reports():
    frame = hillside((0, 4, 8), (0, 4, 8), (7, 8), collapse_drift=0.02)
    (response,) = push(frame, 0.1).analyses
    assert "nodes 21 to 22" in response.stop
    assert response.story_drifts.peak[1] == pytest.approx(0.02, abs=0.001)
