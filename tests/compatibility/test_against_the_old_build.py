"""Frames that no stored printout covers, run by release 1 and by this build on one machine."""

import random
import re
import shutil

import pytest

import damage_cli
from benchmarks.harness import exported, python_in
from tests.support import DECKS

SHAKE = """*RECORD
   KT frame-motion.csv
      9.81                       .5
*GRAV
E     DEAD
*ACCN
        4.
1       KT        1.
*STOP
"""
RUN_ALL = """
import pathlib, sys, damage_cli
for deck in pathlib.Path(sys.argv[1]).glob("*.dck"):
    deck.with_suffix(".old").write_text(damage_cli.run(deck).printout())
"""


def symmetric_frame(seed):
    """Its floors stretch, so mirrored columns drift alike but for the sign."""
    draw = random.Random(seed)

    def shape(**usual):
        size = draw.uniform(0.8, 2)
        return damage_cli.SteelShape(**{name: size * each for name, each in usual.items()})

    text = damage_cli.regular_frame(
        units=("KN", "M"),
        bays=[draw.choice([5, 6, 7.5])] * draw.randint(1, 4),
        stories=[3.5] * draw.randint(1, 5),
        weights=draw.uniform(200, 500),
        columns=shape(area=0.0149, inertia=2.52e-4, yield_moment=660, squash_load=5290),
        beams=shape(area=0.0073, inertia=1.63e-4, yield_moment=280),
    ).text()
    return re.sub(r"\*(SLAVING|UNITS)\n[^*]*", "", text.partition("*GRAV\n")[0]) + SHAKE


@pytest.mark.slow
def test_symmetric_frames_print_as_they_did(tmp_path):
    """Rounding picks between equal peaks, so a change in the order of a sum shows here."""
    shutil.copy(DECKS / "frame-motion.csv", tmp_path)
    for seed in range(24):
        (tmp_path / f"{seed}.dck").write_text(symmetric_frame(seed))
    with exported() as old:
        if old is None:
            pytest.skip("the git history does not have release 1")
        python_in(old, "-c", RUN_ALL, tmp_path)
    for deck in tmp_path.glob("*.dck"):
        deck.with_suffix(".new").write_text(damage_cli.run(deck).printout())
        found = damage_cli.compare(deck.with_suffix(".old"), deck.with_suffix(".new"))
        assert found.cells and found.passed, (deck.name, [*map(str, found.differences[:3])])
