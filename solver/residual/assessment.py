"""Everything that a survey asks for, and the rating of the building."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from solver.remarks import HasRemarks, Remark
from solver.residual.cracks import CrackEstimate, DriftOfCracks, drift_of_cracks, estimate_cracks
from solver.residual.energy import CurveRating, rate_curve
from solver.residual.guideline import LEVEL_MEANINGS
from solver.residual.model import Survey, SurveyedStory
from solver.residual.rating import StoryRating, rate_story, surveys_differ
from solver.residual.remarks import UNRATED_DAMAGE, rating_remarks


@dataclass(frozen=True)
class ResidualResult(HasRemarks):
    title: str
    remarks: tuple[Remark, ...]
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

    @property
    def meaning_of_level(self) -> str:
        """What the papers say of it. Empty where no story was rated."""
        meaning = LEVEL_MEANINGS.get(self.level or "", "")
        if self.level == "slight" and any(each.code in UNRATED_DAMAGE for each in self.remarks):
            return f"{meaning} That does not cover members of class IV or V, or parts not surveyed."
        return meaning


def assess(survey: Survey) -> ResidualResult:
    stories = sorted(survey.stories, key=lambda story: -story.number)
    curves = tuple(map(rate_curve, survey.curves))
    ratings = tuple(map(rate_story, stories))
    return ResidualResult(
        survey.title,
        (*_remarks(stories, curves), *rating_remarks(ratings)),
        ratings,
        tuple(map(estimate_cracks, survey.cracked_members)),
        tuple(map(drift_of_cracks, survey.crack_sums)),
        curves,
    )


def _remarks(stories: Sequence[SurveyedStory], curves: Sequence[CurveRating]) -> Iterator[Remark]:
    for story in filter(surveys_differ, stories):
        text = (
            f"Story {story.number} {story.direction}: the counts and the list of members differ, "
            "so the lower R rates it."
        )
        yield Remark("surveys-differ", "warning", text)
    for each in curves:
        if not each.reaches_ultimate:
            text = (
                f"Curve {each.curve.name} does not fall to "
                f"{each.curve.ultimate_strength_ratio:.0%} of its peak: its last point is taken "
                "as ultimate, which understates eta."
            )
            yield Remark("curve-short-of-ultimate", "warning", text)
