"""A frame's lateral strength, by a pushover from its gravity loads."""

from collections.abc import Sequence

from solver.errors import ModelError
from solver.frame.analyses import Control, Gravity, Loads, NodalLoad, Pushover
from solver.frame.model import Direction, Frame
from solver.frame.results import Response
from solver.frame.simulation import analyse

_STEPS = 100


def pushover_strength(frame: Frame, gravity: Sequence[Gravity], roof_drift: float) -> float:
    """The peak base shear up to that drift, in the weaker direction. Each mass is pushed in
    proportion to its height, as by the code's loads."""
    base = min(node.y for node in frame.nodes)
    moving = [
        (frame.node(each.node), each.mass)
        for each in frame.masses
        if each.direction == Direction.X and Direction.X not in frame.node(each.node).fixed
    ]
    total = sum(mass * (node.y - base) for node, mass in moving)
    if not total:
        raise ModelError("the frame has no mass above its base, so it has no pushover strength")
    loads = Loads(tuple(NodalLoad(n.number, mass * (n.y - base) / total) for n, mass in moving))
    roof = min((node for node, _ in moving), key=lambda node: (-node.y, node.x))
    reach = roof_drift * (roof.y - base)
    peaks = []
    for sign in (1, -1):
        push = Pushover(loads, reach / _STEPS, sign * reach, Control(roof.number))
        last = analyse(frame, [*gravity, push]).analyses[-1]
        assert isinstance(last, Response)
        peaks.append(float(last.base_shear.peak) if last.analysis is push else 0.0)
    return min(peaks)
