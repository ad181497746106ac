"""The tables that open a page of many jobs. Each ranks by one method, worst first."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from damage_cli.ranking import COLLAPSE, Ranking, columns_of, rank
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


_CAPTIONS = {
    "total_damage": "Ranked by the median repair cost of the 1980 method",
    "repair_cost": "Frames ranked by the 1980 repair cost",
    "R": "Ranked by residual capacity, lowest first",
    COLLAPSE: "Frames that collapsed",
}
_HAZUS_METHODS = {
    "hazus-spectrum": "by spectrum",
    "hazus-story": "by story",
    "hazus-pga": "by ground acceleration",
}
# The headlines that stand beside the figure that ranks. A story is named only beside its figure.
_BESIDE = {
    "expected_loss": (
        "extensive_or_complete",
        "expected_repair_cost",
        "total_damage",
        "repair_cost",
        "peak_drift",
    ),
    "total_damage": ("governing_hazard", "governing_story", "story_drift"),
    "repair_cost": ("peak_drift",),
    "R": ("level", "worst_class", "governing_story", "governing_direction"),
    COLLAPSE: ("peak_drift", "governing_story"),
}


def ranked_tables(jobs: Sequence[JobFigures]) -> Iterator[dict[str, Any]]:
    """Every job is in one of them."""
    figures = columns_of([{key: each.value for key, each in j.headlines.items()} for j in jobs])
    ranks = rank(figures, np.array([job.finished for job in jobs]))
    for at, members in groupby(ranks.order.tolist(), ranks.ranking.__getitem__):
        ranked = [(int(ranks.rank[each]), jobs[each]) for each in members]
        if at < len(ranks.rankings):
            yield _table(ranks.rankings[at], ranked)
        else:
            rows = [
                {"job": job, "rank": "", "cells": [job.program, "yes" if job.finished else "no"]}
                for _, job in ranked
            ]
            yield {"caption": "Not ranked", "headings": ["Kind", "Finished"], "rows": rows}


def _table(ranking: Ranking, ranked: list[tuple[int, JobFigures]]) -> dict[str, Any]:
    keys = (ranking.figure, *_BESIDE[ranking.figure])
    columns = {key: job.headlines[key] for key in keys for _, job in ranked if key in job.headlines}
    rows = [
        {"job": job, "rank": place, "cells": [_cell(job.headlines.get(key)) for key in columns]}
        for place, job in ranked
    ]
    caption = (
        _CAPTIONS.get(ranking.figure) or f"Ranked by Hazus loss {_HAZUS_METHODS[ranking.method]}"
    )
    if ranking.out_of_range:
        caption += ": outside the method's range, and so apart"
    headings = [
        f"{each.label} (%)" if each.unit == "%" else each.label for each in columns.values()
    ]
    return {"caption": caption, "headings": headings, "rows": rows}


def _cell(headline: Headline | None) -> str:
    return shown_headline(headline) if headline else ""
