"""The reconstructed office frame beside the figures of Chung and Jeon.

python -m benchmarks.concrete_paper [FOLDER]

The folder holds the 341.7 gal digitisation of El Centro 1940 NS, which is not shipped.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import QUICK
from damage_cli.api import read
from damage_cli.reports.studies.design import steel_share
from damage_cli.workers.local import available_cores, local_runtime
from parser.records.options import RecordOptions
from parser.records.reader import read_record
from parser.source import open_source
from solver.concrete.layout import concrete_members, with_members
from solver.concrete.results import distribution
from solver.frame.analyses import Loads, NodalLoad, Pushover
from solver.frame.simulation import analyse
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from solver.studies.plan import ConcreteStudy, Parameter, StudyPlan, Variation
from solver.studies.request import Scaling
from solver.studies.runner import StudyRunner

ROOT = Path(__file__).resolve().parent.parent
EL_CENTRO = "elcentro1940_ns_341gal.txt"
CODE_BASE_SHEAR = 60.1  # kips
# The paper's table 2: peak (g), and the softening index of the original and the improved frame.
TABLE_2 = (
    (0.05, 0.0, 0.0),
    (0.1, 0.0, 0.0),
    (0.25, 0.623, 0.086),
    (0.342, 0.772, 0.568),
    (0.5, 0.821, 0.766),
    (0.75, 0.837, 0.849),
    (1.0, 0.853, 0.850),
)

(DECK,) = read(ROOT / "decks/sarcf-design.dck")
SAMPLES = 1 if QUICK else 10
SHIPPED = DECK.plan.study
STUDY = replace(SHIPPED, motions=SHIPPED.motions[:SAMPLES], scalings=(), repair=None)
CRITERIA = DECK.plan.concrete.criteria
MEMBERS = concrete_members(DECK.frame)


def motions(seed, duration=20.0):
    return tuple(sample(KanaiTajimi(duration=duration), seed, at) for at in range(SAMPLES))


def study(runtime, asked, frame=DECK.frame, criteria=None, variations=()):
    plan = StudyPlan(asked, concrete=ConcreteStudy(variations, criteria))
    return StudyRunner(frame, DECK.analyses, DECK.histories, plan, runtime).run().general


def spread(assessment):
    return distribution(assessment.members, assessment.ensemble.mean)


def figures(damage):
    return f"{damage.beam_mean:.3f} {damage.beam_std:.3f} {damage.beam_max:.3f}"


def before_and_after(name, before, after, ending):
    cut = 100 * (1 - after.beam_std / before.beam_std)
    print(f"  {name:<42} {figures(before)} -> {figures(after)}  cut {cut:3.0f} %  {ending}")


def designed(runtime, name, asked, frame=DECK.frame):
    found = study(runtime, asked, frame, CRITERIA)
    design = found.design
    ending = f"{'accepted' if design.accepted else 'not accepted; best'} at {design.chosen}"
    ending += f"; strength {design.iterations[0].strength:.0f} -> {design.final.strength:.0f}"
    ending += f"; steel {100 * steel_share(design, design.chosen) - 100:+.0f} %"
    before_and_after(name, spread(found.given), spread(found.designed), ending)
    return with_members(frame, design.final.members)


def the_frame():
    line = [node for node in DECK.frame.nodes if node.y]
    total = sum(node.y for node in line)
    loads = Loads(tuple(NodalLoad(n.number, CODE_BASE_SHEAR * n.y / total) for n in line))
    response = analyse(DECK.frame, [Pushover(loads, 1, 1)])
    weight = sum(mass.mass for mass in DECK.frame.masses) * STUDY.gravity
    print(
        f"Weight {weight:.1f} kips (paper 656), period {response.initial.periods[0]:.3f} s (0.87),"
    )
    print(f"sway under the code loads {response.analyses[0].nodes.peak[:, 0].max():.2f} in (2.23)")


def the_design(runtime):
    print(
        "\nBeam ends: mean, standard deviation, largest. Paper: .084 .094 .281 -> .120 .051, 46 %"
    )
    final = designed(runtime, "seed 1, as shipped", STUDY)
    for seed in (2, 3, 4):
        designed(runtime, f"seed {seed}", replace(STUDY, motions=motions(seed)))
    fresh = replace(STUDY, motions=motions(5))
    before, after = (spread(study(runtime, fresh, frame).given) for frame in (DECK.frame, final))
    met = CRITERIA.shortfall(after).total == 0
    ending = f"criteria {'met' if met else 'not met'}: furthest beam {after.beam_deviation:.3f}"
    before_and_after("design of seed 1 on ten motions of seed 5", before, after, ending)
    depth = MEMBERS[0].sections[0].depth
    alike = (m.changed(lambda s: replace(s, depth=depth)) for m in MEMBERS if m.is_beam)
    designed(
        runtime, "seed 1, roof beams as deep as the others", STUDY, with_members(DECK.frame, alike)
    )
    return final


def window(response):
    return f"{response.window_period or np.inf:.2f} s {response.outcome.value}"


def table_2(runtime, final, path):
    if not path.exists():
        print(f"\nTable 2 is left out: there is no {path}")
        return
    # It is scaled to each peak, so the unit that it is read in has no bearing.
    (motion,) = read_record(open_source(path), RecordOptions(units="gal")).channels
    asked = replace(
        STUDY, motions=(), scalings=(Scaling(motion, next(zip(*TABLE_2, strict=True))),)
    )
    ours = [study(runtime, asked, frame).scalings[0].original for frame in (DECK.frame, final)]
    print("\nSoftening index on El Centro: original (paper), final design (paper); window periods")
    for (peak, original, improved), before, after in zip(TABLE_2, *ours, strict=True):
        pairs = f"{before.softening:.3f} ({original:.3f})  {after.softening:.3f} ({improved:.3f})"
        print(f"  {peak:5.3f} g  {pairs}  {window(before)}, {window(after)}")


def table_1(runtime):
    changes = dict(zip(Parameter, (0.05, 0.30, 0.05), strict=True))
    variations = tuple(
        Variation(parameter, sign * change, MEMBERS)
        for parameter, change in changes.items()
        for sign in (1, -1)
    )
    found = study(runtime, STUDY, variations=variations)
    index = found.given.ensemble.mean.mean(axis=1)
    damaged = index > 0.01
    print(f"\nChange of a member's own index, over the {damaged.sum()} members with more than 0.01")
    for influence in found.influences:
        variation, matrix = influence.variation, influence.changes.mean(axis=2)
        own = 100 * np.diag(matrix)[damaged] / index[damaged]
        print(
            f"  {variation.parameter.value:<18} {100 * variation.change:+3.0f} %: falls in "
            f"{(own < 0).sum():2}; median {np.median(own):+5.1f} %, from {own.min():+5.1f} to "
            f"{own.max():+5.1f} %; largest change in another member "
            f"{np.abs(matrix - np.diag(np.diag(matrix))).max():.4f}"
        )
    pair = tuple(MEMBERS[at] for at in np.argsort(index)[-2:])
    variations = tuple(Variation(Parameter.STEEL, 0.05, pair, both) for both in (False, True))
    apart, together = study(runtime, STUDY, variations=variations).influences
    gap = np.abs(apart.changes.sum(axis=0) - together.changes[0]).max()
    print(
        f"  steel +5 % in the two worst members: together and summed differ by up to {gap:.4f}, "
        f"of a largest change of {np.abs(together.changes).max():.4f}"
    )


def sensitivity(runtime):
    def with_each(change):
        return with_members(DECK.frame, map(change, MEMBERS))

    def with_groups(**changes):
        return replace(DECK.frame, groups=tuple(replace(g, **changes) for g in DECK.frame.groups))

    long_hinges = with_each(lambda m: replace(m, hinge_length=2 * m.mechanics().end_i.hinge_length))
    print("\nAssumed inputs: the beam ends' figures, and the mean softening index")
    for name, changes, frame in (
        ("as shipped", {}, DECK.frame),
        ("10 s of shaking", {"motions": motions(1, duration=10.0)}, DECK.frame),
        ("30 s of shaking", {"motions": motions(1, duration=30.0)}, DECK.frame),
        ("twice the hinge length", {}, long_hinges),
        ("no stiffness-proportional damping", {}, with_groups(damping=0.0)),
        ("P-delta", {}, with_groups(p_delta=True)),
        ("time step 0.001 s", {"time_step": 0.001}, DECK.frame),
    ):
        given = study(runtime, replace(STUDY, **changes), frame).given
        print(f"  {name:<34} {figures(spread(given))}  {given.ensemble.softening:.3f}")


def main():
    the_frame()
    with local_runtime(available_cores()) as runtime:
        final = the_design(runtime)
        table_2(
            runtime, final, Path(*(word for word in sys.argv[1:2] if word != "--quick"), EL_CENTRO)
        )
        table_1(runtime)
        sensitivity(runtime)


if __name__ == "__main__":
    main()
