"""Lays out every recorded quantity as one vector, and takes results out of it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Integers, Records, first_greatest
from solver.frame import kernel_state
from solver.frame.analyses import MAX_HISTORY_VALUES, NO_HISTORIES, HistoryRequest
from solver.frame.assembly import Assembly
from solver.frame.kernel_state import (
    FLOOR,
    FLOOR_READINGS,
    FLOOR_TERM,
    FRAME_READINGS,
    MEMBER_READINGS,
    Envelopes,
    Floors,
    Recorders,
)
from solver.frame.model import Direction, Frame, Term, require
from solver.frame.numbering import Numbering
from solver.frame.results import Envelope, FloorPeaks, Histories
from solver.frame.skyline import aligned_zeros, padded
from solver.frame.sparse import first_rows, sparse_matrix
from solver.frame.stories import FloorLevels, StoryLines, swaying_masses


class Readings:
    """Its public arrays of integers are the places of each quantity in the vector."""

    def __init__(
        self,
        assembly: Assembly,
        stories: tuple[StoryLines, ...],
        named_stories: tuple[StoryLines, ...],
    ) -> None:
        frame, numbering = assembly.frame, assembly.numbering
        self._frame, self._numbering = frame, numbering
        self._size = 0
        self._reserve(1)  # the roof's sway
        self.story_lines = [self._reserve(len(story.lines)) for story in stories]
        self.named_story_lines = [self._reserve(len(story.lines)) for story in named_stories]
        self._drift_count = self._size
        self.nodes = self._reserve(len(frame.nodes), 3)
        self.gauges = self._reserve(len(frame.gauges))
        self._size = self._displacement_count = padded(self._size)
        self.whole = self._reserve(len(FRAME_READINGS))
        self.members = self._reserve(len(frame.members), len(MEMBER_READINGS))
        self.reactions = self._reserve(len(numbering.freedoms) - numbering.free)
        self._floors = self._reserve(1 + len(stories) + len(named_stories), len(FLOOR_READINGS))
        self._size = padded(self._size)

        rows = aligned_zeros(len(Envelopes._fields) * self._size).reshape(-1, self._size)
        self.envelopes = Envelopes(*rows)
        floors = self._part(self._floors).view(kernel_state.FLOOR_READING)
        self.floors = _floor_recorders(frame, numbering, (*stories, *named_stories), floors)
        self._sums = self._displacement_sums((*stories, *named_stories))
        self._drift_sums = first_rows(self._sums, self._drift_count)

    def _part(self, places: Integers) -> Floats:
        """A live view of readings that are next to each other."""
        start = places.flat[0] if places.size else 0
        return self.envelopes.now[start : start + places.size]

    def _displacement_sums(self, stories: tuple[StoryLines, ...]) -> Records:
        """The matrix that gives the displacements' readings from the equations."""
        frame, numbering = self._frame, self._numbering
        roof = min(frame.nodes, key=lambda node: (-node.y, node.x))
        sums: list[tuple[Term, ...]] = [(Term(roof.number, Direction.X, 1.0),)]
        sums += [_drift(frame, *line) for story in stories for line in story.lines]
        sums += [(Term(node.number, way, 1.0),) for node in frame.nodes for way in Direction]
        sums += [gauge.terms for gauge in frame.gauges]
        terms = [
            (reading, equation, term.weight * weight)
            for reading, each in enumerate(sums)
            for term in each
            for equation, weight in numbering.terms(term.node, term.direction)
            if equation < numbering.free
        ]
        readings, equations, weights = np.array(terms).reshape(-1, 3).T
        return sparse_matrix(readings.astype(np.int64), equations.astype(np.int64), weights)

    def _reserve(self, *shape: int) -> Integers:
        places = self._size + np.arange(np.prod(shape), dtype=np.int64).reshape(shape)
        self._size += places.size
        return places

    def recorders(self, request: HistoryRequest, rows: int) -> Recorders:
        """With empty envelopes, and room for this many rows of history."""
        kept = np.concatenate([self.whole, *self._requested(request)]) if rows else self.whole[:0]
        require(
            rows * kept.size <= MAX_HISTORY_VALUES,
            f"the histories would hold {rows * kept.size:,} values, and the limit is "
            f"{MAX_HISTORY_VALUES:,}: ask for fewer, or at longer intervals",
        )
        self.envelopes.highest[:], self.envelopes.lowest[:] = -np.inf, np.inf
        return Recorders(
            displacements=self.envelopes.now[: self._displacement_count],
            whole=self._part(self.whole).view(kernel_state.FRAME_READING),
            members=self._part(self.members).view(kernel_state.MEMBER_READING),
            reactions=self._part(self.reactions),
            sums=self._sums,
            floors=self.floors,
            envelopes=self.envelopes,
            kept=kept,
            history=np.zeros(rows * kept.size),
            first_support=self._numbering.free,
            drifts_only=False,
        )

    def drift_recorders(self) -> Recorders:
        """They record story drifts alone, and leave the other readings out of date."""
        return self.recorders(NO_HISTORIES, 0)._replace(
            displacements=self.envelopes.now[: padded(self._drift_count)],
            sums=self._drift_sums,
            drifts_only=True,
        )

    def peak_drifts(self, story_lines: list[Integers]) -> Floats:
        peaks = np.maximum(self.envelopes.highest, -self.envelopes.lowest)
        return np.array([peaks[lines].max() for lines in story_lines])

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
            *(self.nodes[self._numbering.rows[number]] for number in request.nodes),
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
        now, *extremes = np.array(self.envelopes)
        return Envelope(*extremes, final=now)  # type: ignore[misc]


def _floor_recorders(
    frame: Frame, numbering: Numbering, stories: Sequence[StoryLines], readings: Records
) -> Floors:
    """The ground, and then the floor over each story."""
    levels = FloorLevels(frame)
    masses: dict[float | None, list[tuple[int, float]]] = defaultdict(list)
    for node, each in swaying_masses(frame):
        # A named story may end at any node, so a mass is also listed under its own height.
        for height in {node.y, levels.floor_at(node.y)}:
            masses[height].append((node.number, each.mass))
    states = np.zeros(1 + len(stories), FLOOR)
    states["has_mass"] = [True, *(story.top in masses for story in stories)]
    terms = []
    for floor, story in enumerate(stories, start=1):
        shares = masses.get(story.top) or [(upper, 1.0) for _, upper in story.lines]
        whole, weights = sum(share for _, share in shares), dict[int, float]()
        for number, share in shares:
            for equation, weight in numbering.terms(number, Direction.X):
                weights[equation] = weights.get(equation, 0.0) + weight * share / whole
        terms += [(weight, at, floor) for at, weight in weights.items() if at < numbering.free]
    return Floors(states, np.array(terms, FLOOR_TERM), readings)


def worst_lines(whole: Envelope, story_lines: list[Integers]) -> Envelope:
    """Each story's drift: that of its line with the greatest peak. Of equals, the first."""
    peaks = whole.peak
    return whole[np.array([lines[first_greatest(peaks[lines])] for lines in story_lines], np.int64)]


def _drift(frame: Frame, lower: int, upper: int) -> tuple[Term, ...]:
    height = frame.node(upper).y - frame.node(lower).y
    return Term(upper, Direction.X, 1 / height), Term(lower, Direction.X, -1 / height)
