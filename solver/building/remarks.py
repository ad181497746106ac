"""What a reader of a DAMAGE result should know before signing it."""

from collections.abc import Iterator

from solver.building.model import DamageJob
from solver.building.results import DamageResult, EarthquakeResult
from solver.damageability.structural import SCATTER_HOLDS_TO
from solver.damageability.systems import WALLS, Quality, System
from solver.hazards.earthquake import Earthquake
from solver.hazards.spectra import CodeSpectrum, TabulatedSpectrum
from solver.hazards.wind import Terrain
from solver.linear.ductility import PEAK_DAMPING_DUCTILITY
from solver.linear.model import DetailedModel, EmpiricalModel
from solver.remarks import Remark

LEAST_MODAL_MASS = 0.9


def remarks_on(result: DamageResult) -> Iterator[Remark]:
    job = result.job
    if job.earthquake and result.earthquake:
        yield from _on_response(job, result.earthquake)
        yield from _on_ground_motion(job.earthquake, result.earthquake)
    yield from _on_curves(result)
    yield from _on_structure(job)
    if job.wind or job.tornado:
        yield from _on_wind(job)


def _on_response(job: DamageJob, result: EarthquakeResult) -> Iterator[Remark]:
    last = result.iterations[-1]
    if not result.converged:
        yield Remark(
            "not-converged",
            "warning",
            f"The ductility iteration did not converge in {len(result.iterations)} passes: the "
            f"last went from {last.assumed_ductility:.3f} to {last.effective_ductility:.3f}. "
            "The results are that pass's.",
        )
    mass = last.mass_ratio.sum()
    if mass < LEAST_MODAL_MASS:
        modes = "The one mode holds" if len(last.periods) == 1 else "The modes used hold"
        yield Remark(
            "low-modal-mass",
            "warning",
            f"{modes} only {mass:.0%} of the mass, so shears and accelerations may be low.",
        )
    if last.assumed_ductility > 1:
        yield Remark(
            "assumed-yielding",
            "note",
            "Assumed rule: the building yields. Higher modes lengthen as the first does, forces "
            "are divided by the ductility, and the iteration goes on to 0.1%.",
        )
    if last.assumed_ductility > PEAK_DAMPING_DUCTILITY:
        yield Remark(
            "assumed-peak-damping",
            "note",
            f"Assumed rule: damping is held at its peak, at ductility {PEAK_DAMPING_DUCTILITY}.",
        )
    if job.construction.system in WALLS:
        yield Remark(
            "assumed-wall-glass",
            "note",
            "Assumed rule: in a wall building, damage to glass is anchored at a drift of .0005.",
        )


def _on_ground_motion(earthquake: Earthquake, result: EarthquakeResult) -> Iterator[Remark]:
    if earthquake.uses_attenuation:
        yield Remark(
            "assumed-attenuation",
            "note",
            "Assumed rule: site motion comes from magnitude and distance, by a law that is "
            "checked at one point only. Give A, V and D, or a spectrum, where they are known.",
        )
    spectrum = earthquake.spectrum
    if spectrum is None:
        return
    yield Remark(
        "assumed-damping-scale",
        "note",
        "Assumed rule: the 5% spectrum is scaled to other dampings by the ratio of equation 2-5.",
    )
    if result.iterations[-1].assumed_ductility > 1 and not isinstance(spectrum, CodeSpectrum):
        yield Remark(
            "assumed-corner-period",
            "note",
            f"Assumed rule: the corner period, {spectrum.corner_period:.2f} s, is where the "
            "spectrum's peak acceleration meets its peak velocity up to 2 s.",
        )
    if earthquake.acceleration or earthquake.velocity or earthquake.displacement:
        yield Remark(
            "site-values-unused",
            "note",
            "The site values on the EARTHQUAKE card are not used: the spectrum replaces them.",
        )
    if isinstance(spectrum, TabulatedSpectrum):
        periods = result.iterations[-1].periods
        if periods.min() < spectrum.points[0][0]:
            yield Remark(
                "period-before-spectrum",
                "warning",
                f"A period of {periods.min():.3f} s is before the spectrum: acceleration is held.",
            )
        if periods.max() > spectrum.points[-1][0]:
            yield Remark(
                "period-past-spectrum",
                "warning",
                f"A period of {periods.max():.3f} s is past the spectrum: velocity is held.",
            )


