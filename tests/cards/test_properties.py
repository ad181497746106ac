"""Seeded properties: writing and formatting lose nothing, and no mangled deck crashes."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import damage_cli as dmg
from damage_cli.results import Results, solve
from parser.deck import read_deck
from parser.numbers import parse_real, punch_real
from parser.source import text_source
from solver.damage1980.construction import FRAMES, WALLS
from solver.runtime import SERIAL
from tests.damage1980.support import SHIPPED, jobs_in, model_in, shipped, with_record
from tests.support import DECKS


def random_job(draw, title):
    def number(low, high):
        value = draw.uniform(low, high)
        return draw.choice([value, float(f"{value:.3g}"), float(f"{value:.7g}")])

    def maybe(value):
        return draw.choice([value, None])

    heights = [draw.choice([144.0, number(100, 200)]) for _ in range(draw.randint(1, 5))]

    def frame(stories):
        bays = tuple(
            dmg.Bay(number(200, 400), number(0, 9), 0.0) for _ in range(draw.randint(1, 12))
        )
        is_steel = draw.random() < 0.5
        kind, last = (dmg.SteelSection, (0, 0.02)) if is_steel else (dmg.GeneralSection, (1, 2))
        types = tuple(kind(n, number(20, 900), number(900, 9e4), number(*last)) for n in (3, 70))
        floors = tuple(
            dmg.FrameStory(
                height,
                tuple(draw.choices([0, 3, 70], k=len(bays))),
                tuple(draw.choices([3, 70], k=len(bays) + 1)),
                number(0, 12),
                braces=(dmg.Brace(1, number(1, 9), dmg.BracePattern.CROSSED),) * draw.randint(0, 1),
            )
            for height in heights[-stories:]
        )
        if is_steel:
            return dmg.SteelFrame(number(2e4, 3e4), types, types, bays, floors, draw.randint(1, 3))
        material = dmg.Material(number(2e3, 4e3), number(900, 2e3), number(100, 150))
        return dmg.GeneralFrame(material, material, types, types, bays, floors)

    stories = [dmg.Story(height, number(100, 2000)) for height in heights]
    structure = draw.choice(
        [
            dmg.DetailedModel((frame(1), frame(len(heights))), tuple(s.weight for s in stories)),
            dmg.StoryStiffnessModel(tuple(replace(s, stiffness=number(300, 9e3)) for s in stories)),
            dmg.EmpiricalModel(tuple(stories), maybe(number(0.1, 2))),
        ]
    )
    systems = draw.choice(FRAMES[1:]), draw.choice(WALLS)
    points = dmg.TabulatedSpectrum(((0.0, number(0.1, 1)), (number(1, 5), number(0.1, 1))))
    spectrum = draw.choice([None, points, dmg.CodeSpectrum(number(0.5, 2), number(0.1, 1), 8.0)])
    wind = maybe(dmg.Wind(draw.choice(list(dmg.Terrain)), number(50, 150), None, maybe(1.3)))
    return dmg.DamageJob(
        title,
        structure,
        dmg.Construction(
            *systems,
            draw.choice(list(dmg.Quality)),
            systems[1] and draw.choice(systems),
            own_capacity=maybe(dmg.OwnCapacity(maybe(number(0.002, 0.01)), maybe(number(2, 9)))),
        ),
        maybe(
            dmg.Earthquake(number(5, 7), number(20, 90), maybe(number(0.1, 1)), spectrum=spectrum)
        ),
        wind,
        maybe(dmg.Tornado(number(0, 5))),
        width=number(500, 2000),
        latitude=number(-60, 60),
        pressure_coefficients=dmg.PressureCoefficients(number(0.5, 1) if wind else 0.8),
        windows=tuple(dmg.Window(number(40, 80), 40.0, 0.25) for _ in heights),
    )


@settings(max_examples=120)
@given(st.integers(), st.text("AZé 09*!,.<{", max_size=80).map(str.strip))
def test_write_then_read_returns_the_model_and_format_changes_nothing(seed, title):
    job = random_job(random.Random(seed), title)
    deck = read_deck(text_source(dmg.deck_text(job)))
    assert deck.jobs[0].model == job
    assert model_in(deck.formatted()) == job
    assert not any("shifted" in remark.text for remark in deck.jobs[0].remarks)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_punched_number_reads_back_exactly(value):
    assert parse_real(punch_real(value, 8)) == value


@pytest.mark.parametrize("name", [*SHIPPED, "calibration"])
def test_format_keeps_comments_and_is_settled(name):
    text = shipped(name) + "! the end\n"
    once = read_deck(text_source(text)).formatted()
    assert model_in(once) == model_in(text)
    assert read_deck(text_source(once)).formatted() == once
    comments = [[line for line in deck.split("\n") if line[:1] == "!"] for deck in (text, once)]
    assert comments[0] == comments[1]


def mangle(lines, draw):
    at, other = draw.randrange(len(lines)), draw.randrange(len(lines))
    match draw.randrange(6):
        case 0:
            del lines[at]
        case 1:
            lines.insert(at, lines[at])
        case 2:
            lines[at], lines[other] = lines[other], lines[at]
        case 3:
            lines[at] = " " * draw.choice([1, 8]) + lines[at]
        case 4:
            lines[at] = lines[at][draw.choice([1, 8]) :]
        case 5:
            start = 8 * draw.randrange(1 + len(lines[at]) // 8)
            value = draw.choice(["", "0", "-1", "1", "2", "3", "1E-12", "1E12", "1E-300", "x"])
            lines[at] = f"{lines[at][:start]:<{start}}{value:>8}{lines[at][start + 8 :]}"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", [*SHIPPED, "calibration"])
def test_a_mangled_deck_gives_a_result_or_a_located_error(name):
    draw, refused = random.Random(name), 0
    for _ in range(250):
        lines = shipped(name).splitlines()
        for _ in range(draw.randint(1, 2)):
            mangle(lines, draw)
        try:
            results = Results([solve(job, SERIAL) for job in jobs_in("\n".join(lines))])
        except dmg.InputError as error:
            refused += 1
            assert all(1 <= m.line <= len(lines) and m.columns for m in error.messages), lines
        else:
            assert "END OF JOB" in results.printout() and results.to_dict()["jobs"]
    assert 0 < refused < 250


def test_counts_follow_the_model(tmp_path):
    (job,) = dmg.read(DECKS / "story-stiffness.dck")
    taller = replace(job, structure=dmg.StoryStiffnessModel(job.structure.stories * 2))
    dmg.write([job, taller], tmp_path / "two.dck")
    assert [len(each.earthquake.drift) for each in dmg.run(tmp_path / "two.dck")] == [8, 16]


def test_a_value_too_long_for_its_field_goes_in_free_field():
    job = replace(model_in(shipped("tornado")), width=1000 + 1 / 3)
    assert "5,1000.3333333333334,960." in dmg.deck_text(job)


@pytest.mark.parametrize(
    "change",
    [
        {"title": "X" * 81},
        {"title": "A\nB"},
        {"width": float("nan")},
        {"width": None},
        {"windows": (dmg.Window(),)},
    ],
)
def test_a_model_that_no_deck_can_hold_is_refused(change, tmp_path):
    with pytest.raises(ValueError, match="expected"):
        dmg.write(replace(model_in(shipped("tornado")), **change), tmp_path / "x.dck")
    assert not list(tmp_path.iterdir())


def test_a_section_of_the_other_kind_is_refused():
    job = model_in(shipped("braced-frame"))
    frame = replace(job.structure.frames[0], beam_types=(dmg.GeneralSection(1, 18, 1330, 1.2),))
    with pytest.raises(ValueError, match="SteelSection"):
        dmg.run(replace(job, structure=replace(job.structure, frames=(frame,))))


def test_each_job_keeps_its_own_record(tmp_path):
    jobs = []
    for site, peak in (("a", 0.01), ("b", 0.03)):
        (tmp_path / site).mkdir()
        with_record(tmp_path / site, peak)
        jobs += dmg.read(tmp_path / site / "recorded.dck")
    alone = [dmg.run(job)[0].earthquake.total_damage for job in jobs]
    assert [each.earthquake.total_damage for each in dmg.run(jobs)] == alone != alone[::-1]
    with pytest.raises(ValueError, match="another record"):
        dmg.write(jobs[0], tmp_path / "b/moved.dck")
    quake = jobs[0].earthquake
    scaled = replace(quake.spectrum, motion=quake.spectrum.motion.scaled(3))
    with pytest.raises(ValueError, match="differs from its cards"):
        dmg.run(replace(jobs[0], earthquake=replace(quake, spectrum=scaled)))
