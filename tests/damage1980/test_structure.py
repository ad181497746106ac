"""The three models against OpenSeesPy and closed forms."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

import damage_cli as dmg
from solver.damage1980.modes import build_structure
from solver.damage1980.structure import BeamPin
from tests.damage1980 import opensees_frames
from tests.damage1980.support import model_in, shipped
from tests.support import opensees


def agrees_with_opensees(model):
    ours = build_structure(model, is_steel_frame=False)
    theirs = opensees_frames.periods(opensees(), model, ours.weights, len(ours.periods))
    assert ours.periods == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize(
    "deck", ["braced-frame", "pinned-frame", "wall-frame", "long-beach-steel", "bank-of-california"]
)
def test_shipped_frames_agree_with_opensees(deck):
    agrees_with_opensees(model_in(shipped(deck)).structure)


@pytest.mark.parametrize("is_pinned", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_irregular_frames_agree_with_opensees(seed, is_pinned):
    """Uneven rigid ends, shear, every brace pattern, missing beams, a setback, a shorter frame."""
    draw = random.Random(seed)
    heights = [draw.uniform(120, 200) for _ in range(5)]

    def some_of(count):
        return tuple(at + 1 for at in range(count) if is_pinned and draw.random() < 0.7)

    def frame(stories):
        def section(number):
            form = draw.choice([0, 1.2])
            return dmg.GeneralSection(number, draw.uniform(200, 900), draw.uniform(1e4, 2e5), form)

        def story(height, set_back):
            brace = dmg.Brace(
                draw.randint(1, 2), draw.uniform(5, 40), dmg.BracePattern(draw.randint(1, 3))
            )
            beams = (1, draw.randint(0, 2), 0 if set_back else 2)
            columns = (1, 2, draw.randint(1, 2), 0 if set_back else 1)
            rigid = draw.uniform(0, 20), draw.uniform(0, 20)
            ends = [(True, False), (False, True), (True, True)]
            pins = tuple(BeamPin(bay, *draw.choice(ends)) for bay in some_of(3))
            return dmg.FrameStory(height, beams, columns, *rigid, (brace,), pins)

        bays = [
            dmg.Bay(draw.uniform(200, 400), draw.uniform(0, 60), draw.uniform(0, 20)) for _ in "abc"
        ]
        return dmg.GeneralFrame(
            dmg.Material(3000, 1200, 150),
            dmg.Material(4000, 1700, 150),
            (section(1), section(2)),
            (section(1), section(2)),
            tuple(bays),
            tuple(story(height, at == 0) for at, height in enumerate(heights[-stories:])),
            draw.randint(1, 2),
            some_of(4),
        )

    agrees_with_opensees(dmg.DetailedModel((frame(5), frame(3)), (500.0,) * 5))


def test_upper_stories_of_type_0_are_the_same_as_none():
    tall = model_in(shipped("wall-frame")).structure
    frame = tall.frames[0]
    nothing = {"beams": (0,) * len(frame.bays), "columns": (0,) * (len(frame.bays) + 1)}
    empty = tuple(replace(story, **nothing) for story in frame.stories[:-2])
    short, padded = (
        build_structure(replace(tall, frames=(*tall.frames, replace(frame, stories=s))), False)
        for s in (frame.stories[-2:], empty + frame.stories[-2:])
    )
    assert padded.weights == pytest.approx(short.weights, rel=1e-14)
    assert padded.stiffness == pytest.approx(short.stiffness, rel=1e-10)


def test_a_lone_wall_is_a_timoshenko_cantilever():
    concrete, wall = dmg.Material(3600, 1500, 0), dmg.GeneralSection(1, 2880, 1.4e7, 1.2)
    frame = dmg.GeneralFrame(
        concrete, concrete, (), (wall,), (), (dmg.FrameStory(150, (), (1,)),) * 4
    )
    structure = build_structure(dmg.DetailedModel((frame,), (100.0,) * 4), False)
    tip = 600**3 / (3 * 3600 * 1.4e7) + 1.2 * 600 / (1500 * 2880)
    assert np.linalg.inv(structure.stiffness)[0, 0] == pytest.approx(tip, rel=1e-10)


@pytest.mark.parametrize("stories", [1, 4, 30])
def test_uniform_shear_building(stories):
    structure = build_structure(
        dmg.StoryStiffnessModel((dmg.Story(144, 800, 950),) * stories), False
    )
    angles = [(2 * mode + 1) * math.pi / (2 * stories + 1) for mode in range(min(6, stories))]
    omegas = [2 * math.sqrt(950 * 386.4 / 800) * math.sin(angle / 2) for angle in angles]
    assert 2 * math.pi * structure.frequencies == pytest.approx(omegas, rel=1e-10)
    shape = np.sin(angles[0] * np.arange(stories, 0, -1))
    assert structure.shapes[:, 0] == pytest.approx(shape / shape[0])


@pytest.mark.parametrize(
    ("is_steel", "given", "period"), [(True, None, 1.6), (False, None, 1.0), (True, 0.7, 0.7)]
)
def test_empirical_mode(is_steel, given, period):
    structure = build_structure(dmg.EmpiricalModel((dmg.Story(150, 900),) * 10, given), is_steel)
    assert structure.periods == pytest.approx([period])
    assert structure.participation == pytest.approx([1.05])
    assert structure.mass_ratio == pytest.approx([1.5 * (10 + 1) / (2 * 10 + 1)])


def test_the_empirical_stiffness_has_exactly_the_empirical_mode():
    stories = (dmg.Story(130, 500), dmg.Story(150, 900), dmg.Story(220, 1300))
    structure = build_structure(dmg.EmpiricalModel(stories, 0.5), False)
    levels = np.array([500, 370, 220])
    inertia = (2 * math.pi / 0.5) ** 2 * np.array([500, 900, 1300]) / 386.4 * levels
    assert structure.stiffness @ levels == pytest.approx(inertia)
