"""A deck of any kind is changed from Python, and nothing else in it moves."""

import copy
import pickle
import random

import numpy as np
import pytest

import damage_cli as dmg
from parser.cards.declaration import REQUIRED
from tests.cards.test_reading_rules import SAVINGS
from tests.damage1980.support import shipped
from tests.support import DECKS, shared

NAMES = sorted(path.stem for path in DECKS.glob("*.dck"))
STEEL = "long-beach-steel"


def opened(name):
    return dmg.open_deck(DECKS / f"{name}.dck")


def contents(deck):
    return [(card.name, dict(card)) for card in deck.cards]


@pytest.mark.parametrize("name", NAMES)
def test_a_shipped_deck_comes_back_byte_for_byte(name):
    assert opened(name).text().encode() == (DECKS / f"{name}.dck").read_bytes()


def test_a_real_frame_deck_comes_back_without_its_record(tmp_path):
    path = shared("drain/drain.inp")
    deck = dmg.open_deck(path)
    deck.write(tmp_path / "copy.inp")
    assert deck.text().encode() == path.read_bytes() == (tmp_path / "copy.inp").read_bytes()


def some_value(field, draw):
    if field.default is not REQUIRED and draw.random() < 0.15:
        return None
    if field.choices:
        return draw.choice(list(field.choices))
    if field.kind == "text":
        return "".join(draw.choices("AZé09", k=draw.randint(1, min(field.width, 30))))
    low, high = max(field.low, 1e-6 if field.positive else -999), min(field.high, 999)
    if field.kind == "integer":
        return draw.randint(int(low), int(max(low, high)))
    value = draw.uniform(low, max(low, high))
    return draw.choice([value, *(float(f"{value:.{digits}g}") for digits in (2, 3, 4))])


@pytest.mark.parametrize("name", NAMES)
def test_random_fields_read_back_and_no_other_card_moves(name):
    draw, deck = random.Random(name), opened(name)
    before, touched, taken = deck.text().splitlines(keepends=True), set(), 0
    # A new count would call for other cards.
    free = [
        card for card in deck.cards if len(card) and not card.type.sets and card.name != "UNITS"
    ]
    numbers = {id(card): card.card.line.number for card in free}
    for card in draw.choices(free, k=60):
        field = draw.choice(card.type.fields)
        if field.name == card.type.covers:
            continue
        value = some_value(field, draw)
        expected = field.default if value is None else value
        if card.type.form == "list":
            value = expected = tuple(draw.choice([1, 2, 7]) for _ in card[field.name])
        text = deck.text()
        try:
            card[field.name] = value
        except dmg.InputError as error:
            assert deck.text() == text
            assert "does not fit" in str(error) or not field.accepts(value)
            continue
        assert card[field.name] == expected
        touched.add(numbers[id(card)])
        taken += 1
    after = deck.text().splitlines(keepends=True)
    assert taken > 25 and contents(dmg.parse_deck(deck.text())) == contents(deck)
    if len(after) > len(before):  # a blank title brings its label
        after.remove("*TITLE\n")
    pairs = enumerate(zip(before, after, strict=True), start=1)
    assert {number for number, (old, new) in pairs if old != new} <= touched


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_deck_is_saved_as_it_came(saving, tmp_path):
    path, text = tmp_path / "x.dck", shipped("tornado")
    path.write_bytes(SAVINGS[saving](text))
    deck = dmg.open_deck(path)
    deck.write(path)
    assert path.read_bytes() == SAVINGS[saving](text)
    deck.find("TORNADO")[0]["speed"] = 175
    deck.write(path)
    if saving != "no-break spaces":
        changed = SAVINGS[saving](text.replace("    180.", "    175."))
        assert path.read_bytes() == changed or saving == "padded"
    deck.add("CAPACITY", drift_to_yield=0.004, comment="from a pushover")
    deck.write(path)
    assert contents(dmg.open_deck(path)) == contents(deck)
    assert dmg.read(path)[0].construction.own_capacity.drift_to_yield == 0.004


