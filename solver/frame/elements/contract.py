"""The contract between the integrator and a type of element.

An element lives in its basic system: an elongation and two end rotations from the chord, with the
axial force and end moments that go with them. Geometry, rigid ends, P-delta, damping and envelopes
are the integrator's business. It calls a type's two routines through their addresses, so it is
compiled once, whatever types there are.
"""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numba
import numpy as np

from solver.jit import Record, Records, callback, layout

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
    # Set by the element for the reports, at a trial or at its commit.
    "plastic_elongation",
    "plastic_i",
    "plastic_j",
)

ON_SURFACE = 1 + 1e-12
"""A force within this factor of its limit is elastic: rounding must not choose the tangent."""

Routine = Callable[[Any, Any, int], None]
"""Plain Python, compiled here. It is given pointers to states and to BASIC records, and their
count: `record_at(pointer, index)` gives one."""


@dataclass(frozen=True)
class ElementType:
    name: str
    state: np.dtype[np.void]
    new_state: Callable[[Any, float], Record]
    """An unloaded element, from a behaviour and the flexible length: a record or its tuple."""
    try_all: Routine
    """Sets forces and tangents for the given deformations, reached straight from the committed
    state. Forces must be continuous in them, and a trial must leave no trace. An element that
    finds no answer sets a force to NaN, and the step is tried again in halves."""
    commit_all: Routine
    """Accepts the last trial."""
    readout: Callable[[Record], Any] = lambda _: None
    """What else a committed state has to report. It must pickle, and not refer to the record."""
    stored_energy: Callable[[Records], float] | None = None
    """What the committed states would give back on unloading."""
    pinned_ends: Callable[[Any], tuple[bool, bool]] = lambda _: (False, False)
    """Of a behaviour: the ends whose stiffness is only a token, and must not pass for stability."""

    @cached_property
    def _compiled(self) -> tuple[Any, Any]:
        pointers = (numba.types.CPointer(numba.from_dtype(each)) for each in (self.state, BASIC))
        signature = numba.types.void(*pointers, numba.types.int64)
        return callback(self.try_all, signature), callback(self.commit_all, signature)

    @property
    def addresses(self) -> tuple[int, int]:
        """Of the compiled `try_all` and `commit_all`, in this process."""
        return self._compiled[0].address, self._compiled[1].address


class LoneElement:
    """One element driven by hand: try, read `basic`, commit."""

    def __init__(self, behaviour: Any, length: float) -> None:
        self._type: ElementType = behaviour.element_type()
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
