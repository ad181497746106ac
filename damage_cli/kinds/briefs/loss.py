"""The head of a HAZUS job's page, and the Hazus inputs of other kinds."""

from damage_cli.report.brief import Brief
from solver.loss.by_ground import GroundLoss
from solver.loss.model import Asset

_CAUTION = (
    "This is the mean loss of all buildings of this type, from curves made for magnitude 7 on "
    "soil. It knows nothing of this building's own structure, and one building may fare far "
    "better or worse. Use it for totals over many buildings."
)
_CODE_LEVELS = {"HC": "high code", "MC": "moderate code", "LC": "low code", "PC": "pre-code"}


def brief(result: GroundLoss) -> Brief:
    job = result.job
    inputs = asset_inputs(job.asset) | {
        "Stories": str(job.stories),
        "Peak ground acceleration": f"{job.pga_g:g} g",
    }
    if own := [name for name in (job.fragility_file, job.cost_file) if name]:
        inputs["Own tables"] = ", ".join(own)
    return Brief("Hazus loss by ground acceleration", inputs, _CAUTION)


def asset_inputs(asset: Asset) -> dict[str, str]:
    code = _CODE_LEVELS.get(asset.code, f"code level {asset.code}")
    inputs = {"Hazus class": f"type {asset.type}, {code}, occupancy {asset.occupancy}"}
    if asset.replacement_cost is not None:
        inputs["Replacement cost"] = f"{asset.replacement_cost:,.10g}"
    return inputs
