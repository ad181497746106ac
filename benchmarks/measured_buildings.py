"""The empirical model's drift against the 50 instrumented buildings of San Fernando, 1971.

The data are Tables 2-3 and 2-4 of DAMAGE (1980), as scanned. Each building is given its measured
period, equal floor weights, and its spectral velocity, taken as 5 %-damped, at every period.
"""

import csv
import math
import statistics
from pathlib import Path
from typing import NamedTuple

import damage_cli as dmg
from solver.units import GRAVITY

SYSTEMS = {"concrete": dmg.System.CONCRETE_FRAME, "steel": dmg.System.STEEL_FRAME}


class Agreement(NamedTuple):
    buildings: int
    ratio: float
    """Computed over measured drift: the geometric mean."""
    scatter: float
    """One standard deviation, as a factor."""


def measured_buildings():
    with Path(__file__).with_name("measured-buildings.tsv").open(encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def drift_ratio(row, participation):
    # Beyond a very short plateau, a code spectrum has the constant velocity SD1 g / 2 pi.
    sd1 = 2 * math.pi * float(row["spectral_velocity_in_s"]) / GRAVITY
    stories = (dmg.Story(float(row["story_height_in"]), 1000),) * int(row["stories"])
    job = dmg.DamageJob(
        f"BUILDING {row['building']}",
        dmg.EmpiricalModel(stories, float(row["period_s"]), participation),
        dmg.Construction(SYSTEMS[row["system"]]),
        dmg.Earthquake(6.5, spectrum=dmg.CodeSpectrum(10 * sd1, sd1, 100)),
    )
    return dmg.run(job)[0].earthquake.average_drift / float(row["measured_drift"])


def agreements(participation=None):
    logs = {name: [] for name in SYSTEMS}
    for row in measured_buildings():
        logs[row["system"]].append(math.log(drift_ratio(row, participation)))
    logs["all"] = logs["concrete"] + logs["steel"]
    return {
        name: Agreement(
            len(each), math.exp(statistics.mean(each)), math.exp(statistics.stdev(each))
        )
        for name, each in logs.items()
    }


if __name__ == "__main__":
    print("Participation factor   Buildings      Computed / measured drift   Scatter factor")
    for factor in (None, 1.05):
        label = factor or "the mode's own"
        for name, (count, ratio, scatter) in agreements(factor).items():
            print(f"{label:<22} {count:>2} {name:<11} {ratio:25.2f} {scatter:16.2f}")