def _on_curves(result: DamageResult) -> Iterator[Remark]:
    construction = result.job.construction
    if not result.in_range:
        yield Remark(
            "few-stories",
            "warning",
            "The damage curves were made for buildings of five stories or more; this has fewer.",
        )
    if construction.own_capacity:
        yield Remark(
            "own-capacity",
            "note",
            "The CAPACITY card sets the ductility, the total, and the story damage of the "
            "building's class at its overall quality. The other columns keep Table 2-12.",
        )
    beyond = any(hazard.total_damage > SCATTER_HOLDS_TO for hazard in result.hazards.values())
    if beyond or construction.quality == Quality.GOOD:
        yield Remark(
            "scatter-extrapolated",
            "note",
            "The scatter factor of 3 is known only for average and poor quality and damage up to "
            "10%. Here the bounds go beyond that.",
        )
    for name, hazard in result.hazards.items():
        if hazard.worst_drift > construction.capacity.drift_to_failure:
            yield Remark(
                "past-failure-drift",
                "warning",
                f"Under {name}, story {hazard.worst_story} passes its drift to failure.",
            )


def _on_structure(job: DamageJob) -> Iterator[Remark]:
    model = job.structure
    if isinstance(model, DetailedModel):
        if any(story.braces for frame in model.frames for story in frame.stories):
            yield Remark(
                "assumed-braces",
                "note",
                "Assumed rule: braces are pin-ended, weightless and elastic; they do not buckle.",
            )
    elif isinstance(model, EmpiricalModel):
        stated = job.construction.system in (System.STEEL_FRAME, System.CONCRETE_FRAME)
        if model.period is None and not stated:
            yield Remark(
                "assumed-period",
                "note",
                "Assumed rule: the period is 0.1 s a story, as for a concrete frame.",
            )
        if job.wind or job.tornado:
            yield Remark(
                "assumed-static-stiffness",
                "note",
                "Assumed rule: static loads act on the shear building with the empirical mode.",
            )


def _on_wind(job: DamageJob) -> Iterator[Remark]:
    if job.wind and job.wind.terrain != Terrain.CITY:
        advice = " The computed gust factor is likely too low: punch one."
        yield Remark(
            "assumed-wind-profile",
            "note",
            "Assumed rule: the wind profile outside a city centre."
            + (advice if job.wind.gust_factor is None else ""),
        )
    if job.wind and job.wind.gust_factor is None:
        yield Remark(
            "assumed-gust-factor",
            "note",
            "Assumed rule: the gust factor is fitted to one printout, and never falls below 1.",
        )
    if job.tornado:
        area = "7.30 km2" if job.units and job.units.is_metric else "2.82 square miles"
        yield Remark(
            "assumed-tornado",
            "note",
            "Assumed rule: tornado pressure is the same at every height, and the chance of a "
            f"strike rests on a path of {area}. Its damage is that given a strike.",
        )
    if job.parapet:
        yield Remark(
            "parapet-unloaded", "note", "The parapet carries no wind load, as in the 1980 printout."
        )
    if job.pressure_coefficients.internal:
        yield Remark(
            "assumed-internal-pressure",
            "note",
            "Assumed rule: internal pressure acts on the glass of every wall alike.",
        )
    if job.construction.system in WALLS:
        yield Remark(
            "assumed-wall-partitions",
            "note",
            "Assumed rule: in a wall building, partition damage is anchored at a drift of .0005.",
        )
