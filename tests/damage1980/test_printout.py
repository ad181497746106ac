"""Pages, notes, and the fields that numbers are printed in."""

import random
import re
import subprocess
from dataclasses import replace

import pytest

import damage_cli as dmg
from damage_cli.render.fields import field
from damage_cli.render.layout import table
from damage_cli.render.tables import Column, Table
from solver.errors import ModelError
from tests.damage1980.support import SHIPPED, model_in, shipped
from tests.damage1980.test_worked_cases import two_stories
from tests.support import gfortran


def test_fields_agree_with_gfortran(tmp_path):
    draw = random.Random(1)
    reals = [0.0, 0.5, 1.5, 2.5, 0.125, -0.004, 0.995, 9.995, 0.99996, 99999.5, 1e-120, 3e105]
    reals += [draw.choice([-1, 1]) * 10 ** draw.uniform(-6, 6) for _ in range(300)]
    cases = [(value, form) for value in reals for form in ("E12.2", "E14.4")]
    cases += [(v, form) for v in reals if v < 1e7 for form in ("F12.0", "F12.2", "F14.4")]
    cases += [(value, "I9") for value in (0, 7, -12, 99999999)]
    statements = [
        f"print '({'1P' * (form[0] == 'E')}{form})', "
        + (f"{value:.17e}".replace("e", "d") if form[0] != "I" else str(value))
        for value, form in cases
    ]
    (tmp_path / "fields.f90").write_text("\n".join([*statements, "end\n"]))
    subprocess.run([gfortran(), "fields.f90", "-o", "fields"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "fields"], capture_output=True, text=True, check=True)
    for (value, form), theirs in zip(cases, printed.stdout.splitlines(), strict=True):
        if form[0] == "F" and value:
            theirs = re.sub(r"(-?)\b0\.(?=\d)", r" \1.", theirs)
        assert field(value, form) == theirs, (value, form)


def test_a_number_too_wide_is_kept_and_kept_apart():
    columns = [Column("A", [1, 2]), Column("B", [123456789.0, 0.5])]
    printed = table("A | I3\nB | F5.2", Table("t", columns))
    assert [row.split() for row in printed.splitlines()[-2:]] == [
        ["1", "123456789.00"],
        ["2", ".50"],
    ]


@pytest.mark.parametrize("form", ["F8.2", "E10.2"])
@pytest.mark.parametrize("value", [float("nan"), float("inf")])
def test_no_report_holds_nan(value, form):
    with pytest.raises(ModelError):
        field(value, form)


def tall_job():
    structure = dmg.StoryStiffnessModel((dmg.Story(150, 900, 9000),) * 130)
    return replace(model_in(shipped("story-stiffness")), structure=structure)


@pytest.mark.parametrize("name", [*SHIPPED, "tall"])
def test_pages_are_132_by_60(name):
    job = tall_job() if name == "tall" else model_in(shipped(name))
    pages = dmg.run(job).printout(damage_limit=5).split("\f")
    assert max(len(line) for page in pages for line in page.split("\n")) <= 132
    assert max(page.count("\n") for page in pages) <= 60
    assert [int(page.split()[2]) for page in pages] == list(range(1, len(pages) + 1))


def test_the_summary_is_a_last_page_of_its_own():
    results = dmg.run(model_in(shipped("story-stiffness")))
    before, summary = results.printout(damage_limit=10).rsplit("\f", 1)
    assert before == results.printout(summary_page=False)
    quake = results[0].earthquake
    figures = [quake.total_damage, *quake.bounds, 1, quake.drift[-1], quake.story_damage[-1]]
    printed = re.search(r"^ +EARTHQUAKE (.*)", summary, re.M)[1].split()
    assert [float(text) for text in printed[:-1]] == pytest.approx(figures, abs=0.005)
    assert float(printed[-1]) == pytest.approx(100 * quake.chance_of_exceeding(10), abs=0.05)


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        ("long-beach-steel", "site motion comes from magnitude and distance"),
        ("bank-of-california", "parapet carries no wind load"),
        ("story-stiffness", "Assumed rule: the building yields"),
        ("empirical", "of the mass"),
        ("braced-frame", "Assumed rule: braces"),
        ("wall-frame", "Assumed rule: in a wall building"),
        ("tornado", "Assumed rule: tornado"),
    ],
)
def test_a_note_is_given_only_where_it_applies(deck, words):
    def has_note(name):
        return any(words in note for note in dmg.run(model_in(shipped(name)))[0].notes)

    assert has_note(deck)
    assert not has_note("tornado" if deck != "tornado" else "empirical")


def test_a_low_building_is_noted():
    assert "five stories" in " ".join(dmg.run(two_stories(380))[0].notes)


def test_no_convergence_is_said_and_only_six_passes_print(damage, tmp_path):
    # Past yield the period grows, and falls off this cliff; below yield it climbs back.
    cliff = dmg.TabulatedSpectrum(((0.0, 1.5), (0.62, 1.5), (0.63, 0.05), (9.0, 0.003)))
    dmg.write(two_stories(380, earthquake=dmg.Earthquake(7, spectrum=cliff)), tmp_path / "x.dck")
    ran = damage("run", "x.dck")
    assert ran.status == 1
    assert re.findall(r"ITERATION NO\. += +(\d+)", ran.out) == ["1", "2", "3", "4", "5", "100"]
    assert "DID NOT CONVERGE IN 100 PASSES" in ran.out
