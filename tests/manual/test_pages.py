"""What the manual shows is what the program has."""

import re

import pytest

import damage_cli as dmg
from tests.manual.pages import PAGES, README, blocks
from tests.support import DECKS, ROOT

TUTORIAL = ROOT / "docs/tutorial.md"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)
    assert page == README or f"(docs/{page.name})" in README.read_text("utf-8")


def test_the_card_manual_is_current(damage):
    assert (ROOT / "docs/cards.md").read_text("utf-8") == damage("cards", "--markdown").out


def test_the_tutorials_sheet_is_the_shipped_deck_and_gives_its_figures(tmp_path):
    _, sheet, figures, *braced = blocks(TUTORIAL, "text")
    cards = [line.split("<")[0] for line in sheet.splitlines()[1:]]
    (tmp_path / "sheet.dck").write_text("\n".join(cards))
    assert dmg.read(tmp_path / "sheet.dck") == dmg.read(DECKS / "wall-frame.dck")
    printed = dmg.run(tmp_path / "sheet.dck").printout(damage_limit=20).splitlines()
    assert set(figures.splitlines()) <= set(printed)
    assert braced and all(part in (DECKS / "braced-frame.dck").read_text() for part in braced)


def test_the_python_page_names_the_whole_api():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in dmg.__all__ if not re.search(rf"\b{name}\b", text)] == []
