"""Laboratory tests of concrete columns, through `drive_member` with the default rules.

python -m benchmarks.column_tests TESTS --out DIR

DIR gets each test's deck (NNN.dck), its forces and index (NNN.csv), and a plot of the best, median
and worst. With OpenSeesPy installed, its forces go to DIR/opensees, and it is scored beside them.
"""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.column_data import read_tests
from benchmarks.column_peer import opensees, peer_forces
from benchmarks.harness import QUICK
from damage_cli import InputError, drive_member, parse_deck
from solver.concrete.model import ShearStage
from solver.concrete.specimen import agreement, failure_row, reversal_rows
from solver.errors import ModelError

CREDIT = "Measurements: PEER Structural Performance Database (Berry, Parrish and Eberhard, 2004)"
FIGURES = ("force error", "strength", "stiffness", "energy", "index at failure")
WANTED = {
    "force error": (0, 0.15),
    "strength": (0.93, 1.07),
    "stiffness": (0.85, 1.18),
    "energy": (0.85, 1.18),
    "index at failure": (0.7, 1.4),
}
WANTED_SPREAD = 8  # of the index at failure: its 84 % point over its 16 % point
SHEAR_FLAGS = {
    "the strength falls": lambda result: result.shear_stage >= ShearStage.FALLING,
    "the shear meets the strength": lambda result: result.shear_stage >= ShearStage.HELD,
    "a shear ratio over 0.85": lambda result: result.shear_ratio > 0.85,
    "a shear ratio over 0.70": lambda result: result.shear_ratio > 0.7,
}

CANTILEVER = """\
*STARTXX
  COLUMN           0 1 0 1              COLUMN TEST
*UNITS
         N        MM
*NODECOORDS
C        1        0.        0.
C        2        0.     1000.
*RESTRAINTS
S 111         1
*MATERIALS
C   1            30.
S   1           400.
*RCSECTION
R   1  1 1      400.      400.       50.     1000.     1000.       .01
H
B
*ELEMENTGROUP
   20    0    0
    0
    1         1         2              1
*STOP
"""


def deck_of(test):
    section, deck = test.section(), parse_deck(CANTILEVER)
    deck.find("NODECOORDS C")[1]["y"] = test.shear_span
    for name, source in (
        ("MATERIALS C", section.concrete),
        ("MATERIALS S", section.steel),
        *((f"RCSECTION {key}", section) for key in "RHB"),
    ):
        (card,) = deck.find(name)
        fields = [each for each in card if each not in ("number", "concrete", "steel")]
        card.update({field: _rounded(getattr(source, field)) for field in fields})
    return deck


def _rounded(value):
    """So that it fits a field."""
    return float(f"{value:.6g}") if isinstance(value, float) else value


def secant_stiffness(sway, force, level):
    """Where the force first reaches the level."""
    row = max(int(np.argmax(abs(force) >= level)), 1)
    return level / np.interp(level, abs(force[[row - 1, row]]), abs(sway[[row - 1, row]]))


def figures_of(test, force, index=None):
    sway, measured = test.sway, test.force
    near = agreement(sway, force, measured)
    level = 0.7 * min(abs(force).max(), abs(measured).max())
    stiffness = secant_stiffness(sway, force, level) / secant_stiffness(sway, measured, level)
    values = (near.force_error, near.strength_ratio, stiffness, near.energy_ratio)
    found = dict(zip(FIGURES, values, strict=False))
    if index is not None:
        row = failure_row(sway, measured, reversal_rows(sway, test.shear_span))
        found |= {"survivor": index[-1]} if row is None else {"index at failure": index[row]}
    return found


def gathered(rows):
    """Each figure's values over these tests."""
    values = defaultdict(list)
    for name, value in (item for row in rows for item in row.items() if item[1] is not None):
        values[name].append(value)
    return {name: np.array(each) for name, each in values.items()}


def write_forces(path, force, index):
    table = np.column_stack([force / 1000, index])
    np.savetxt(path, table, "%.8g", ",", header="force (kN),damage index", comments="")


def run_product(tests, folder, out):
    """The result of each test that runs."""
    results = {}
    for test in tests:
        (out / f"{test.name}.csv").unlink(missing_ok=True)
        try:
            deck = deck_of(test)
            deck.write(out / f"{test.name}.dck")
            (results[test],) = drive_member(deck, folder / f"histories/{test.name}.csv")
        except (InputError, ModelError) as error:
            print(f"Test {test.name} did not run: {str(error).splitlines()[0]}")
            continue
        write_forces(out / f"{test.name}.csv", results[test].force, results[test].index)
    return results


def run_peer(ops, tests, out):
    out.mkdir(exist_ok=True)
    figures = {}
    for test in tests:
        force = peer_forces(ops, test)
        write_forces(out / f"{test.name}.csv", force, np.zeros_like(force))
        figures[test] = figures_of(test, force)
    return figures


