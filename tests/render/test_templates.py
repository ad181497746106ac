"""A user's templates change the printout, and nothing else."""

import pickle
import re

import pytest

import damage_cli as dmg
from damage_cli.render.templates import shipped_templates
from damage_cli.render.user_templates import read_templates
from tests.manual.pages import blocks
from tests.support import DECKS, ROOT

SCHOOL = DECKS / "residual-school.dck"
STORY, R = "  STORY         | I7\n", "  R             | F11.2\n"


@pytest.fixture(scope="module")
def school():
    return dmg.run(SCHOOL)


@pytest.fixture
def folder(tmp_path):
    def write(files, encoding="utf-8"):
        (tmp_path / "own").mkdir()
        for name, text in files.items():
            (tmp_path / "own" / name).write_bytes(text.encode(encoding))
        return tmp_path / "own"

    return write


def first_table(printout, title="RESIDUAL CAPACITY BY STORY"):
    """Its headings as one text, and its first row."""
    headings, rows = re.split(r"\n[ -]+\n", printout.split(title)[1], maxsplit=1)
    return headings, rows.split("\n")[0].split()


def edited(*changes):
    text = shipped_templates()["residual.j2"]
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return {"residual.j2": text}


def test_a_template_alone_decides_a_columns_heading_place_and_format(school):
    headings, row = first_table(school.printout())
    capacity = school[0].stories[0].R
    assert row[4] == f"{capacity:.2f}" and "LEFT" not in headings

    renamed = school.printout(templates=edited((R, "R | F11.2 | LEFT\n")))
    assert "LEFT" in first_table(renamed)[0] and first_table(renamed)[1] == row
    moved = school.printout(templates=edited((R, ""), (STORY, R + STORY)))
    assert first_table(moved)[1] == [row[4], *row[:4], *row[5:]]
    longer = school.printout(templates=edited((R, "R | E14.5\n")))
    assert first_table(longer)[1] == [*row[:4], f"{capacity:.5E}", *row[5:]]


@pytest.mark.parametrize(
    "deck", ["residual-school", "calibration", "long-beach-steel", "tornado", "aftershock-history"]
)
def test_the_shipped_templates_print_the_same_in_the_sandbox(deck):
    results = dmg.run(DECKS / f"{deck}.dck")
    assert results.printout(templates=shipped_templates()) == results.printout()


@pytest.mark.slow
@pytest.mark.parametrize("deck", ["frame-pushover", "sarcf-office"])
def test_and_so_do_those_of_frames(deck):
    test_the_shipped_templates_print_the_same_in_the_sandbox(deck)


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "  \n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_the_manuals_example_changes_one_table_and_no_csv(
    damage, folder, school, tmp_path, encoding, end
):
    (example,) = blocks(ROOT / "docs/reports.md", "jinja")
    own = folder({"residual.j2": example.replace("\n", end)}, encoding)
    status, out, err = damage("run", SCHOOL, "--templates", own, "--csv", "tables")
    assert (status, err) == (0, "")
    top = school[0].stories[0]
    row = [str(top.story.number), top.level.upper(), f"{top.R:.1f}"]
    assert first_table(out, "CAPACITY LEFT")[1] == row
    assert "MEMBERS BY DAMAGE CLASS" in out and "RESIDUAL CAPACITY BY STORY" not in out
    assert (tmp_path / "tables/stories.csv").read_text() == school.to_csv()["stories.csv"]
    assert school.printout(templates=own) == out
    assert school.printout(templates=pickle.loads(pickle.dumps(read_templates(own).texts))) == out


def test_the_base_template_decides_the_running_head(school):
    base = "{% filter pages(lines=1000) %}{% block body %}{% endblock %}{% endfilter %}"
    printout = school.printout(templates={"printout.j2": base})
    assert "PAGE" not in printout and "\f" not in printout and "\f" in school.printout()


LAYOUT = "{%% filter table(tables.stories) %%}\nSTORY | I7\n%s\n{%% endfilter %%}"


