"""Expected annual loss, from the losses at several return periods."""

import math
from collections.abc import Iterable
from itertools import pairwise

from solver.errors import ModelError


def annual_loss(losses: Iterable[tuple[float, float]]) -> float:
    """From pairs of a return period in years and its loss, in any order; in the losses' unit.

    The area under loss against annual rate: the rarest loss times its rate, and a trapezoid
    between each two neighbours. Nothing is counted beyond the most frequent.
    """
    pairs = sorted(losses, reverse=True)
    if not pairs or not all(0 < period < math.inf for period, _ in pairs):
        raise ModelError("an annual loss needs one or more return periods, each above 0")
    total = pairs[0][1] / pairs[0][0]
    for (rarer, rarer_loss), (period, loss) in pairwise(pairs):
        if period == rarer:
            raise ModelError(f"two losses have a return period of {period:g} years")
        total += (1 / period - 1 / rarer) * (rarer_loss + loss) / 2
    return total
