"""Most of a long table is read by numpy. It must give what reading cell by cell gives."""

import numpy as np
import pytest

from tests.records.support import read, refusal

VALUES = np.random.default_rng(3).normal(0, 0.1, 3500).round(5)


def lines(pattern="{:.2f},{:.5f}"):
    return [pattern.format(0.01 * n, value) for n, value in enumerate(VALUES)]


@pytest.mark.parametrize(
    ("pattern", "mark"),
    [("{:.2f},{:.5f},", "."), ('"{:.2f}","{:.5f}"', "."), (" {:.2f} {:.5f}", "."),
     ("{:.2f};{:.5f}", ","), ("{:.2f}\t{:.5f}", ","), ("{:.2f},{:.5f},seen", ".")],
)  # fmt: skip
def test_the_same_record(pattern, mark):
    (motion,) = read("\n".join(lines(pattern)).replace(".", mark), units="g").channels
    assert (motion.dt, motion.acceleration.tolist()) == (0.01, VALUES.tolist())


@pytest.mark.parametrize(
    "line",
    ["25.00;nan", "25.00;1_0", "25.00;1e99", "25.00;", "25.00;1;2", "25.00;0,5", "25.01;0", "x;1"],
)
def test_a_fault_far_down_is_located(line):
    spoiled = lines("{:.2f};{:.5f}")
    spoiled[2500] = line
    assert refusal("\n".join(spoiled), units="g").line == 2501


def test_the_decimal_mark_cannot_change_between_chunks():
    rows = lines("{:.2f};{:.5f}")
    text = "\n".join(rows[:2000]).replace(".", ",") + "\n" + "\n".join(rows[2000:])
    assert refusal(text, units="g").line == 2001
