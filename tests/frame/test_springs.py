"""The spring (type 4): its laws and frames against OpenSeesPy, its cards and its reports."""

from dataclasses import replace
from itertools import count, pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure

import damage_cli
from damage_cli.reports.frame.report import FrameReport
from parser.errors import InputError
from solver.frame.analyses import (
    Control,
    Gravity,
    HistoryRequest,
    Loads,
    NodalLoad,
    Pushover,
)
from solver.frame.elements.beam_column import BeamColumn
from solver.frame.elements.contract import LoneElement
from solver.frame.elements.spring import Cap, Spring, Unloading
from solver.frame.model import Direction, Frame, Mass, Member, MemberGroup, Node, Slaving
from solver.frame.results import Outcome
from solver.frame.simulation import Simulation
from solver.frame.stories import find_stories
from tests.frame.decks import edited, read_job
from tests.frame.frames import FIXED, STEEL, STORY, X, Y, joint, noise_motion, shaking
from tests.frame.running import last, run
from tests.frame.spring_frames import (
    SpringPeer,
    capped_frame,
    capped_gravity,
    capped_push,
    spring_material,
)
from tests.studies.ida_decks import capped_cards, deck
from tests.support import opensees

PLAIN = Spring(X, 100.0, 1.0, 0.7, 0.02)
LAWS = {each.name: replace(PLAIN, unloading=each) for each in Unloading} | {
    "no hardening": replace(PLAIN, hardening=0.0),
    "capped": replace(PLAIN, positive_cap=Cap(0.04, 0.1, 0.3), negative_cap=Cap(0.02, 0.15, 0.2)),
    "breaking": replace(PLAIN, positive_cap=Cap(0.04, 0.1), negative_cap=Cap(0.02, 0.1)),
}


def forces_along(spring, path):
    element, forces = LoneElement(spring, 0.0), []
    for deformation in path:
        element.attempt(elongation=-3 * deformation)  # a trial leaves no trace
        element.attempt(elongation=deformation)
        forces.append(element.commit()["axial"])
    return forces


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("seed", range(3))
def test_the_cyclic_law_is_that_of_an_opensees_material(name, seed):
    turns = np.random.default_rng(seed).uniform(-1, 1, 30) * np.linspace(0, 0.24, 30)
    path = np.concatenate([np.linspace(*pair, 25)[1:] for pair in pairwise(turns)])
    ops, tags = opensees(), count(1)

    def material(kind, *arguments):
        ops.uniaxialMaterial(kind, tag := next(tags), *arguments)
        return tag

    ops.testUniaxialMaterial(spring_material(LAWS[name], material))
    theirs = [(ops.setStrain(deformation), ops.getStress())[1] for deformation in path]
    assert forces_along(LAWS[name], path) == pytest.approx(theirs, abs=1e-9)


def test_the_backbone_has_its_cap_falling_branch_and_residual():
    forces = forces_along(LAWS["capped"], [0.01, 0.05, 0.1, 0.2])
    assert forces == pytest.approx([1, 1.08, 0.54, 0.3])


def footed_column(direction, unloading):
    """A leaning cantilever whose foot is on three springs, of which one yields."""
    stiffness = {X: 60.0, Y: 60.0, Direction.ROTATION: 8e5}
    strength = stiffness[direction] * (0.002 if direction == Direction.ROTATION else 0.2)
    yielding = Spring(direction, stiffness[direction], strength, 0.8 * strength, 0.05, unloading)
    springs = [
        yielding if way == direction else Spring(way, stiffness[way], 1e9, 1e9) for way in Direction
    ]
    # A soft spring beside it holds the foot while a gap is open.
    springs.append(Spring(direction, 0.05 * stiffness[direction], 1e9, 1e9))
    groups = (
        MemberGroup("", tuple(Member(at, 1, 2, s) for at, s in enumerate(springs, 1)), True),
        MemberGroup("", (Member(1, 2, 3, BeamColumn(STEEL, 20, 4000)),), damping=0.002),
    )
    nodes = (Node(1, 0, 0, FIXED), Node(2, 0, 0), Node(3, 70, STORY))
    return Frame(nodes, groups, (Mass(3, X, 0.1, 0.3), Mass(3, Y, 0.1, 0.3)))


