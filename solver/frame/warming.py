"""Compiles the integrator in one process, before workers start that would each compile it."""

from solver.frame.analyses import Gravity, Loads, NodalLoad
from solver.frame.elements.truss import Truss
from solver.frame.model import Direction, Frame, Mass, Member, MemberGroup, Node
from solver.frame.simulation import analyse


def warm_kernels() -> None:
    """Load one bar, which takes every kernel that frames share. An element's own are quick to
    compile, and are left to the first frame that has it."""
    nodes = Node(1, 0, 0, frozenset(Direction)), Node(2, 1, 0, frozenset({Direction.Y}))
    bar = MemberGroup("bar", (Member(1, 1, 2, Truss(modulus=1, area=1)),))
    frame = Frame(nodes, (bar,), (Mass(2, Direction.X, 1),))
    analyse(frame, [Gravity(Loads((NodalLoad(2, x=0.001),)))])
