"""What a reader must know before relying on a loss by story."""

from collections.abc import Iterator

from solver.loss.by_story import StoryLossModel
from solver.remarks import Remark


def story_loss_remarks(model: StoryLossModel, *, beside_1980: bool) -> Iterator[Remark]:
    yield Remark(
        "hazus-by-story",
        "note",
        f"The Hazus loss is a mean for the class of building, {model.asset.type}, and leaves out "
        "contents and downtime. It averages the stories, which hides a soft one: see the worst "
        "story too.",
    )
    if beside_1980:
        yield Remark(
            "two-loss-figures",
            "note",
            "The 1980 figure and the Hazus loss differ because they are different measures. The "
            "first is a median, fitted to damaged buildings of one earthquake. It follows drift "
            "and magnitude, and soon saturates. The second is a mean over damage states set by "
            "engineering judgement. It follows drift and floor acceleration, and prices the "
            "structure and the nonstructural parts apart. Do not add or average them.",
        )
