"""Seeded random concrete frames, short columns among them: each must finish or collapse.

python -m benchmarks.concrete_frames [--first SEED]

Each frame is shaken at 0.5 to 2 g, and pushed to a roof drift of 8 %. It exits 1 if any run finds
no equilibrium, or leaves its energy out of balance by 1 %.
"""

import argparse
from collections import Counter

from benchmarks.harness import QUICK, finish
from solver.concrete.model import ShearStage
from solver.frame.results import Outcome
from tests.concrete.frames import pushed_at_random, shaken_at_random

FRAMES = 3 if QUICK else 400


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--quick", action="store_true", help="three frames")
    first, met = parser.parse_args().first, []
    for name, run in (("shaken", shaken_at_random), ("pushed", pushed_at_random)):
        outcomes, stages, worst = Counter(), Counter(), 0.0
        for seed in range(first, first + FRAMES):
            response, failures = run(seed)
            outcomes[response.outcome.name.lower()] += 1
            stages[ShearStage(failures.shear_stage.max()).name.lower()] += 1
            worst = max(worst, response.energy.error)
            has_ended = response.outcome is not Outcome.NOT_CONVERGED
            met.append(has_ended and response.energy.error < 0.01)
            if not met[-1]:
                print(f"Seed {seed}, {name}: {response.stop or 'its energy is out of balance'}")
        print(f"{FRAMES} frames {name}: {dict(outcomes)}; energy within {worst:.1e}")
        print(f"  the furthest stage of shear failure in each: {dict(stages)}")
    finish(*met)


if __name__ == "__main__":
    main()
