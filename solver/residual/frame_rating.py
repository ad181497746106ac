"""A frame after a time history, rated as a surveyor would rate it. Every rule here is assumed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Integers
from solver.concrete.capacity import shear_strength
from solver.concrete.failures import Failures
from solver.concrete.layout import ConcreteMember, Part, concrete_members, whole_members
from solver.concrete.results import HingeDamage
from solver.concrete.run_readouts import frame_damage, frame_failures
from solver.concrete.section import Section
from solver.frame.model import Frame
from solver.frame.results import Outcome, Response
from solver.frame.stories import StoryLines, find_stories
from solver.residual.oscillator import class_limits
from solver.residual.rating import ResidualResult, assess
from solver.residual.survey import CLASS_NAMES, Survey, SurveyedMember, SurveyedStory, eta
from solver.story_order import top_down
from solver.studies.measures import peak_drifts
from solver.units import Units

FAILED = CLASS_NAMES.index("V")
COLLAPSES = (Outcome.COLLAPSED, Outcome.UNSTABLE)
_STRENGTH_DIGITS = 6  # so that a card holds a strength exactly


@dataclass(frozen=True, eq=False)
class FrameRating:
    hinge_classes: Integers  # a row a concrete member, and a column an end
    by_story: ResidualResult
    hinge_R: float  # percent

    @property
    def member_classes(self) -> Integers:
        return np.asarray(self.hinge_classes.max(axis=1))


def hinge_classes(
    members: Sequence[ConcreteMember], damage: HingeDamage, failures: Failures
) -> Integers:
    """Classes I to IV start where an SDF deck's do. Any failure is class V."""
    curve = (damage.yield_curvature, damage.peak_strength_curvature, damage.failure_curvature)
    limits = np.array([*class_limits(*curve), damage.failure_curvature])
    passed = (damage.peak_curvature >= limits).sum(axis=0)
    classes: Integers = np.maximum(passed, damage.ductility >= 1)  # the other sign may have yielded
    rows = _rows(members)
    for each in failures.events:
        classes[rows[each.group, each.element], "IJ".index(each.end)] = FAILED
    return classes


def _rows(members: Sequence[ConcreteMember]) -> dict[tuple[int, int], int]:
    return {(member.group, member.number): row for row, member in enumerate(members)}


@dataclass(frozen=True)
class _Strength:
    """Of one end of an element. Moments are the mean of the two signs'."""

    moment: float  # at yield
    lateral: float  # the shear that yields it, or that breaks it if that is less
    is_brittle: bool  # it breaks in shear before its peak moment

    @classmethod
    def of(cls, member: ConcreteMember, end: int) -> "_Strength":
        beam, section = member.mechanics(), member.sections[end]
        signs = beam.backbones((beam.end_i, beam.end_j)[end])
        moment = sum(each.yield_moment for each in signs) / 2
        peak = sum(each.peak_moment for each in signs) / 2
        shear = shear_strength(section, member.span) if isinstance(section, Section) else math.inf
        return cls(moment, min(moment / member.span, shear), shear < peak / member.span)


def _outer_ends(parts: Sequence[Part]) -> tuple[_Strength, _Strength]:
    last, entered = parts[-1]
    return _Strength.of(*parts[0]), _Strength.of(last, 1 - entered)


def _category(ends: Sequence[_Strength]) -> str:
    return "S" if any(each.is_brittle for each in ends) else "F"


def columns_by_story(
    frame: Frame, named: Sequence[StoryLines] = ()
) -> Iterator[tuple[StoryLines, list[list[Part]]]]:
    """From the top. A column in several elements is one, and counts in each story that it spans."""
    columns = [parts for parts in whole_members(frame) if not parts[0][0].is_beam]
    for story in named or top_down(find_stories(frame)):
        within = ([part for part in parts if _reaches(part[0], story)] for parts in columns)
        yield story, list(filter(None, within))


def _reaches(element: ConcreteMember, story: StoryLines) -> bool:
    foot, head = sorted(joint.y for joint in element.joints)
    return foot < story.top and (head > story.bottom or story.number == 1)


class Surveyor:
    """Rates one frame, after any of its time histories."""

    def __init__(self, frame: Frame, named: Sequence[StoryLines], units: Units) -> None:
        self._members, self._named = concrete_members(frame), named
        self._rows, self._kilonewtons = _rows(self._members), units.newtons / 1000
        self._whole = whole_members(frame)
        self._stories = list(columns_by_story(frame, named))

    def rate(self, history: Response, title: str) -> FrameRating | None:
        """None after a run that found no equilibrium: its damage is not known."""
        if history.outcome is Outcome.NOT_CONVERGED:
            return None
        members = self._members
        damage, failures = frame_damage(members, history), frame_failures(members, history)
        classes, fallen = hinge_classes(members, damage, failures), None
        if history.outcome in COLLAPSES:
            fallen = self._stories[int(peak_drifts(history, self._named).argmax())][0]
        stories = tuple(
            SurveyedStory(
                story.number,
                "X",
                {},
                tuple(self._column(parts, classes) for parts in columns),
                collapsed=story is fallen,
            )
            for story, columns in self._stories
            if columns or story is fallen
        )
        over_hinges = 0.0 if fallen else self._hinge_R(classes)
        return FrameRating(classes, assess(Survey(title, stories)), over_hinges)

    def _classes(self, element: ConcreteMember, classes: Integers) -> list[int]:
        return [int(each) for each in classes[self._rows[element.group, element.number]]]

    def _column(self, parts: Sequence[Part], classes: Integers) -> SurveyedMember:
        first, ends = parts[0][0], _outer_ends(parts)
        strength = self._kilonewtons * sum(each.lateral for each in ends) / 2
        return SurveyedMember(
            f"G{first.group}E{first.number}",
            _category(ends),
            max(max(self._classes(element, classes)) for element, _ in parts),
            strength=float(f"{strength:.{_STRENGTH_DIGITS}g}") or None,
        )

    def _hinge_R(self, classes: Integers) -> float:
        """Each end's eta, weighted by its yield moment. An end stands for its half of the member,
        so that dividing a member adds no weight."""
        before = after = 0.0
        for parts in self._whole:
            ends, worst = _outer_ends(parts), [0, 0]
            half, start = sum(element.length for element, _ in parts) / 2, 0.0
            for element, entered in parts:
                for end, rank in enumerate(self._classes(element, classes)):
                    inward = element.length * (0.001 if end == entered else 0.999)
                    side = int(start + inward > half)
                    worst[side] = max(worst[side], rank)
                start += element.length
            for each, rank in zip(ends, worst, strict=True):
                before += each.moment
                after += each.moment * eta(_category(ends), rank)
        return 100 * (after / before)
