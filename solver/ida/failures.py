"""The first member to fail in a run of an incremental dynamic analysis."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.concrete.layout import concrete_members
from solver.concrete.run_readouts import frame_failures
from solver.frame.model import Frame
from solver.frame.properties import SpringProperties
from solver.frame.results import Response
from solver.ida.search import MemberFailure


class _Caps(NamedTuple):
    """The capped springs of one group that deform in one way."""

    group: int
    reading: str
    rows: list[int]
    deformations: np.ndarray  # at the cap, by side and spring


class FailureWatch:
    """A concrete member fails by its own checks. A spring fails when it passes its cap."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._concrete, self._caps = concrete_members(frame), list(_caps(frame))

    def first(self, history: Response) -> MemberFailure | None:
        """Of the springs, the one that went furthest past its cap."""
        if self._concrete and (failure := frame_failures(self._concrete, history).first):
            return MemberFailure(failure.member, failure.kind)
        furthest, found = 1.0, None
        for group, reading, rows, (positive, negative) in self._caps:
            envelope = history.groups[group].envelopes[reading]
            shares = np.maximum(
                envelope.highest[rows] / positive, -envelope.lowest[rows] / negative
            )
            if shares.max() > furthest:
                furthest = shares.max()
                member = self._frame.groups[group].members[rows[shares.argmax()]]
                found = MemberFailure(f"group {group + 1}, element {member.number}", "cap")
        return found


def _caps(frame: Frame) -> Iterator[_Caps]:
    for at, group in enumerate(frame.groups):
        by_reading: dict[str, dict[int, tuple[float, float]]] = {}
        for row, member in enumerate(group.members):
            spring = member.behaviour
            if isinstance(spring, SpringProperties) and spring.positive_cap and spring.negative_cap:
                by_reading.setdefault(member.spring_reading, {})[row] = (
                    spring.positive_yield / spring.stiffness + spring.positive_cap.to_cap,
                    spring.negative_yield / spring.stiffness + spring.negative_cap.to_cap,
                )
        for reading, caps in by_reading.items():
            yield _Caps(at, reading, list(caps), np.array(list(caps.values())).T)
