"""Floors are where the mass is, however the joints are modelled."""

from dataclasses import replace
from itertools import count, pairwise

import numpy as np
import pytest
from scipy.signal import lfilter

from solver.frame.analyses import HistoryRequest
from solver.frame.elements.beam_column import BeamColumn
from solver.frame.elements.spring import Spring
from solver.frame.model import Frame, Mass, Member, MemberGroup, Node, Slaving
from solver.frame.simulation import analyse
from solver.frame.stories import find_stories
from tests.frame.frames import (
    BAY,
    FIXED,
    ROTATION,
    STEEL,
    STORY,
    G,
    X,
    Y,
    joint,
    noise_motion,
    regular_frame,
    shaking,
    single_member,
)

LEVELS = (0, 180, 336, 492, 648)
BEAM_DEPTHS, COLUMN_DEPTHS = (30, 27, 24, 21), (24, 22, 20, 18)
COLUMNS = (4000, 3000, 300, 1500)  # inertias: the third story is soft


def panel_zone_frame(mass_at):
    """Four stories and two bays, with Krawinkler's parallelogram at each joint. Columns and beams
    end at the middles of its sides. Gives the frame, and by floor its nodes on the beams' axis."""
    numbers, nodes, members, springs, pins, masses = count(1), [], [], [], [], []

    def node(x, y, fixed=frozenset()):
        nodes.append(Node(next(numbers), x, y, fixed))
        return nodes[-1].number

    def panel(x, y, width, depth):
        corners = [(x + a * width / 2, y + b * depth / 2) for a, b in CORNERS]
        sides = {}
        for name, (start, end) in zip(SIDES, pairwise([*corners, corners[0]]), strict=True):
            sides[name] = node(*start), node(*np.add(start, end) / 2), node(*end)
            members.extend((*ends, BeamColumn(STEEL, 1e3, 1e5)) for ends in pairwise(sides[name]))
        for before, after in pairwise([*sides.values(), sides["bottom"]]):
            pins.append(Slaving(before[2], after[0], frozenset({X, Y})))
        springs.append((sides["right"][2], sides["top"][0], Spring(ROTATION, 5e6)))
        return {name: side[1] for name, side in sides.items()}

    feet, axes = [node(BAY * line, 0, FIXED) for line in range(3)], []
    for y, depth, width, inertia in zip(
        LEVELS[1:], BEAM_DEPTHS, COLUMN_DEPTHS, COLUMNS, strict=True
    ):
        panels = [panel(BAY * line, y, width, depth) for line in range(3)]
        for foot, each in zip(feet, panels, strict=True):
            members.append((foot, each["bottom"], BeamColumn(STEEL, 40, inertia)))
            masses += [Mass(each[side], X, 50 / G / len(mass_at), 0.3) for side in mass_at]
        for left, right in pairwise(panels):
            members.append((left["right"], right["left"], BeamColumn(STEEL, 30, 3000)))
        feet = [each["top"] for each in panels]
        axes.append([each["right"] for each in panels])
    groups = (
        MemberGroup("", tuple(Member(at, *each) for at, each in enumerate(group, start=1)))
        for group in (members, springs)
    )
    return Frame(tuple(nodes), tuple(groups), tuple(masses), tuple(pins)), axes


CORNERS, SIDES = ((-1, -1), (1, -1), (1, 1), (-1, 1)), ("bottom", "right", "top", "left")


def levels_of(frame):
    stories = find_stories(frame)
    return (stories[0].bottom, *(story.top for story in stories))


@pytest.mark.parametrize("mass_at", [("right",), ("top",), ("top", "bottom"), SIDES, ()], ids=str)
def test_a_panel_zone_is_one_floor_at_the_height_of_its_beams(mass_at):
    frame, _ = panel_zone_frame(mass_at)
    assert levels_of(frame) == LEVELS
    for story in find_stories(frame):
        assert len(story.lines) == 3
        heights = {tuple(frame.node(end).y for end in line) for line in story.lines}
        assert heights == {(story.bottom, story.top)}


def test_panel_zones_give_the_drifts_and_accelerations_of_the_floors():
    frame, axes = panel_zone_frame(["top"])
    motion, tops = noise_motion(1, 0.3, seconds=4), [mass.node for mass in frame.masses]
    quake = shaking(motion, dt=0.01)
    (history,) = analyse(frame, [quake], HistoryRequest((*np.ravel(axes), *tops))).analyses
    sways = {node: moved[:, X] for node, moved in history.histories.nodes.items()}
    by_line = np.diff([[sways[node] for node in floor] for floor in axes], axis=0, prepend=0)
    drifts = abs(by_line).max(axis=(1, 2)) / np.diff(LEVELS)
    assert history.story_drifts.peak == pytest.approx(drifts, rel=1e-9)
    assert history.story_drifts.peak.argmax() + 1 == 3
    # The roof's masses are above its beams, and Newmark's rule gives their mean acceleration.
    roof = np.mean([sways[node] for node in tops[-3:]], axis=0)
    differentiate = [2 / 0.01, -2 / 0.01], [1, 1]
    absolute = lfilter(*differentiate, lfilter(*differentiate, roof)) + G * motion.acceleration
    assert history.floors.acceleration[-1] == pytest.approx(abs(absolute).max(), rel=1e-6)


def with_landing_and_mast(frame):
    """A beam across one of three bays, halfway up the first story, and a mast on the roof."""
    columns, beams = frame.groups
    steel, added = columns.members[0].behaviour, count(len(columns.members) + 1)
    nodes = Node(1001, 0, STORY / 2), Node(1002, BAY, STORY / 2), Node(1003, 0, 3 * STORY)
    lower = [replace(columns.members[at], node_j=1001 + at) for at in (0, 1)]
    ends = (1001, joint(1, 0)), (1002, joint(1, 1)), (1001, 1002), (joint(2, 0), 1003)
    members = (*lower, *columns.members[2:], *(Member(next(added), *e, steel) for e in ends))
    groups = replace(columns, members=members), beams
    return replace(frame, nodes=(*frame.nodes, *nodes), groups=groups)


def test_a_landing_a_mast_and_a_token_mass_make_no_floor():
    frame = with_landing_and_mast(regular_frame(2, 3))
    assert levels_of(frame) == (0, STORY, 2 * STORY)
    assert len(find_stories(frame)[0].lines) == 4
    token, mezzanine = (
        replace(frame, masses=(*frame.masses, Mass(1001, X, m))) for m in (1e-9, 0.1)
    )
    assert levels_of(token) == (0, STORY, 2 * STORY)
    assert levels_of(mezzanine) == (0, STORY / 2, STORY, 2 * STORY)


def test_a_whole_floor_with_no_mass_and_a_cantilever_with_none_keep_their_stories():
    frame = regular_frame(3, 2)
    assert levels_of(replace(frame, masses=frame.masses[-3:])) == (0, STORY, 2 * STORY, 3 * STORY)
    assert levels_of(single_member(BeamColumn(STEEL, 10, 100), 0, 100)) == (0, 100)


def test_a_floor_on_isolators_is_not_taken_for_the_base():
    frame = regular_frame(3, 2)
    nodes = tuple(node if node.y else replace(node, y=STORY - 20) for node in frame.nodes)
    assert levels_of(replace(frame, nodes=nodes)) == (STORY - 20, STORY, 2 * STORY, 3 * STORY)
