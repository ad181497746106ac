"""--layout moves fields, so that a 1980 deck runs without repunching."""

import pytest

from tests.damage1980.support import edited, shipped

STEEL = "long-beach-steel"
LAYOUT = """\
EARTHQUAKE  magnitude     11-14  F4.1
EARTHQUAKE  distance      5-10   F6.3   ! the fields touch
EARTHQUAKE  acceleration  -      -
EARTHQUAKE  -             1-4    X
Floor Weight, count, 1-2, I2
FLOOR_WEIGHT; weight; 3-12; F10.2
"""


def test_the_default_table_changes_nothing(damage, tmp_path):
    (tmp_path / "table").write_text(damage("cards", "--layout").out)
    (tmp_path / "x.dck").write_text(shipped(STEEL))
    assert damage("run", "x.dck", "--layout", "table") == damage("run", "x.dck")


def test_a_layout_from_release_1_may_use_the_columns_of_a_newer_field(damage, tmp_path):
    building = "      10   1035.   1035.    186.       2"
    (tmp_path / "old.dck").write_text(edited(STEEL, building, building[:32].ljust(55) + "2"))
    (tmp_path / "table").write_text("BUILDING frames 49-56 I8\nWIND_RESPONSE - 57-80 X\n")
    (tmp_path / "x.dck").write_text(shipped(STEEL))
    assert damage("run", "old.dck", "--layout", "table") == damage("run", "x.dck")


def test_moved_fields_and_implied_decimals(damage, tmp_path):
    weights = (
        "       1   1391.\n       8   1110.\n       1   2471.",
        " 1    139100\n 8     1110.\n 1    247100",
    )
    (tmp_path / "old.dck").write_text(edited(STEEL, "     6.5  11.187", "EQ-1 11187  65", *weights))
    (tmp_path / "table").write_text(LAYOUT)
    (tmp_path / "x.dck").write_text(shipped(STEEL))
    assert damage("run", "old.dck", "--layout", "table") == damage("run", "x.dck")
    assert damage("format", "old.dck", "--layout", "table") == damage("format", "x.dck")
    assert damage("run", "old.dck").status == 2


def test_a_list_with_narrow_entries(damage, tmp_path):
    deck = shipped("braced-frame").replace("\n       1       1       1\n", "\n    1    1    1\n")
    (tmp_path / "old.dck").write_text(deck)
    (tmp_path / "x.dck").write_text(shipped("braced-frame"))
    (tmp_path / "table").write_text("BEAMS type 1-80 16I5\n")
    assert damage("run", "old.dck", "--layout", "table") == damage("run", "x.dck")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("QUAKE magnitude 1-8 F8.0", "no such card"),
        ("WIND sped 9-16 F8.0", "no such field"),
        ("WIND speed 5-12 F8.0", "overlap"),
        ("WIND speed 75-82 F8.0", "within 1-80"),
        ("WIND speed 9-16 F6.0", "does not fill"),
        ("WIND speed - -", "no default"),
        ("WIND terrain 1-8 F8.2", "whole number"),
        ("WIND speed 9-16", "expected a card, a field"),
    ],
)
def test_a_bad_layout_is_located(row, words, damage, tmp_path):
    (tmp_path / "x.dck").write_text(shipped(STEEL))
    (tmp_path / "table").write_text(f"! mine\n{row}\n")
    status, _, err = damage("check", "x.dck", "--layout", "table")
    assert status == 2 and err.startswith("table:2:") and words in err
