"""The head of a RESIDUAL job's page."""

from damage_cli.report.brief import Brief, listed
from solver.residual.assessment import ResidualResult
from solver.residual.guideline import CLASS_NAMES

_CAUTION = (
    "R rates only the columns and walls of the stories that were surveyed. It does not rate the "
    "foundations, say that the building is safe to enter, or decide whether to restore it."
)


def brief(result: ResidualResult) -> Brief:
    inputs = {}
    if governing := result.governing:
        stories = sorted((each.story.number, each.story.direction) for each in result.stories)
        inputs["Stories surveyed"] = listed([f"{number} {way}" for number, way in stories])
        totals = map(sum, zip(*governing.counts.values(), strict=True))
        counts = [f"{n} in class {name}" for name, n in zip(CLASS_NAMES, totals, strict=False) if n]
        inputs["Members of the governing story"] = ", ".join(counts) or "not counted"
        inputs["Basis of R"] = governing.basis
    if cracked := len(result.cracks) + len(result.drifts):
        inputs["Members with a crack model"] = str(cracked)
    if result.curves:
        inputs["Measured curves"] = listed([each.curve.name for each in result.curves])
    method = "Residual seismic capacity by the Japanese Guideline of 2001"
    return Brief(method, inputs, _CAUTION, meaning=result.meaning_of_level)
