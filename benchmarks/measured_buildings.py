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
    """Computed over measured drift: the geometric mean, which is the median of a lognormal."""
    scatter: float
    """One standard deviation, as a factor."""
    middle: float
    """The middle one of the ratios."""


def measured_buildings():
    with Path(__file__).with_name("measured-buildings.tsv").open(encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def drift_ratio(row, rules):
    # Beyond a very short plateau, a code spectrum has the constant velocity SD1 g / 2 pi.
    sd1 = 2 * math.pi * float(row["spectral_velocity_in_s"]) / GRAVITY
    stories = (dmg.Story(float(row["story_height_in"]), 1000),) * int(row["stories"])
    job = dmg.DamageJob(
        f"BUILDING {row['building']}",
        dmg.EmpiricalModel(stories, float(row["period_s"])),
        dmg.Construction(SYSTEMS[row["system"]]),
        dmg.Earthquake(6.5, spectrum=dmg.CodeSpectrum(10 * sd1, sd1, 100)),
        rules=rules,
    )
    return dmg.run(job)[0].earthquake.average_drift / float(row["measured_drift"])


def agreements(rules=None):
    logs = {name: [] for name in SYSTEMS}
    for row in measured_buildings():
        logs[row["system"]].append(math.log(drift_ratio(row, rules)))
    logs["all"] = logs["concrete"] + logs["steel"]
    measures = (statistics.mean, statistics.stdev, statistics.median)
    return {
        name: Agreement(len(each), *(math.exp(measure(each)) for measure in measures))
        for name, each in logs.items()
    }


if __name__ == "__main__":
    print("Computed / measured drift")
    print("Rules     Buildings     Geometric mean   Scatter factor   Middle ratio")
    for rules in (None, 1980):
        for name, (count, ratio, scatter, middle) in agreements(rules).items():
            figures = f"{ratio:14.2f} {scatter:16.2f} {middle:14.2f}"
            print(f"{rules or 'default':<9} {count:>2} {name:<10} {figures}")
