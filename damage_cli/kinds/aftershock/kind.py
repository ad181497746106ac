"""An SDF job as the commands see it."""

from dataclasses import asdict
from typing import Any

from damage_cli.kinds import Headline, Kind, PrintOptions
from damage_cli.kinds.aftershock.plots import plots
from damage_cli.kinds.aftershock.tables import csv_tables, printed_tables
from damage_cli.report.templates import render
from parser.records.writer import at2_text, plain_name
from solver.aftershock.model import Case
from solver.aftershock.results import DuctilityCurve, History, SdfResult
from solver.aftershock.study import run_sdf
from solver.residual.guideline import CLASS_NAMES


def _case_json(case: Case) -> dict[str, Any]:
    return {
        "period": case.period,
        "ultimate_ductility": case.system.shape.ultimate_ductility,
        "motion": case.motion.name,
    }


def _run_json(run: History | DuctilityCurve) -> dict[str, Any]:
    fields = {name: value for name, value in vars(run).items() if name != "case"}
    size = {"yield_displacement_m": run.case.spring.yield_displacement}
    return _case_json(run.case) | size | fields


def _to_json(result: SdfResult) -> dict[str, Any]:
    return {
        "cases": [
            _case_json(each.case) | asdict(state) | {"undamaged_factor": each.ultimate_factor}
            for each in result.capacities
            for state in each.damaged
        ],
        "summary": [asdict(row) | {"share": row.share} for row in result.summary()],
        "histories": [_run_json(each) for each in result.histories],
        "curves": [_run_json(each) for each in result.curves],
    }


def _printout(result: SdfResult, options: PrintOptions) -> str:
    context = {"result": result, "tables": printed_tables(result), "class_names": CLASS_NAMES}
    return render("aftershock.j2", options.templates, program="SDF", **context)


def _headlines(result: SdfResult) -> list[Headline]:
    rows = result.summary()
    found = [
        Headline(
            f"share_above_eta_{row.damage_class}",
            f"Class {CLASS_NAMES[row.damage_class]}: R_dyn at or above eta",
            row.share,
            "%",
        )
        for row in rows
    ]
    if rows:
        found.append(Headline("lowest_r_dyn", "Lowest R_dyn", min(row.lowest for row in rows)))
    if result.histories:
        peak = max(each.peak_ductility for each in result.histories)
        found.append(Headline("peak_ductility", "Greatest ductility of a history", peak))
    return found


def _files(result: SdfResult) -> dict[str, str]:
    # The suffix keeps a scaled record from replacing the file that it was read from.
    motions = result.job.motions if result.job.save_motions else ()
    return {f"{plain_name(motion)}-saved.at2": at2_text(motion) for motion in motions}


KIND = Kind[SdfResult](
    solve=run_sdf,
    to_json=_to_json,
    printout=_printout,
    headlines=_headlines,
    tables=csv_tables,
    plots=plots,
    files=_files,
    units=lambda _: {"length": "m", "time": "s", "acceleration": "g"},
)
