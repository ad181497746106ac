"""Printouts of other programs, which `compare` was not written from."""

import random
import re
from decimal import Decimal

import pytest

import damage_cli as dmg
from tests.support import shared

PRINTOUTS = ("idarc-2.0.out", "idarc-2.2.out", "shake91.out")
NUMBER = re.compile(rb"(\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?")


def changed_digits(text, seed, count):
    """Any digit of any number, in a table, a heading or a sentence, changed beyond tolerance."""
    draw = random.Random(seed)
    # A 1 in column 1 is carriage control.
    numbers = [each for each in NUMBER.finditer(text) if text[each.start() - 1] != ord("\n")]
    while count:
        number = draw.choice(numbers)
        at = draw.choice([at for at in range(*number.span()) if text[at : at + 1].isdigit()])
        changed = text[:at] + str(draw.randrange(10)).encode() + text[at + 1 :]
        old, new = (
            Decimal(each[slice(*number.span())].decode().replace("D", "E"))
            for each in (text, changed)
        )
        unit = Decimal(10) ** max(old.as_tuple().exponent, new.as_tuple().exponent)
        if abs(new - old) > (0 if number[0].isdigit() else unit):
            count -= 1
            yield text.count(b"\n", 0, at) + 1, changed


@pytest.mark.parametrize("name", PRINTOUTS)
def test_a_printout_agrees_with_itself(name):
    found = dmg.compare(shared(f"legacy/{name}"), shared(f"legacy/{name}"))
    assert found.passed, str(found)
    assert len(found.cells) > 3900


@pytest.mark.slow
@pytest.mark.parametrize("name", PRINTOUTS)
def test_each_of_100_changed_digits_is_caught(name, tmp_path):
    original, copy = shared(f"legacy/{name}"), tmp_path / name
    missed = []
    for line, changed in changed_digits(original.read_bytes(), seed=1, count=100):
        copy.write_bytes(changed)
        if dmg.compare(original, copy).passed:
            missed.append(line)
    assert not missed
