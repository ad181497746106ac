"""Loads and response, in the 1980 printout's order of columns."""

from collections.abc import Iterator

from damage_cli.kinds.building.structure_tables import story_numbers
from damage_cli.report.table import Column, Table
from solver.building.results import EarthquakeResult, WindResult
from solver.hazards.spectra import PRINTED_PERIODS
from solver.linear.seismic import Iteration

PRINTED_PASSES = 5


def printed_passes(earthquake: EarthquakeResult) -> Iterator[tuple[int, Iteration]]:
    """The first five and the last, with their numbers."""
    for number, iteration in enumerate(earthquake.iterations, start=1):
        if number <= PRINTED_PASSES or number == len(earthquake.iterations):
            yield number, iteration


def spectrum_table(earthquake: EarthquakeResult) -> Table:
    columns = [
        Column("PERIOD", "F8.2", PRINTED_PERIODS, "SEC"),
        Column("VEL", "F8.2", earthquake.spectrum, "IN/SEC"),
    ]
    return Table("SITE GROUND MOTION SPECTRUM", columns, "spectrum")


def modal_table(iteration: Iteration) -> Table:
    modified = "PS. SPECT. VEL. MODIFIED FOR DUCTILITY"
    columns = [
        Column("MODE\nNO.", "I7", range(1, len(iteration.periods) + 1)),
        Column("FREQUENCY", "F12.4", 1 / iteration.periods, "CPS"),
        Column("PERIOD", "F10.3", iteration.periods, "SEC."),
        Column("MASS\nRATIO", "F9.3", iteration.mass_ratio),
        Column("PSEUDO-SPECTRAL\nVELOCITY", "F17.3", iteration.spectral_velocity, "IN/SEC"),
        Column("MAXIMUM\nBASE SHEAR", "F14.3", iteration.base_shear, "KIPS"),
        Column("AMPLITUDE\nRATIO", "F13.3", iteration.amplitude_ratio),
        Column("(ACCEL)", "F20.3", iteration.velocity_for_acceleration, "IN/SEC", modified),
        Column("(DISPL)", "F20.3", iteration.velocity_for_displacement, "IN/SEC", modified),
    ]
    return Table("MODAL RESPONSE", columns)


def response_table(iteration: Iteration) -> Table:
    columns = [
        story_numbers(len(iteration.drift)),
        Column("I.S. DEFL", "E15.4", iteration.deflection, "IN"),
        Column("VELOCITY", "E15.4", iteration.velocity, "IN/SEC"),
        Column("ACCELERATION", "E15.4", iteration.acceleration, "G"),
        Column("I.S. DRIFT", "E15.4", iteration.drift, "IN/IN"),
    ]
    return Table("TOTAL RESPONSE", columns)


def ductility_table(iteration: Iteration) -> Table:
    ductility = Column("DUCTILITY", "E12.2", iteration.ductility)
    return Table("DUCTILITY BY STORY", [story_numbers(len(iteration.drift)), ductility])


def force_table(earthquake: EarthquakeResult) -> Table:
    force = earthquake.shear.copy()
    force[1:] -= earthquake.shear[:-1]
    columns = [
        story_numbers(len(force)),
        Column("FORCE", "F14.3", force, "KIPS"),
        Column("SHEAR", "F14.3", earthquake.shear, "KIPS"),
    ]
    return Table("COMBINED FORCE FOR ALL MODES (METHOD RSS)", columns, "earthquake forces")


def static_table(hazard: str, storm: WindResult) -> Table:
    columns = [
        story_numbers(len(storm.drift)),
        Column("DEFLECTION", "F14.3", storm.deflection, "INCHES"),
        Column("DRIFT", "F12.4", storm.drift, "IN/IN"),
        Column("STORY SHEAR", "F15.2", storm.shear, "KIPS"),
    ]
    return Table(f"{hazard.upper()} ANALYSIS", columns)
