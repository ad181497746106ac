"""Which members have failed, how and when."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from solver.arrays import Floats, Integers, Records
from solver.concrete.layout import ConcreteMember
from solver.concrete.model import ShearStage as ShearStage

FailureKind = Literal["axial", "shear", "flexure"]
KINDS: tuple[FailureKind, ...] = ("axial", "shear", "flexure")
"""Of failures in one step, the more brittle counts as the first."""


@dataclass(frozen=True)
class Failure:
    group: int
    element: int
    end: Literal["I", "J"]
    part: Literal["beam", "column"]
    kind: FailureKind
    position: float  # the time, or in a static analysis its load factor or displacement
    in_shaking: bool
    analysis: int | None = None  # its number among the deck's own; None in a run of a study

    @property
    def member(self) -> str:
        return f"group {self.group}, element {self.element}"

    @property
    def time(self) -> float | None:
        """None for a failure under static loads."""
        return self.position if self.in_shaking else None

    @property
    def identity(self) -> tuple[int, int, str, str]:
        return self.group, self.element, self.end, self.kind


@dataclass(frozen=True, eq=False)
class Failures:
    """The failures since the frame was first loaded.

    The ratios are indexed by member and end. They are NaN for a section given by its curve.
    """

    shear_ratio: Floats  # the largest demand over capacity
    axial_ratio: Floats
    events: tuple[Failure, ...]  # in the order in which they came
    shear_stage: Integers  # by member: a ShearStage
    collapsed: np.ndarray  # by member: whether it is a column that can no longer carry its load

    @property
    def first(self) -> Failure | None:
        return self.events[0] if self.events else None

    @property
    def first_column(self) -> Failure | None:
        return next((each for each in self.events if each.part == "column"), None)

    def following(self, earlier: "Failures | None", analysis: int) -> "Failures":
        """Keep the events of `earlier`, and append the new ones as those of this analysis."""
        before = earlier.events if earlier else ()
        known = {each.identity for each in before}
        new = (replace(e, analysis=analysis) for e in self.events if e.identity not in known)
        return replace(self, events=(*before, *new))


def read_failures(members: Sequence[ConcreteMember], limits: Records) -> Failures:
    """`limits` are the LIMITS records of these concrete members. Static failures come first."""
    ends = np.stack([limits["end_i"], limits["end_j"]], axis=1)
    events = []
    for kind in KINDS:
        noted = ends[kind]
        for row, end in np.argwhere(noted["has_happened"]):
            member, event = members[row], noted[row, end]
            events.append(
                Failure(
                    member.group,
                    member.number,
                    "J" if end else "I",
                    "beam" if member.is_beam else "column",
                    kind,
                    float(event["position"]),
                    bool(event["in_shaking"]),
                )
            )
    events.sort(key=lambda each: (each.in_shaking, abs(each.position)))
    is_known = np.isfinite(ends["capacity"]["squash_load"])
    shear, axial = (np.where(is_known, ends[f"{n}_ratio"], np.nan) for n in ("shear", "axial"))
    stage = limits["stage"].copy()
    collapsed = (stage == ShearStage.COLLAPSED) | (limits["is_squashed"] > 0)
    return Failures(shear, axial, tuple(events), stage, collapsed)
