"""A deck's page: its head, its ranked tables, and labels that can be read."""

import re
from itertools import combinations

import pytest
from matplotlib.text import Text

import damage_cli as dmg
from damage_cli.registry import job_report
from damage_cli.render.drawing import drawn
from damage_cli.render.figures import shown
from damage_cli.render.plot import Plot
from damage_cli.render.ranking import JobFigures, ranked_tables
from damage_cli.render.report import Headline
from damage_cli.reports.damage1980.report import DamageReport
from damage_cli.version import __version__
from solver.runtime import SERIAL
from tests.damage1980.test_printout import tall_job
from tests.support import DECKS


@pytest.fixture
def page(monkeypatch):
    """Without its plots, which are slow."""
    monkeypatch.setattr("damage_cli.render.html.image", lambda plot: "data:,")
    return lambda text: dmg.run(dmg.parse_deck(text)).to_html()


def shipped(name):
    return (DECKS / f"{name}.dck").read_text()


def words(html):
    return " ".join(re.sub(r"<[^>]*>", " ", html.partition("<body>")[2]).split())


@pytest.mark.parametrize(
    ("deck", "inputs"),
    [
        ("long-beach-steel", ["Class steel frame", "Quality ", "Magnitude 6.5", "11.2 miles"]),
        ("tornado", ["Class reinforced concrete frame", "Quality average", "Tornado "]),
        ("residual-school", ["Stories surveyed 1 ", "Basis of R"]),
        ("masonry-shop", ["type URM, pre-code, occupancy COM1", "acceleration 0.4 g"]),
        ("calibration", ["Buildings surveyed", "Drift to yield"]),
    ],
)
def test_the_head_gives_the_inputs_the_version_and_a_caution(deck, inputs, page):
    head = words(page(shipped(deck)).partition("<h2>")[0])
    assert [text for text in [*inputs, __version__, "Caution."] if text not in head] == []


@pytest.mark.slow
def test_a_frame_gives_the_peak_of_its_motion(monkeypatch):
    monkeypatch.setattr("damage_cli.render.html.image", lambda plot: "data:,")
    results = dmg.run(DECKS / "frame-earthquake.dck")
    ground = results[0].response.analyses[-1].floors.ground_acceleration
    size = results[0].deck.gravity or 1
    assert f"with a peak of {ground / size:.3g} " in results.to_html().partition("<h2>")[0]


def test_nonstructural_damage_is_plotted_as_computed():
    (result,) = dmg.run(DECKS / "long-beach-steel.dck")
    (plot,) = (each for each in DamageReport(result).plots() if "nonstructural" in each.caption)
    with drawn(plot) as figure:
        motion, glass = ([list(line.get_xdata()) for line in axes.lines] for axes in figure.axes)
    assert motion[2] == list(result.earthquake.floor_motion_damage.poor)
    assert glass[0] == list(result.earthquake.glass_damage.good)


def test_both_losses_stand_together_with_the_reason(page):
    deck = shipped("wall-frame") + "*LOSS\nC2,HC,COM4\n"
    (result,) = dmg.run(dmg.parse_deck(deck))
    both = words(page(deck)).partition("Two estimates")[2].partition("Notes")[0]
    assert f"{shown(result.earthquake.total_damage)} % {shown(result.hazus.total)} %" in both
    assert "Hazus" in both.partition("occupancy")[2]
    assert "Two estimates" not in page(shipped("wall-frame"))


def test_r_is_never_rounded_into_another_level(page):
    html = page("*RESIDUAL\nA\n*STORY\n1,X\n*COUNTS\nF,0,999,1,0,0,0\n")
    assert "R 94.9 % Damage level minor" in words(html)


def test_a_page_of_many_jobs_opens_with_their_ranks(page):
    survey = "*RESIDUAL\n{}\n*STORY\n1,X\n*COUNTS\nF,1,0,{},0,0,0\n".format
    html = page(survey("SOUND", 0) + survey("<b>A</b>", 1) + survey("B", 1))
    assert "<b>" not in html
    opening = words(html.partition("<article")[0])
    rows = "1 &lt;b&gt;A&lt;/b&gt; 87.5 minor II 1 X 1 B 87.5 minor II 1 X 3 SOUND 100 slight 0"
    assert rows in opening