def test_a_japanese_deck_keeps_its_encoding(tmp_path):
    path = tmp_path / "x.dck"
    comment = b"! \x87\x90\x81\xe0\r\n"  # two codes of one character
    path.write_bytes(comment + shipped(STEEL).replace("\n", "\r\n").encode())
    deck = dmg.open_deck(path, encoding="cp932")
    deck.find("TITLE")[0]["title"] = "鉄骨造…事務所"
    with pytest.raises(dmg.InputError, match="cp932 lacks"):
        deck.find("TITLE")[0]["title"] = "é"
    deck.write(path)
    assert path.read_bytes().startswith(comment + "鉄骨造…事務所\r\n".encode("cp932"))
    assert dmg.run(deck)[0].title == dmg.run(path, encoding="cp932")[0].title == "鉄骨造…事務所"


def test_a_changed_deck_runs_as_changed():
    deck, usual = opened("empirical"), dmg.run(DECKS / "empirical.dck")
    assert dmg.run(deck).printout() == usual.printout()
    deck.find("*earthquake")[0].update(magnitude=np.float64(7.5), distance=np.int64(12))
    (job,) = dmg.read(deck)
    assert (job.earthquake.magnitude, job.earthquake.distance) == (7.5, 12)
    assert dmg.run(deck).printout() == dmg.run(job).printout() != usual.printout()


def test_nothing_is_rounded():
    deck = opened("empirical")
    deck.find("EARTHQUAKE")[0]["magnitude"] = 20 / 3
    assert dmg.read(deck)[0].earthquake.magnitude == 20 / 3
    with pytest.raises(dmg.InputError, match="does not fit 10 columns"):
        opened("frame-earthquake").find("NODECOORDS C")[0]["x"] = 20 / 3


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda deck: deck.find("QUAKE"), "one of TITLE"),
        (lambda deck: deck.find("WIND")[0]["sped"], "one of terrain, speed"),
        (lambda deck: deck.find("WIND")[0].update(speed=90, sped=1), "one of terrain, speed"),
        (lambda deck: deck.find("WIND")[0].update(speed=90, terrain=4), "1 city centre"),
        (lambda deck: deck.find("WIND")[0].update(speed="90"), "a number above 0"),
        (lambda deck: deck.find("WIND")[0].update(speed=None), "a number above 0"),
        (lambda deck: deck.find("BUILDING")[0].update(stories=2.5), "whole number"),
        (lambda deck: deck.find("TITLE")[0].update(title="A\nB"), "one line"),
        (lambda deck: deck.find("TITLE")[0].update(title="A" * 71 + " BOC00010"), "read back"),
        (lambda deck: deck.add("TORNADO"), "yearly_count is not given"),
        (lambda deck: deck.add("MATERIAL"), "no place"),
        (lambda deck: deck.remove(deck.find("WIND")), "expected one card"),
        (lambda deck: deck.remove(opened(STEEL).cards[2]), "not in the deck"),
    ],
)
def test_a_refused_change_leaves_the_deck_alone(change, words):
    deck = opened("empirical")
    with pytest.raises(dmg.InputError, match=words):
        change(deck)
    assert deck.text() == shipped("empirical")


def test_cards_are_added_and_removed():
    deck = opened("empirical")
    deck.find("CONTROL")[0].update(wind=0)
    for card in deck.find("WIND") + deck.find("WIND RESPONSE"):
        deck.remove(card)
    deck.add("SPECTRUM", sds=1.0, sd1=0.6, long_period=8)
    deck.find("BUILDING")[0]["stories"] = 16
    deck.find("WINDOW")[0]["count"] = 16
    deck.add("STORY", before=deck.find("STORY")[0], height=120, weight=500)
    (job,) = dmg.read(deck)
    assert job.wind is None and job.earthquake.spectrum == dmg.CodeSpectrum(1.0, 0.6, 8)
    assert [story.height for story in job.structure.stories[:2]] == [120, 150]


