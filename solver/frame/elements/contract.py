"""The contract between an element and the rest of the program. Importing it does not load numba.

An element is one module: a `Behaviour`, which holds its constants and describes its columns in the
reports, and an `ElementType`, which holds its mechanics.

The mechanics work in the basic system: an elongation and two end rotations from the chord, with the
axial force and end moments that go with them. Geometry, rigid ends, P-delta, damping and envelopes
belong to the integrator. It calls a type's two routines through their addresses, so it is compiled
once, whatever types there are.
"""

import ctypes
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple, Self, TypeVar

import numpy as np

from solver.arrays import Floats, Record, Records, layout
from solver.errors import ModelError

BASIC = layout(
    # Given to the element. Rotations and moments are counterclockwise, and tension is positive.
    "elongation",
    "rotation_i",
    "rotation_j",
    "fixed_i",  # the elastic fixed-end moments of all the load now on the span
    "fixed_j",
    "span_tension_i",  # what that load adds to the axial force at each end
    "span_tension_j",
    "span_shear_i",  # and to the shear, on a simply supported member
    "span_shear_j",
    "position",  # at a commit: the time, load factor or controlled displacement
    "in_shaking",  # 1 in a time history
    # Set by the element.
    "axial",
    "moment_i",  # on the member, the fixed-end moment included
    "moment_j",
    "tangent_axial",
    "tangent_ii",
    "tangent_ij",
    "tangent_jj",
    # Set by the element, at a trial or at its commit.
    "plastic_elongation",
    "plastic_i",
    "plastic_j",
    # Set at each commit by an element whose hinges are not damped: the moments that their turning
    # in this step took off the elastic member.
    "released_i",
    "released_j",
    collapsed=np.int64,  # a `Collapse`, or 0
)

ON_SURFACE = 1 + 1e-12
"""A force within this factor of its limit is elastic, lest rounding choose the tangent."""

NEAR_ZERO = 1e-6
"""DRAIN-2DX's stand-in for a ratio of 0, so that a yielded or pinned member is not singular."""


class Collapse(IntEnum):
    """Why an element has collapsed. One that writes it to `basic.collapsed` ends the analysis.

    Written at a trial, it must be written afresh at every trial. Load control then cuts its step to
    find the load at collapse. Written at a commit, it ends the analysis after that step.
    """

    SQUASHED = 1
    AXIAL_FAILURE = 2
    ROTATION_LIMIT = 3

    @property
    def predicate(self) -> str:
        """What follows the element's name in a message."""
        return {
            Collapse.SQUASHED: "passed its squash load",
            Collapse.AXIAL_FAILURE: "lost its axial strength after failing in shear",
            Collapse.ROTATION_LIMIT: "passed the plastic rotation of a hinge that cannot soften",
        }[self]


Function = TypeVar("Function", bound=Callable[..., Any])
_JITABLE: list[Callable[..., Any]] = []


def jitable(function: Function) -> Function:
    """Marks a function that an element's routines call. It is compiled when they are."""
    _JITABLE.append(function)
    return function


@dataclass(frozen=True)
class ElementType:
    """The mechanics of one type of element. Its routines are plain functions in numba's subset of
    Python. Each is given one element's state and its BASIC record."""

    name: str
    state: np.dtype[np.void]
    new_state: Callable[[Any, float], Record]
    """An unloaded element, from a behaviour and the flexible length: a record or its tuple."""
    trial: Callable[[Record, Record], None]
    """Sets forces and tangents for the given deformations, reached straight from the committed
    state. Forces must be continuous in them, and a trial must leave no trace. An element that
    finds no answer sets a force to NaN, and the step is tried again in halves."""
    commit: Callable[[Record, Record], None]
    """Accepts the last trial."""
    readout: Callable[[Record], Any] = lambda _: None
    """What else a committed state has to report. It must pickle, and not refer to the record."""
    stored_energy: Callable[[Records], float] | None = None
    """What the committed states would give back on unloading."""
    pinned_ends: Callable[[Any], tuple[bool, bool]] = lambda _: (False, False)
    """Of a behaviour: the ends whose stiffness is only a token, and must not pass for stability."""
    cap_ratios: Callable[[Records], Floats] | None = None
    """By element: its furthest deformation so far over that at its cap, or 0 if it has no cap."""

    @cached_property
    def _compiled(self) -> list[Any]:
        from solver.jit import callback_for_each, register  # loads numba

        for function in (*_JITABLE, self.trial, self.commit):
            register(function)
        return [callback_for_each(each, self.state, BASIC) for each in (self.trial, self.commit)]

    @property
    def addresses(self) -> tuple[int, int]:
        """Of the compiled `trial` and `commit`, in this process. Each takes a pointer to states,
        one to BASIC records, and their count."""
        return self._compiled[0].address, self._compiled[1].address


