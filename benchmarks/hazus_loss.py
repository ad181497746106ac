"""A building's Hazus damage and loss: its CPU time against pelicun's, in the same run.

python -m benchmarks.hazus_loss [--quick]

Both price the made-up town under its ShakeMap. pelicun has no capacity spectrum method, so it is
given each building's performance point for nothing. It simulates the three parts' damage and
cost, for the largest groups of buildings with one class and occupancy, which suits it best.
"""

import csv
import resource
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.harness import QUICK, ROOT, finish, python_in
from benchmarks.made_up_city import town_rows
from damage_cli.reports.hazus.city import price_city
from parser.inventory.filling import Inventory
from parser.source import open_source
from solver.hazus.by_spectrum import spectrum_figures
from tests.hazus import peer
from tests.support import DECKS

GRID, ZONE = DECKS / "templates/town-grid.xml", "seismic_zone=4"
TARGET = 100
SAMPLES = 100  # a building; its loss then has a standard error of about a fifth of itself


def seconds_of_command(sheet, out):
    start = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    inputs = (sheet, "--template", "city", "--shakemap", GRID, "--set", ZONE)
    python_in(
        ROOT, "-m", "damage_cli", "batch", *inputs, "--summary-only", "--jobs", 1, "--out", out
    )
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - start


def seconds_of_pricing(inventory):
    """After the rows have been read and classed, as pelicun's are."""
    entries = range(len(inventory.entries))
    price_city(inventory, entries, 0)
    start = time.process_time()
    price_city(inventory, entries, 0)
    return time.process_time() - start


def largest_groups(inventory, count):
    """Each one's class, occupancy and figures."""
    rows, groups = (
        inventory.city.rows(range(len(inventory.entries)), inventory.cases[0]),
        defaultdict(list),
    )
    for at, kind in enumerate(inventory.city.kinds[place] for place in rows.kinds):
        groups[kind.building_class, kind.model.asset.occupancy].append(at)
    for (building_class, occupancy), at in sorted(groups.items(), key=lambda x: -len(x[1]))[:count]:
        costs = inventory.city.kinds[rows.kinds[at[0]]].costs
        shaking = rows.sa03_g[at], rows.sa10_g[at], rows.magnitude[at]
        yield building_class, occupancy, spectrum_figures(building_class, costs, *shaking)


def pelicun_seconds(groups, most, as_locations):
    """For a building. Prints how well the two agree."""
    cases, ours = [], []
    for building_class, occupancy, found in groups:
        points = np.column_stack([found.displacement, found.acceleration])[:most].tolist()
        cases.append(peer.spectrum_case(building_class, occupancy, points, SAMPLES, as_locations))
        ours += found.parts.sum(axis=1)[:most].tolist()
    results = peer.simulate(cases)
    means, errors = (np.concatenate([x[name] for x in results]) for name in ("means", "errors"))
    print(
        f"  mean loss of {len(ours):,} buildings: {np.mean(ours):.3f} % here, "
        f"{means.mean():.3f} +- {np.linalg.norm(errors) / len(ours):.3f} % in pelicun"
    )
    return sum(each["seconds"] for each in results) / len(ours)


def main(count, most_locations):
    if not peer.PYTHON:
        print(f"Skipped: {peer.ABSENT}")
        sys.exit()
    with tempfile.TemporaryDirectory() as folder:
        sheet = Path(folder, "town.csv")
        with sheet.open("w", newline="") as file:
            csv.writer(file).writerows(town_rows(count))
        command = seconds_of_command(sheet, Path(folder, "out")) / count
        template = open_source(DECKS / "templates/city.j2")
        inventory = Inventory(
            open_source(sheet), template, shakemap=open_source(GRID), settings=[ZONE]
        )
    pricing = seconds_of_pricing(inventory) / count
    print(f"{count:,} buildings. Damage and loss: {1e6 * pricing:.1f} us each")
    print(f"The whole command, with its reading and its files: {1e6 * command:.0f} us each")
    groups, ratios = list(largest_groups(inventory, 1 if QUICK else 3)), []
    for name, most in (
        ("a location, as its regional tool does", most_locations),
        ("samples", 2000),
    ):
        print(f"pelicun, with each building as {name}:")
        seconds = pelicun_seconds(groups, most, as_locations=most == most_locations)
        ratios.append(seconds / pricing)
        print(
            f"  {1e6 * seconds:,.0f} us each: {ratios[-1]:,.0f} times the damage and loss "
            f"(target {TARGET}), and {seconds / command:,.0f} times the whole command"
        )
    finish(min(ratios) >= TARGET)


if __name__ == "__main__":
    main(*((100, 3) if QUICK else (100_000, 100)))