@pytest.mark.parametrize("unloading", Unloading, ids=lambda each: each.name)
@pytest.mark.parametrize("direction", Direction, ids=lambda each: each.name)
def test_statics_and_dynamics_agree_with_opensees(direction, unloading):
    frame, kept = footed_column(direction, unloading), HistoryRequest((3,), ((1, direction + 1),))
    loads = Loads((NodalLoad(3, 1.0, -1.0),))
    pushes = [Pushover(loads, step, 20 * step) for step in (1.0, -1.9, 2.0)]
    peer = SpringPeer(opensees(), frame)
    peer.gravity(Gravity(Loads()))
    for push, ours in zip(pushes, run(frame, pushes, kept).analyses, strict=True):
        theirs = peer.push(push, [3])[1][:, 0]
        peer.ops.loadConst("-time", 0.0)
        assert ours.histories.nodes[3][1:, X] == pytest.approx(theirs, rel=1e-6, abs=1e-7)

    quake = shaking(noise_motion(5, 1.0, seconds=3), dt=0.01)
    ours = last(frame, quake, histories=kept)
    theirs = SpringPeer(opensees(), frame).shake(quake, [3], 0.01)[:, 0]
    assert ours.histories.nodes[3][1:, X] == pytest.approx(theirs, abs=1e-6 * abs(theirs).max())
    force = "moment_i" if direction == Direction.ROTATION else "axial_i"
    spring = frame.member(1, direction + 1).behaviour
    assert ours.groups[0].envelopes[force].peak[direction] > spring.negative_yield
    assert (ours.groups[0].dissipated > 0) == (unloading != Unloading.ELASTIC)


def test_an_elastic_spring_stores_all_the_work_done_on_it():
    frame = footed_column(X, Unloading.ELASTIC)
    sprung = replace(frame.groups[0], members=frame.groups[0].members[:3])
    turning = replace(sprung.members[2], behaviour=Spring(Direction.ROTATION, 8e5, 900, 900, 0.5))
    sprung = replace(sprung, members=(*sprung.members[:2], turning))
    push = Pushover(Loads((NodalLoad(3, 1.0),)), 0.01, 15)
    found = last(replace(frame, groups=(sprung, frame.groups[1])), push).groups[0]
    # What the rotational spring has lost is the area between its loading and unloading lines.
    plastic = -found.envelopes["plastic_i"].final[2]
    assert found.dissipated == pytest.approx(plastic * (900 + 15 * STORY) / 2, rel=1e-3)


def test_a_capped_frame_with_a_leaning_column_agrees_with_opensees_past_its_peak():
    frame, roof = capped_frame(2, 1), joint(2, 0)
    total = 0.08 * 2 * STORY
    push = Pushover(capped_push(frame), total / 400, total, Control(roof))
    ours = last(frame, capped_gravity(frame), push)
    peer = SpringPeer(opensees(), frame)
    peer.gravity(capped_gravity(frame))
    theirs, shear = peer.push(push, [roof])[0], ours.histories.frame["base_shear"][1:]
    print(
        f" peak {shear.max():.1f}, last {shear[-1]:.1f}, apart {abs(shear / theirs - 1).max():.1e}"
    )
    assert ours.completed
    assert shear[-1] < 0.65 * shear.max()
    assert shear == pytest.approx(theirs, rel=1e-4)


def test_a_capped_frame_agrees_with_opensees_when_shaken_past_its_caps():
    frame, roof = capped_frame(2, 1), joint(2, 0)
    quake = shaking(noise_motion(3, 1.2, seconds=5), dt=0.01)
    ours = last(frame, capped_gravity(frame), quake, histories=HistoryRequest((roof,)))
    peer = SpringPeer(opensees(), frame)
    peer.gravity(capped_gravity(frame))
    theirs = peer.shake(quake, [roof], 0.01)[:, 0]
    assert ours.groups[2].envelopes["plastic_i"].peak.max() > 0.03
    assert ours.histories.nodes[roof][1:, X] == pytest.approx(theirs, abs=1e-4 * abs(theirs).max())


def test_only_a_cap_lets_a_steel_frame_lose_strength():
    assert capped_frame(1, 1).can_lose_strength
    assert not capped_frame(1, 1, cap=None).can_lose_strength


def test_springs_make_no_floors_and_cut_no_columns():
    assert [story.height for story in find_stories(capped_frame(3, 2))] == [STORY] * 3
    column, splice = BeamColumn(STEEL, 20, 900), Spring(Direction.ROTATION, 1e6)
    nodes = (Node(1, 0, 0, FIXED), Node(2, 0, 50), Node(3, 0, 50), Node(4, 0, STORY))
    groups = (
        MemberGroup("", (Member(1, 1, 2, column), Member(2, 3, 4, column))),
        MemberGroup("", (Member(1, 2, 3, splice),)),
    )
    (story,) = find_stories(Frame(nodes, groups, slavings=(Slaving(2, 3, frozenset({X, Y})),)))
    assert story.lines == ((1, 4),)


