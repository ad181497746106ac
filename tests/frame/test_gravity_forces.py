"""The axial forces that are found while a deck is read, against the integrator's."""

import numpy as np
import pytest

from solver.frame.gravity_forces import gravity_compression
from tests.frame.frames import gravity, regular_frame
from tests.frame.running import last


@pytest.mark.parametrize(("stories", "bays"), [(2, 2), (35, 5)], ids=["dense", "sparse"])
def test_they_are_those_of_a_linear_analysis(stories, bays):
    frame = regular_frame(stories, bays)
    weight = gravity(frame, per_length=0.02)
    found, columns = gravity_compression(frame, [weight]), last(frame, weight).groups[0]
    assert not columns.dissipated
    at_feet = np.array([found[1, member.number][0] for member in frame.groups[0].members])
    assert at_feet == pytest.approx(-columns.envelopes["axial_i"].final, rel=1e-7)
