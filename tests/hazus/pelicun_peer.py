"""Simulates buildings with pelicun, from its own copy of the Hazus 5.1 tables.

Run as a script, under any Python that has pelicun: cases come as JSON on standard input, and each
one's mean loss and standard error go to the file that the argument names, in percent.
"""

import json
import sys
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
from pelicun.assessment import Assessment

LIBRARY = files("dlml") / "data/seismic/building"
FOLDERS = {"story": "subassembly/Hazus v5.1", "ground": "portfolio/Hazus v5.1"}
UNITS = {"PID": "rad", "PFA": "g", "PGA": "g"}


def simulate(case, seed):
    """`components` maps each fragility row to its cost row, and each story has one of each."""
    # A demand here is already that of the building, so it takes no factor for its direction.
    options = {"Seed": seed, "PrintLog": False, "NonDirectionalMultipliers": {"ALL": 1.0}}
    options |= {"DemandOffset": {"PFA": 0}, "Sampling": {"SamplingMethod": "MonteCarlo"}}
    assessment, size = Assessment(options), case["samples"]

    demands = case["demands"]
    marginals = pd.DataFrame(
        [(UNITS[kind], "lognormal", median, case["dispersion"]) for kind, _, median in demands],
        index=pd.MultiIndex.from_tuples([(kind, str(story), "1") for kind, story, _ in demands]),
        columns=["Units", "Family", "Theta_0", "Theta_1"],
    )
    assessment.demand.load_model({"marginals": marginals})
    assessment.demand.generate_sample({"SampleSize": size})

    assessment.stories = stories = case["stories"]
    components = case["components"]
    place = {"Units": "ea", "Location": "all", "Direction": "1", "Theta_0": "1"}
    assessment.asset.load_cmp_model({"marginals": pd.DataFrame(place, index=list(components))})
    assessment.asset.generate_cmp_sample(size)

    folder = LIBRARY / FOLDERS[case["method"]]
    assessment.damage.load_model_parameters([str(folder / "fragility.csv")], set(components))
    assessment.damage.calculate()

    loss = assessment.loss
    loss.decision_variables = ("Cost",)
    loss.add_loss_map(pd.DataFrame({"Repair": components}))
    loss.load_model_parameters([str(folder / "consequence_repair.csv")])
    loss.calculate()

    sample = loss.ds_model.sample["Cost"].T.groupby(level="dmg").sum().T * 100 / stories
    found = {name.split(".")[0]: sample[name] for name in components} | {
        "total": sample.sum(axis=1)
    }
    return {name: (each.mean(), each.std() / np.sqrt(size)) for name, each in found.items()}


if __name__ == "__main__":
    results = [simulate(case, seed) for seed, case in enumerate(json.load(sys.stdin), start=1)]
    Path(sys.argv[1]).write_text(json.dumps(results))
