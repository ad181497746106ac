"""What concrete members add to each run of a study: their damage, and the worst hinges' loops."""

from collections.abc import Sequence
from functools import reduce
from operator import getitem

import numpy as np

from solver.arrays import TIE, Floats, Records, first_greatest
from solver.concrete.element import CONCRETE, STATE
from solver.concrete.failures import Failures, read_failures
from solver.concrete.layout import ConcreteMember, concrete_members
from solver.concrete.results import HingeDamage, Loop
from solver.frame.analyses import HistoryRequest
from solver.frame.kernel_state import MEMBER_READINGS
from solver.frame.results import Response
from solver.studies.results import MotionResponse
from solver.studies.runs import Readout, Run

_LOOP_POINTS = 20_000
_KEPT_VALUES = 10_000_000  # of all members in one run, until the worst are known


def read_damage(hinges: Records) -> HingeDamage:
    """The damage in flexure of an array of hinges of any shape."""
    damages = hinges["damage"]

    def both(*names: str) -> Floats:
        sides = damages["positive"], damages["negative"]
        return np.array([reduce(getitem, names, side) for side in sides])

    peaks, indices = both("largest_curvature"), both("index")
    yields, failures = both("backbone", "yield_curvature"), both("backbone", "failure_curvature")
    reach = peaks / failures

    def worse(sides: Floats) -> Floats:
        return np.asarray(np.where(reach[0] >= reach[1] - TIE, sides[0], sides[1]))

    # Park and Ang (1985) in curvatures: the worse sign's reach, and both signs' mean capacity.
    capacity = (both("backbone", "yield_moment") * failures).mean(axis=0)
    dissipated = np.where(hinges["has_yielded"], dissipated_energy(hinges), 0.0)
    return HingeDamage(
        sagging=indices[0],
        hogging=indices[1],
        park_ang=worse(reach) + damages["rules"]["park_ang_beta"] * dissipated / capacity,
        ductility=(peaks / yields).max(axis=0),
        cycles=both("excursions").sum(axis=0),
        peak_curvature=worse(peaks),
        yield_curvature=worse(yields),
        peak_strength_curvature=worse(both("backbone", "peak_curvature")),
        failure_curvature=worse(failures),
        failed_at=damages["failed_at"].copy(),
        brittle=np.zeros_like(indices[0]),
    )


def dissipated_energy(hinges: Records) -> Floats:
    """For a unit length of hinge: the work done, less what unloading would give back."""
    return np.asarray(hinges["work"] - hinges["moment"] ** 2 / (2 * hinges["elastic_slope"]))


def _states(response: Response) -> Records:
    groups = (group for group in response.groups if group.element_type == CONCRETE.name)
    return np.frombuffer(b"".join(each for group in groups for each in group.readouts), STATE)


def frame_failures(members: Sequence[ConcreteMember], response: Response) -> Failures:
    return read_failures(members, _states(response)["limits"])


def frame_damage(members: Sequence[ConcreteMember], response: Response) -> HingeDamage:
    """The damage of all the frame's concrete members, since it was first loaded."""
    states = _states(response)
    first, second = (read_damage(states["bending"][end]["hinge"]) for end in ("end_i", "end_j"))
    both = {name: np.stack([at_i, vars(second)[name]], 1) for name, at_i in vars(first).items()}
    turned = np.array([[member.is_reversed] for member in members])
    sagging, hogging = both["sagging"], both["hogging"]
    both["sagging"] = np.where(turned, hogging, sagging)
    both["hogging"] = np.where(turned, sagging, hogging)
    limits = states["limits"]
    both["brittle"] += limits["index"][:, None]
    both["failed_at"] = np.fmin(both["failed_at"], limits["failed_at"][:, None])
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
    """The loops of the worst beam end and column end, in the most damaging motion."""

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
                row = rows[first_greatest(indices[rows].max(axis=1))]
                end = first_greatest(indices[row])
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
