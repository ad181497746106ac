"""The tables that open a page of many jobs. Each ranks by one method, worst first."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from damage_cli.render.figures import shown_headline
from damage_cli.render.report import Headline


class JobFigures(NamedTuple):
    number: int
    program: str
    title: str
    headlines: Mapping[str, Headline]
    finished: bool

    @property
    def in_range(self) -> bool:
        return "in_range" not in self.headlines or self.headlines["in_range"].value != "no"


class _Method(NamedTuple):
    program: str
    caption: str
    keys: tuple[str, ...]
    """The first ranks, and the others stand beside it."""
    lowest_first: bool = False


# A job is ranked by the first of these for which it has a figure.
_METHODS = (
    _Method(
        "DAMAGE",
        "Ranked by the median repair cost of the 1980 method",
        ("total_damage", "governing_hazard", "governing_story", "story_drift", "expected_loss"),
    ),
    _Method(
        "HAZUS",
        "Ranked by Hazus loss by ground acceleration",
        ("expected_loss", "expected_repair_cost"),
    ),
    _Method("FRAME", "Frames ranked by Hazus loss by story", ("expected_loss", "peak_drift")),
    _Method("FRAME", "Frames ranked by the 1980 repair cost", ("repair_cost", "peak_drift")),
    _Method(
        "RESIDUAL",
        "Ranked by residual capacity, lowest first",
        ("R", "level", "governing_story", "governing_direction"),
        lowest_first=True,
    ),
)
_TIE_DIGITS = 9  # figures that differ only by round-off are equal


def ranked_tables(jobs: Sequence[JobFigures]) -> Iterator[dict[str, Any]]:
    """Every job is in one of them."""
    by_method: dict[_Method | None, list[JobFigures]] = {}
    for job in jobs:
        by_method.setdefault(_method_of(job), []).append(job)
    for method in _METHODS:
        for in_range in (True, False):
            if group := [job for job in by_method.get(method, ()) if job.in_range == in_range]:
                yield _table(method, group, in_range)
    if others := by_method.get(None):
        rows = [
            {"job": job, "rank": "", "cells": [job.program, "yes" if job.finished else "no"]}
            for job in others
        ]
        yield {"caption": "Not ranked", "headings": ["Kind", "Finished"], "rows": rows}


def _method_of(job: JobFigures) -> _Method | None:
    ranking = (m for m in _METHODS if m.program == job.program and m.keys[0] in job.headlines)
    return next(ranking, None) if job.finished else None


def _table(method: _Method, jobs: list[JobFigures], in_range: bool) -> dict[str, Any]:
    def order(job: JobFigures) -> tuple[float, float]:
        figure = float(f"{job.headlines[method.keys[0]].value:.{_TIE_DIGITS}g}")
        drift = job.headlines.get("story_drift") or job.headlines.get("peak_drift")
        return figure if method.lowest_first else -figure, -float((drift and drift.value) or 0)

    columns = {
        key: job.headlines[key] for key in method.keys for job in jobs if key in job.headlines
    }
    ranks: dict[float, int] = {}
    rows = [
        {
            "job": job,
            "rank": ranks.setdefault(order(job)[0], place),
            "cells": [_cell(job.headlines.get(key)) for key in columns],
        }
        for place, job in enumerate(sorted(jobs, key=order), start=1)
    ]
    apart = ": outside the method's range, and so apart" * (not in_range)
    headings = [each.label + " (%)" * (each.unit == "%") for each in columns.values()]
    return {"caption": method.caption + apart, "headings": headings, "rows": rows}


def _cell(headline: Headline | None) -> str:
    return shown_headline(headline) if headline else ""
