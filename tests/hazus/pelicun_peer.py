"""Simulates buildings with pelicun, with the costs in its own copy of the Hazus 5.1 tables.

It runs as a script, under any Python that has pelicun. Cases come as JSON on standard input, and
their results go to the file that the argument names. A loss is a mean and its standard error, in
percent.
"""

import json
import sys
import time
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
from pelicun.assessment import Assessment

LIBRARY = files("dlml") / "data/seismic/building"
FOLDERS = {"story": "subassembly/Hazus v5.1", "ground": "portfolio/Hazus v5.1"}
UNITS = {"PID": "rad", "PFA": "g", "PGA": "g"}


def start(seed):
    # A demand here is already that of the building, so it takes no factor for its direction.
    options = {"Seed": seed, "PrintLog": False, "NonDirectionalMultipliers": {"ALL": 1.0}}
    options |= {"DemandOffset": {"PFA": 0}, "Sampling": {"SamplingMethod": "MonteCarlo"}}
    return Assessment(options)


def costs(assessment, components, fragilities, folder, size):
    """Samples, by part and location. `components` maps each fragility row to its cost row."""
    place = {"Units": "ea", "Location": "all", "Direction": "1", "Theta_0": "1"}
    assessment.asset.load_cmp_model({"marginals": pd.DataFrame(place, index=list(components))})
    assessment.asset.generate_cmp_sample(size)
    assessment.damage.load_model_parameters([fragilities], set(components))
    assessment.damage.calculate()

    loss = assessment.loss
    loss.decision_variables = ("Cost",)
    loss.add_loss_map(pd.DataFrame({"Repair": components}))
    loss.load_model_parameters([str(folder / "consequence_repair.csv")])
    loss.calculate()
    return 100 * loss.ds_model.sample["Cost"]


def simulate(case, seed):
    """One building, by pelicun's own fragility table. Each story has one of each component."""
    assessment, size, demands = start(seed), case["samples"], case["demands"]
    marginals = pd.DataFrame(
        [(UNITS[kind], "lognormal", median, case["dispersion"]) for kind, _, median in demands],
        index=pd.MultiIndex.from_tuples([(kind, str(story), "1") for kind, story, _ in demands]),
        columns=["Units", "Family", "Theta_0", "Theta_1"],
    )
    assessment.demand.load_model({"marginals": marginals})
    assessment.demand.generate_sample({"SampleSize": size})
    assessment.stories = stories = case["stories"]

    components, folder = case["components"], LIBRARY / FOLDERS[case["method"]]
    sample = costs(assessment, components, str(folder / "fragility.csv"), folder, size)
    sample = sample.T.groupby(level="dmg").sum().T / stories
    found = {name.split(".")[0]: sample[name] for name in components}
    found["total"] = sample.sum(axis=1)
    return {name: (each.mean(), each.std() / np.sqrt(size)) for name, each in found.items()}


def simulate_class(case, seed):
    """Buildings of one class and occupancy, from their performance points: the sum of the parts.

    pelicun has no capacity spectrum method and none of its curves, so it is given both. Its
    regional tool makes each building a location. Making each a run of samples is much faster.
    """
    began, assessment = time.process_time(), start(seed)
    points, size = np.array(case["points"]), case["samples"]
    if case["as_locations"]:
        assessment.stories, demands = len(points), np.tile(points.ravel(), (size, 1))
    else:
        assessment.stories, demands = 1, points.repeat(size, axis=0)
    # A drift has no unit to convert, so it can carry the displacement in inches.
    places = [
        (kind, str(at + 1), "1") for at in range(assessment.stories) for kind in ("PID", "PFA")
    ]
    columns = pd.MultiIndex.from_tuples(places, names=["type", "loc", "dir"])
    in_base_units = demands * np.tile([1, 9.80665], assessment.stories)
    assessment.demand.sample = pd.DataFrame(in_base_units, columns=columns)

    rows = {}
    for part, (medians, betas) in case["curves"].items():
        kind = ("Floor Acceleration", "g") if part == "NSA" else ("Interstory Drift Ratio", "rad")
        rows[part] = {"Incomplete": 0, "Demand-Type": f"Peak {kind[0]}", "Demand-Unit": kind[1]}
        rows[part] |= {"Demand-Offset": 0, "Demand-Directional": 1}
        for state, values in enumerate(zip(medians, betas, strict=True), start=1):
            names = (f"LS{state}-{name}" for name in ("Family", "Theta_0", "Theta_1"))
            rows[part] |= zip(names, ("lognormal", *values), strict=True)
    components = {part: f"{part}.{case['occupancy']}" for part in rows}
    fragilities = pd.DataFrame.from_dict(rows, orient="index")
    sample = costs(assessment, components, fragilities, LIBRARY / FOLDERS["ground"], len(demands))
    if case["as_locations"]:
        by_location = sample.T.groupby(level="loc").sum()
        totals = by_location.reindex([at for _, at, _ in places[::2]], fill_value=0).to_numpy(float)
    else:
        totals = sample.sum(axis=1).to_numpy(float).reshape(len(points), size)
    means, errors = totals.mean(axis=1), totals.std(axis=1, ddof=1) / np.sqrt(size)
    seconds = time.process_time() - began
    return {"means": means.tolist(), "errors": errors.tolist(), "seconds": seconds}


if __name__ == "__main__":
    results = [
        (simulate_class if case["method"] == "spectrum" else simulate)(case, seed)
        for seed, case in enumerate(json.load(sys.stdin), start=1)
    ]
    Path(sys.argv[1]).write_text(json.dumps(results))
