"""Fits the hinge rules to laboratory column tests, and cross-validates the fit by series.

python -m benchmarks.column_fit TESTS [--no-cross-validation] [--out DIR]

TESTS is a folder that `benchmarks.column_data` reads. Only flexural failures are fitted. With
--out, each test's history is written as predicted by the fit that left its series out.
It exits 1 if the fit does not give the default rules.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from benchmarks.column_data import ColumnTest, read_tests
from solver.arrays import Floats
from solver.concrete.cantilever import CantileverHistory, drive_cantilever
from solver.concrete.model import RULE_LIMITS, HingeRules
from solver.concrete.specimen import agreement, failure_row, reversal_rows

# Where the search starts: the published formulas as they stand, and plain loops.
START = {
    "stiffness_factor": 1.0,
    "strength_factor": 1.0,
    "peak_strength": 1.13,
    "rotation_factor": 2.0,
    "unloading_exponent": 0.4,
    "pinching_slope": 0.1,
    "pinching_offset": -0.6,
    "strength_loss_factor": 0.8,
}
# Of the force error, then of the logarithms of the four ratios. Each is about the inverse of its
# scatter, so that none swamps the rest.
WEIGHTS = {"force error": 1.0, "strength": 0.4, "stiffness": 0.2, "energy": 0.1, "index": 0.08}
# The tests leave some constants almost free, such as the peak against the yield strength. So each
# is drawn toward its start, and a move of this size counts as one weighted misfit of OUTLIER.
SPREADS = dict(zip(START, (0.5, 0.05, 0.05, 1.0, 0.2, 0.2, 0.6, 0.5), strict=True))
OUTLIER = 0.1  # a weighted misfit past this counts by its size, not its square
AGREEMENT = 0.02


class Trial:
    """A test, with what need not be found again for each set of rules."""

    def __init__(self, test: ColumnTest) -> None:
        self.test, self.section, self._peak = test, test.section(), np.abs(test.force).max()
        self.failure = failure_row(test.sway, test.force, reversal_rows(test.sway, test.shear_span))

    def run(self, rules: HingeRules) -> CantileverHistory:
        return drive_cantilever(self.section, self.test.shear_span, self.test.sway, rules)

    def figures(self, rules: HingeRules) -> list[float]:
        """In the order of WEIGHTS. The index is at failure, or at the end of a survivor's test."""
        history, measured = self.run(rules), self.test.force
        force, match = history.force, agreement(self.test.sway, history.force, measured)
        level = 0.7 * self._peak * min(match.strength_ratio, 1)
        return [
            match.force_error,
            match.strength_ratio,
            self._sway_at(measured, level) / self._sway_at(force, level),
            match.energy_ratio or 1.0,
            history.index[-1 if self.failure is None else self.failure],
        ]

    def _sway_at(self, force: Floats, level: float) -> float:
        row = max(int(np.argmax(np.abs(force) >= level)), 1)
        around = slice(row - 1, row + 1)
        return float(np.interp(level, np.abs(force[around]), np.abs(self.test.sway[around])))


def fit(trials: Sequence[Trial], start: dict[str, float]) -> dict[str, float]:
    sizes = Counter(trial.test.series for trial in trials)
    # A series shares its faults, so its tests together count as the square root of their number.
    weights = np.outer([sizes[each.test.series] ** -0.25 for each in trials], [*WEIGHTS.values()])
    survived = np.array([trial.failure is None for trial in trials])

    def misfits(values: Floats) -> Floats:
        rules = HingeRules(**dict(zip(start, values.tolist(), strict=True)))
        table = np.array([trial.figures(rules) for trial in trials])
        table[:, 1:] = np.log(np.maximum(table[:, 1:], 0.02))
        # A survivor shows only that its index was under 1.
        table[survived, -1] = np.maximum(table[survived, -1], 0)
        # A weak member pleases the force error, and a low index the survivors. So the medians of
        # the strength, the stiffness and the index at failure are held near 1.
        biases = *(10 * np.median(table[:, 1:3], axis=0)), np.median(table[~survived, -1])
        pulls = [OUTLIER * (getattr(rules, name) - START[name]) / SPREADS[name] for name in START]
        return np.concatenate([np.ravel(table * weights), biases, pulls])

    bounds = np.transpose([RULE_LIMITS[name] for name in start])
    options = {
        "loss": "soft_l1",
        "f_scale": OUTLIER,
        "diff_step": 0.02,
        "x_scale": "jac",
        "ftol": 1e-4,
    }
    found = least_squares(misfits, [*start.values()], bounds=bounds, max_nfev=25, **options)
    return dict(zip(start, found.x.tolist(), strict=True))


def report(title: str, runs: Sequence[tuple[Trial, HingeRules]]) -> None:
    table = np.array([trial.figures(rules) for trial, rules in runs])
    failed = np.array([trial.failure is not None for trial, _ in runs])
    print(f"\n{title:<36} 16 %  median    84 %")
    for name, values in zip(WEIGHTS, [*table.T[:-1], table[failed, -1]], strict=True):
        points = "".join(f"{each:8.3f}" for each in np.percentile(values, [16, 50, 84]))
        print(f"  {name:<22}{len(values):3} tests{points}")
    print(f"  {np.sum(table[~failed, -1] >= 1)} of {np.sum(~failed)} survivors are called failed")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tests", type=Path)
    parser.add_argument("--no-cross-validation", action="store_true")
    parser.add_argument("--out", type=Path)
    arguments = parser.parse_args()
    trials = [Trial(test) for test in read_tests(arguments.tests)]
    flexural = [trial for trial in trials if trial.test.failure == "flexure"]
    fitted, defaults = fit(flexural, START), HingeRules()
    print(f"{'':<24}fitted  default")
    for name, value in fitted.items():
        print(f"{name:<24}{value:6.3f}{getattr(defaults, name):9.3f}")
    report("With the default rules", [(trial, defaults) for trial in flexural])
    if not arguments.no_cross_validation:
        unseen = {}
        for series in sorted({trial.test.series for trial in trials}):
            others = [trial for trial in flexural if trial.test.series != series]
            values = fit(others, fitted) if len(others) < len(flexural) else fitted
            unseen[series] = replace(defaults, **values)
        report("Each series left out of its fit", [(t, unseen[t.test.series]) for t in flexural])
        others = [(t, unseen[t.test.series]) for t in trials if t.test.failure != "flexure"]
        report("The shear failures, likewise", others)
        for trial in trials if arguments.out else ():
            _write(arguments.out, trial.test.name, trial.run(unseen[trial.test.series]))
    return any(abs(value - getattr(defaults, name)) > AGREEMENT for name, value in fitted.items())


def _write(folder: Path, name: str, history: CantileverHistory) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    table, heading = np.c_[history.force / 1000, history.index], "force (kN),damage index"
    np.savetxt(folder / f"{name}.csv", table, "%.6g", ",", header=heading, comments="")


if __name__ == "__main__":
    sys.exit(int(main()))
