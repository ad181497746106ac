"""The notes and warnings of a DAMAGE job."""

from collections.abc import Iterator

from solver.damage1980.construction import WALLS, Quality, System
from solver.damage1980.damageability import CRITICAL_DAMAGE, SCATTER_HOLDS_TO, TOTAL_LOSS
from solver.damage1980.earthquake import CodeSpectrum, Earthquake, TabulatedSpectrum
from solver.damage1980.model import DamageJob, structure_of
from solver.damage1980.results import DamageResult, EarthquakeResult, HazardResult, WindResult
from solver.damage1980.seismic import CLOSE_MODES_SHIFT, PEAK_DAMPING_DUCTILITY
from solver.damage1980.structure import DetailedModel, EmpiricalModel
from solver.damage1980.wind import PressureCoefficients, Terrain
from solver.hazus.by_story import TWO_LOSS_FIGURES
from solver.remarks import Remark

LEAST_MODAL_MASS = 0.9
NOTABLE_GLASS_DAMAGE = 10.0  # percent of a wall's panes


def remarks_on(result: DamageResult) -> Iterator[Remark]:
    job = result.job
    if job.has_1980_rules:
        yield Remark(
            "rules-1980",
            "note",
            "The arithmetic is that of the 1980 program, faults included, as a comparison with its "
            "printouts needs. For a building of today, leave out the *RULES card.",
        )
    for name, hazard in result.hazards.items():
        yield from _on_total(name, hazard, job.construction.capacity.drift_to_failure)
    if job.earthquake and result.earthquake:
        yield from _on_response(job, result.earthquake)
        yield from _on_ground_motion(job.earthquake, result.earthquake)
    yield from _on_curves(result)
    yield from _on_structure(job)
    if job.wind or job.tornado:
        yield from _on_wind(job)
    if result.hazus:
        yield from result.hazus.remarks()
        yield TWO_LOSS_FIGURES


def _on_total(name: str, hazard: HazardResult, drift_to_failure: float) -> Iterator[Remark]:
    curve = hazard.curve
    if hazard.worst_damage > CRITICAL_DAMAGE:
        is_total = hazard.total_damage > CRITICAL_DAMAGE
        what = "the total" if is_total else f"the damage to story {hazard.worst_story}"
        where = f"The 1980 curve ends at 50% damage, at a drift of {curve.critical_drift:.2%}"
        if curve.critical_drift < drift_to_failure * (1 - 1e-9):
            where += f" (the drift to failure, {drift_to_failure:.2%}, reduced for duration)"
        if (hazard.total_damage if is_total else hazard.worst_damage) < TOTAL_LOSS * (1 - 1e-9):
            text = f"Under {name}, {what} is read from the curve extended past its end. {where}."
            yield Remark("curve-extended", "warning", text)
        else:
            text = (
                f"Under {name}, {what} is saturated: more drift would give the same 100%, which "
                f"does not predict collapse. {where}, and is extended from there."
            )
            yield Remark("curve-saturated", "warning", text)
    notable = max(NOTABLE_GLASS_DAMAGE, hazard.total_damage)
    if isinstance(hazard, WindResult) and hazard.broken_glass > notable:
        yield Remark(
            "total-omits-glass",
            "warning",
            f"Under {name}, up to {hazard.broken_glass:.0f}% of a wall's glass breaks. The "
            "building's total follows drift alone, and leaves that out.",
        )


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
    if last.combination == "CQC":
        yield Remark(
            "close-modes",
            "note",
            "Some modes are close, so all results combine them by CQC. The root sum of squares "
            f"would be over {CLOSE_MODES_SHIFT:.0%} away in the drift of some story.",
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
            "checked at one point only. Give the peak ground acceleration, velocity and "
            "displacement, or a spectrum, where they are known.",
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
            "The site values of peak ground motion are not used: the spectrum replaces them.",
        )
    if earthquake.distance:
        yield Remark(
            "distance-unused",
            "note",
            "The distance to the earthquake is not used: the spectrum sets the shaking.",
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
            "The damage curves were made for buildings of five stories or more; this has fewer. "
            "They may understate its damage, so do not rank it among taller buildings.",
        )
    if construction.own_capacity:
        yield Remark(
            "own-capacity",
            "note",
            "The capacity given sets the ductility, the total, and the story damage of the "
            "building's class at its overall quality. The other columns keep the 1980 report's "
            "Table 2-12.",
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
        if job.earthquake and model.participation is None and job.has_1980_rules:
            yield Remark(
                "empirical-drift-high",
                "note",
                "For 50 instrumented buildings, the empirical model of 1980 gives about 1.5 times "
                "the measured drift.",
            )
        elif job.earthquake and model.participation is None:
            yield Remark(
                "empirical-participation",
                "note",
                f"The participation factor is {structure_of(job).participation[0]:.2f}: the 1.05 "
                "that fits 50 instrumented buildings, or the mode's own if that is less.",
            )
        if job.wind or job.tornado:
            yield Remark(
                "assumed-static-stiffness",
                "note",
                "Assumed rule: static loads act on the shear building with the empirical mode.",
            )


def _on_wind(job: DamageJob) -> Iterator[Remark]:
    if job.wind and job.wind.terrain != Terrain.CITY:
        advice = " The computed gust factor is likely too low: give your own."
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
    yield from _on_pressures(job.pressure_coefficients)
    if job.construction.system in WALLS:
        yield Remark(
            "assumed-wall-partitions",
            "note",
            "Assumed rule: in a wall building, partition damage is anchored at a drift of .0005.",
        )


def _on_pressures(coefficients: PressureCoefficients) -> Iterator[Remark]:
    if coefficients.has_example_openings:
        yield Remark(
            "example-openings",
            "note",
            "An open area ratio of .5 in wall 1 adds no internal pressure, as in the 1980 "
            "printout. For a wall that is really open, punch the internal coefficient.",
        )
    if coefficients.open_area_ratio and not coefficients.has_example_openings:
        yield Remark(
            "assumed-openings",
            "note",
            "Assumed rule: the openings give an internal pressure coefficient of "
            f"{coefficients.internal_with_openings:.2f}, which acts on the glass of every wall.",
        )
    elif coefficients.internal:
        yield Remark(
            "assumed-internal-pressure",
            "note",
            "Assumed rule: internal pressure acts on the glass of every wall alike.",
        )
    if coefficients.direction % 360:
        walls = ", ".join(f"{each:.2f}" for each in coefficients.walls)
        yield Remark(
            "assumed-wind-direction",
            "note",
            "Assumed rule: each wall's pressure follows the cosine of the wind's angle to it. The "
            f"coefficients of walls 1 to 4 are {walls}.",
        )
    if 45 < coefficients.direction % 180 < 135:
        yield Remark(
            "wind-across-analysis",
            "warning",
            "The wind blows mostly across the direction of the analysis, and only its part along "
            "it gives drift. Run the building's other direction as a job of its own.",
        )
