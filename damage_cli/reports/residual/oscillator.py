"""The report of an SDF job."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from damage_cli.render.figures import listed
from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline, JobReport, PrintOptions
from damage_cli.render.tables import Column, Table, tables_in
from damage_cli.reports.motion.report import motions_table
from parser.records.writer import at2_text, plain_name
from solver.residual.oscillator import (
    DAMAGE_CLASSES,
    Capacities,
    Case,
    DuctilityCurve,
    History,
    SdfResult,
    SdfSystem,
)
from solver.residual.survey import CLASS_NAMES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MM = 1000
_MOST_OF_A_KIND = 12
_MOST_IN_LEGEND = 8
_MARKERS = "os^vD<>p"


def system_table(systems: Sequence[SdfSystem]) -> Table:
    shapes = [each.shape for each in systems]
    columns = [
        Column("SYSTEM", range(1, len(systems) + 1)),
        Column("ULTIMATE DUCTILITY", [each.ultimate_ductility for each in shapes]),
        Column("DUCTILITY AT PEAK", [each.peak_ductility for each in shapes]),
        *(
            Column(f"DUCTILITY CLASS {name}", [s.class_ductilities[at] for s in systems])
            for at, name in enumerate(CLASS_NAMES[1:5])
        ),
        Column("ETA OF", ["BRITTLE" if each.brittle else "DUCTILE" for each in systems]),
    ]
    return Table("systems", columns)


def summary_table(result: SdfResult) -> Table:
    rows = result.summary()
    columns = [
        Column("CLASS", [CLASS_NAMES[row.damage_class] for row in rows]),
        Column("CASES", [row.count for row in rows]),
        Column("AT OR ABOVE ETA", [row.at_or_above_eta for row in rows]),
        Column("SHARE", [row.share for row in rows], "PERCENT"),
        Column("LOWEST R DYN", [row.lowest for row in rows]),
        Column("MEAN R DYN", [row.mean for row in rows]),
        Column("HIGHEST R DYN", [row.highest for row in rows]),
    ]
    return Table("summary", columns)


def _case_columns(label: str, cases: Sequence[Case]) -> list[Column]:
    ductilities = [each.system.shape.ultimate_ductility for each in cases]
    return [
        Column(label, range(1, len(cases) + 1)),
        Column("MOTION", [each.motion.name[-30:] for each in cases]),
        Column("ULT DUCT", ductilities),
        Column("PERIOD", [each.period for each in cases], "SEC"),
    ]


def case_table(result: SdfResult) -> Table:
    rows = [(each, state) for each in result.capacities for state in each.damaged]
    states = [state for _, state in rows]
    columns = [
        *_case_columns("CASE", [each.case for each, _ in rows]),
        Column("CLASS", [CLASS_NAMES[each.damage_class] for each in states]),
        Column("MAIN SHOCK FACTOR", [each.main_factor for each in states]),
        Column("MAIN SHOCK DUCT", [each.main_ductility for each in states]),
        Column("ULTIMATE FACTOR UNDAMAGED", [each.ultimate_factor for each, _ in rows]),
        Column("ULTIMATE FACTOR DAMAGED", [each.ultimate_factor for each in states]),
        Column("R DYN", [each.r_dyn for each in states]),
        Column("ETA", [each.eta for each in states]),
        Column("BELOW ETA", ["YES" if s.r_dyn < s.eta else "NO" for s in states]),
    ]
    return Table("cases", columns)


def history_table(histories: Sequence[History]) -> Table:
    peaks = [_MM * each.peak_ductility * each.case.spring.yield_displacement for each in histories]
    ends = [None if each.reached_ultimate else each.ductility[-1] for each in histories]
    columns = [
        *_case_columns("RUN", [each.case for each in histories]),
        Column("MAIN SHOCK FACTOR", [each.main_factor for each in histories]),
        Column("AFTER- SHOCK FACTOR", [each.aftershock_factor for each in histories]),
        Column("PEAK DUCT", [each.peak_ductility for each in histories]),
        Column("PEAK DISPL", peaks, "MM"),
        Column("TIME OF PEAK", [each.time_of_peak for each in histories], "SEC"),
        Column("FINAL DUCT", ends),
        Column("STOPPED AT ULTIMATE", ["YES" if end is None else "NO" for end in ends]),
    ]
    return Table("histories", columns)


def trace_table(number: int, history: History) -> Table:
    displacement = _MM * history.ductility * history.case.spring.yield_displacement
    columns = [
        Column("TIME", history.times, "SEC"),
        Column("DISPLACEMENT", displacement, "MM"),
        Column("DUCTILITY", history.ductility),
        Column("FORCE OVER WEIGHT", history.force),
    ]
    return Table(f"history_{number}", columns)


def curve_table(number: int, curve: DuctilityCurve) -> Table:
    ultimate = curve.case.system.shape.ultimate_ductility
    stopped = ["YES" if peak >= ultimate else "NO" for peak in curve.ductility]
    columns = [
        Column("POINT", range(1, curve.factors.size + 1)),
        Column("FACTOR", curve.factors),
        Column("PEAK DUCTILITY", curve.ductility),
        Column("STOPPED AT ULTIMATE", stopped),
    ]
    return Table(f"curve_{number}", columns)


def printed_tables(result: SdfResult) -> dict[str, Any]:
    """None stands for a table that would have no rows."""
    return {
        "summary": summary_table(result) if result.capacities else None,
        "cases": case_table(result) if result.capacities else None,
        "histories": history_table(result.histories) if result.histories else None,
        "curves": [curve_table(*each) for each in enumerate(result.curves, start=1)],
        "systems": system_table(result.job.systems) if result.job.systems else None,
        "motions": motions_table(result.job.motions),
    }


def _draw_study(system: SdfSystem, cases: Sequence[Capacities], figure: "Figure") -> None:
    axes = figure.subplots()
    names = list(dict.fromkeys(each.case.motion.name for each in cases))
    for at, name in enumerate(names):
        states = [s for each in cases if each.case.motion.name == name for s in each.damaged]
        shift = 0.5 * ((at + 0.5) / len(names) - 0.5)
        axes.plot(
            [state.damage_class + shift for state in states],
            [state.r_dyn for state in states],
            _MARKERS[at % len(_MARKERS)],
            fillstyle="none",
            label=name if len(names) <= _MOST_IN_LEGEND else None,
        )
    classes = np.array(DAMAGE_CLASSES)
    etas = [system.eta(each) for each in DAMAGE_CLASSES]
    axes.hlines(etas, classes - 0.4, classes + 0.4, color="black", label="eta of the Guideline")
    axes.set_xticks(classes, CLASS_NAMES[1:5])
    axes.set(xlabel="Damage class after the main shock", ylabel="R_dyn", ylim=(-0.03, None))
    axes.legend(loc="lower left")


def _draw_history(history: History, figure: "Figure") -> None:
    in_time, loop = figure.subplots(1, 2, width_ratios=[3, 2])
    in_time.plot(history.times, history.ductility, linewidth=0.6)
    in_time.set(xlabel="Time (s)", ylabel="Displacement / yield displacement")
    loop.plot(history.ductility, history.force, linewidth=0.6)
    loop.set(xlabel="Displacement / yield displacement", ylabel="Force / weight")
    if history.reached_ultimate:
        in_time.plot(history.times[-1], history.ductility[-1], "rx", label="ultimate")
        loop.plot(history.ductility[-1], history.force[-1], "rx")
        in_time.legend()
    for axes in (in_time, loop):
        axes.grid(color="0.9")


def _draw_curves(curves: Sequence[DuctilityCurve], figure: "Figure") -> None:
    axes = figure.subplots()
    for curve in curves:
        label = f"class {CLASS_NAMES[curve.damage_class]}" if curve.damage_class else "undamaged"
        axes.plot(curve.factors, curve.ductility, ".-", label=label)
    ultimate = curves[0].case.system.shape.ultimate_ductility
    axes.axhline(ultimate, color="0.3", linestyle=":", label="ultimate")
    axes.set(xlabel="Factor on the motion", ylabel="Peak ductility", xlim=(0, None), ylim=(0, None))
    axes.legend()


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


class OscillatorReport(JobReport[SdfResult]):
    program = "SDF"
    template = "aftershock.j2"
    method = "Oscillators under a main shock and an aftershock"
    caution = (
        "These are oscillators of one mass, not a building. The capacity left after a main shock "
        "scatters widely from one motion to the next."
    )

    def template_data(self, options: PrintOptions) -> dict[str, Any]:
        return {"tables": printed_tables(self.result), "class_names": CLASS_NAMES}

    def json_keys(self) -> dict[str, Any]:
        result = self.result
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

    def unit_names(self) -> Mapping[str, str | None]:
        return {"length": "m", "time": "s", "acceleration": "g"}

    def headlines(self) -> list[Headline]:
        rows = self.result.summary()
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
        if self.result.histories:
            peak = max(each.peak_ductility for each in self.result.histories)
            found.append(Headline("peak_ductility", "Greatest ductility of a history", peak))
        return found

    def csv_tables(self) -> list[Table]:
        traces = [trace_table(*each) for each in enumerate(self.result.histories, start=1)]
        return [*tables_in(printed_tables(self.result)), *traces]

    def plots(self) -> list[Plot]:
        result = self.result
        found = []
        for system in result.job.systems[: _MOST_OF_A_KIND if result.capacities else 0]:
            cases = [each for each in result.capacities if each.case.system == system]
            caption = f"R_dyn against eta, ultimate ductility {system.shape.ultimate_ductility:g}"
            found.append(Plot(caption, partial(_draw_study, system, cases)))
        for number, each in enumerate(result.histories[:_MOST_OF_A_KIND], start=1):
            caption = f"History {number}: {each.case.name}"
            found.append(Plot(caption, partial(_draw_history, each), (10.0, 3.8)))
        per_case = len(result.job.curves) or 1
        for start in range(0, len(result.curves), per_case)[:_MOST_OF_A_KIND]:
            curves = result.curves[start : start + per_case]
            caption = f"Ductility against factor: {curves[0].case.name}"
            found.append(Plot(caption, partial(_draw_curves, curves)))
        return found

    @property
    def files(self) -> dict[str, str]:
        # The suffix keeps a scaled record from replacing the file that it was read from.
        motions = self.result.job.motions if self.result.job.save_motions else ()
        return {f"{plain_name(motion)}-saved.at2": at2_text(motion) for motion in motions}

    @property
    def inputs(self) -> dict[str, str]:
        job = self.result.job
        inputs = {
            "Periods": listed([f"{period:g} s" for period in job.periods]),
            "Ultimate ductility": listed([f"{e.shape.ultimate_ductility:g}" for e in job.systems]),
            "Yield force": f"{job.procedure.yield_coefficient:g} of the weight",
            "Damping": f"{100 * job.procedure.damping:g} %",
            "Motions": listed([each.name for each in job.motions], "; "),
        }
        return {label: text for label, text in inputs.items() if text}
