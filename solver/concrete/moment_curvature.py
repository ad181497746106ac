"""First yield, strength and failure of a section, by plane sections under a constant axial load.

Each point is found directly: hold the strain at the fibre that defines it, and seek the
curvature that balances the axial load. The concrete is integrated exactly, without fibres.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from solver.arrays import Floats
from solver.concrete.materials import ConcreteLaw, core_law, cover_law, crushing_strain
from solver.concrete.section import CurvePoints, MomentCurvature, Section
from solver.errors import ModelError

# Above the balanced load the face reaches this strain (ACI 318's) before the steel yields.
FACE_STRAIN_AT_YIELD = 0.003

# The nominal moment is taken at these strains (Priestley, Seible and Calvi 1996), or at ACI 318's
# where that gives more, as it does in brittle concrete.
_FACE_STRAINS = (FACE_STRAIN_AT_YIELD, 0.004)
_STEEL_STRAIN = 0.015
_STEEL_SWEEP = (0.01, 0.7, 0.8, 0.85, 0.9, 0.95)  # of the balanced curvature
_FACE_POINTS = 24
_LEAST_DUCTILITY = 1.1  # of a section that its load crushes as soon as it yields

Limit = tuple[float, float, bool]
"""A curvature, its moment, and whether the steel set them."""

_STRAIN_FACTOR = 0.95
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
    bars: tuple[tuple[float, float], ...]  # the area and level of each layer
    cover: ConcreteLaw
    core: ConcreteLaw
    crushing_strain: float


@lru_cache(maxsize=1024)
def moment_curvature(section: Section) -> MomentCurvature:
    """The section's points for both signs. Raises ModelError if it cannot bend under its load."""
    return MomentCurvature(*map(_points, _both_ways(section)))


@lru_cache(maxsize=1024)
def nominal_moments(section: Section) -> tuple[float, float]:
    """The strength before the cover spalls: sagging, then hogging."""
    sagging, hogging = map(_strength, _both_ways(section))
    return sagging, hogging


def interaction_curve(section: Section, loads: Floats) -> tuple[Floats, Floats]:
    """The nominal moments under each of these axial loads: sagging, then hogging."""
    curves = _strain_sweeps(replace(section, axial_load=0.0, takes_gravity_load=False))
    sagging, hogging = (
        np.max([np.interp(loads, along, moments, right=0.0) for along, moments in sweeps], axis=0)
        for sweeps in curves
    )
    return sagging, hogging


@lru_cache(maxsize=1024)
def _strain_sweeps(section: Section) -> list[list[Floats]]:
    """For each sign and each limit of the face's strain, the loads and their moments.

    A sweep of the neutral axis gives the whole curve with no root to find: first with the steel
    at its limit, and then with the face at its own.
    """
    steel = _Fibre(section.effective_depth, -min(_STEEL_STRAIN, section.steel.rupture_strain))

    def sweep(bending: _Bending, face: float) -> Floats:
        balanced = (face - steel.strain) / steel.level
        depths = np.geomspace(face / balanced, 1.2 * section.depth, _FACE_POINTS).tolist()
        depths += [2 * section.depth, 10 * section.depth]
        states = [(steel, share * balanced) for share in _STEEL_SWEEP]
        states += [(_Fibre(0.0, face), face / depth) for depth in depths]
        points = np.array([_resultants(bending, *state) for state in states])
        return np.asarray(points[points[:, 0] >= np.maximum.accumulate(points[:, 0])].T)

    def sweeps(bending: _Bending) -> list[Floats]:
        return [sweep(bending, face) for face in _FACE_STRAINS]

    sagging, hogging = _both_ways(section)
    first = sweeps(sagging)
    return [first, first if sagging.bars == hogging.bars else sweeps(hogging)]


def _both_ways(section: Section) -> tuple[_Bending, _Bending]:
    concrete, hoop_ratio = section.concrete, section.hoop_ratio
    spacing, hoop_strength = section.hoop_pitch, section.hoop_yield_strength
    laws = (
        cover_law(concrete),
        core_law(concrete, hoop_ratio, hoop_strength, section.core_width / spacing),
        crushing_strain(concrete, hoop_ratio, hoop_strength),
    )
    if -section.axial_load >= section.steel_area * section.steel.yield_strength:
        raise ModelError(f"an axial tension of {-section.axial_load:g} yields all the steel")
    top, bottom = section.top_steel, section.bottom_steel
    return (
        _Bending(section, "sagging", _bars(section, top, bottom), *laws),
        _Bending(section, "hogging", _bars(section, bottom, top), *laws),
    )


def _bars(section: Section, compressed: float, stretched: float) -> tuple[tuple[float, float], ...]:
    layers = section.side_layers if section.side_steel else 0
    gap = (section.effective_depth - section.cover) / (layers + 1)
    side = [(section.side_steel / layers, section.cover + gap * (at + 1)) for at in range(layers)]
    return ((compressed, section.cover), *side, (stretched, section.effective_depth))


def _points(bending: _Bending) -> CurvePoints:
    section = bending.section
    yield_curvature, yield_moment, steel_yields = _bearable_limit(
        bending,
        _Fibre(0.0, FACE_STRAIN_AT_YIELD),
        _Fibre(section.effective_depth, -section.steel.yield_strain),
    )
    failure_curvature, ultimate_moment, steel_breaks = _bearable_limit(
        bending,
        _Fibre(section.core_inset, bending.crushing_strain),
        _Fibre(section.effective_depth, -section.steel.rupture_strain),
    )
    return CurvePoints(
        yield_curvature,
        yield_moment,
        max(failure_curvature, _LEAST_DUCTILITY * yield_curvature),
        ultimate_moment,
        "steel yields" if steel_yields else "concrete crushes",
        "steel breaks" if steel_breaks else "core crushes",
    )


def _strength(bending: _Bending) -> float:
    section = bending.section
    steel = _Fibre(section.effective_depth, -min(_STEEL_STRAIN, section.steel.rupture_strain))
    return max(_bearable_limit(bending, _Fibre(0.0, face), steel)[1] for face in _FACE_STRAINS)


def _bearable_limit(bending: _Bending, concrete: _Fibre, steel: _Fibre) -> Limit:
    """Under a heavy load the concrete may fail short of its strain: then the most that it bears."""
    strain = concrete.strain
    while strain > bending.cover.peak_strain / 2:
        found = _first_limit(bending, _Fibre(concrete.level, strain), steel)
        if found and found[1] > 0:
            return found
        strain *= _STRAIN_FACTOR
    section = bending.section
    raise ModelError(
        f"the section cannot carry its axial load of {section.axial_load:g}"
        f" ({section.axial_ratio:.2f} of f'c times its area) and bend in {bending.sign_name}"
    )


def _first_limit(bending: _Bending, concrete: _Fibre, steel: _Fibre) -> Limit | None:
    """Where either fibre first reaches its strain, if the load can be carried there."""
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
    return None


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
    for area, level in bending.bars:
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
    """A root between two points, by the Illinois method.

    Importing SciPy's would add half a second to every reading of a concrete deck.
    """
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
