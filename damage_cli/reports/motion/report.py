"""The report of `damage record`, and the table of ground motions that other reports share."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from damage_cli.render.tables import Column, Table
from damage_cli.render.templates import render
from parser.records.reader import Record
from solver.arrays import Floats
from solver.motion.model import GroundMotion
from solver.units import METRES, STANDARD_GRAVITY

_G_IN_CM = STANDARD_GRAVITY / METRES["CM"]  # cm/s2


class Spectra(NamedTuple):
    periods: list[float]
    damping: float  # percent
    accelerations: list[Floats]  # g, for each channel


def response_spectra(
    motions: Sequence[GroundMotion], periods: list[float], damping: float
) -> Spectra:
    from solver.motion.spectrum import pseudo_acceleration  # numba is slow to import

    accelerations = [pseudo_acceleration(motion, periods, damping / 100) for motion in motions]
    return Spectra(periods, damping, accelerations)


def motions_table(motions: Sequence[GroundMotion], first: int = 1) -> Table:
    """The template motions.j2 lays this table out."""
    columns = [
        Column("MOTION", range(first, first + len(motions))),
        Column("NAME", [each.name[-70:] for each in motions]),
        Column("POINTS", [each.npts for each in motions]),
        Column("STEP", [each.dt for each in motions], "SEC"),
        Column("DURATION", [each.duration for each in motions], "SEC"),
        Column("PEAK", [each.peak for each in motions], "G"),
        Column("TIME OF PEAK", [each.time_of_peak for each in motions], "SEC"),
    ]
    return Table("motions", columns)


def record_printout(record: Record, spectra: Spectra, title: str, first_channel: int) -> str:
    channels = zip(record.channels, spectra.accelerations, strict=True)
    return render(
        "record.j2",
        {},
        program="RECORD",
        title=title,
        layout=record.layout,
        damping=spectra.damping,
        motions=motions_table(record.channels, first_channel),
        spectra=[(motion.name, _spectrum_table(spectra.periods, psa)) for motion, psa in channels],
        remarks=[remark.text for remark in record.remarks],
    )


def record_keys(record: Record, spectra: Spectra) -> dict[str, Any]:
    channels = zip(record.channels, record.components, spectra.accelerations, strict=True)
    return {
        "layout": record.layout,
        "notes": [message.text for message in record.messages],
        "damping": spectra.damping,
        "periods": spectra.periods,
        "channels": [
            {
                "name": motion.name,
                "component": component.name,
                "npts": motion.npts,
                "dt": motion.dt,
                "peak_g": motion.peak,
                "time_of_peak": motion.time_of_peak,
                "psa_g": psa.tolist(),
            }
            for motion, component, psa in channels
        ],
    }


def _spectrum_table(periods: list[float], accelerations: Floats) -> Table:
    velocities = accelerations * periods * _G_IN_CM / math.tau
    columns = [
        Column("PERIOD", periods, "SEC"),
        Column("PSEUDO-ACCELERATION", accelerations, "G"),
        Column("PSEUDO-VELOCITY", velocities, "CM/SEC"),
        Column("DISPLACEMENT", velocities * periods / math.tau, "CM"),
    ]
    return Table("spectrum", columns)