def print_scores(title, tests, scored):
    print(f"\n{title}: {len(tests)}. Medians, with the 16 and 84 % points")
    values = {name: gathered(each[test] for test in tests) for name, each in scored.items()}
    print(" " * 18 + "".join(f"{name:>26}" for name in values))
    for figure in FIGURES:
        points = (np.percentile(v[figure], [50, 16, 84]) for v in values.values() if figure in v)
        cells = ("{:.3f} ({:.2f}, {:.2f})".format(*each) for each in points)
        print(f"  {figure:<16}" + "".join(f"{cell:>26}" for cell in cells))
    ours = values["damage"]
    survivors, failed = (ours.get(name, np.zeros(0)) for name in ("survivor", "index at failure"))
    print(f"  {len(failed)} lost a fifth of their strength; the index had then reached")
    for level in (0.25, 0.5, 1.0, 2.0):
        print(
            f"    {level:4g} in {(failed >= level).sum():3}; and by the end in "
            f"{(survivors >= level).sum():3} of the {len(survivors)} that never did"
        )
    return ours


def shear_alarms(results, flags):
    """How many are flagged, and of how many, by the laboratory's class of failure."""
    counts = defaultdict(lambda: np.zeros(2, int))
    for test, result in results.items():
        counts[test.failure] += (flags(result), 1)
    return {name: tuple(counts[name].tolist()) for name in sorted(counts, reverse=True)}


def plot_examples(results, errors, path):
    from matplotlib.figure import Figure

    ranked = sorted(errors, key=errors.get)
    chosen = {"Best": ranked[0], "Median": ranked[len(ranked) // 2], "Worst": ranked[-1]}
    figure = Figure(figsize=(10, 3.5), layout="constrained")
    for axes, (rank, test) in zip(figure.subplots(1, 3), chosen.items(), strict=True):
        drift = 100 * test.sway / test.shear_span
        axes.plot(drift, test.force / 1000, "0.55", linewidth=0.9, label="measured")
        axes.plot(drift, results[test].force / 1000, "C3", linewidth=0.7, label="computed")
        title = f"{rank}: force error {errors[test]:.2f}\n{test.specimen[:44]}"
        axes.set_title(title, fontsize=9, parse_math=False)
        axes.set(xlabel="Drift (%)", ylabel="Force (kN)")
    figure.axes[0].legend(fontsize=8)
    figure.supxlabel(CREDIT, fontsize=8)
    figure.savefig(path, dpi=80)


def targets(ours):
    met = [low <= np.median(ours[n]) <= high for n, (low, high) in WANTED.items() if n in ours]
    if "index at failure" in ours:
        low, high = np.percentile(ours["index at failure"], [16, 84])
        met.append(high <= WANTED_SPREAD * low)
    return met


def report(folder, out):
    """Whether each target is met."""
    out.mkdir(parents=True, exist_ok=True)
    tests = read_tests(folder)[:: 16 if QUICK else 1]
    results = run_product(tests, folder, out)
    print(f"{len(results)} of {len(tests)} tests ran")
    ours = {test: figures_of(test, each.force, each.index) for test, each in results.items()}
    scored, met = {"damage": ours}, [len(results) >= 0.98 * len(tests)]
    if ops := opensees():
        scored["OpenSeesPy"] = run_peer(ops, results, out / "opensees")
    else:
        print("OpenSeesPy cannot be loaded, so there is no peer to score")
    if flexural := [test for test in results if test.failure == "flexure"]:
        met += targets(print_scores("Flexural failures", flexural, scored))
        errors = {test: ours[test]["force error"] for test in flexural}
        plot_examples(results, errors, out / "column-tests.png")
    if others := [test for test in results if test.failure != "flexure"]:
        print_scores("Shear and flexure-shear failures", others, scored)
    print("\nTests flagged in shear")
    for flag, flags in SHEAR_FLAGS.items():
        counts = shear_alarms(results, flags).items()
        print(f"  {flag}: " + "; ".join(f"{n} {a} of {b}" for n, (a, b) in counts))
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("tests", type=Path, help="a folder with columns.tsv and histories/")
    parser.add_argument("--out", type=Path, help="default: a temporary folder")
    parser.add_argument("--quick", action="store_true", help="every sixteenth test")
    arguments = parser.parse_args()
    if not (arguments.tests / "columns.tsv").is_file():
        parser.error(f"{arguments.tests} has no columns.tsv")
    if arguments.out and arguments.out.resolve() == (arguments.tests / "histories").resolve():
        parser.error("--out is the folder of the measured histories")
    with tempfile.TemporaryDirectory() as spare:
        met = report(arguments.tests, arguments.out or Path(spare))
    if not QUICK:  # the exit status is 0 either way: the folder may hold any tests
        print("The figures are within" if all(met) else "A figure is OUTSIDE", "the wanted ranges")


if __name__ == "__main__":
    main()
