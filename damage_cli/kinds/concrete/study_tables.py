"""The tables of the parameter study, the scaling study and the design."""

from collections.abc import Sequence

import numpy as np

from damage_cli.kinds.concrete.tables import end_columns, member_columns, peak_drift, section_column
from damage_cli.report.table import Column, Table
from solver.concrete.distribution import distribution
from solver.concrete.findings import Assessment, Influence, ScaledResponses
from solver.concrete.layout import Member
from solver.concrete.results import Response
from solver.design.loop import Design
from solver.design.rules import strength_ratio, strongest_beams

FINAL = ", FINAL DESIGN"
_PANEL_CASES = 12
_PANEL_ITERATIONS = 13


def _influence_title(number: int, influence: Influence) -> str:
    variation = influence.variation
    change = f"{variation.parameter.value.upper()} {100 * variation.change:+g} PERCENT"
    return f"STUDY {number}, {change}"


def influence_tables(
    number: int, influence: Influence, given: Assessment, *, in_panels: bool = True
) -> list[Table]:
    """Chung and Jeon's table 1: a row a member end, and a column a changed member."""
    variation, title = influence.variation, _influence_title(number, influence)
    headings = [f"G{member.group}\nE{member.number}" for member in variation.members]
    cases = [
        Column(heading, "I7", np.rint(1e4 * changes).astype(int).ravel())
        if in_panels
        else Column(heading, "F9.1", 1e4 * changes.ravel())
        for heading, changes in zip(
            ["TOGETHER"] if variation.together else headings, influence.changes, strict=True
        )
    ]
    width = _PANEL_CASES if in_panels else len(cases)
    lead = [
        *end_columns(given.members)[:3],
        Column("MEAN\nINDEX", "F8.4", given.ensemble.mean.ravel()),
    ]
    panels = [
        Table(
            f"{title}, CHANGE OF MEAN INDEX IN 1/10000, BY CHANGED GROUP AND ELEMENT"
            + f", PART {1 + at // width}" * (len(cases) > width),
            [*lead, *cases[at : at + width]],
            f"influence-{number}",
        )
        for at in range(0, len(cases), width)
    ]
    return [*panels, _own_effect_table(number, influence, given)]


def _own_effect_table(number: int, influence: Influence, given: Assessment) -> Table:
    members, together = influence.variation.members, influence.variation.together
    rows = [given.members.index(member) for member in members]
    cases = [0] * len(rows) if together else list(range(len(rows)))
    changes = influence.changes[cases]
    return Table(
        f"{_influence_title(number, influence)}, THE CHANGED MEMBERS",
        [
            *member_columns(members),
            Column("OWN MEAN\nINDEX", "F10.4", given.ensemble.mean[rows].mean(axis=1)),
            Column("CHANGE\nIN IT", "F10.4", influence.changes[cases, rows].mean(axis=1)),
            Column("SUM OF CHANGES\nAT ALL ENDS", "F16.4", changes.sum(axis=(1, 2))),
            Column("RUNS CUT\nSHORT", "I10", [influence.ensembles[at].cut_short for at in cases]),
        ],
        f"influence-{number}-members",
    )


def _scaled_columns(
    name: str, responses: Sequence[Response], members: Sequence[Member]
) -> list[Column]:
    means = [distribution(members, each.damage.index).beam_mean for each in responses]
    return [
        Column(f"{name}SOFTENING\nINDEX", "F11.3", [each.softening for each in responses]),
        Column(f"{name}BEAM\nMEAN", "F9.4", means),
        Column(f"{name}LARGEST\nINDEX", "F9.4", [each.damage.index.max() for each in responses]),
        Column(f"{name}STORY\nDRIFT", "F8.3", [peak_drift(each) for each in responses], "PCT"),
        Column(f"{name}RUN", "A11", [each.outcome.value.upper() for each in responses]),
    ]


