"""The plots of one member beside its test."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from damage_cli.kinds.member.result import MemberResult
from damage_cli.report.plot import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def member_plots(result: MemberResult) -> list[Plot]:
    return [
        Plot("Loops", lambda figure: draw_loops(result, figure.subplots()), (7.0, 5.0)),
        Plot("Energy and damage index", partial(_draw_progress, result), (8.0, 3.6)),
    ]


def draw_loops(result: MemberResult, axes: "Axes") -> None:
    if result.measured is not None:
        axes.plot(result.displacement, result.measured, "0.55", linewidth=0.9, label="measured")
    label = "fitted" if result.fit else "computed"
    axes.plot(result.displacement, result.force, "C3", linewidth=0.7, label=label)
    symbols = result.units.symbols
    axes.set(xlabel=f"Displacement ({symbols['length']})", ylabel=f"Force ({symbols['force']})")
    axes.legend(fontsize=8, loc="upper left")


def _draw_progress(result: MemberResult, figure: "Figure") -> None:
    energy, index = figure.subplots(1, 2, sharex=True)
    force, length = result.units.symbols["force"], result.units.symbols["length"]
    travel = np.cumsum(abs(np.diff(result.displacement, prepend=0)))
    if result.measured_energy is not None:
        energy.plot(travel, result.measured_energy, "0.55", label="measured")
    energy.plot(travel, result.energy, "C3", label="computed")
    index.plot(travel, result.index, "C3", label="damage index")
    if result.computed.shear_ratio is not None:
        index.plot(travel, result.computed.shear_ratio, "C0", label="shear over capacity")
    index.axhline(1, color="0.2", linewidth=0.8, linestyle=":", label="failure")
    energy.set_ylabel(f"Work done ({force} {length})")
    for axes in (energy, index):
        axes.set_xlabel(f"Distance travelled ({length})")
        axes.legend(fontsize=8, loc="upper left")
