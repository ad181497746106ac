"""Runs a DAMAGE job: loads, response, damage."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.damage1980 import damageability
from solver.damage1980.construction import THRESHOLD_DAMAGE, Capacity, Construction, Quality, System
from solver.damage1980.damageability import ByQuality, by_quality
from solver.damage1980.earthquake import (
    DESIGN_DAMPING,
    PRINTED_PERIODS,
    DesignSpectrum,
    Earthquake,
    RecordSpectrum,
    SiteMotion,
)
from solver.damage1980.model import DamageJob, structure_of
from solver.damage1980.modes import Structure, between_floors
from solver.damage1980.remarks import remarks_on
from solver.damage1980.results import (
    ByWall,
    DamageResult,
    EarthquakeResult,
    HazardResult,
    WindResult,
)
from solver.damage1980.seismic import iterate_ductility
from solver.damage1980.structure import EmpiricalModel
from solver.damage1980.wind import Tornado, Wind
from solver.hazus.by_spectrum import SPECTRUM_PERIODS, SpectrumLoss, loss_by_spectrum
from solver.hazus.by_story import StoryLoss, loss_by_story
from solver.units import GRAVITY, INCHES_PER_FOOT, POUNDS_PER_KIP, PSF_PER_PSI

_RIGID_PERIOD = 1e-12  # s; a spectrum's formulas divide by the period


def analyse(job: DamageJob) -> DamageResult:
    structure = structure_of(job)
    earthquake = wind = tornado = None
    if job.earthquake:
        earthquake = _earthquake_response(job, structure, job.earthquake)
    if job.wind:
        wind = _storm_response(job, structure, job.wind, job.wind.annual_probability)
    if job.tornado:
        assert job.latitude is not None
        chance = job.tornado.annual_probability(job.latitude)
        tornado = _storm_response(job, structure, job.tornado, chance)
    result = DamageResult(job.title, job, structure, earthquake, wind, tornado)
    return replace(result, remarks=tuple(remarks_on(result)))


def _earthquake_response(
    job: DamageJob, structure: Structure, earthquake: Earthquake
) -> EarthquakeResult:
    construction, spectrum = job.construction, earthquake.spectrum or earthquake.site
    drift_to_yield = construction.capacity.drift_to_yield
    iterations = iterate_ductility(structure, spectrum, drift_to_yield, job.has_1980_rules)
    last, period = iterations[-1], float(structure.periods[0])

    def critical(capacity: Capacity) -> float:
        return damageability.critical_ductility(capacity, period, earthquake.magnitude)

    return EarthquakeResult(
        **vars(_structural_damage(construction, last.drift, last.shear, critical)),
        site=spectrum if isinstance(spectrum, SiteMotion) else None,
        spectrum=spectrum.unamplified(PRINTED_PERIODS),
        velocity=last.velocity,
        acceleration=last.acceleration,
        floor_motion_damage=damageability.floor_motion_damage(last.acceleration, last.velocity),
        glass_damage=damageability.racking_glass_damage(last.drift, construction.system),
        converged=last.converged,
        iterations=iterations,
        hazus=_hazus_loss(job, last.drift, last.acceleration),
    )


def _hazus_loss(
    job: DamageJob, drifts: Floats, accelerations: Floats
) -> StoryLoss | SpectrumLoss | None:
    """Return the earthquake's loss by Hazus, or None for a job with no LOSS card.

    The empirical model has no real story response, so it is priced by spectrum. A user's fragility
    table has only story curves, so with one every model is priced by story.
    """
    if job.loss is None or job.earthquake is None:
        return None
    spectrum = job.earthquake.spectrum or job.earthquake.site
    if isinstance(job.structure, EmpiricalModel) and not job.loss.fragility_file:
        periods = np.array(SPECTRUM_PERIODS)
        velocities = spectrum.response(periods, DESIGN_DAMPING)
        sa03, sa10 = (2 * np.pi / periods * velocities / GRAVITY).tolist()
        return loss_by_spectrum(job.loss, len(drifts), sa03, sa10, job.earthquake.magnitude)
    # Assumed: no floor has less than the ground's acceleration. Modal accelerations tend to zero at
    # the base, where a real floor moves with the ground.
    floors = np.maximum(abs(accelerations), _ground_acceleration(spectrum))
    return loss_by_story(job.loss, drifts, floors)


def _ground_acceleration(spectrum: SiteMotion | DesignSpectrum) -> float:
    """Return the peak ground acceleration in g, which is a spectrum's value at period 0."""
    if isinstance(spectrum, SiteMotion):
        return spectrum.acceleration
    if isinstance(spectrum, RecordSpectrum):
        return abs(spectrum.motion.peak)
    return float(spectrum.acceleration(np.array([_RIGID_PERIOD]))[0])


def _storm_response(
    job: DamageJob, structure: Structure, storm: Wind | Tornado, annual_probability: float | None
) -> WindResult:
    assert job.width
    coefficients, levels = job.pressure_coefficients, structure.levels
    # A floor's tributary height runs from the middle of the story below to that of the story above.
    bottoms = levels - structure.heights / 2
    tops = np.concatenate([levels[:1], bottoms[:-1]])
    psi = storm.pressure((tops + bottoms) / 2 / INCHES_PER_FOOT) / PSF_PER_PSI
    forces = coefficients.shape_factor * job.width * (tops - bottoms) * psi / POUNDS_PER_KIP
    deflection = np.linalg.solve(structure.stiffness, forces).astype(np.float64)
    drift = between_floors(deflection) / structure.heights
    pressure = storm.pressure(levels / INCHES_PER_FOOT)
    load_ratio = pressure / np.array([damageability.breaking_pressure(w) for w in job.windows])
    internal = coefficients.internal_with_openings
    glass = (
        damageability.pressure_glass_damage(abs(outer - internal) * load_ratio)
        for outer in (*coefficients.walls, coefficients.corners)
    )
    damage = _structural_damage(
        job.construction, drift, np.cumsum(forces), lambda _: damageability.LONG_DURATION_DUCTILITY
    )
    return WindResult(
        **vars(damage),
        pressure=pressure,
        deflection=deflection,
        partition_damage=damageability.partition_damage(drift, job.construction.system),
        glass_damage=ByWall(*glass),
        internal_coefficient=internal,
        annual_probability=annual_probability,
    )


def _structural_damage(
    construction: Construction, drift: Floats, shear: Floats, critical: Callable[[Capacity], float]
) -> HazardResult:
    """Apply the damage curves to the drifts. `critical` gives a capacity's critical ductility."""

    def curve(capacity: Capacity) -> damageability.DamageCurve:
        return damageability.damage_curve(capacity, critical(capacity))

    def by_story(system: System | None) -> ByQuality:
        def at_quality(quality: Quality) -> Floats:
            if system is None:
                return np.zeros(len(drift))
            percent = curve(construction.capacity_of(system, quality)).damage(drift)
            return np.where(percent < THRESHOLD_DAMAGE, 0.0, percent)

        return by_quality(at_quality)

    average = math.fsum(map(abs, drift.tolist())) / len(drift)
    own = curve(construction.capacity)
    damage = own.damage(np.concatenate([drift, [average]]))
    return HazardResult(
        drift=drift,
        shear=shear,
        average_drift=average,
        total_damage=float(damage[-1]),
        story_damage=damage[:-1],
        frame_damage=by_story(construction.frame),
        wall_damage=by_story(construction.wall),
        curve=own,
    )
