"""The head of a driven member's page."""

from damage_cli.kinds.member.result import MemberResult
from damage_cli.report.brief import Brief

_CAUTION = (
    "The loops are those of flexure. In laboratory columns the index at failure scatters by a "
    "factor of about 3 either way, so an index of 1 is a warning and not a threshold."
)


def brief(result: MemberResult) -> Brief:
    specimen, symbols = result.specimen, result.units.symbols
    inputs = {
        "Member": specimen.member.name,
        "Bending": "double curvature" if specimen.double_curvature else "cantilever",
        "Length": f"{specimen.member.length:g} {symbols['length']}",
        "Axial load": f"{specimen.axial_load:g} {symbols['force']}",
        "History": f"{len(result.displacement):,} points",
        "Constants": "fitted to this history" if result.fit else "the deck's",
    }
    return Brief("One concrete member through a history of displacements", inputs, _CAUTION)
