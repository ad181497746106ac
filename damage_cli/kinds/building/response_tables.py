"""Loads and response, in the deck's units."""

from damage_cli.kinds.building.structure_tables import story_numbers
from damage_cli.kinds.building.units import PrintedUnits
from damage_cli.report.tables import Column, Table
from solver.building.results import EarthquakeResult, WindResult
from solver.hazards.spectra import PRINTED_PERIODS
from solver.linear.seismic import Iteration


def spectrum_table(earthquake: EarthquakeResult, units: PrintedUnits) -> Table:
    columns = [
        Column("PERIOD", PRINTED_PERIODS, "SEC"),
        units.velocity.column("VEL", earthquake.spectrum),
    ]
    return Table("spectrum", columns)


def modal_table(iteration: Iteration, units: PrintedUnits) -> Table:
    modified, velocity = "PS. SPECT. VEL. MODIFIED FOR DUCTILITY", units.velocity
    columns = [
        Column("MODE NO.", range(1, len(iteration.periods) + 1)),
        Column("FREQUENCY", 1 / iteration.periods, "CPS"),
        Column("PERIOD", iteration.periods, "SEC."),
        Column("MASS RATIO", iteration.mass_ratio),
        velocity.column("PSEUDO-SPECTRAL VELOCITY", iteration.spectral_velocity),
        units.force.column("MAXIMUM BASE SHEAR", iteration.base_shear),
        Column("AMPLITUDE RATIO", iteration.amplitude_ratio),
        velocity.column(f"{modified} (ACCEL)", iteration.velocity_for_acceleration),
        velocity.column(f"{modified} (DISPL)", iteration.velocity_for_displacement),
    ]
    return Table("modal response", columns)


def response_table(iteration: Iteration, units: PrintedUnits) -> Table:
    columns = [
        story_numbers(len(iteration.drift)),
        units.length.column("I.S. DEFL", iteration.deflection),
        units.velocity.column("VELOCITY", iteration.velocity),
        Column("ACCELERATION", iteration.acceleration, "G"),
        units.drift.column("I.S. DRIFT", iteration.drift),
    ]
    return Table("total response", columns)


def ductility_table(iteration: Iteration) -> Table:
    ductility = Column("DUCTILITY", iteration.ductility)
    return Table("ductility by story", [story_numbers(len(iteration.drift)), ductility])


def force_table(earthquake: EarthquakeResult, units: PrintedUnits) -> Table:
    force = earthquake.shear.copy()
    force[1:] -= earthquake.shear[:-1]
    columns = [
        story_numbers(len(force)),
        units.force.column("FORCE", force),
        units.force.column("SHEAR", earthquake.shear),
    ]
    return Table("earthquake forces", columns)


def static_table(hazard: str, storm: WindResult, units: PrintedUnits) -> Table:
    columns = [
        story_numbers(len(storm.drift)),
        units.length.column("DEFLECTION", storm.deflection, in_full=True),
        units.drift.column("DRIFT", storm.drift),
        units.force.column("STORY SHEAR", storm.shear),
    ]
    return Table(f"{hazard} analysis", columns)
