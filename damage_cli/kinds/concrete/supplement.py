"""What concrete members add to a frame job, as the commands see it."""

from damage_cli.kinds import Headline
from damage_cli.kinds.concrete.json_keys import json_keys
from damage_cli.kinds.concrete.plots import plots
from damage_cli.kinds.concrete.report import ConcreteResult
from damage_cli.kinds.frame.supplements import Supplement
from parser.concrete.study import ConcreteDeck
from parser.drain.deck import FrameDeck
from solver.concrete.conduct import conduct
from solver.concrete.distribution import distribution
from solver.concrete.notes import notes
from solver.frame.model import Direction
from solver.frame.results import FrameResponse, Outcome
from solver.runtime import Runtime


def _solve(deck: FrameDeck, response: FrameResponse, runtime: Runtime) -> ConcreteResult:
    asked: ConcreteDeck = deck.extras["concrete"]
    findings, files = conduct(asked.study, response, runtime), {}
    if asked.final_deck and findings.design:
        design = findings.design
        verdict = "accepted" if design.accepted else "the best found, but NOT ACCEPTED"
        remark = f"The steel of design iteration {design.chosen}: {verdict}."
        text = asked.final_deck.text(findings.study, design.final.members, remark)
        files[asked.final_deck.file] = text
    mass = sum(
        each.mass
        for each in deck.frame.masses
        if each.direction == Direction.X and Direction.X not in deck.frame.node(each.node).fixed
    )
    return ConcreteResult(findings, asked.units, mass * asked.study.gravity, notes(findings), files)


def _headlines(result: ConcreteResult) -> list[Headline]:
    findings, given, design = result.findings, result.findings.given, result.findings.design
    if not given and not findings.analyses:
        return []
    damage = given.ensemble.mean if given else findings.analyses[-1].damage.index
    spread = distribution(findings.members, damage)
    lines = [
        Headline(
            "damage_index", "Largest damage index" + " (mean)" * bool(given), float(damage.max())
        ),
        Headline("beam_mean", "Beam damage, mean", spread.beam_mean),
        Headline("beam_std", "Beam damage, standard deviation", spread.beam_std),
    ]
    shaken = [
        (each.softening, each.repair) for each in findings.analyses if each.softening is not None
    ]
    shaken += [(given.ensemble.softening or 0.0, given.repair)] if given else []
    for softening, repair in shaken[-1:]:
        lines.append(Headline("softening_index", "Softening index", softening))
        lines += [Headline("repair_cost", "Repair cost", repair.total, "%")] if repair else []
    if given and (drifts := given.ensemble.drifts[::-1]).size:
        lines += [
            Headline("peak_drift", "Peak story drift (mean)", 100 * float(drifts.max()), "%"),
            Headline("governing_story", "Governing story", int(drifts.argmax()) + 1),
        ]
    if design:
        final = design.final.damage
        lines += [
            Headline("design_accepted", "Design accepted", "yes" if design.accepted else "no"),
            Headline("design_beam_mean", "Final design, beam mean", final.beam_mean),
            Headline("design_beam_std", "Final design, standard deviation", final.beam_std),
        ]
    return lines


def _runs(result: ConcreteResult) -> list[tuple[Outcome, float]]:
    return [(each.outcome, each.energy_error) for each in result.findings.responses()]


SUPPLEMENT = Supplement(
    solve=_solve,
    template="concrete.j2",
    to_json=lambda result: json_keys(result.findings),
    headlines=_headlines,
    tables=ConcreteResult.all_tables,
    plots=lambda result: plots(result.findings),
    files=lambda result: result.files,
    runs=_runs,
    notes=lambda result: result.notes,
)
