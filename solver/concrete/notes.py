"""What a reader must know before relying on a study's figures."""

from collections.abc import Iterator, Sequence

from solver.concrete.findings import Assessment, Findings
from solver.concrete.layout import Member, curve_of
from solver.concrete.section import Section
from solver.damageability.structural import SCATTER_HOLDS_TO
from solver.design.loop import Design
from solver.design.rules import strength_ratio, strongest_beams
from solver.frame.analyses import Gravity
from solver.frame.results import Outcome

ENOUGH_MOTIONS = 10  # Chung and Jeon, section 3
_AXIAL_MISMATCH = 0.02  # of f'c times the gross area
_ENERGY_ERROR = 0.01
_MOST_NAMED = 8


def notes(findings: Findings) -> tuple[str, ...]:
    found = [
        "the size of a damage index depends strongly on assumed inputs, above all the hinge length "
        "and the duration of shaking: use it to compare members and designs",
        *_of_members(findings),
        *_of_runs(findings),
    ]
    for name, assessment in (("", findings.given), ("in the final design, ", findings.designed)):
        found += [name + note for note in _of_assessment(assessment)] if assessment else []
    if findings.study.repair:
        found.append(
            "repair costs are medians for damaged buildings of five stories or more, and are a "
            f"relative measure. They scatter by a factor of 3 up to {SCATTER_HOLDS_TO:g} %, and by "
            "an unknown one above"
        )
    return (*found, *(_of_design(findings.design) if findings.design else ()))


def _named(members: Sequence[Member]) -> str:
    rest = len(members) - _MOST_NAMED
    return "; ".join(m.name for m in members[:_MOST_NAMED]) + f"; and {rest} more" * (rest > 0)


def _about(members: Sequence[Member], text: str) -> list[str]:
    return [f"{text}: {_named(members)}"] if members else []


def _softens(member: Member) -> bool:
    made = member.mechanics()
    return any(
        each.hardening_raised for end in (made.end_i, made.end_j) for each in made.backbones(end)
    )


def _crushes_first(member: Member) -> bool:
    curves = map(curve_of, member.sections)
    return any(p.yield_cause == "concrete crushes" for c in curves for p in (c.sagging, c.hogging))


def _misses_its_load(member: Member, compression: Sequence[float]) -> bool:
    return any(
        isinstance(section, Section)
        and abs(section.axial_load - load)
        > _AXIAL_MISMATCH * section.concrete.strength * section.area
        for section, load in zip(member.sections, compression, strict=True)
    )


def _of_members(findings: Findings) -> Iterator[str]:
    designed = findings.designed.members if findings.designed else findings.members
    versions = list(zip(findings.members, designed, strict=True))
    yield from _about(
        [pair[0] for pair in versions if any(map(_softens, pair))],
        "a section that is no stronger at failure than at yield is given the least hardening, "
        "which overstates its strength at large curvatures",
    )
    yield from _about(
        [pair[0] for pair in versions if any(map(_crushes_first, pair))],
        "the concrete crushes before the steel yields, and that is taken as the yield point",
    )
    if findings.gravity_compression is not None:
        loads = zip(findings.members, findings.gravity_compression.tolist(), strict=True)
        yield from _about(
            [member for member, compression in loads if _misses_its_load(member, compression)],
            "the axial load on the section's card, which sets its strength, is far from the one "
            "that the gravity analysis finds",
        )
    softenings = [each.softening for each in findings.analyses]
    if 1 in (*softenings, *(each.softening for each in findings.responses())):
        yield "a softening index of 1 means that for a moment P-delta cancelled all the stiffness"
    for each in findings.analyses[-1:]:
        worst = each.damage.index.max(axis=1)
        yield from _failures([m for m, i in zip(findings.members, worst, strict=True) if i >= 1])


def _failures(members: Sequence[Member]) -> list[str]:
    return _about(
        members,
        "a hinge failed (an index of 1 or more). The model lets it go on carrying moment, so the "
        "response after that is not to be trusted",
    )


def _of_runs(findings: Findings) -> Iterator[str]:
    responses, study = findings.responses(), findings.study
    if not responses:
        if study.motions or study.scalings:
            yield "no motion of the study was run, because an analysis before it stopped short"
        return
    kinds = [isinstance(each.analysis, Gravity) for each in findings.analyses]
    if not any(kinds):
        yield "the deck has no *GRAV, so the frame was shaken without its weight"
    if not all(kinds):
        yield "each motion of the study starts from gravity alone, not from the other analyses"
    if 0 < len(study.motions) < ENOUGH_MOTIONS:
        yield f"Chung and Jeon found that a useful mean takes at least {ENOUGH_MOTIONS} motions"
    short = [each for each in responses if each.outcome is not Outcome.COMPLETED]
    if short:
        yield (
            f"{len(short)} of {len(responses)} time histories stopped short, and are counted with "
            "the damage that they then had, which understates it. The first, "
            f"{short[0].motion} at {short[0].peak_g:.3g} g: {short[0].stop}"
        )
    error = max(each.energy_error for each in responses)
    if error > _ENERGY_ERROR:
        yield f"the energy balance of a time history is out by {100 * error:.1f} %"


def _of_assessment(assessment: Assessment) -> list[str]:
    worst = assessment.ensemble.indices.max(axis=(0, 2))
    failed = [m for m, index in zip(assessment.members, worst, strict=True) if index >= 1]
    return [f"in at least one motion {note}" for note in _failures(failed)]


def _of_design(design: Design) -> Iterator[str]:
    brief, final = design.brief, design.final
    if not design.accepted:
        why = "no rule could change the steel further" if design.stalled else "the limit"
        yield (
            f"the design criteria were not met in {len(design.iterations) - 1} iterations ({why}). "
            f"The final design is the best found, that of iteration {design.chosen}"
        )
    yield (
        "the design was judged on the motions that it was made for, and in flexure only: check it "
        "on other motions, and for code loads, shear, joints and bond"
    )
    for rule in ("least steel", "most steel"):
        pairs = zip(final.members, final.changes, strict=True)
        yield from _about([m for m, change in pairs if change.rule == rule], f"held at the {rule}")
    if design.chosen == 0:
        limits = [(member, brief.steel_limits(member)) for member in final.members]
        yield from _about(
            [member for member, (least, most) in limits if not least <= 1 <= most],
            "the steel as given is outside the limits",
        )
    beams = strongest_beams(final.members)
    columns = [member for member in final.members if not member.is_beam]
    yield from _about(
        [each for each in columns if strength_ratio(each, beams) < brief.column_strength],
        f"not {brief.column_strength:g} times as strong as the beams at its joints",
    )
