"""The Guideline's R beside R_dyn, for two concrete frames under three motions each.

python -m benchmarks.frame_aftershocks

It prints the rows of the manual's table.
"""

from benchmarks.harness import QUICK, ROOT
from damage_cli import open_deck, run

# The deck; the motions' seconds; the first peak of the scan, and the main shocks, in g.
FRAMES = {
    "office": ("sarcf-office.dck", 20.0, 0.5, (0.5, 0.75, 1.0, 1.2)),
    "two-story": ("frame-aftershocks.dck", 10.0, 0.3, (0.4, 0.8, 1.0, 1.2)),
}
_STUDIES = ("ENSEMBLE", "SCALING", "REPAIR", "ACCN", "CAPACITY", "AFTERSHOCK", "MOTION")


def main_shocks(frame, sample, peaks=None):
    """The JSON of one motion's main shocks, with the frame's own studies taken out."""
    name, seconds, first_peak, usual = FRAMES[frame]
    deck = open_deck(ROOT / "decks" / name)
    for block in (card for each in _STUDIES for card in deck.find(each)):
        deck.remove(block)
    deck.add("ENSEMBLE")
    deck.add("ENSEMBLE K", samples=sample, peak_g=0.05, duration=seconds)
    deck.add("AFTERSHOCK")
    deck.add("AFTERSHOCK C", first_peak=first_peak, scan_step=0.5 if QUICK else None)
    fields = {f"peak_{at}": peak for at, peak in enumerate(peaks or usual, start=1)}
    deck.add("AFTERSHOCK M", motion=sample, **fields)
    (motion,) = run(deck).to_dict()["jobs"][0]["aftershocks"]["motions"]
    return motion


def cell(shock):
    r_dyn = "failed" if shock["R_dyn"] is None else f"{shock['R_dyn']:.0f}"
    return f"{shock['R']:.0f}, {shock['hinge_R']:.0f}; {r_dyn}"


def main():
    for frame in FRAMES:
        rated = []
        for sample in (1,) if QUICK else (1, 2, 3):
            motion = main_shocks(frame, sample)
            cells = " | ".join(map(cell, motion["main_shocks"]))
            print(f"| {frame}, {sample} | {motion['undamaged']['peak_g']:.2f} | {cells} |")
            rated += [each for each in motion["main_shocks"] if each["R_dyn"] is not None]
        for key in ("R", "hinge_R"):
            gaps = [each[key] - each["R_dyn"] for each in rated]
            print(
                f"{frame}: {key} is above R_dyn in {sum(gap > 0 for gap in gaps)} of {len(gaps)}; "
                f"{key} less R_dyn runs from {min(gaps):.0f} to {max(gaps):.0f}"
            )


if __name__ == "__main__":
    main()
