"""Pairs the items of two lists, keeping their order."""

from collections.abc import Callable, Hashable, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

Pairs = list[tuple[int, int]]

_LARGEST_SEARCH = 4_000_000  # pairs tried; past it, equal items pair in their order


def equal_pairs(first: Sequence[Hashable], second: Sequence[Hashable]) -> Pairs:
    """Equal items: in order where they can be, and then those that have moved."""
    if first == second:
        return [(at, at) for at in range(len(first))]
    shared = 0
    while shared < min(len(first), len(second)) and first[shared] == second[shared]:
        shared += 1
    pairs = [(at, at) for at in range(shared)]
    if (len(first) - shared) * (len(second) - shared) <= _LARGEST_SEARCH:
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
    """The pairs in order with the greatest total score. None scores 0 or less."""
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


def stretches(anchors: Pairs, first: int, second: int) -> list[tuple[range, range]]:
    """Both lists cut at pairs that are known, so that each stretch can be aligned by itself."""
    cuts = pairwise([(0, 0), *anchors, (first, second)])
    return [(range(a, c), range(b, d)) for (a, b), (c, d) in cuts]


def unpaired(pairs: Pairs, first: int, second: int) -> tuple[list[int], list[int]]:
    if len(pairs) == first == second:
        return [], []
    left, right = {a for a, _ in pairs}, {b for _, b in pairs}
    return [a for a in range(first) if a not in left], [b for b in range(second) if b not in right]
