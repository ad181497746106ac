"""The plots of an SDF job."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from damage_cli.report.plot import Plot
from solver.aftershock.model import DAMAGE_CLASSES, SdfSystem
from solver.aftershock.results import Capacities, DuctilityCurve, History, SdfResult
from solver.residual.guideline import CLASS_NAMES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_OF_A_KIND = 12
_MOST_IN_LEGEND = 8
_MARKERS = "os^vD<>p"


def plots(result: SdfResult) -> list[Plot]:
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