class Stiffness(NamedTuple):
    """The axial force for a unit elongation, and the end moments for unit end rotations."""

    axial: float
    ii: float = 0.0
    jj: float = 0.0
    ij: float = 0.0


class Cell(NamedTuple):
    """One constant of an element, in the echo of the input."""

    heading: str
    """A backslash breaks the line in the printout."""
    value: float | str | None
    format: str = "EXACT"

    @property
    def name(self) -> str:
        return self.heading.replace("\\", " ")


def rows_by_end(at_i: list[Cell], at_j: list[Cell]) -> list[list[Cell]]:
    """One row for each end of a member, or one for both if they are alike."""
    ends = {"BOTH": at_i} if at_i == at_j else {"I": at_i, "J": at_j}
    return [[Cell("END", end, "A5"), *cells] for end, cells in ends.items()]


class Loop(NamedTuple):
    """A force that is plotted against its deformation: two readings, and their axes' labels."""

    deformation: str
    force: str
    x_label: str
    y_label: str
    end: str = ""


class Columns(NamedTuple):
    """What the reports show of an element's response."""

    layout: Literal["beam", "bar", "spring"]
    """Which tables its envelopes and histories go in."""
    headings: Mapping[str, str]
    """By reading, in the order of a history's columns."""
    loops: tuple[Loop, ...]


BEAM_COLUMNS = Columns(
    "beam",
    {
        f"{reading}_{end}": f"{heading} AT {end.upper()}"
        for end in "ij"
        for reading, heading in (
            ("moment", "MOMENT"),
            ("shear", "SHEAR"),
            ("axial", "TENSION"),
            ("rotation", "ROTATION"),
            ("plastic", "PLASTIC"),
        )
    },
    tuple(Loop(f"rotation_{e}", f"moment_{e}", "Rotation", "Moment", e.upper()) for e in "ij"),
)


class Behaviour(ABC):
    """What a member is made of: a frozen dataclass for each type of element."""

    bends: ClassVar[bool] = True
    """False for a bar, which neither resists nor follows the rotation of its nodes."""

    @property
    def can_lose_strength(self) -> bool:
        """Whether its force can fall as it deforms further, P-delta apart."""
        return False

    @property
    def sway_allowance(self) -> float:
        """How many times the frame's collapse drift its chord may turn."""
        return 1.0

    @abstractmethod
    def element_type(self) -> ElementType: ...

    @abstractmethod
    def elastic_stiffness(self, length: float) -> Stiffness:
        """Given its flexible length. It must not load numba."""

    @property
    def lasting_yield_moment(self) -> float:
        """The least yield moment of its hinges that cannot soften."""
        return math.inf

    def with_rotation_limit(self, limit: float) -> Self:
        """The same, but a hinge that cannot soften collapses at this plastic rotation."""
        return self

    def input_tables(self) -> dict[str, list[list[Cell]]]:
        """Its rows in the echo of its group, by the title of the table. A table with no value in
        any row is left out."""
        return {}

    @property
    def columns(self) -> Columns:
        return BEAM_COLUMNS


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise ModelError(f"the {name.replace('_', ' ')} must be above 0")


def guarded_hardening(ratio: float) -> float:
    """As in DRAIN-2DX, neither of two parallel parts is left with no stiffness."""
    return min(ratio or NEAR_ZERO, 0.99999)


class LoneElement:
    """One element driven by hand: try, read `basic`, commit."""

    def __init__(self, behaviour: Behaviour, length: float) -> None:
        self._type = behaviour.element_type()
        self._states = np.zeros(1, self._type.state)
        self._states[0] = self._type.new_state(behaviour, length)
        self._basics = np.zeros(1, BASIC)

    def attempt(self, **given: float) -> Record:
        """The BASIC record after a trial. Fields that are not given stay as they were."""
        for name, value in given.items():
            self._basics[name] = value
        return self._call(self._type.addresses[0])

    def commit(self) -> Record:
        return self._call(self._type.addresses[1])

    def readout(self) -> Any:
        return self._type.readout(self._states[0])

    def _call(self, address: int) -> Record:
        routine = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)(address)
        routine(self._states.ctypes.data, self._basics.ctypes.data, 1)
        return self._basics.copy()[0]
