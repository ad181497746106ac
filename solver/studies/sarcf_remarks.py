"""What a reader must know before relying on the study of a concrete frame."""

from collections.abc import Iterator, Sequence

from solver.arrays import Floats
from solver.concrete.layout import ConcreteMember, curve_of
from solver.concrete.section import Section
from solver.remarks import Remark, Severity
from solver.studies.remarks import repair_remarks, run_remarks, softening_remarks
from solver.studies.sarcf_results import ConcreteFindings

_AXIAL_MISMATCH = 0.02  # of f'c times the gross area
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
            worst = assessment.ensemble.indices.max(axis=(0, 2))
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


def _misses_its_load(member: ConcreteMember, compression: Sequence[float]) -> bool:
    return any(
        isinstance(section, Section)
        and abs(section.axial_load - load)
        > _AXIAL_MISMATCH * section.concrete.strength * section.area
        for section, load in zip(member.sections, compression, strict=True)
    )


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
    if findings.gravity_compression is not None:
        loads = zip(findings.members, findings.gravity_compression.tolist(), strict=True)
        yield from about_members(
            [member for member, compression in loads if _misses_its_load(member, compression)],
            "axial-load-mismatch",
            "The axial load on the section's card, which sets its strength, is far from the one "
            "that the gravity analysis finds",
        )
    softenings = [each.softening for each in findings.analyses]
    yield from softening_remarks([*softenings, *(each.softening for each in findings.responses())])
    for each in findings.analyses[-1:]:
        yield from _failures("A hinge", findings.members, each.damage.index.max(axis=1))


def _failures(subject: str, members: Sequence[ConcreteMember], worst: Floats) -> list[Remark]:
    return about_members(
        [member for member, index in zip(members, worst, strict=True) if index >= 1],
        "hinge-failed",
        f"{subject} failed (an index of 1 or more). Its strength falls to a residual, but it "
        "keeps its axial load, so the response after that is not to be trusted",
    )


def _brittle_failures(findings: ConcreteFindings) -> Iterator[Remark]:
    runs = [each for a in (findings.given, findings.designed) if a for each in a.ensemble.responses]
    runs += [each for s in findings.scalings for each in (*s.original, *(s.improved or ()))]
    every = [each.failures for each in findings.analyses[-1:]]
    every += [each.readouts["failures"] for each in runs]
    for kind in ("shear", "axial"):
        failed = {e.member for each in every for e in each.events if e.kind == kind}
        yield from about_members(
            [member for member in findings.members if member.name in failed],
            f"{kind}-failure",
            f"The {kind} force passed the member's capacity, which is a failure. The model lets "
            "it go on carrying that force, so the response after that is not to be trusted",
        )
