"""The tables of the parameter study and the design."""

from collections.abc import Sequence

import numpy as np

from damage_cli.render.tables import Column, Table
from damage_cli.reports.concrete.tables import end_columns, member_columns, section_column
from solver.concrete.layout import ConcreteMember
from solver.studies.design import Design
from solver.studies.design_rules import Change, strength_ratio, strongest_beams
from solver.studies.sarcf_results import Assessment, Influence

FINAL = ", FINAL DESIGN"
_PANEL_ITERATIONS = 13


def influence_tables(
    number: int, influence: Influence, given: Assessment, *, rounded: bool
) -> list[Table]:
    """Chung and Jeon's table 1, with a row a member end and a column a changed member; then the
    changed members. Changes are in 1/10000."""
    variation = influence.variation
    names = [f"G{member.group} E{member.number}" for member in variation.members]
    changes = np.rint(1e4 * influence.changes).astype(int) if rounded else 1e4 * influence.changes
    cases = zip(["TOGETHER"] if variation.together else names, changes, strict=True)
    columns = [
        *end_columns(given.members)[:3],
        Column("MEAN INDEX", given.ensemble.mean.ravel()),
        *(Column(name, values.ravel()) for name, values in cases),
    ]
    return [Table(f"influence-{number}", columns), _own_effect_table(number, influence, given)]


def _own_effect_table(number: int, influence: Influence, given: Assessment) -> Table:
    members, together = influence.variation.members, influence.variation.together
    rows = [given.members.index(member) for member in members]
    cases = [0] * len(rows) if together else list(range(len(rows)))
    changes = influence.changes[cases]
    return Table(
        f"influence-{number}-members",
        [
            *member_columns(members),
            Column("OWN MEAN INDEX", given.ensemble.mean[rows].mean(axis=1)),
            Column("CHANGE IN IT", influence.changes[cases, rows].mean(axis=1)),
            Column("SUM OF CHANGES AT ALL ENDS", changes.sum(axis=(1, 2))),
            Column("RUNS CUT SHORT", [influence.ensembles[at].cut_short for at in cases]),
        ],
    )


def steel_share(design: Design, number: int) -> float:
    """An iteration's volume of longitudinal steel, over the preliminary design's."""

    def volume(members: Sequence[ConcreteMember]) -> float:
        ends = [(m.length, section) for m in members for section in m.detailed_sections()]
        return sum(length * each.steel_area for length, each in ends)

    return volume(design.iterations[number].members) / volume(design.iterations[0].members)


def _hooped(changes: Sequence[Change]) -> int:
    return sum(each.hoop_ratio is not None for each in changes)


def iteration_table(design: Design) -> Table:
    done = design.iterations
    numbers, damages = range(len(done)), [each.damage for each in done]
    return Table(
        "design-iterations",
        [
            Column("ITERATION", numbers),
            Column("BEAM MEAN", [each.beam_mean for each in damages]),
            Column("STANDARD DEVIATION", [each.beam_std for each in damages]),
            Column("LARGEST BEAM END", [each.beam_max for each in damages]),
            Column("BEAM FURTHEST FROM MEAN", [d.beam_deviation for d in damages]),
            Column("LARGEST COLUMN END", [each.column_max for each in damages]),
            Column("AT THE FOUNDATION", [each.foundation_max for each in damages]),
            Column("STEEL USED", [100 * steel_share(design, n) for n in numbers], "PCT"),
            Column("PERIOD", [each.ensemble.period for each in done], "S"),
            Column("RUNS CUT SHORT", [each.ensemble.cut_short for each in done]),
            Column("ACCEPTED", ["YES" if each.accepted else "NO" for each in done]),
            Column("PUSHOVER STRENGTH", [each.strength for each in done]),
            Column("MEMBERS GIVEN HOOPS", [_hooped(each.changes) for each in done]),
            Column("NOT ACCEPTED FOR", [" ".join(each.obstacles).upper() or None for each in done]),
        ],
    )


def iteration_panels(design: Design, figure: str) -> dict[int, Table]:
    """Each member's `steel` or `damage` by iteration, under the first iteration of each panel."""
    columns = [
        Column(f"IT {number}", [getattr(trial, figure) for trial in each.trials])
        for number, each in enumerate(design.iterations)
    ]
    lead = member_columns(design.final.members)
    return {
        at: Table(f"design-{figure}-from-{at}", [*lead, *columns[at : at + _PANEL_ITERATIONS]])
        for at in range(0, len(columns), _PANEL_ITERATIONS)
    }


def steel_table(design: Design) -> Table:
    members, given = design.final.members, design.iterations[0].members
    changes = [change for change in design.final.changes for _ in "IJ"]
    beams = strongest_beams(members)
    ratios = [np.inf if m.is_beam else strength_ratio(m, beams) for m in members for _ in "IJ"]
    return Table(
        "STEEL OF THE FINAL DESIGN",
        [
            *end_columns(members),
            section_column("TOP AS GIVEN", given, "top_steel"),
            section_column("BOTTOM AS GIVEN", given, "bottom_steel"),
            section_column("TOP FINAL", members, "top_steel"),
            section_column("BOTTOM FINAL", members, "bottom_steel"),
            Column("FACTOR", [each.steel for each in changes]),
            Column("MY OVER BEAM MY", [r if np.isfinite(r) else None for r in ratios]),
            Column("IN THE LAST STEP", [each.rule.upper() for each in changes]),
            section_column("HOOPS AS GIVEN", given, "hoop_ratio"),
            section_column("HOOPS FINAL", members, "hoop_ratio"),
        ],
    )


def design_tables(design: Design) -> list[Table]:
    return [
        iteration_table(design),
        *iteration_panels(design, "steel").values(),
        *iteration_panels(design, "damage").values(),
        steel_table(design),
    ]