def test_a_card_never_passes_for_the_one_removed():
    deck = dmg.parse_deck("T\n1,1,0,3\n6.,20.\n2,90.\n5,900.\n5,144.,900.\n,\n2,1\n5,60.,40.,.2\n")
    deck.find("CONTROL")[0].update(wind=0, tornado=1, latitude=35)
    with pytest.raises(dmg.InputError, match="WIND card would be read as TORNADO"):
        dmg.run(deck)


def test_a_run_of_bare_cards_keeps_its_label():
    deck = opened("calibration")
    deck.remove(deck.find("BUILDINGS")[0])
    assert contents(dmg.parse_deck(deck.text())) == contents(deck)
    assert len(deck.cards) == len(opened("calibration").cards) - 1


def test_blocks_of_a_frame_are_added_and_removed():
    deck = opened("frame-earthquake")
    analyses = len(dmg.read(deck)[0].analyses)
    block = deck.add("MODE")
    deck.add("MODE CONTROL")
    assert len(dmg.read(deck)[0].analyses) == analyses + 1
    deck.remove(block)
    assert deck.text() == shipped("frame-earthquake")


def test_jobs_of_one_file_are_told_apart():
    deck = dmg.parse_deck(shipped("empirical") + shipped("calibration") + shipped(STEEL))
    assert [card.job for card in deck.find("EARTHQUAKE")] == [0, 2]
    with pytest.raises(dmg.InputError, match="job="):
        deck.add("CAPACITY")
    deck.add("CAPACITY", job=2, ductility_to_failure=4)
    assert [bool(job.construction.own_capacity) for job in dmg.read(deck)[::2]] == [False, True]


def test_ranges_and_defaults_follow_the_units():
    deck = opened("tornado")
    deck.find("TORNADO")[0]["speed"] = None
    deck.add("UNITS", force="KN", length="M")
    assert deck.find("TORNADO")[0]["speed"] == pytest.approx(89.408)


def test_a_deck_is_never_written_over_its_record(tmp_path):
    (tmp_path / "quake.txt").write_text("0\n")
    deck = dmg.parse_deck(shipped("empirical"), folder=tmp_path)
    deck.add("RECORD", file="quake.txt")
    with pytest.raises(dmg.InputError, match="is an input"):
        deck.write(tmp_path / "quake.txt")


def test_a_run_of_new_cards_keeps_its_order():
    deck = opened("frame-earthquake")
    for node in (901, 902, 903):
        deck.add("NODECOORDS C", node=node, x=node)
    nodes = [card["node"] for card in dmg.parse_deck(deck.text()).find("NODECOORDS C")]
    assert nodes[-3:] == [901, 902, 903]


@pytest.mark.parametrize("copied", [copy.copy, lambda deck: pickle.loads(pickle.dumps(deck))])
def test_a_copy_changes_apart(copied):
    deck = opened("empirical")
    deck.find("WIND")[0]["speed"] = 90
    other = copied(deck)
    other.find("WIND")[0]["terrain"] = 3
    winds = [each.find("WIND")[0] for each in (deck, other)]
    assert [(wind["terrain"], wind["speed"]) for wind in winds] == [(1, 90), (3, 90)]


def test_a_layouts_implied_decimals_never_change_a_new_value(tmp_path):
    (tmp_path / "my.layout").write_text("EARTHQUAKE distance 9-11 F3.1\n")
    text = "T\n1,0,0,3\n      7.125\n5,\n5,144.,900.\n2,1\n5\n"
    deck = dmg.parse_deck(text, layout=tmp_path / "my.layout")
    (quake,) = deck.find("EARTHQUAKE")
    assert quake["distance"] == 12.5
    quake["distance"] = 125
    assert dmg.read(deck)[0].earthquake.distance == 125
    with pytest.raises(dmg.InputError, match="is an input"):
        deck.write(tmp_path / "my.layout")
