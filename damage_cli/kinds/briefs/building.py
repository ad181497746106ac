"""The head of a DAMAGE job's page."""

from damage_cli.kinds.briefs.loss import asset_inputs
from damage_cli.report.brief import Brief, shown
from solver.building.results import DamageResult
from solver.building.units import BuildingUnits, Unit, building_units
from solver.hazards.earthquake import Earthquake
from solver.hazards.spectra import CodeSpectrum, RecordSpectrum, TabulatedSpectrum
from solver.linear.model import DetailedModel, EmpiricalModel, StoryStiffnessModel

_MODELS = {
    DetailedModel: "from its members",
    StoryStiffnessModel: "from story stiffnesses",
    EmpiricalModel: "from an empirical period",
}
# By the code of the remark that says more.
_DOUBTS = {
    "curve-saturated": "The curve is saturated here: 100 % does not predict collapse.",
    "curve-extended": "The result lies past the end of the curve.",
    "total-omits-glass": "The total leaves out the broken glass.",
}
_CAUTION = (
    "The 1980 method rests on few damaged buildings, and on one earthquake. A real loss can easily "
    "be three times its median, or a third of it. Use it to compare buildings, not to predict the "
    "cost of one."
)


def brief(result: DamageResult) -> Brief:
    job, units = result.job, building_units(result.job.units)
    built = job.construction
    inputs = {
        "Class": built.system.value + ", with the deck's own capacity" * bool(built.own_capacity),
        "Quality": f"{built.quality.name.lower()} structure, "
        f"{built.nonstructural_quality.name.lower()} nonstructural parts",
        "Stories": f"{len(result.structure.heights)}, modelled {_MODELS[type(job.structure)]}",
    }
    if job.earthquake:
        inputs["Magnitude"] = f"{job.earthquake.magnitude:g}"
        inputs["Spectrum"] = _spectrum(job.earthquake, units)
    if job.wind:
        speed = _measure(job.wind.speed, units.wind_speed)
        inputs["Wind"] = f"{speed}, fastest mile; {job.wind.terrain.name.lower()} terrain"
    if job.tornado:
        speed = _measure(job.tornado.speed, units.wind_speed)
        inputs["Tornado"] = f"{speed}; the damage is that given a strike"
    if result.earthquake and result.earthquake.hazus:
        inputs |= asset_inputs(result.earthquake.hazus.model.asset)
    repeated = [f"{name}_damage" for name in result.hazards] if len(result.hazards) == 1 else []
    codes = {remark.code for remark in result.remarks}
    caution = " ".join([*(text for code, text in _DOUBTS.items() if code in codes), _CAUTION])
    method = "Building damage by the method of DAMAGE (1980)"
    return Brief(method, inputs, caution, tuple(repeated))


def _spectrum(earthquake: Earthquake, units: BuildingUnits) -> str:
    given = earthquake.spectrum
    if isinstance(given, CodeSpectrum):
        return f"design spectrum: SDS {given.sds:g} g, SD1 {given.sd1:g} g"
    if isinstance(given, TabulatedSpectrum):
        peak = max(acceleration for _, acceleration in given.points)
        return f"design spectrum of {len(given.points)} points, up to {peak:g} g"
    if isinstance(given, RecordSpectrum):
        return f"of the record {given.motion.name}, with a peak of {abs(given.motion.peak):.3g} g"
    site = earthquake.site
    peaks = (
        f"from ground peaks of {shown(site.acceleration)} g, "
        f"{_measure(site.velocity, units.velocity)} and {_measure(site.displacement, units.length)}"
    )
    if earthquake.uses_attenuation and earthquake.distance:
        return f"{peaks}, estimated at {_measure(earthquake.distance, units.distance)}"
    return peaks


def _measure(value: float, unit: Unit) -> str:
    return f"{shown(float(unit.from_solver(value)))} {unit.symbol}"
