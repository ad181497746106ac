"""The head of an SDF job's page."""

from damage_cli.report.brief import Brief, listed
from solver.aftershock.results import SdfResult

_CAUTION = (
    "These are oscillators of one mass, not a building. The capacity left after a main shock "
    "scatters widely from one motion to the next."
)


def brief(result: SdfResult) -> Brief:
    job = result.job
    inputs = {
        "Periods": listed([f"{period:g} s" for period in job.periods]),
        "Ultimate ductility": listed([f"{e.shape.ultimate_ductility:g}" for e in job.systems]),
        "Yield force": f"{job.procedure.yield_coefficient:g} of the weight",
        "Damping": f"{100 * job.procedure.damping:g} %",
        "Motions": listed([each.name for each in job.motions], "; "),
    }
    given = {label: text for label, text in inputs.items() if text}
    return Brief("Oscillators under a main shock and an aftershock", given, _CAUTION)
