"""Everything that a survey asks for, and the rating of the building."""

from dataclasses import dataclass

from solver.residual.cracks import CrackEstimate, DriftOfCracks, drift_of_cracks, estimate_cracks
from solver.residual.energy import CurveRating, rate_curve
from solver.residual.model import Survey
from solver.residual.rating import StoryRating, rate_story, surveys_differ


@dataclass(frozen=True)
class ResidualResult:
    title: str
    notes: tuple[str, ...]
    stories: tuple[StoryRating, ...]
    """From the top down."""
    cracks: tuple[CrackEstimate, ...]
    drifts: tuple[DriftOfCracks, ...]
    curves: tuple[CurveRating, ...]

    @property
    def governing(self) -> StoryRating | None:
        """The story with the lowest R, and of equals the nearest the ground."""
        return min(self.stories, key=lambda each: (each.R, each.story.number), default=None)

    @property
    def R(self) -> float | None:
        return self.governing.R if self.governing else None

    @property
    def level(self) -> str | None:
        return self.governing.level if self.governing else None


def assess(survey: Survey) -> ResidualResult:
    stories = sorted(survey.stories, key=lambda story: -story.number)
    curves = tuple(map(rate_curve, survey.curves))
    notes = [
        f"story {story.number} {story.direction}: the counts and the list of members differ, "
        "so the lower R rates it"
        for story in stories
        if surveys_differ(story)
    ]
    notes += [
        f"curve {each.curve.name} does not fall to {each.curve.ultimate_strength_ratio:.0%} of its "
        "peak: its last point is taken as ultimate, which understates eta"
        for each in curves
        if not each.reaches_ultimate
    ]
    return ResidualResult(
        survey.title,
        tuple(notes),
        tuple(map(rate_story, stories)),
        tuple(map(estimate_cracks, survey.cracked_members)),
        tuple(map(drift_of_cracks, survey.crack_sums)),
        curves,
    )
