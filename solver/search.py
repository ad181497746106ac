"""The lowest intensity of a motion at which an oscillator or a frame reaches a limit.

Response does not rise steadily with intensity, so bisection alone may find a higher one. A search
therefore scans upward first. The IDA and both studies of aftershocks use it.
"""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import Generic, NamedTuple, TypeVar

RESOLUTION = 0.01  # of an intensity that is found, unless the study asks for a finer one
_MOST_UNKNOWN = 4  # runs with no verdict within one bracket, before it is left as wide as it is
_LEAST_SHARE = 2**-10  # of the first intensity: no search goes lower

Trial = TypeVar("Trial")
Limit = Callable[[Trial], bool | None]
"""Whether a run reached the limit. None if that is not known, as when it did not converge."""


class Scan(NamedTuple):
    """Intensities that rise by a constant ratio."""

    first: float
    growth: float  # each over the one before
    last: float
    resolution: float

    def factors(self) -> Iterator[float]:
        factor = self.first
        while factor < self.last:
            yield factor
            factor *= self.growth
        yield self.last


class Bracket(NamedTuple):
    """The intensities between which a motion first brings a limit."""

    withstood: float  # the highest below `reached` that is known to fall short; 0 if none is
    reached: float | None  # the lowest that reached it, whatever stronger runs did

    def is_within(self, resolution: float) -> bool:
        return self.reached is not None and self.withstood >= (1 - resolution) * self.reached

    @property
    def is_resolved(self) -> bool:
        return self.is_within(RESOLUTION)


class _Verdicts(Generic[Trial]):
    """What the runs so far say of one limit."""

    def __init__(self, limit: Limit[Trial]) -> None:
        self.limit = limit
        self._withstood = [0.0]
        self._unknown: list[float] = []
        self.reached: float | None = None

    def add(self, intensity: float, trial: Trial) -> None:
        verdict = self.limit(trial)
        if verdict:
            self.reached = min(intensity, self.reached or intensity)
        else:
            insort(self._unknown if verdict is None else self._withstood, intensity)

    def bracket(self) -> Bracket:
        below = bisect_left(self._withstood, self.reached) if self.reached else len(self._withstood)
        return Bracket(self._withstood[below - 1], self.reached)

    def next_intensity(self, resolution: float, least: float) -> float | None:
        """The middle of the bracket or, where runs in it gave no verdict, of its widest gap."""
        withstood, reached = found = self.bracket()
        if reached is None or found.is_within(resolution) or reached <= least:
            return None
        unknown = [each for each in self._unknown if withstood < each < reached]
        if len(unknown) >= _MOST_UNKNOWN:
            return None
        low, high = max(pairwise([withstood, *unknown, reached]), key=lambda gap: gap[1] - gap[0])
        return (low + high) / 2


def bracket(trials: Mapping[float, Trial], limit: Limit[Trial]) -> Bracket:
    """Of runs that have been made, by intensity."""
    verdicts = _Verdicts(limit)
    for intensity, trial in trials.items():
        verdicts.add(intensity, trial)
    return verdicts.bracket()


def search(
    run: Callable[[float], Trial],
    levels: Iterable[float],
    limits: Sequence[Limit[Trial]],
    resolution: float = RESOLUTION,
) -> list[Bracket]:
    """Run the rising levels until the first limit, the most severe, is reached. Then bisect for
    each limit. Memory does not grow with the number of levels."""
    verdicts = [_Verdicts(limit) for limit in limits]
    pending, least = verdicts, 0.0
    uneventful: dict[float, Trial] = {}  # of the levels that reach no new limit, the last

    def record(trials: Mapping[float, Trial]) -> None:
        for (intensity, trial), each in product(trials.items(), verdicts):
            each.add(intensity, trial)

    for level in levels:
        least, trial = least or _LEAST_SHARE * level, run(level)
        if all(each.limit(trial) is False for each in pending):
            uneventful = {level: trial}
            continue
        record(uneventful | {level: trial})
        uneventful, pending = {}, [each for each in verdicts if each.reached is None]
        if verdicts[0].reached:
            break
    record(uneventful)
    # A run made for one limit may lower the bracket of another, so all are asked again.
    while wanted := next(filter(None, (v.next_intensity(resolution, least) for v in verdicts)), 0):
        record({wanted: run(wanted)})
    return [each.bracket() for each in verdicts]
