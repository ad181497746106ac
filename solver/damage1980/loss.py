"""The Hazus loss of a DAMAGE job's earthquake."""

import numpy as np

from solver.arrays import Floats
from solver.damage1980.earthquake import DESIGN_DAMPING, DesignSpectrum, RecordSpectrum, SiteMotion
from solver.damage1980.model import DamageJob
from solver.damage1980.structure import EmpiricalModel
from solver.hazus.by_spectrum import SPECTRUM_PERIODS, SpectrumLoss, loss_by_spectrum
from solver.hazus.by_story import StoryLoss, loss_by_story
from solver.units import GRAVITY

HazusLoss = StoryLoss | SpectrumLoss

_RIGID_PERIOD = 1e-12  # s; a spectrum's formulas divide by the period


def earthquake_loss(job: DamageJob, drifts: Floats, accelerations: Floats) -> HazusLoss | None:
    """None for a job with no LOSS card.

    The empirical model knows no story, so it goes by the spectrum. A user's own fragility table
    has only the curves of a story, so it always goes by story.
    """
    if job.loss is None or job.earthquake is None:
        return None
    spectrum = job.earthquake.spectrum or job.earthquake.site
    if isinstance(job.structure, EmpiricalModel) and not job.loss.fragility_file:
        periods = np.array(SPECTRUM_PERIODS)
        velocities = spectrum.response(periods, DESIGN_DAMPING)
        sa03, sa10 = (2 * np.pi / periods * velocities / GRAVITY).tolist()
        return loss_by_spectrum(job.loss, len(drifts), sa03, sa10, job.earthquake.magnitude)
    # Assumed. Modal accelerations fall to nothing at the base, where a floor moves with the ground.
    floors = np.maximum(abs(accelerations), _ground_acceleration(spectrum))
    return loss_by_story(job.loss, drifts, floors)


def _ground_acceleration(spectrum: SiteMotion | DesignSpectrum) -> float:
    """The peak in g, which is a spectrum's value at period 0."""
    if isinstance(spectrum, SiteMotion):
        return spectrum.acceleration
    if isinstance(spectrum, RecordSpectrum):
        return abs(spectrum.motion.peak)
    return float(spectrum.acceleration(np.array([_RIGID_PERIOD]))[0])
