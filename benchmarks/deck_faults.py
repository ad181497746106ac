"""How often one reading of a deck reports each of its slips once, and nothing else.

Seeded slips are made in decks of every kind: a field is mistyped, out of range or blank, a card is
lost, doubled or shifted, or a label is lost or misspelt. A slip that leaves a valid deck is not
counted. Pairs are made of slips that have one error each, at least four lines apart.
"""

import random
from typing import NamedTuple

from benchmarks.harness import QUICK
from parser.cards.card import Card
from parser.deck import read_deck
from parser.errors import InputError
from parser.source import text_source
from tests.support import DECKS

HAZUS_DECK = "*HAZUS\nA HOUSE\n*LOSS\nW1,MC,RES1,3E5\n*SHAKING\n.3,2\n"
GROUPS = {
    "DAMAGE, labelled": "braced-frame wall-frame pinned-frame metric-frame story-stiffness tornado",
    "DAMAGE, bare": "long-beach-steel",
    "frames": "frame-earthquake frame-pushover sarcf-column",
    "other kinds": "residual-school aftershock-history calibration masonry-shop",
}


class Counts(NamedTuple):
    singles: int
    exact_singles: int
    pairs: int
    exact_pairs: int


def errors_of(text):
    try:
        read_deck(text_source(text, "x.dck", DECKS))
    except InputError as error:
        return list(error.messages)
    return []


def slip(card, lines, draw):
    """The lines that take the place of some, by their index."""
    at = card.line.number - 1
    line, label = lines[at], lines[at - 1]
    slips = [{at: []}, {at: [line, line]}, {at: [" " + line]}]
    if label.startswith("*"):
        slips += [{at - 1: []}, {at - 1: [], at: []}, {at - 1: [label[:3] + label[4:]]}]
    if numbers := [field for field in card.type.fields if field.kind != "text"]:
        first, last = card.columns(draw.choice(numbers).name)
        for word in ("x", "-7", "", "77"):
            punched = word if card.spans else word.rjust(last - first + 1)[first - last - 1 :]
            slips.append({at: [line[: first - 1].ljust(first - 1) + punched + line[last:]]})
    return draw.choice(slips)


def lines_with_errors(lines, changes):
    text = "".join(new + "\n" for at, old in enumerate(lines) for new in changes.get(at, [old]))
    return len({(error.file, error.line) for error in errors_of(text)})


def trial(text, count):
    draw, lines = random.Random(1980), text.splitlines()
    entries = read_deck(text_source(text, "x.dck", DECKS)).jobs[0].entries
    # The first two cards are spared, since without them the file is of another kind, or none.
    cards = [entry for entry in entries if isinstance(entry, Card)][2:]
    slips = [slip(draw.choice(cards), lines, draw) for _ in range(count)]
    errors = [lines_with_errors(lines, each) for each in slips]
    exact = [each for each, found in zip(slips, errors, strict=True) if found == 1]
    pairs = [draw.sample(exact, 2) for _ in range(count // 2)]
    both = [lines_with_errors(lines, a | b) for a, b in pairs if abs(min(a) - min(b)) >= 4]
    return Counts(sum(map(bool, errors)), len(exact), len(both), both.count(2))


if __name__ == "__main__":
    print("Decks               Slips   One error   Pairs   Two errors")
    for group, names in GROUPS.items():
        decks = [(DECKS / f"{name}.dck").read_text() for name in names.split()]
        trials = [trial(deck, 10 if QUICK else 200) for deck in decks]
        total = Counts(*map(sum, zip(*trials, strict=True)))
        print(
            f"{group:<18} {total.singles:6} {total.exact_singles / total.singles:11.0%} "
            f"{total.pairs:7} {total.exact_pairs / max(total.pairs, 1):12.0%}"
        )
