"""Lays out every quantity that is watched as one vector, and takes results out of it."""

import numpy as np

from solver.arrays import Floats, Integers
from solver.frame import kernel_state
from solver.frame.analyses import MAX_HISTORY_VALUES, HistoryRequest, Tracking
from solver.frame.assembly import Assembly
from solver.frame.floors import watch_floors
from solver.frame.kernel_state import (
    FLOOR_READINGS,
    FRAME_READINGS,
    MEMBER_READINGS,
    Envelopes,
    Instruments,
)
from solver.frame.model import Direction, Frame, Term, require
from solver.frame.results import Envelope, FloorPeaks, Histories
from solver.frame.stories import StoryLines


class Readings:
    """Its arrays of integers say where each quantity is in the vector."""

    def __init__(
        self,
        assembly: Assembly,
        stories: tuple[StoryLines, ...],
        tracking: Tracking,
    ) -> None:
        frame, numbering, named_stories = assembly.frame, assembly.numbering, tracking.stories
        self._frame, self._rows = frame, numbering.rows
        self._size = 0
        self.whole = self._reserve(len(FRAME_READINGS))
        self.members = self._reserve(len(frame.members), len(MEMBER_READINGS))
        self.reactions = self._reserve(len(numbering.freedoms) - numbering.free)
        first_floor = self._size
        self._floors = self._reserve(1 + len(stories) + len(named_stories), len(FLOOR_READINGS))
        first_displacement = self._size
        self.nodes = self._reserve(len(frame.nodes), 3)
        self.gauges = self._reserve(len(frame.gauges))
        self.story_lines = [self._reserve(len(story.lines)) for story in stories]
        self.named_story_lines = [self._reserve(len(story.lines)) for story in named_stories]
        self._reserve(1)  # the roof's sway

        sums: list[tuple[Term, ...]]
        sums = [(Term(node.number, way, 1.0),) for node in frame.nodes for way in _DIRECTIONS]
        sums += [gauge.terms for gauge in frame.gauges]
        sums += [
            _drift(frame, *line) for story in (*stories, *named_stories) for line in story.lines
        ]
        roof = min(frame.nodes, key=lambda node: (-node.y, node.x))
        sums.append((Term(roof.number, Direction.X, 1.0),))
        drifts = [*self.story_lines, *self.named_story_lines] if tracking.is_search else []
        self._watched = np.concatenate([self.whole[:0], *drifts])
        wanted = set(self._watched.tolist() or range(self._size))
        terms = [
            (term.weight * weight, equation, reading)
            for reading, each in enumerate(sums)
            if first_displacement + reading in wanted
            for term in each
            for equation, weight in numbering.terms(term.node, term.direction)
            if equation < numbering.free
        ]
        self.envelopes = Envelopes(*np.zeros((len(Envelopes._fields), self._size)))
        now = self.envelopes.now
        first_reaction = self.whole.size + self.members.size
        floors = now[first_floor:first_displacement].view(kernel_state.FLOOR_READING)
        self.floors = watch_floors(frame, numbering, (*stories, *named_stories), floors)
        self._parts = (
            now[: self.whole.size].view(kernel_state.FRAME_READING),
            now[self.whole.size : first_reaction].view(kernel_state.MEMBER_READING),
            now[first_reaction:first_floor],
            now[first_displacement:],
            np.array(terms, kernel_state.TERM),
            self.floors,
        )

    def _reserve(self, *shape: int) -> Integers:
        places = self._size + np.arange(np.prod(shape), dtype=np.int64).reshape(shape)
        self._size += places.size
        return places

    def instruments(self, request: HistoryRequest, rows: int) -> Instruments:
        """With empty envelopes, and room for this many rows of history."""
        kept = np.concatenate([self.whole, *self._requested(request)]) if rows else self.whole[:0]
        require(
            rows * kept.size <= MAX_HISTORY_VALUES,
            f"the histories would hold {rows * kept.size:,} values, and the limit is "
            f"{MAX_HISTORY_VALUES:,}: ask for fewer, or at longer intervals",
        )
        assert not (kept.size and self._watched.size), "a search keeps no histories"
        self.envelopes.highest[:], self.envelopes.lowest[:] = -np.inf, np.inf
        history = np.zeros(rows * kept.size)
        return Instruments(*self._parts, self.envelopes, self._watched, kept, history)

    def _requested(self, request: HistoryRequest) -> list[Integers]:
        frame = self._frame
        places = {key: at for at, key in enumerate(frame.members)}
        for number in request.nodes:
            frame.node(number)
        for key in request.members:
            frame.member(*key)
        for number in request.gauges:
            require(1 <= number <= len(frame.gauges), f"there is no gauge {number}")
        return [
            *(self.nodes[self._rows[number]] for number in request.nodes),
            *(self.members[places[key]] for key in request.members),
            *(self.gauges[number - 1 : number] for number in request.gauges),
        ]

    def histories(self, request: HistoryRequest, table: Floats) -> Histories:
        ends = np.cumsum([self.whole.size, *(each.size for each in self._requested(request))])
        parts = iter(np.split(table, ends[:-1], axis=1))
        return Histories(
            dict(zip(FRAME_READINGS, next(parts).T, strict=True)),
            {number: next(parts) for number in request.nodes},
            {k: dict(zip(MEMBER_READINGS, next(parts).T, strict=True)) for k in request.members},
            {number: next(parts)[:, 0] for number in request.gauges},
        )

    def floor_peaks(self, whole: Envelope, named: bool = False) -> FloorPeaks:
        """Over the stories of the frame's shape, or over those that are named."""
        peaks, count = whole.peak[self._floors], len(self.story_lines)
        velocity, acceleration = (peaks[1 + count :] if named else peaks[1 : 1 + count]).T
        return FloorPeaks(velocity, acceleration, float(peaks[0, 0]), float(peaks[0, 1]))

    def envelope(self) -> Envelope:
        """Of the whole vector."""
        known = self._watched if self._watched.size else slice(None)
        now, *extremes = copies = np.full((len(self.envelopes), self._size), np.nan)
        copies[:, known] = [values[known] for values in self.envelopes]
        return Envelope(*extremes, final=now)  # type: ignore[misc]


def worst_lines(whole: Envelope, story_lines: list[Integers]) -> Envelope:
    """Each story's drift: that of its line with the greatest peak."""
    peaks = whole.peak
    return whole[np.array([lines[peaks[lines].argmax()] for lines in story_lines], np.int64)]


_DIRECTIONS = tuple(Direction)


def _drift(frame: Frame, lower: int, upper: int) -> tuple[Term, ...]:
    height = frame.node(upper).y - frame.node(lower).y
    return Term(upper, Direction.X, 1 / height), Term(lower, Direction.X, -1 / height)
