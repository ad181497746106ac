"""Columns of numbers in the deck's own units, whose size is not known beforehand."""

import math
from typing import Any, NamedTuple

import numpy as np

from damage_cli.report.table import Column
from solver.frame.model import Frame
from solver.frame.results import Envelope, Response

_FIGURES = 6
_NOISE = 1e-8  # of the largest figure of a kind: what equilibrium is solved to


def descriptor(scale: float, figures: int = _FIGURES) -> str:
    """Enough decimals to show this many figures of the largest value."""
    if scale and not 1e-4 <= scale < 1e10:
        return "E11.3"  # a member's history has ten such columns to fit on the page
    decimals = figures - 1 - math.floor(math.log10(scale * (1 + 1e-6) or 1))
    return f"F10.{min(max(decimals, 0), 9)}"


def sized(heading: str, values: Any, scale: float | None = None, unit: str = "") -> Column:
    """What is only rounding beside the scale is shown as 0."""
    array = np.asarray(values, float)
    if scale is None:
        scale = float(np.abs(array).max(initial=0))
    return Column(heading, descriptor(scale), np.where(abs(array) > _NOISE * scale, array, 0), unit)


def as_given(heading: str, values: Any) -> Column:
    """Input, with no more decimals than it needs. Infinity does not apply."""
    shown = [value if value is not None and math.isfinite(value) else None for value in values]
    finite = {value for value in shown if value is not None}
    for decimals in range(7):
        if all(abs(v) < 1e10 and math.isclose(round(v, decimals), v, rel_tol=1e-6) for v in finite):
            return Column(heading, f"F8.{decimals}", shown)
    return Column(heading, "E12.5", shown)


class Scales(NamedTuple):
    """The largest figure of each kind in a response."""

    translation: float
    rotation: float
    force: float
    moment: float
    position: float

    @classmethod
    def of(cls, frame: Frame, response: Response) -> "Scales":
        def largest(*names: str) -> float:
            envelopes = (group.envelopes[name] for group in response.groups for name in names)
            return max(float(each.peak.max()) for each in envelopes)

        # Where a kind is all rounding, its partner's size says so.
        length = frame.chord(frame.groups[0].members[0]).length
        moved, turned = response.nodes.peak[:, :2].max(), response.nodes.peak[:, 2].max()
        turned = max(turned, largest("rotation_i", "rotation_j"))
        force = largest("axial_i", "axial_j", "shear_i", "shear_j")
        moment = largest("moment_i", "moment_j")
        return cls(
            max(moved, 1e-2 * turned * length),
            max(turned, 1e-2 * moved / length),
            max(force, 1e-2 * moment / length),
            max(moment, 1e-2 * force * length),
            abs(response.reached),
        )

    def of_reading(self, name: str) -> float:
        if name.endswith("elongation"):
            return self.translation
        kind = name.split("_")[0]
        return {"axial": self.force, "shear": self.force, "moment": self.moment}.get(
            kind, self.rotation
        )

    def when(self, heading: str, envelope: Envelope, scale: float) -> Column:
        """Where each peak was reached, if there was one."""
        pairs = zip(envelope.peak.tolist(), envelope.peak_at.tolist(), strict=True)
        places = [at if peak > 100 * _NOISE * scale else None for peak, at in pairs]
        return Column(f"PEAK AT\n{heading.upper()}", descriptor(self.position, 5), places)