@pytest.mark.parametrize(("height", "outcome"), [(0, Outcome.COMPLETED), (10, Outcome.COLLAPSED)])
def test_a_spring_has_a_drift_only_between_nodes_that_are_apart(height, outcome):
    nodes = (Node(1, 0, 0, FIXED), Node(2, 0, height, frozenset({Y})))
    frame = Frame(nodes, (MemberGroup("", (Member(1, 1, 2, PLAIN),)),))
    response = last(frame, Pushover(Loads((NodalLoad(2, 1.0),)), 0.1, 2, Control(2)))
    assert response.outcome is outcome
    assert ("passed a drift of 10 %" in response.stop) == bool(height)


SPRUNG = edited(
    "C       11 ",
    "C        3        0.        0.\nC       11 ",
    "S 111         1         2\n",
    "S 111         2         3\n*SLAVING\nS 010         3         1\n",
    "*NODALOAD\n",
    """*ELEMENTGROUP
    4                                   FOOT
    2    1
    1      4.E5      .001      100.      -90.              3    0
    2      500.       .05        5.        5.              1    0
    1      .002        .1        .4                            .2
    1         3         1              1
    2         3         1              2
*RESULTS
E      001    3
*NODALOAD
""",
)


def test_the_cards_give_the_springs(folder):
    job = read_job(SPRUNG, folder)
    turning, sliding = (member.behaviour for member in job.model.frame.groups[2].members)
    caps = {"positive_cap": Cap(0.002, 0.1, 0.4), "negative_cap": Cap(0.002, 0.1, 0.2)}
    assert turning == Spring(Direction.ROTATION, 4e5, 100, 90, 0.001, **caps)
    assert sliding == Spring(X, 500, 5, 5, 0.05)
    (note,) = [each for each in job.model.notes if "unverified" in each]
    assert "SPRING CONTROL; SPRING PROPERTY; SPRING ELEMENT" in note
    assert not [each for each in job.remarks if each.severity == "warning"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("3    0\n    2      500.", "3    1\n    2      500.", "only a spring that unloads inel"),
        ("    1      .002", "    7      .002", "there is no SPRING PROPERTY card 7"),
        ("    2         3         1  ", "    2         1         1  ", "both ends are at one node"),
        ("G   1    1", "G   3    1", "group 3 is of springs"),
    ],
)
def test_faults_are_named(folder, old, new, said):
    with pytest.raises(InputError, match=said):
        read_job(edited(old, new, deck=SPRUNG), folder)


def test_a_spring_that_slaving_makes_idle_gets_a_warning(folder):
    job = read_job(edited("S 010 ", "S 110 ", deck=SPRUNG), folder)
    assert any("spring 2 are slaved together in X" in each.text for each in job.remarks)


def test_a_spring_that_only_rounding_moves_has_no_place_of_peak(folder):
    (folder / "idle.dck").write_text(deck(frame=capped_cards(capped_frame(2, 1))))
    printout = damage_cli.run(folder / "idle.dck").printout()
    rows = [line.split() for line in printout.partition("SPRINGS OF GROUP 3")[2].splitlines()]
    assert [row[7] for row in rows if row[1:2] == ["ROTATION"]] == ["-"] * 12


def test_a_search_keeps_the_same_drifts_and_ratios_to_the_caps():
    frame, quake = capped_frame(2, 1), shaking(noise_motion(3, 1.2, seconds=5), dt=0.01)
    search = Simulation(frame)
    whole, lean = Simulation(frame).shake(quake), search.shake_for_drifts(quake)
    assert np.array_equal(lean.stories, whole.story_drifts.peak)
    springs = [member.behaviour for member in frame.groups[2].members]
    caps = [each.positive_yield / each.stiffness + each.positive_cap.to_cap for each in springs]
    turns = whole.groups[2].envelopes["rotation_i"].peak
    assert springs[0].element_type().cap_ratios(search.states[2]) == pytest.approx(turns / caps)
    assert (lean.outcome, lean.energy_error) == (whole.outcome, whole.energy.error)


def test_springs_are_printed_and_drawn(folder):
    (folder / "sprung.dck").write_text(SPRUNG)
    results = damage_cli.run(folder / "sprung.dck")
    printout = results.printout()
    assert all(name in printout for name in ("CAPS OF GROUP 3", "SPRINGS OF GROUP 3"))
    assert max(map(len, printout.splitlines())) <= 132
    for plot in FrameReport(results[0]).plots():
        plot.draw(figure := Figure(plot.inches))
        assert all(axes.has_data() for axes in figure.axes)