def test_methods_and_jobs_out_of_range_rank_apart():
    def job(title, program="DAMAGE", finished=True, **figures):
        headlines = {key: Headline(key, key, value) for key, value in figures.items()}
        return JobFigures(0, program, title, headlines, finished)

    jobs = [
        job("light", total_damage=2.0),
        job("lost", total_damage=100.0, story_drift=0.01),
        job("low", total_damage=0.1, in_range="no"),
        job("house", "HAZUS", expected_loss=50.0, loss_method="hazus-spectrum"),
        job("both", total_damage=99.0, expected_loss=9.0, loss_method="hazus-spectrum"),
        job("swayed", total_damage=100.0, story_drift=0.02),
        job("frame", "FRAME", expected_loss=60.0, loss_method="hazus-story"),
        job("fallen", "FRAME", finished=False, outcome="collapsed"),
        job("stopped", finished=False, total_damage=5.0),
    ]
    tables = [[(r["rank"], r["job"].title) for r in t["rows"]] for t in ranked_tables(jobs)]
    assert tables == [
        [(1, "fallen")],
        [(1, "house"), (2, "both")],
        [(1, "frame")],
        [(1, "swayed"), (1, "lost"), (3, "light")],
        [(1, "low")],
        [("", "stopped")],
    ]


@pytest.mark.parametrize(
    ("value", "text"), [(0.99996, "1.00"), (1234.5, "1,234"), (2e-9, "about 0"), (0.0, "0")]
)
def test_a_figure_has_three_digits(value, text):
    assert shown(value) == text


def assert_legible(plot, monkeypatch):
    """From the extents of all the texts that are really drawn."""
    texts, draw = [], Text.draw

    def recording(text, renderer):
        if text.get_visible() and text.get_text():
            texts.append((text, text.get_window_extent(renderer)))
        draw(text, renderer)

    with drawn(plot) as figure, monkeypatch.context() as patch:
        patch.setattr(Text, "draw", recording)
        figure.draw_without_rendering()
    panels = [each for axes in figure.axes for each in (axes, *axes.child_axes)]
    axes = [axis for each in panels for axis in (each.xaxis, each.yaxis)]
    ticks = [tick for axis in axes for tick in (*axis.majorTicks, *axis.minorTicks)]
    labels = {label for tick in ticks for label in (tick.label1, tick.label2)}
    has_axes = any(each.axison for each in panels)
    assert not has_axes or len([text for text, _ in texts if text in labels]) >= 3
    assert not [text for text, _ in texts if "mathdefault" in text.get_text()]
    assert not [
        (plot.caption, first.get_text(), second.get_text())
        for (first, one), (second, other) in combinations(texts, 2)
        if first is not second and {first, second} & labels and one.overlaps(other)
    ]


@pytest.mark.parametrize(
    "settings",
    [
        {"xscale": "log", "xlim": (0.0011, 0.0095)},
        {"xscale": "log", "xlim": (1e-12, 1e9), "yscale": "log", "ylim": (2, 40)},
        {"xlim": (0, 0.00035), "ylim": (0, 3e-9)},
        {"xlim": (-950000, 950000), "yticks": range(100)},
    ],
    ids=["part of a decade", "many decades", "tiny", "crowded"],
)
def test_tick_labels_never_overprint(settings, monkeypatch):
    def draw(figure):
        for axes in figure.subplots(1, 2):
            axes.set(**settings)

    assert_legible(Plot("Crowded", draw, (4, 2)), monkeypatch)


def test_the_plots_of_a_tall_building_are_legible(monkeypatch):
    for plot in DamageReport(dmg.run(tall_job())[0]).plots():
        assert_legible(plot, monkeypatch)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("deck", "program"),
    [
        ("tornado", "DAMAGE"),
        ("masonry-shop", "HAZUS"),
        ("calibration", "CALIBRATE"),
        ("residual-school", "RESIDUAL"),
        ("frame-earthquake", "FRAME"),
        ("aftershock-history", "SDF"),
    ],
)
def test_the_plots_of_each_kind_are_legible(deck, program, monkeypatch):
    plots = job_report(program, dmg.read(DECKS / f"{deck}.dck")[0], SERIAL).plots()
    assert plots
    for plot in plots:
        assert_legible(plot, monkeypatch)
