"""Three whole concrete structures beside their measurements. Nothing is fitted to them.

python -m benchmarks.structures FOLDER

FOLDER holds the decks and measurements of Vecchio and Emara's frame, the Imperial County Services
Building, and Calvi, Magenes and Pampanin's frame. Only the public interface is used, so the same
script gives the figures of an earlier release.
"""

import argparse
from pathlib import Path

import numpy as np

from damage_cli import run

VECCHIO_RESIDUAL = 106.0  # mm
CALVI_PEAKS = {12: 33.0, 36: 48.0, 72: 51.0, 96: 45.0}  # kN, by the roof's sway in mm


def curve(response):
    """The roof's sway in mm, and the base shear in kN."""
    rows = response.histories.frame
    return rows["roof_sway"], rows["base_shear"] / 1000


def vecchio_emara(folder):
    _, push, back = run(folder / "vecchio-emara.dck")[0].response.analyses
    sways, loads = np.loadtxt(folder / "vecchio-emara-measured.csv", delimiter=",", skiprows=1).T
    misses = np.interp(sways, *curve(push)) - loads
    error, (sway, shear) = np.sqrt(np.mean(misses**2)), curve(back)
    return {
        "peak (kN)": (loads.max(), curve(push)[1].max()),
        "root mean square miss (% of the peak)": (None, 100 * error / loads.max()),
        "residual sway (mm)": (VECCHIO_RESIDUAL, np.interp(0.0, shear[::-1], sway[::-1])),
    }


def imperial_county(folder):
    results = run(folder / "imperial-county.dck")
    shaking, (job,) = results[0].response.analyses[-1], results.to_dict()["jobs"]
    table = np.loadtxt(folder / "imperial-county-measured.csv", delimiter=",", skiprows=1)
    times, second, _, roof = table.T
    rows = shaking.histories
    ours = [np.interp(times, rows.frame["position"], rows.nodes[n][:, 0]) for n in (101, 601)]
    first = job["first_failure"]
    return {
        "roof (in)": (abs(roof).max(), abs(ours[1]).max()),
        "second floor (in)": (abs(second).max(), abs(ours[0]).max()),
        "correlation at the roof": (None, np.corrcoef(roof, ours[1])[0, 1]),
        "largest damage index": (None, np.max(job["member_damage"][-1]["index"])),
        "R": (None, job["residual_capacity"][-1]["R"]),
        "first failure": (None, first and f"{first['kind']}, {first['part']} ({first['member']})"),
        "outcome": (None, shaking.outcome.value),
    }


def calvi(folder):
    """The force where each size of cycle is first reached."""
    _, *legs = run(folder / "calvi.dck")[0].response.analyses
    ends = [[each[-1] for each in curve(leg)] for leg in legs]
    found = {
        f"force at {size} mm (kN)": (peak, next((v for d, v in ends if d > size - 0.5), None))
        for size, peak in CALVI_PEAKS.items()
    }
    return found | {"outcome": (None, legs[-1].stop or legs[-1].outcome.value)}


def shown(value):
    return "-" if value is None else value if isinstance(value, str) else f"{value:.3g}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--quick", action="store_true", help="the first structure only")
    arguments = parser.parse_args()
    for structure in (vecchio_emara, imperial_county, calvi)[: 1 if arguments.quick else None]:
        print(f"{structure.__name__:<42}{'measured':>9}  computed")
        for name, (measured, computed) in structure(arguments.folder).items():
            print(f"  {name:<40}{shown(measured):>9}  {shown(computed)}")


if __name__ == "__main__":
    main()
