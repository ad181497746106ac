"""What a reader must know before relying on an automatic design."""

from collections.abc import Iterator

from solver.remarks import Remark
from solver.studies.design import Design
from solver.studies.design_rules import strength_ratio, strongest_beams
from solver.studies.sarcf_remarks import about_members


def design_remarks(design: Design) -> Iterator[Remark]:
    criteria, final = design.criteria, design.final
    if not design.accepted:
        why = "no rule could change the steel further" if design.stalled else "the limit"
        yield Remark(
            "design-not-met",
            "warning",
            f"The design criteria were not met in {len(design.iterations) - 1} iterations ({why}). "
            f"The final design is the best found, that of iteration {design.chosen}. It is not "
            f"accepted for: {', '.join(final.obstacles)}.",
        )
    yield Remark(
        "design-needs-checks",
        "note",
        "The design was judged on the motions that it was made for, and for their shears: "
        "check it on other motions, and for code loads, the code's hoops, joints and bond.",
    )
    if final.is_brittle:
        text = "The final design fails in shear or axially. It may need larger sections."
        yield Remark("design-is-brittle", "warning", text)
    if final.shortfall.strength:
        yield Remark(
            "design-too-weak",
            "warning",
            f"The final design's pushover strength, {final.strength:.4g}, is below the floor of "
            f"{design.strength_floor:.4g}. The rules add steel only where damage calls for it.",
        )
    elif design.met_floor:
        text = "Cuts in steel were held back, to keep the pushover strength above its floor."
        yield Remark("strength-at-floor", "note", text)
    for rule in ("least steel", "most steel"):
        pairs = zip(final.members, final.changes, strict=True)
        yield from about_members(
            [m for m, change in pairs if change.rule == rule],
            "steel-at-limit",
            f"Held at the {rule}",
            "note",
        )
    if design.chosen == 0:
        limits = [(member, criteria.steel_limits(member)) for member in final.members]
        yield from about_members(
            [member for member, (least, most) in limits if not least <= 1 <= most],
            "steel-outside-limits",
            "The steel as given is outside the limits",
        )
    beams = strongest_beams(final.members)
    columns = [member for member in final.members if not member.is_beam]
    yield from about_members(
        [each for each in columns if strength_ratio(each, beams) < criteria.column_strength],
        "weak-column",
        f"Rule 3 strengthens only damaged columns. These are not {criteria.column_strength:g} "
        "times as strong as the beams at their joints, which a code may require",
    )
