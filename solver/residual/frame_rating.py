"""A frame after a time history, rated as a surveyor would rate it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Integers, first_greatest
from solver.concrete.capacity import shear_strength
from solver.concrete.failures import Failures
from solver.concrete.layout import ConcreteMember, Part, concrete_members, whole_members
from solver.concrete.results import HingeDamage
from solver.concrete.run_readouts import frame_damage, frame_failures
from solver.concrete.section import Section
from solver.frame.model import Frame
from solver.frame.results import Outcome, Response
from solver.frame.stories import StoryLines, find_stories
from solver.residual.rating import ResidualResult, assess
from solver.residual.survey import CLASS_NAMES, Survey, SurveyedMember, SurveyedStory, eta
from solver.story_order import top_down
from solver.studies.measures import peak_drifts
from solver.units import Units

_CRACKING_OVER_YIELD = 1 / 3  # as in the oscillators of Maeda and Kang (2009, section 4)
_FAILED = CLASS_NAMES.index("V")
_LEAST_CLASS_IN_SHEAR = np.array([CLASS_NAMES.index(name) for name in ("0", "III", "IV", "V")])
"""By ShearStage."""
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
    """Maeda and Kang (2009), section 2(2): I from cracking, II and III from yield to the peak of
    strength, IV past it, and V at failure. That III starts midway is assumed, as are the classes
    of the stages of shear."""
    peak = damage.peak_strength_curvature
    reached = [
        damage.ductility >= _CRACKING_OVER_YIELD,
        damage.ductility >= 1,
        damage.peak_curvature >= (damage.yield_curvature + peak) / 2,
        damage.peak_curvature >= peak,
        damage.peak_curvature >= damage.failure_curvature,
    ]
    classes = np.max([rank * each for rank, each in enumerate(reached, start=1)], axis=0)
    in_shear = np.where(failures.collapsed, _FAILED, _LEAST_CLASS_IN_SHEAR[failures.shear_stage])
    classes = np.maximum(classes, in_shear[:, None])
    rows = _rows(members)
    for each in failures.events:
        if each.kind != "shear":
            classes[rows[each.group, each.element], "IJ".index(each.end)] = _FAILED
    return np.asarray(classes)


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


def columns_by_story(
    frame: Frame, named: Sequence[StoryLines] = ()
) -> Iterator[tuple[StoryLines, list[list[Part]]]]:
    """From the top. A column in several elements is one, and counts in each story that it spans."""
    columns = [parts for parts in whole_members(frame) if not parts[0][0].is_beam]
    for story in named or top_down(find_stories(frame)):
        within = ([part for part in parts if _reaches(part[0], story)] for parts in columns)
        yield story, list(filter(None, within))


def story_shear_stages(frame: Frame, named: Sequence[StoryLines], failures: Failures) -> Integers:
    """From the top: the worst ShearStage among each story's columns."""
    return _worst_of_columns(frame, named, failures.shear_stage)


def _worst_of_columns(frame: Frame, named: Sequence[StoryLines], by_member: np.ndarray) -> Integers:
    """From the top: the largest among each story's columns of a figure of the concrete members."""
    figures = dict(zip((each.name for each in concrete_members(frame)), by_member, strict=True))
    return np.array(
        [
            max((figures[element.name] for parts in columns for element, _ in parts), default=0)
            for _, columns in columns_by_story(frame, named)
        ],
        dtype=int,
    )


def _reaches(element: ConcreteMember, story: StoryLines) -> bool:
    foot, head = sorted(joint.y for joint in element.joints)
    return foot < story.top and (head > story.bottom or story.number == 1)


class Surveyor:
    """Rates one frame, after any of its time histories."""

    def __init__(self, frame: Frame, named: Sequence[StoryLines], units: Units) -> None:
        self._frame, self._members, self._named = frame, concrete_members(frame), named
        self._rows, self._kilonewtons = _rows(self._members), units.newtons / 1000
        self._whole = whole_members(frame)
        self._stories = list(columns_by_story(frame, named))

    def rate(self, history: Response, title: str) -> FrameRating | None:
        """None after a run that found no equilibrium: its damage is not known."""
        if history.outcome is Outcome.NOT_CONVERGED:
            return None
        members = self._members
        damage, failures = frame_damage(members, history), frame_failures(members, history)
        classes, fallen = hinge_classes(members, damage, failures), self._fallen(history, failures)
        stories = tuple(
            SurveyedStory(
                story.number,
                "X",
                {},
                tuple(self._column(parts, classes, failures) for parts in columns),
                collapsed=has_fallen,
            )
            for (story, columns), has_fallen in zip(self._stories, fallen, strict=True)
            if columns or has_fallen
        )
        over_hinges = 0.0 if any(fallen) else self._hinge_R(classes, failures)
        return FrameRating(classes, assess(Survey(title, stories)), over_hinges)

    def _fallen(self, history: Response, failures: Failures) -> list[bool]:
        """From the top. In a collapse, the stories that lost a column, or else the one that
        drifted most."""
        fallen = [
            bool(each) for each in _worst_of_columns(self._frame, self._named, failures.collapsed)
        ]
        if history.outcome in COLLAPSES and not any(fallen):
            fallen[first_greatest(peak_drifts(history, self._named))] = True
        return fallen

    def _row(self, element: ConcreteMember) -> int:
        return self._rows[element.group, element.number]

    def _category(self, parts: Sequence[Part], failures: Failures) -> str:
        """Brittle if it would fail in shear before its peak moment, or if it did fail in shear."""
        has_sheared = any(failures.shear_stage[self._row(element)] for element, _ in parts)
        return "S" if has_sheared or any(end.is_brittle for end in _outer_ends(parts)) else "F"

    def _column(
        self, parts: Sequence[Part], classes: Integers, failures: Failures
    ) -> SurveyedMember:
        first = parts[0][0]
        strength = self._kilonewtons * sum(each.lateral for each in _outer_ends(parts)) / 2
        return SurveyedMember(
            f"G{first.group}E{first.number}",
            self._category(parts, failures),
            max(int(classes[self._row(element)].max()) for element, _ in parts),
            strength=float(f"{strength:.{_STRENGTH_DIGITS}g}") or None,
        )

    def _hinge_R(self, classes: Integers, failures: Failures) -> float:
        """Each end's eta, weighted by its yield moment. An end stands for its half of the member,
        so that dividing a member adds no weight."""
        before = after = 0.0
        for parts in self._whole:
            category, worst = self._category(parts, failures), [0, 0]
            half, start = sum(element.length for element, _ in parts) / 2, 0.0
            for element, entered in parts:
                for end, rank in enumerate(classes[self._row(element)].tolist()):
                    inward = element.length * (0.001 if end == entered else 0.999)
                    side = int(start + inward > half)
                    worst[side] = max(worst[side], rank)
                start += element.length
            for each, rank in zip(_outer_ends(parts), worst, strict=True):
                before += each.moment
                after += each.moment * eta(category, rank)
        return 100 * (after / before)
