"""The JSON keys of a damaged frame's classes, R and R_dyn."""

from typing import Any

from damage_cli.kinds.residual.kind import story_json
from solver.capacity.rating import FrameRating
from solver.capacity.results import Capacity, CapacityFindings, MotionCapacity


def capacity_keys(findings: CapacityFindings) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if findings.histories:
        rated = findings.histories.items()
        keys["residual_capacity"] = [{"analysis": at, **_rating(each)} for at, each in rated]
    if findings.request and findings.motions:
        keys["aftershocks"] = {
            "time_step": findings.time_step,
            "rest": findings.request.rest,
            "motions": [_motion(each) for each in findings.motions],
        }
    return keys


def _rating(rating: FrameRating | None) -> dict[str, Any]:
    return {
        "R": rating and rating.by_story.R,
        "level": rating and rating.by_story.level,
        "hinge_R": rating and rating.hinge_R,
        "stories": rating and [story_json(each) for each in rating.by_story.stories],
        "hinge_classes": rating and rating.hinge_classes,
        "member_classes": rating and rating.member_classes,
    }


def _search(found: Capacity) -> dict[str, Any]:
    return {
        "ending": found.ending.value,
        "peak_g": found.peak,
        "cause": found.cause or None,
        "runs": found.runs,
    }


def _motion(motion: MotionCapacity) -> dict[str, Any]:
    shocks = [
        {
            "peak_g": each.peak,
            "drift": each.rating and each.drift,
            "R_dyn": motion.r_dyn(each),
            "aftershock": _search(each.capacity),
            **_rating(each.rating),
        }
        for each in motion.main_shocks
    ]
    return {"name": motion.motion, "undamaged": _search(motion.undamaged), "main_shocks": shocks}
