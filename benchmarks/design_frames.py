"""The automatic design of ordinary frames, under the example's criteria and motions.

python -m benchmarks.design_frames

Three were sized by rule of thumb before any was run, and eight are drawn at random. Units are kN
and m.
"""

from functools import partial

import numpy as np

from benchmarks.harness import QUICK
from damage_cli import ConcreteRectangle, regular_frame, run

COVER = 0.06
_rectangle = partial(
    ConcreteRectangle,
    cover=COVER,
    hoop_ratio=0.005,
    concrete_strength=28_000,
    steel_strength=420_000,
)


def beam(width, depth):
    """With 1 % of steel at the top and 0.6 % at the bottom."""
    area = width * (depth - COVER)
    return _rectangle(width=width, depth=depth, top_steel=0.01 * area, bottom_steel=0.006 * area)


def column(side):
    """With 1.2 % of steel."""
    face = 0.006 * side**2
    return _rectangle(width=side, depth=side, top_steel=face, bottom_steel=face)


# Lists by story run from the top.
FRAMES = {
    "3 stories, 2 bays": {
        "bays": [6] * 2,
        "stories": [3.5] * 3,
        "weights": [400, 500, 500],
        "columns": column(0.5),
        "beams": [beam(0.3, 0.45), *[beam(0.3, 0.55)] * 2],
    },
    "5 stories, 3 bays": {
        "bays": [6] * 3,
        "stories": [3.3] * 4 + [4],
        "weights": [600] + [800] * 4,
        "columns": column(0.55),
        "beams": [beam(0.3, 0.45), *[beam(0.35, 0.6)] * 4],
    },
    "8 stories, 2 bays": {
        "bays": [7.5] * 2,
        "stories": [3.5] * 8,
        "weights": [550] + [700] * 7,
        "columns": [column(0.55)] * 4 + [column(0.65)] * 4,
        "beams": [beam(0.3, 0.5), *[beam(0.35, 0.6)] * 3, *[beam(0.4, 0.7)] * 4],
    },
}


def random_frame(seed):
    random = np.random.default_rng(seed)
    stories, bays = int(random.integers(2, 7)), int(random.integers(1, 4))
    span = float(random.choice([5, 6, 7, 8]))
    weight = bays * span * random.uniform(30, 50)
    depth = round(span / random.uniform(9.5, 12), 2)
    return {
        "bays": [span] * bays,
        "stories": [3.4] * stories,
        "weights": [0.75 * weight] + [weight] * (stories - 1),
        "columns": column(round(random.uniform(0.42, 0.5) + 0.02 * stories, 2)),
        "beams": [beam(0.3, round(0.8 * depth, 2))] + [beam(0.35, depth)] * (stories - 1),
    }


def design_deck(sizes, samples=10):
    deck = regular_frame(units=("KN", "M"), **sizes)
    deck.add("ENSEMBLE")
    deck.add("ENSEMBLE K", samples=samples, peak_g=1.0, duration=20.0)
    deck.add("DESIGN")
    return deck


def main():
    frames = FRAMES | {f"random, seed {seed}": random_frame(seed) for seed in range(8)}
    for name, sizes in list(frames.items())[: 1 if QUICK else None]:
        (job,) = run(design_deck(sizes, 1 if QUICK else 10)).to_dict()["jobs"]
        design = job["design"]
        verdict = "accepted" if design["accepted"] else "NOT accepted; best"
        print(f"{name}: period {job['periods'][0]:.2f} s; {verdict} at {design['final_iteration']}")
        for number, each in enumerate(design["iterations"]):
            hooped = sum(ratio is not None for ratio in each["hoop_ratios"])
            print(
                f"  {number:2}  mean {each['beam_mean']:.3f}  deviation {each['beam_std']:.3f}  "
                f"furthest {each['beam_deviation']:.3f}  columns {each['column_max']:.3f}  "
                f"given hoops {hooped:2}  {' '.join(each['not_accepted_for'])}"
            )


if __name__ == "__main__":
    main()
