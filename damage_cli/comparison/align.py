"""Sequence alignment: pairs the items of two lists by their indices."""

from collections.abc import Callable, Hashable, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

Pairs = list[tuple[int, int]]

# The search is quadratic. Above this size, equal items are simply paired in their order.
_MAX_SEARCHED_PAIRS = 4_000_000


def equal_pairs(first: Sequence[Hashable], second: Sequence[Hashable]) -> Pairs:
    """Pair equal items: first those that are in the same order, then those that have moved."""
    if first == second:
        return [(at, at) for at in range(len(first))]
    shared = 0
    while shared < min(len(first), len(second)) and first[shared] == second[shared]:
        shared += 1
    pairs = [(at, at) for at in range(shared)]
    if (len(first) - shared) * (len(second) - shared) <= _MAX_SEARCHED_PAIRS:
        matcher = SequenceMatcher(None, first[shared:], second[shared:], autojunk=False)
        for a, b, size in matcher.get_matching_blocks():
            pairs += [(shared + a + at, shared + b + at) for at in range(size)]
    left, right = unpaired(pairs, len(first), len(second))
    waiting: dict[Hashable, list[int]] = {}
    for b in reversed(right):
        waiting.setdefault(second[b], []).append(b)
    pairs += [(a, waiting[first[a]].pop()) for a in left if waiting.get(first[a])]
    return sorted(pairs)


def best_pairs(first: int, second: int, score: Callable[[int, int], float]) -> Pairs:
    """Align lists of these lengths for the greatest total score, as Needleman-Wunsch does.

    The pairs keep their order, and a pair with a score of 0 or less is never made.
    """
    totals = [[0.0] * (second + 1) for _ in range(first + 1)]
    for a in reversed(range(first)):
        here, below = totals[a], totals[a + 1]
        for b in reversed(range(second)):
            here[b] = max(below[b], here[b + 1], below[b + 1] + score(a, b))
    pairs, a, b = [], 0, 0
    while a < first and b < second:
        gain = score(a, b)
        if gain > 0 and totals[a][b] == totals[a + 1][b + 1] + gain:
            pairs.append((a, b))
            a, b = a + 1, b + 1
        elif totals[a][b] == totals[a + 1][b]:
            a += 1
        else:
            b += 1
    return pairs


def segments(anchors: Pairs, first: int, second: int) -> list[tuple[range, range]]:
    """Split both lists at the known pairs, so that each segment can be aligned separately."""
    cuts = pairwise([(0, 0), *anchors, (first, second)])
    return [(range(a, c), range(b, d)) for (a, b), (c, d) in cuts]


def unpaired(pairs: Pairs, first: int, second: int) -> tuple[list[int], list[int]]:
    """Return the indices of each list that are in no pair, given the lists' lengths."""
    if len(pairs) == first == second:
        return [], []
    left, right = {a for a, _ in pairs}, {b for _, b in pairs}
    return [a for a in range(first) if a not in left], [b for b in range(second) if b not in right]
