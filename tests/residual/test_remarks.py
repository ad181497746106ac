"""What a rating says besides R."""

import pytest

import damage_cli as dmg


def rated(*stories):
    cards = "".join(f"*STORY\n{story}\n*COUNTS\nF,{counts}\n" for story, counts in stories)
    return dmg.run(dmg.parse_deck(f"*RESIDUAL\nSCHOOL\n{cards}"))


def warnings_of(*stories):
    return {each.code: each.text for each in rated(*stories)[0].remarks if each.severity != "note"}


SOUND = "20,0,0,0,0,0"


def test_a_whole_survey_of_a_sound_building_has_no_warning():
    assert not warnings_of(("1,X", SOUND), ("1,Y", SOUND))


def test_a_crushed_column_is_named_though_the_level_is_slight():
    stories = ("1,X", "19,0,0,0,0,1"), ("1,Y", "38,0,0,0,2,0")
    assert rated(*stories)[0].level == "slight"
    assert "does not cover members of class IV or V" in rated(*stories)[0].meaning_of_level
    (text,) = warnings_of(*stories).values()
    assert "1 of class V in story 1 X" in text and "2 of class IV in story 1 Y" in text


def test_a_missing_ground_story_and_direction_are_named():
    found = warnings_of(("3,X", SOUND), ("2,X", SOUND), ("2,Y", SOUND))
    assert set(found) == {"ground-story-not-surveyed", "direction-not-surveyed"}
    assert "only: story 3 X." in found["direction-not-surveyed"]


@pytest.mark.parametrize(
    ("counts", "words"),
    [
        (SOUND, "NO REPAIR IS REQUIRED"),
        ("0,0,9,0,0,0", "TAKEN AS THE LIMIT OF REPAIR"),
        ("0,0,0,9,0,0", "ALMOST ALL SUCH BUILDINGS WERE DEMOLISHED"),
    ],
)
def test_the_printout_says_what_the_level_means(counts, words):
    assert words in " ".join(rated(("1,X", counts)).printout().split())
