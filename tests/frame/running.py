"""Runs frames for the tests."""

from solver.frame.analyses import NO_HISTORIES
from solver.frame.results import Response
from solver.frame.simulation import analyse


def run(frame, analyses, histories=NO_HISTORIES):
    """`analyse`, with the energy balance held to 1 % in whatever a test runs."""
    response = analyse(frame, analyses, histories)
    for each in response.analyses:
        assert not isinstance(each, Response) or each.energy.error < 0.01
    return response


def last(frame, *analyses, histories=NO_HISTORIES):
    response = run(frame, analyses, histories)
    assert not response.not_run
    return response.analyses[-1]
