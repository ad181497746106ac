"""What concrete members add to a frame job, as the commands see it."""

from damage_cli.kinds import Headline
from damage_cli.kinds.concrete.failure_tables import failure_text
from damage_cli.kinds.concrete.json_keys import json_keys
from damage_cli.kinds.concrete.plots import plots
from damage_cli.kinds.concrete.report import ConcreteResult
from damage_cli.kinds.frame.supplements import Supplement
from damage_cli.kinds.studies.supplement import study_headlines
from parser.concrete.study import ConcreteDeck
from parser.drain.deck import FrameDeck
from solver.concrete.distribution import distribution
from solver.concrete.run_readouts import CONCRETE_READOUTS
from solver.frame.model import Direction
from solver.frame.results import Outcome
from solver.sarcf.findings import Findings
from solver.sarcf.remarks import concrete_remarks
from solver.sarcf.studies import run_concrete_study
from solver.studies.shake_table import ShakeTable


def _solve(deck: FrameDeck, table: ShakeTable) -> ConcreteResult:
    asked: ConcreteDeck = deck.extras["concrete"]
    findings, files = run_concrete_study(asked.study, table), {}
    if asked.final_deck and findings.design:
        design = findings.design
        verdict = "accepted" if design.accepted else "the best found, but NOT ACCEPTED"
        remark = f"The steel of design iteration {design.chosen}: {verdict}."
        text = asked.final_deck.text(findings.study, design.final.members, remark, design.accepted)
        files[asked.final_deck.file] = text
    mass = sum(
        each.mass
        for each in deck.frame.masses
        if each.direction == Direction.X and Direction.X not in deck.frame.node(each.node).fixed
    )
    remarks = tuple(concrete_remarks(findings))
    return ConcreteResult(findings, asked.units, mass * asked.study.gravity, remarks, files)


def _headlines(result: ConcreteResult) -> list[Headline]:
    findings, given, design = result.findings, result.findings.given, result.findings.design
    if not given and not findings.analyses:
        return _failure_headlines(findings) if findings.scalings else []
    damage = given.ensemble.mean if given else findings.analyses[-1].damage.index
    spread = distribution(findings.members, damage)
    lines = [
        Headline(
            "damage_index", "Largest damage index" + " (mean)" * bool(given), float(damage.max())
        ),
        Headline("beam_mean", "Beam damage, mean", spread.beam_mean),
        Headline("beam_std", "Beam damage, standard deviation", spread.beam_std),
    ]
    lines += _failure_headlines(findings)
    histories = [(e.softening, e.repair) for e in findings.analyses if e.softening is not None]
    ensemble, repair = (given.ensemble, given.repair) if given else (None, None)
    lines += study_headlines(histories, ensemble, repair)
    if design:
        final = design.final.damage
        lines += [
            Headline("design_accepted", "Design accepted", "yes" if design.accepted else "no"),
            Headline("design_beam_mean", "Final design, beam mean", final.beam_mean),
            Headline("design_beam_std", "Final design, standard deviation", final.beam_std),
            Headline("strength_before", "Given pushover strength", design.iterations[0].strength),
            Headline("strength_after", "Final design, pushover strength", design.final.strength),
        ]
    return lines


def _failure_headlines(findings: Findings) -> list[Headline]:
    failure, where = findings.first_failure() or (None, "")
    member, kind, time = (failure.member, failure.kind, failure.time) if failure else (None,) * 3
    return [
        Headline("first_failure", "First failure", failure_text(failure, where)),
        Headline("first_failure_member", "Member that failed first", member),
        Headline("first_failure_kind", "Kind of that failure", kind),
        Headline("first_failure_time", "Time of that failure", time, "s"),
    ]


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
    remarks=lambda result: result.remarks,
    readouts=CONCRETE_READOUTS,
    replaces=("studies",),
)
