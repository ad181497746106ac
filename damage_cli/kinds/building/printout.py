"""The 1980 printout."""

from collections.abc import Iterable

from damage_cli.kinds import PrintOptions
from damage_cli.kinds.building import damage_tables, response_tables, structure_tables
from damage_cli.report.fields import compile_field
from damage_cli.report.pages import render
from solver.building.results import DamageResult
from solver.damageability.systems import FRAMES, WALLS
from solver.hazards.spectra import CodeSpectrum, RecordSpectrum, TabulatedSpectrum
from solver.linear.model import DetailedModel, EmpiricalModel, StoryStiffnessModel
from solver.linear.seismic import MAX_PASSES

_MODELS = {
    DetailedModel: "DETAILED FRAME",
    StoryStiffnessModel: "STORY STIFFNESS",
    EmpiricalModel: "EMPIRICAL",
}
_SPECTRA = {CodeSpectrum: "code", TabulatedSpectrum: "points", RecordSpectrum: "record"}
_PER_LINE = 10


def printout(result: DamageResult, options: PrintOptions) -> str:
    job = result.job
    spectrum = job.earthquake.spectrum if job.earthquake else None
    return render(
        "damage.j2",
        "DAMAGE",
        result=result,
        job=job,
        options=options,
        model_name=_MODELS[type(job.structure)],
        spectrum_form=next(
            (name for form, name in _SPECTRA.items() if isinstance(spectrum, form)), None
        ),
        max_passes=MAX_PASSES,
        system_codes={"FRAME": FRAMES, "SHEARWALL": WALLS},
        in_tens=_in_tens,
        structure_tables=structure_tables,
        response_tables=response_tables,
        damage_tables=damage_tables,
    )


def _in_tens(descriptor: str, rows: dict[str, Iterable[float]]) -> str:
    """Lists ten to a line. Several lists take turns, each line after its list's label."""
    width, show = compile_field(descriptor)
    texts = {label: show(list(values)) for label, values in rows.items()}
    cell = f" %{width - 1}s"
    margin, count = max(map(len, rows)), max(map(len, texts.values()))
    return "\n".join(
        f" {label:<{margin}}"
        + cell * min(_PER_LINE, count - at) % tuple(cells[at : at + _PER_LINE])
        for at in range(0, count, _PER_LINE)
        for label, cells in texts.items()
    )
