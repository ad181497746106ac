"""Fits the office frame's sections to Chung and Jeon's period and to their table 1.

python -m benchmarks.office_frame

It prints the cards of decks/sarcf-office.dck that the fit sets. The design and table 2 have no
part in it. The bays, stories, materials and motions are assumed, and stay as they are. So does
the depth of the roof beams, which have the other beams' steel.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from benchmarks.harness import QUICK, ROOT
from damage_cli import open_deck, read
from solver.concrete.run_readouts import MemberDamage
from solver.frame.simulation import Simulation
from solver.studies.runs import Run, shake

PERIOD, DAMPING = 0.87, 0.05
# By story from the base: the outer beam's outer and inner ends, the middle beam, the outer
# column's top and foot, and the inner column's top and foot.
TABLE_1 = np.array(
    [
        [0.188, 0.156, 0.281, 0.0, 0.179, 0.0, 0.159],
        [0.099, 0.073, 0.190, 0.007, 0.0, 0.056, 0.014],
        [0.023, 0.001, 0.0, 0.080, 0.017, 0.165, 0.039],
        [0.0, 0.0, 0.0, 0.055, 0.022, 0.144, 0.104],
    ]
)
COVER, BEAM_WIDTH = 2.5, 12.0  # in
# The start, least and most of each. Steel is in percent, of b d in a beam. The columns are the
# outer ones of stories 1-2 and 3-4, and then the inner ones.
START, LEAST, MOST = np.array(
    [
        (32, 18, 36),  # the beam's depth, in
        (0.6, 0.5, 2.5),  # its top steel
        (0.4, 0.34, 2.5),  # its bottom steel
        (0.7, 0.5, 2),  # its hoops
        (1.0, 0.8, 2),  # the columns' hoops
        *[(22, 12, 30), (18, 12, 30)] * 2,  # each column's side, in
        *[(1.3, 1, 6)] * 4,  # and its steel
    ],
    float,
).T
_PERIOD_WEIGHT = 20.0  # 1 % of the period counts as an error of 0.2 in one root of an index
_STEP = 0.04  # in the logarithm: wide, because damage is a rough function of the sizes


def by_story(index):
    """A frame's indices laid out as TABLE_1 is, each the mean of its two mirror images."""
    beams, columns = index[:12].reshape(4, 6), index[12:].reshape(4, 4, 2)[:, :, ::-1]
    halves = (beams + beams[:, ::-1])[:, :3], (columns + columns[:, ::-1])[:, :2].reshape(4, 4)
    return np.hstack(halves) / 2


def sized_deck(values):
    deck = open_deck(ROOT / "decks/sarcf-office.dck")
    beam, roof, *columns = deck.find("RCSECTION R")
    depth, top, bottom, beam_hoops, column_hoops = values[:5].tolist()
    area = BEAM_WIDTH * (depth - COVER) / 100
    steel = {"top_steel": round(top * area, 2), "bottom_steel": round(bottom * area, 2)}
    beam.update(
        steel, width=BEAM_WIDTH, depth=round(depth, 1), hoop_ratio=round(beam_hoops / 100, 4)
    )
    roof.update(steel, width=BEAM_WIDTH, hoop_ratio=beam["hoop_ratio"])
    for card, side, percent in zip(columns, *values[5:].repeat(2).reshape(2, -1), strict=True):
        side = round(float(side), 1)
        face = float(np.ceil(percent * side**2 / 2)) / 100
        card.update(width=side, depth=side, top_steel=face, bottom_steel=face)
        card["hoop_ratio"] = round(column_hoops / 100, 4)
    first, _, third = 2 * np.pi / Simulation(read(deck)[0].frame).initial.periods[:3]
    for card in deck.find("MASSES S"):
        card["alpha"] = round(float(2 * DAMPING * first * third / (first + third)), 4)
    for card in deck.find("ELEMENTGROUP CONTROL"):
        card["beta"] = round(float(2 * DAMPING / (first + third)), 6)
    return deck


def period_and_damage(deck):
    (model,) = read(deck)
    study = model.plan.study
    run = Run(model.frame, model.analyses, study.motions[0], study.gravity, 0.005, softening=False)
    motions = study.motions[: 1 if QUICK else None]
    responses = [shake(replace(run, motion=each, readouts=(MemberDamage(),))) for each in motions]
    return responses[0].period, by_story(np.mean([r.damage.index for r in responses], axis=0))


def residuals(logarithms):
    """Of the roots of the indices, so that the lightly damaged ends count too."""
    period, damage = period_and_damage(sized_deck(np.exp(logarithms)))
    gaps = np.sqrt(damage) - np.sqrt(TABLE_1)
    return np.append(gaps, _PERIOD_WEIGHT * np.log(period / PERIOD))


def slopes(logarithms):
    here, steps = residuals(logarithms), _STEP * np.eye(len(logarithms))
    return np.array([residuals(logarithms + step) - here for step in steps]).T / _STEP


def main():
    limits = np.log(LEAST), np.log(MOST)
    found = least_squares(
        residuals, np.log(START), slopes, limits, max_nfev=1 if QUICK else 16, ftol=0.003
    )
    deck = sized_deck(np.exp(found.x))
    for name in ("MASSES S", "RCSECTION R", "ELEMENTGROUP CONTROL"):
        print(*(card.line.text for card in deck.find(name)), sep="\n")
    period, damage = period_and_damage(deck)
    print(f"\nPeriod {period:.3f} s. Mean damage, from the top, with the paper's in brackets")
    for ours, paper in zip(damage[::-1], TABLE_1[::-1], strict=True):
        print("  ".join(f"{a:.3f} ({b:.3f})" for a, b in zip(ours, paper, strict=True)))
    print(f"Correlation {np.corrcoef(damage.ravel(), TABLE_1.ravel())[0, 1]:.2f}")


if __name__ == "__main__":
    main()
