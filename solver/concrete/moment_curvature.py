"""First yield and failure of a section, by plane sections under a constant axial load.

Each point is found directly: hold the strain at the fibre that defines it, and seek the
curvature that balances the axial load. The concrete is integrated exactly, without fibres.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from solver.concrete.materials import ConcreteLaw, core_law, cover_law, crushing_strain
from solver.concrete.section import CurvePoints, MomentCurvature, Section
from solver.errors import ModelError

# Above the balanced load the face reaches this strain (ACI 318's) before the steel yields.
FACE_STRAIN_AT_YIELD = 0.003

_GAUSS_POINT = 1 / math.sqrt(3)
_SEARCH_FACTOR = 0.8
_SEARCH_STEPS = 60
_ROOT_TOLERANCE = 1e-12


@dataclass(frozen=True)
class _Fibre:
    """A strain at a distance below the compressed face."""

    level: float
    strain: float


@dataclass(frozen=True)
class _Bending:
    """A section bent one way, its compressed face up."""

    section: Section
    sign_name: str
    compression_steel: float
    tension_steel: float
    cover: ConcreteLaw
    core: ConcreteLaw
    crushing_strain: float


@lru_cache(maxsize=1024)
def moment_curvature(section: Section) -> MomentCurvature:
    """The section's points for both signs. Raises ModelError if it cannot bend under its load."""
    concrete, hoop_ratio = section.concrete, section.hoop_ratio
    spacing = section.hoop_spacing or section.effective_depth / 4
    hoop_strength = section.hoop_strength or section.steel.yield_strength
    laws = (
        cover_law(concrete),
        core_law(concrete, hoop_ratio, hoop_strength, section.core_width / spacing),
        crushing_strain(concrete, hoop_ratio, hoop_strength),
    )
    top, bottom = section.top_steel, section.bottom_steel
    if -section.axial_load >= (top + bottom) * section.steel.yield_strength:
        raise ModelError(f"an axial tension of {-section.axial_load:g} yields all the steel")
    return MomentCurvature(
        sagging=_points(_Bending(section, "sagging", top, bottom, *laws)),
        hogging=_points(_Bending(section, "hogging", bottom, top, *laws)),
    )


def _points(bending: _Bending) -> CurvePoints:
    section = bending.section
    yield_curvature, yield_moment, steel_yields = _first_limit(
        bending,
        _Fibre(0.0, FACE_STRAIN_AT_YIELD),
        _Fibre(section.effective_depth, -section.steel.yield_strain),
    )
    failure_curvature, ultimate_moment, steel_breaks = _first_limit(
        bending,
        _Fibre(section.core_inset, bending.crushing_strain),
        _Fibre(section.effective_depth, -section.steel.rupture_strain),
    )
    if min(yield_moment, ultimate_moment) <= 0 or failure_curvature <= yield_curvature:
        raise _overloaded(bending)
    return CurvePoints(
        yield_curvature,
        yield_moment,
        failure_curvature,
        ultimate_moment,
        "steel yields" if steel_yields else "concrete crushes",
        "steel breaks" if steel_breaks else "core crushes",
    )


def _first_limit(bending: _Bending, concrete: _Fibre, steel: _Fibre) -> tuple[float, float, bool]:
    """Curvature and moment when either fibre reaches its strain, and whether the steel did."""
    load = bending.section.axial_load
    balanced = (concrete.strain - steel.strain) / (steel.level - concrete.level)
    steel_first = _resultants(bending, steel, balanced)[0] > load
    held = steel if steel_first else concrete

    def excess(curvature: float) -> float:
        return _resultants(bending, held, curvature)[0] - load

    # Step down from the balanced curvature: with softening concrete, lower roots are unstable.
    upper = balanced
    for _ in range(_SEARCH_STEPS):
        lower = _SEARCH_FACTOR * upper
        if (excess(lower) > 0) != steel_first:
            curvature = _root(excess, lower, upper)
            return curvature, _resultants(bending, held, curvature)[1], steel_first
        upper = lower
    raise _overloaded(bending)


def _overloaded(bending: _Bending) -> ModelError:
    section = bending.section
    share = section.axial_load / (section.area * section.concrete.strength)
    return ModelError(
        f"the section cannot carry its axial load of {section.axial_load:g} ({share:.2f} of f'c"
        f" times its area) through yield to failure in {bending.sign_name}"
    )


def _resultants(bending: _Bending, held: _Fibre, curvature: float) -> tuple[float, float]:
    """Axial force, and moment about mid-depth."""
    section = bending.section
    depth, inset, core_width = section.depth, section.core_inset, section.core_width
    face_strain = held.strain + curvature * held.level
    force = moment = 0.0
    for law, width, top, bottom in (
        (bending.cover, section.width - core_width, 0.0, depth),
        (bending.cover, core_width, 0.0, inset),
        (bending.core, core_width, inset, depth - inset),
        (bending.cover, core_width, depth - inset, depth),
    ):
        for level, height in _gauss_points(law, top, bottom, face_strain, curvature):
            part = law.stress(face_strain - curvature * level) * width * height
            force += part
            moment += part * (depth / 2 - level)
    for area, level in (
        (bending.compression_steel, section.cover),
        (bending.tension_steel, section.effective_depth),
    ):
        strain = face_strain - curvature * level
        part = area * (section.steel.stress(strain) - bending.core.stress(strain))
        force += part
        moment += part * (depth / 2 - level)
    return force, moment


def _gauss_points(
    law: ConcreteLaw, top: float, bottom: float, face_strain: float, curvature: float
) -> list[tuple[float, float]]:
    """Levels and weights: two for each piece of the law, which is exact for a parabola's moment."""
    kinks = [
        min(max((face_strain - strain) / curvature, top), bottom)
        for strain in (law.residual_strain, law.peak_strain, 0.0)
    ]
    points = []
    for start, end in pairwise([top, *kinks]):
        if end > start:
            middle, half = (start + end) / 2, (end - start) / 2
            points += [(middle - half * _GAUSS_POINT, half), (middle + half * _GAUSS_POINT, half)]
    return points


def _root(function: Callable[[float], float], first: float, second: float) -> float:
    """A root between two points, by the Illinois method; scipy's would take 0.3 s to import."""
    at_first, at_second = function(first), function(second)
    for _ in range(200):
        if at_second == 0 or abs(second - first) <= _ROOT_TOLERANCE * second:
            break
        guess = second - at_second * (second - first) / (at_second - at_first)
        at_guess = function(guess)
        if (at_guess > 0) == (at_second > 0):
            at_first /= 2
        else:
            first, at_first = second, at_second
        second, at_second = guess, at_guess
    return second
