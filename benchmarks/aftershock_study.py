"""The shipped aftershock study with three recorded motions added: the share of R_dyn above eta."""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from damage_cli.reports.residual.oscillator import summary_table
from parser.deck import read_deck
from parser.source import text_source
from solver.residual.oscillator_study import run_sdf

DECK = Path(__file__).resolve().parent.parent / "decks" / "aftershock-study.dck"
# Columns of time and gal, with the channel to take.
RECORDS = {
    "elcentro1940_ns_341gal.txt": 1,
    "kobe1995_jma_ns.txt": 1,
    "kobe1995_fukiai_2comp.txt": 2,
}
FINER = ({"steps_per_period": 200}, {"scan_step": 0.005})


def ratios(result):
    return np.array([state.r_dyn for each in result.capacities for state in each.damaged])


def main(folder, finer, quick):
    cards = "".join(f"*RECORD\n{name}\n*RECORD OPTIONS\n{at},GAL\n" for name, at in RECORDS.items())
    job = read_deck(text_source(DECK.read_text() + cards, folder=folder)).jobs[0].model
    if quick:
        job = replace(job, periods=job.periods[-1:], systems=job.systems[:1])
    start = time.process_time()
    result = run_sdf(job)
    print(summary_table(result), *result.notes, sep="\n")
    print(f"{len(result.capacities)} cases in {time.process_time() - start:.1f} s on one core")
    for change in FINER if finer else ():
        other = run_sdf(replace(job, procedure=replace(job.procedure, **change)))
        moves = np.abs(ratios(other) / ratios(result) - 1)
        shares = [round(row.share, 1) for row in other.summary()]
        print(f"{change}: shares {shares}; {(moves > 0.01).sum()} of {moves.size} R_dyn move by")
        print(f"over 1 %, the most by {moves.max():.2%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=f"holds {', '.join(RECORDS)}")
    parser.add_argument("--finer", action="store_true", help="repeat with finer steps and scans")
    parser.add_argument("--quick", action="store_true", help="one period and one system")
    main(**vars(parser.parse_args()))
