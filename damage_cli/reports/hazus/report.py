"""The report of a HAZUS job."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from damage_cli.render.plot import Plot
from damage_cli.render.report import Headline, JobReport, PrintOptions
from damage_cli.render.tables import Column, Table
from damage_cli.reports.hazus.tables import (
    BY_GROUND_ACCELERATION,
    class_keys,
    method_headlines,
    range_headline,
)
from solver.hazus.by_ground import GroundLoss
from solver.hazus.model import DAMAGE_STATES, Asset

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_STATES = ("none", *DAMAGE_STATES)


def _percent_chances(result: GroundLoss) -> list[float]:
    """Of each of _STATES."""
    chances = (max(1 - sum(result.probabilities), 0.0), *result.probabilities)
    return [100 * chance for chance in chances]


def _state_table(result: GroundLoss) -> Table:
    curve, chances = result.job.curve, _percent_chances(result)
    costs = (0.0, *curve.costs)
    shares = [chance * cost / 100 for chance, cost in zip(chances, costs, strict=True)]
    columns = [
        Column("DAMAGE STATE", [state.upper() for state in _STATES]),
        Column("MEDIAN PGA", [None, *curve.fragility.medians], "G"),
        Column("PROBABILITY", chances, "PCT"),
        Column("REPAIR COST", costs, "PCT"),
        Column("EXPECTED LOSS", shares, "PCT"),
    ]
    return Table("damage_states", columns)


def _draw_states(result: GroundLoss, figure: "Figure") -> None:
    axes = figure.subplots()
    colours = ("#4575b4", "#91bfdb", "#fee090", "#fc8d59", "#d73027")
    axes.bar_label(axes.bar(_STATES, _percent_chances(result), color=colours), fmt="%.1f")
    axes.set(ylabel="Chance (%)")
    axes.margins(y=0.12)


def _draw_curve(result: GroundLoss, figure: "Figure") -> None:
    axes, job = figure.subplots(), result.job
    pgas = np.linspace(0, max(1.0, 1.25 * job.pga_g), 101)
    axes.plot(pgas, [job.curve.expected_loss(pga) for pga in pgas], label=job.curve.fragility.id)
    axes.plot(job.pga_g, result.total, "o", label="this job", clip_on=False)
    axes.set(xlabel="Peak ground acceleration (g)", ylabel="Expected loss (% of replacement cost)")
    axes.set(xlim=(0, pgas[-1]), ylim=(0, 100))
    axes.legend()


_CODE_LEVELS = {"HC": "high code", "MC": "moderate code", "LC": "low code", "PC": "pre-code"}


def asset_inputs(asset: Asset) -> dict[str, str]:
    code = _CODE_LEVELS.get(asset.code, f"code level {asset.code}")
    inputs = {"Hazus class": f"type {asset.type}, {code}, occupancy {asset.occupancy}"}
    if asset.replacement_cost is not None:
        inputs["Replacement cost"] = f"{asset.replacement_cost:,.10g}"
    return inputs


class HazusReport(JobReport[GroundLoss]):
    program = "HAZUS"
    template = "hazus.j2"
    method = "Hazus loss by ground acceleration"
    caution = (
        "This is the mean loss of all buildings of this type, from curves made for magnitude 7 on "
        "soil. It knows nothing of this building's own structure, and one building may fare far "
        "better or worse. Use it for totals over many buildings."
    )

    def template_data(self, options: PrintOptions) -> dict[str, Any]:
        return {"states": _state_table(self.result)}

    def json_keys(self) -> dict[str, Any]:
        result = self.result
        job = result.job
        hazus = {
            "total": result.total,
            "repair_cost": result.repair_cost,
            "probabilities": dict(zip(_STATES, _percent_chances(result), strict=True)),
            "height_class": job.height_class,
            **class_keys(job, [job.curve]),
        }
        return {
            "pga_g": job.pga_g,
            "stories": job.stories,
            "in_range": result.in_range,
            "hazus": hazus,
        }

    def unit_names(self) -> Mapping[str, str | None]:
        return {"acceleration": "g"}

    def headlines(self) -> list[Headline]:
        result = self.result
        complete = 100 * result.probabilities[-1]
        return [
            *method_headlines(BY_GROUND_ACCELERATION, result.job.asset, result.total),
            Headline("complete_damage", "Chance of complete damage", complete, "%"),
            range_headline(result.in_range),
        ]

    def csv_tables(self) -> list[Table]:
        return [_state_table(self.result)]

    def plots(self) -> list[Plot]:
        return [
            Plot("Chance of each damage state", partial(_draw_states, self.result), (6, 3)),
            Plot(
                "Expected loss against peak ground acceleration", partial(_draw_curve, self.result)
            ),
        ]

    @property
    def inputs(self) -> dict[str, str]:
        job = self.result.job
        inputs = asset_inputs(job.asset) | {
            "Stories": str(job.stories),
            "Peak ground acceleration": f"{job.pga_g:g} g",
        }
        if own := [name for name in (job.fragility_file, job.cost_file) if name]:
            inputs["Own tables"] = ", ".join(own)
        return inputs
