"""What a study of collapse, *IDA or *AFTERSHOCK, adds to a frame so that it falls in time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.frame.model import Frame
from solver.remarks import Remark

ROTATION_LIMIT = 0.06
"""The plastic rotation at which a hinge that cannot soften has collapsed (assumed)."""


@dataclass(frozen=True)
class CollapseRules:
    p_delta_groups: tuple[int, ...] = ()
    """The groups that take P-delta in the study only, because a switch is blank."""
    rotation_limit: float = ROTATION_LIMIT
    """Infinite where the deck sets its own limit of collapse."""

    def applied_to(self, frame: Frame) -> Frame:
        groups = tuple(
            replace(group, p_delta=group.p_delta or number in self.p_delta_groups)
            for number, group in enumerate(frame.groups, start=1)
        )
        limited = {
            key: member.behaviour.with_rotation_limit(self.rotation_limit)
            for key, member in frame.members.items()
        }
        return replace(frame, groups=groups).with_behaviours(limited)

    def remarks(self, frame: Frame) -> Iterator[Remark]:
        """`frame` is the deck's, without these rules."""
        if self.p_delta_groups:
            groups = ", ".join(map(str, self.p_delta_groups))
            text = f"The study takes P-delta in each group where a switch is blank: {groups}."
            yield Remark("p-delta-taken", "note", text)
        elif not any(group.p_delta for group in frame.groups):
            text = "No group has P-delta, so the frame's weight cannot help to bring it down."
            yield Remark("no-p-delta", "warning", text)

        advice = "Steel members of type 21 lose strength."
        groups = ", ".join(map(str, _groups_that_cannot_soften(frame)))
        hinges = f"These groups have hinges that cannot soften: {groups}."
        if groups and math.isfinite(self.rotation_limit):
            text = f"A plastic rotation of {self.rotation_limit:g} in one is collapse (assumed)."
            yield Remark("rotation-limit", "note", f"{hinges} {text} {advice}")
        elif groups:
            text = "They hold to the drift of *COLLAPSE, so collapse may come too late."
            yield Remark("no-strength-loss", "warning", f"{hinges} {text} {advice}")
        elif not frame.can_lose_strength:
            text = "No member can lose strength, so collapse comes too late."
            yield Remark("no-strength-loss", "warning", f"{text} {advice}")


def _groups_that_cannot_soften(frame: Frame) -> list[int]:
    """A hinge too strong to yield before the frame collapses does not count: users punch a huge
    yield moment to keep a member elastic."""
    groups = []
    for (group, _), member in frame.members.items():
        stiffness = member.behaviour.elastic_stiffness(frame.chord(member).length)
        reach = max(stiffness.ii, stiffness.jj) * frame.collapse_drift
        if group not in groups and member.behaviour.lasting_yield_moment < reach:
            groups.append(group)
    return groups
