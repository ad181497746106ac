"""The truss bar: an elastic part in parallel with one that yields, or buckles elastically."""

from typing import Any

import numpy as np

from solver.frame.elements.contract import ON_SURFACE, ElementType
from solver.frame.elements.properties import TrussProperties, guarded_hardening
from solver.jit import Record, Records, inner, layout, record_at

# The limits and `force` are those of the yielding part, as if it had the whole stiffness.
STATE = layout(
    "stiffness",
    "hardening",
    "tension",
    "compression",
    "plastic",
    "trial_plastic",
    "elongation",
    "force",
    "trial_force",
    buckles=np.int64,
)


def _new_state(truss: TrussProperties, length: float) -> Record:
    state = np.zeros(1, STATE)[0]
    state["stiffness"] = truss.modulus * truss.area / length
    state["hardening"] = guarded_hardening(truss.hardening)
    state["tension"] = truss.tension_yield * truss.area
    state["compression"] = truss.compression_yield * truss.area
    state["buckles"] = truss.buckles
    return state


@inner
def _try(bar: Record, basic: Record) -> None:
    force = bar.stiffness * (basic.elongation - bar.plastic)
    bar.trial_plastic = bar.plastic
    basic.tangent_axial = bar.stiffness
    if force > bar.tension * ON_SURFACE or force < -bar.compression * ON_SURFACE:
        stretched = force > 0
        force = bar.tension if stretched else -bar.compression
        basic.tangent_axial = bar.hardening * bar.stiffness
        if stretched or not bar.buckles:
            bar.trial_plastic = basic.elongation - force / bar.stiffness
    bar.trial_force = force
    basic.axial = bar.hardening * bar.stiffness * basic.elongation + (1 - bar.hardening) * force
    basic.plastic_elongation = bar.trial_plastic


def _try_all(states: Any, basics: Any, count: int) -> None:
    for at in range(count):
        _try(record_at(states, at), record_at(basics, at))


def _commit_all(states: Any, basics: Any, count: int) -> None:
    for at in range(count):
        bar = record_at(states, at)
        bar.plastic, bar.force = bar.trial_plastic, bar.trial_force
        bar.elongation = record_at(basics, at).elongation


def _stored_energy(bars: Records) -> float:
    stiffness, hardening, force = bars["stiffness"], bars["hardening"], bars["force"]
    # A buckled bar gives back, besides, its force times the shortening since it buckled.
    yielding = force * (bars["elongation"] - bars["plastic"]) - force**2 / (2 * stiffness)
    elastic = stiffness * bars["elongation"] ** 2 / 2
    return float(np.sum(hardening * elastic + (1 - hardening) * yielding))


TRUSS = ElementType("truss", STATE, _new_state, _try_all, _commit_all, stored_energy=_stored_energy)
