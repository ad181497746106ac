"""Columns of numbers in the deck's own units, whose size is not known beforehand."""

import math
from typing import Any, NamedTuple

import numpy as np

from damage_cli.render.tables import Column
from solver.arrays import Floats
from solver.frame.model import Frame
from solver.frame.results import Envelope, Response

_NOISE = 1e-8  # of the largest figure of a kind; equilibrium is solved to this tolerance


def denoised(name: str, values: Any, scale: float | None = None, unit: str = "") -> Column:
    """Values that are only rounding error, compared with the scale, are given as 0."""
    array = np.asarray(values, float)
    if scale is None:
        scale = float(np.abs(array).max(initial=0))
    return Column(name, np.where(abs(array) > _NOISE * scale, array, 0), unit, scale)


def as_given(name: str, values: Any) -> Column:
    """A column of input. An infinite value means that there is no limit, and is left blank."""
    return Column(name, [None if value == math.inf else value for value in values])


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

        # Forces, moments, translations or rotations may all be rounding error. The size of the
        # related quantity then sets their scale, so that they print as 0.
        lengths = (frame.chord(member).length for member in frame.members.values())
        length = next(filter(None, lengths), 1.0)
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

    def peak_places(self, position: str, envelope: Envelope, scale: float | Floats) -> Column:
        """Where each peak was reached, if there was one."""
        pairs = zip(envelope.peak > 100 * _NOISE * scale, envelope.peak_at.tolist(), strict=True)
        places = [at if is_peak else None for is_peak, at in pairs]
        return Column(f"PEAK AT {position.upper()}", places, scale=self.position)
