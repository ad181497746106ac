"""The Hazus loss of a DAMAGE job's earthquake."""

from solver.arrays import Floats
from solver.damage1980.model import DamageJob
from solver.hazus.by_story import StoryLoss, loss_by_story

HazusLoss = StoryLoss


def earthquake_loss(job: DamageJob, drifts: Floats, accelerations: Floats) -> HazusLoss | None:
    """None for a job with no LOSS card."""
    return loss_by_story(job.loss, drifts, accelerations) if job.loss else None