def scaling_table(number: int, scaled: ScaledResponses, members: Sequence[Member]) -> Table:
    """Chung and Jeon's table 2."""
    columns = [Column("PEAK", "F7.3", scaled.scaling.peaks, "G")]
    columns += _scaled_columns("ORIGINAL\n" if scaled.improved else "", scaled.original, members)
    if scaled.improved:
        pairs = zip(scaled.original, scaled.improved, strict=True)
        gains = [(after.softening or 0.0) - (before.softening or 0.0) for before, after in pairs]
        columns += _scaled_columns("FINAL\n", scaled.improved, members)
        columns.append(Column("CHANGE OF\nSOFTENING", "F11.3", gains))
    title = f"SCALING {number}, {scaled.scaling.motion.name[-80:]}"
    return Table(title, columns, f"scaling-{number}")


def steel_share(design: Design, number: int) -> float:
    """An iteration's volume of longitudinal steel, over the preliminary design's."""

    def volume(members: Sequence[Member]) -> float:
        ends = [(m.length, section) for m in members for section in m.detailed_sections()]
        return sum(length * (each.top_steel + each.bottom_steel) for length, each in ends)

    return volume(design.iterations[number].members) / volume(design.iterations[0].members)


def iteration_table(design: Design) -> Table:
    done = design.iterations
    numbers, damages = range(len(done)), [each.damage for each in done]
    return Table(
        "DESIGN ITERATIONS (0 IS THE PRELIMINARY DESIGN)",
        [
            Column("ITERATION", "I10", numbers),
            Column("BEAM\nMEAN", "F9.4", [each.beam_mean for each in damages]),
            Column("STANDARD\nDEVIATION", "F11.4", [each.beam_std for each in damages]),
            Column("LARGEST\nBEAM END", "F10.4", [each.beam_max for each in damages]),
            Column("BEAM FURTHEST\nFROM MEAN", "F15.4", [d.beam_deviation for d in damages]),
            Column("LARGEST\nCOLUMN END", "F12.4", [each.column_max for each in damages]),
            Column("AT THE\nFOUNDATION", "F12.4", [each.foundation_max for each in damages]),
            Column("STEEL\nUSED", "F8.1", [100 * steel_share(design, n) for n in numbers], "PCT"),
            Column("PERIOD", "F8.3", [each.ensemble.period for each in done], "S"),
            Column("RUNS CUT\nSHORT", "I10", [each.ensemble.cut_short for each in done]),
            Column("ACCEPTED", "A10", ["YES" if each.accepted else "NO" for each in done]),
        ],
        "design-iterations",
    )


def _by_iteration(design: Design, title: str, figure: str) -> list[Table]:
    columns = [
        Column(f"IT {number}", "F8.4", [getattr(trial, figure) for trial in each.trials])
        for number, each in enumerate(design.iterations)
    ]
    lead = member_columns(design.final.members)
    return [
        Table(
            f"{title}, FROM ITERATION {at}",
            [*lead, *columns[at : at + _PANEL_ITERATIONS]],
            f"design-{figure}-from-{at}",
        )
        for at in range(0, len(columns), _PANEL_ITERATIONS)
    ]


def steel_table(design: Design) -> Table:
    members, given = design.final.members, design.iterations[0].members
    changes = [change for change in design.final.changes for _ in "IJ"]
    beams = strongest_beams(members)
    ratios = [np.inf if m.is_beam else strength_ratio(m, beams) for m in members for _ in "IJ"]
    return Table(
        "STEEL OF THE FINAL DESIGN",
        [
            *end_columns(members),
            section_column("TOP\nAS GIVEN", "E11.3", given, "top_steel"),
            section_column("BOTTOM\nAS GIVEN", "E11.3", given, "bottom_steel"),
            section_column("TOP\nFINAL", "E12.4", members, "top_steel"),
            section_column("BOTTOM\nFINAL", "E12.4", members, "bottom_steel"),
            Column("FACTOR", "F8.4", [each.steel for each in changes]),
            Column("MY OVER\nBEAM MY", "F9.3", [r if np.isfinite(r) else None for r in ratios]),
            Column("IN THE\nLAST STEP", "A15", [each.rule.upper() for each in changes]),
        ],
    )


def design_tables(design: Design) -> list[Table]:
    return [
        iteration_table(design),
        *_by_iteration(design, "STEEL OVER THE PRELIMINARY STEEL", "steel"),
        *_by_iteration(design, "MEAN INDEX OF EACH MEMBER'S TWO ENDS", "damage"),
        steel_table(design),
    ]