@pytest.mark.parametrize(
    ("text", "line", "problem"),
    [
        ("A\n{% if %}", 2, "Expected an expression"),
        ("A\n\n{{ result.titel }}", 3, "titel"),
        ("A\n{{ 1|feild }}", 2, "feild"),
        ("A\n{{ 1 / 0 }}", 2, "division by zero"),
        ("A\n{{ 1|field('G8') }}", 2, "is not Fw.d"),
        ('A\n{% include "lost.j2" %}', 2, "there is no template 'lost.j2'"),
        ('\n{% extends "residual.j2" %}', 2, "shipped/residual.j2"),
        (LAYOUT % "LEVEL | A10", 3, "no column 'LEVEL' in table 'stories': STORY | DIRECTION"),
        (LAYOUT % "R | 8.2F", 3, "'8.2F' is not"),
        (LAYOUT % "R | I8", 3, "'R' cannot be printed as I8"),
        (LAYOUT % "BASIS | SIG4", 3, "'BASIS' cannot be printed as SIG4"),
        (LAYOUT % "R F8.2", 3, "expected name | format"),
        ("{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", 1, "without end"),
        ("{% for a in range(10**9) %}{% endfor %}", 1, "Range too big"),
        ("{{ result.__class__.__name__ }}", 1, "unsafe"),
        ("{{ tables.clear() }}", 1, "unsafe"),
    ],
)
def test_a_fault_is_located_and_writes_nothing(damage, folder, tmp_path, text, line, problem):
    own = folder({"residual.j2": text})
    status, _, err = damage("run", SCHOOL, "--templates", own, "-o", "out.txt")
    assert status == 2 and not (tmp_path / "out.txt").exists()
    assert err.startswith(f"{own / 'residual.j2'}:{line}: ") and problem in err


def test_a_template_cannot_write_or_change_an_array(tmp_path):
    results, target = dmg.run(DECKS / "tornado.dck"), tmp_path / "written"
    for call in (
        f"tofile('{target.as_posix()}')",
        "fill(0)",
        "cumsum(out=weights)",
        "round(0, weights)",
    ):
        text = "{% set weights = result.structure.weights %}{{ weights." + call + " }}"
        with pytest.raises(dmg.InputError, match=r"damage\.j2:1: "):
            results.printout(templates={"damage.j2": text})
    assert not target.exists()


def test_a_file_that_is_not_used_gets_a_warning(damage, folder, school):
    files = {"calibration.j2": '{% include "part.j2" %}', "part.j2": "A", "Residual.j2.txt": ""}
    own = folder(files)
    status, out, err = damage("run", SCHOOL, "--templates", own)
    assert (status, out) == (0, school.printout())
    (warning,) = err.splitlines()
    assert "Residual.j2.txt: warning: replaces no" in warning and warning.endswith("residual.j2")
    with pytest.warns(UserWarning, match="replaces no shipped template"):
        school.printout(templates=own)
    (own / "residual.j2").write_text("")
    assert "residual.j2: warning: is empty" in damage("run", SCHOOL, "--templates", own).err
    assert damage("run", SCHOOL, "--templates", "absent").status == 2


def test_a_title_stays_text_in_a_users_page(tmp_path):
    cards = (DECKS / "tornado.dck").read_text()
    title = dmg.run(DECKS / "tornado.dck")[0].title
    (tmp_path / "a.dck").write_text(cards.replace(title, "<b>{{ 6 * 7 }}"))
    page = {"page.html.j2": "{{ jobs[0].result.title ~ '' }}"}
    assert dmg.run(tmp_path / "a.dck").to_html(templates=page) == "&lt;b&gt;{{ 6 * 7 }}"


def test_no_two_shipped_templates_have_one_name():
    assert len(shipped_templates()) == len(list((ROOT / "damage_cli").rglob("*.j2")))


def test_the_template_of_a_study_prints_the_same_in_the_sandbox():
    study = "*ENSEMBLE\nK        1         1        .2        2.\n*STOP"
    text = (DECKS / "frame-earthquake.dck").read_text().replace("*STOP", study)
    results = dmg.run(dmg.parse_deck(text, folder=DECKS))
    printout = results.printout(templates=shipped_templates())
    assert "RESPONSE TO EACH MOTION" in printout and printout == results.printout()
