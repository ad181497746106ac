"""What concrete members add to each run of a study: their damage, and the worst hinges' loops."""

from collections.abc import Sequence

import numpy as np

from solver.concrete.element import CONCRETE, STATE
from solver.concrete.failures import Failures, read_failures
from solver.concrete.layout import ConcreteMember, concrete_members
from solver.concrete.readout import read_damage
from solver.concrete.results import HingeDamage, Loop
from solver.frame.analyses import HistoryRequest
from solver.frame.kernel_state import MEMBER_READINGS
from solver.frame.results import Response
from solver.jit import Records
from solver.studies.results import MotionResponse
from solver.studies.runs import Readout, Run

_LOOP_POINTS = 20_000
_KEPT_VALUES = 10_000_000  # of all members in one run, until the worst are known


def _states(response: Response) -> Records:
    groups = (group for group in response.groups if group.element_type == CONCRETE.name)
    return np.frombuffer(b"".join(each for group in groups for each in group.readouts), STATE)


def frame_failures(members: Sequence[ConcreteMember], response: Response) -> Failures:
    return read_failures(members, _states(response)["watch"])


def frame_damage(members: Sequence[ConcreteMember], response: Response) -> HingeDamage:
    """Of all the frame's concrete members, since it was unloaded."""
    states = _states(response)
    first, second = (read_damage(states["bending"][end]["hinge"]) for end in ("end_i", "end_j"))
    both = {name: np.stack([at_i, vars(second)[name]], 1) for name, at_i in vars(first).items()}
    turned = np.array([[member.is_reversed] for member in members])
    sagging, hogging = both["sagging"], both["hogging"]
    both["sagging"] = np.where(turned, hogging, sagging)
    both["hogging"] = np.where(turned, sagging, hogging)
    return HingeDamage(**both)


class MemberDamage(Readout):
    name = "damage"

    def read(self, run: Run, history: Response) -> HingeDamage:
        return frame_damage(concrete_members(run.frame), history)


class MemberFailures(Readout):
    name = "failures"

    def read(self, run: Run, history: Response) -> Failures:
        return frame_failures(concrete_members(run.frame), history)


class WorstLoops(Readout):
    """Of the worst beam end and the worst column end, in the motion that harms most."""

    name = "loops"
    is_bulky = True

    def histories(self, run: Run) -> HistoryRequest:
        keys = tuple((each.group, each.number) for each in concrete_members(run.frame))
        points = min(_LOOP_POINTS, _KEPT_VALUES / (len(keys) * len(MEMBER_READINGS)))
        return HistoryRequest(members=keys, interval=run.duration / points)

    def read(self, run: Run, history: Response) -> tuple[Loop, ...]:
        members = concrete_members(run.frame)
        indices, loops = frame_damage(members, history).index, []
        for is_beam in (True, False):
            rows = [at for at, member in enumerate(members) if member.is_beam == is_beam]
            if rows:
                row = max(rows, key=lambda at: indices[at].max())
                end = int(indices[row].argmax())
                loops.append(hinge_loop(members[row], end, run.motion.name, history))
        return tuple(loops)

    def rank(self, response: MotionResponse) -> float:
        return float(response.damage.index.max())


def hinge_loop(member: ConcreteMember, end: int, motion: str, history: Response) -> Loop:
    assert history.histories
    kept, mechanics = history.histories.members[member.group, member.number], member.mechanics()
    sign = 1 if bool(end) != member.is_reversed else -1
    moment, plastic = (sign * kept[f"{name}_{'ij'[end]}"] for name in ("moment", "plastic"))
    hinge_length = (mechanics.end_i, mechanics.end_j)[end].hinge_length
    return Loop(member, end, motion, moment / mechanics.stiffness + plastic / hinge_length, moment)


CONCRETE_READOUTS = (MemberDamage(), MemberFailures(), WorstLoops())
