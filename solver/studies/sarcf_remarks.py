"""What a reader must know before relying on the study of a concrete frame."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Floats
from solver.concrete.layout import ConcreteMember, curve_of
from solver.remarks import Remark, Severity
from solver.studies.remarks import repair_remarks, run_remarks, softening_remarks
from solver.studies.sarcf_results import ConcreteFindings

_BRITTLE_FAILURES = {
    "shear": "The shear met the member's strength, which is a failure. The member carries no more "
    "than that, and less as it drifts further",
    "axial": "The member lost its axial strength: it was squashed, or slid down its shear crack, "
    "or all its bars yielded in tension. In a column the first two are a collapse",
}
_MOST_NAMED = 8


def concrete_remarks(findings: ConcreteFindings) -> Iterator[Remark]:
    yield Remark(
        "index-is-relative",
        "note",
        "The size of a damage index depends strongly on the duration of shaking, and at the "
        "failure of real columns it scatters widely: use it to compare members and designs.",
    )
    yield from _of_members(findings)
    stepped = [each.analysis for each in findings.analyses]
    yield from run_remarks(findings.study, stepped, findings.responses())
    for lead, assessment in (
        ("In", findings.given),
        ("In the final design, in", findings.designed),
    ):
        if assessment:
            worst = np.max([run.damage.flexural for run in assessment.ensemble.responses], (0, 2))
            yield from _failures(f"{lead} at least one motion a hinge", assessment.members, worst)
    yield from _brittle_failures(findings)
    yield from repair_remarks(findings.study)


def _named(members: Sequence[ConcreteMember]) -> str:
    rest = len(members) - _MOST_NAMED
    named = "; ".join(member.name for member in members[:_MOST_NAMED])
    return f"{named}; and {rest} more" if rest > 0 else named


def about_members(
    members: Sequence[ConcreteMember], code: str, text: str, severity: Severity = "warning"
) -> list[Remark]:
    return [Remark(code, severity, f"{text}: {_named(members)}.")] if members else []


def _softens(member: ConcreteMember) -> bool:
    made = member.mechanics()
    return any(
        each.hardening_raised for end in (made.end_i, made.end_j) for each in made.backbones(end)
    )


def _crushes_first(member: ConcreteMember) -> bool:
    curves = map(curve_of, member.sections)
    return any(p.yield_cause == "concrete crushes" for c in curves for p in (c.sagging, c.hogging))


def _of_members(findings: ConcreteFindings) -> Iterator[Remark]:
    designed = findings.designed.members if findings.designed else findings.members
    versions = list(zip(findings.members, designed, strict=True))
    yield from about_members(
        [pair[0] for pair in versions if any(map(_softens, pair))],
        "hardening-raised",
        "A section that is no stronger at failure than at yield is given the least hardening, "
        "which overstates its strength at large curvatures",
    )
    yield from about_members(
        [pair[0] for pair in versions if any(map(_crushes_first, pair))],
        "crushes-before-yield",
        "The concrete crushes before the steel yields, and that is taken as the yield point",
    )
    yield from about_members(
        [member for member in findings.members if member.load_gave_way],
        "axial-load-mismatch",
        "The axial load on the section's card is far from the one that the gravity analysis "
        "finds, which is used in its place",
    )
    softenings = [each.softening for each in findings.analyses]
    yield from softening_remarks([*softenings, *(each.softening for each in findings.responses())])
    for each in findings.analyses[-1:]:
        yield from _failures("A hinge", findings.members, each.damage.flexural.max(axis=1))


def _failures(subject: str, members: Sequence[ConcreteMember], worst: Floats) -> list[Remark]:
    return about_members(
        [member for member, index in zip(members, worst, strict=True) if index >= 1],
        "hinge-failed",
        f"{subject} failed (an index of 1 or more). Its strength falls to a residual. A column "
        "that fails only in flexure keeps its axial strength, which may delay a collapse",
    )


def _brittle_failures(findings: ConcreteFindings) -> Iterator[Remark]:
    runs = [each for a in (findings.given, findings.designed) if a for each in a.ensemble.responses]
    runs += [each for s in findings.scalings for each in (*s.original, *(s.improved or ()))]
    every = [each.failures for each in findings.analyses[-1:]]
    every += [each.readouts["failures"] for each in runs]
    for kind, text in _BRITTLE_FAILURES.items():
        failed = {e.member for each in every for e in each.events if e.kind == kind}
        yield from about_members(
            [member for member in findings.members if member.name in failed],
            f"{kind}-failure",
            text,
        )
