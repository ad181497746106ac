"""One self-contained page. For each job: inputs and caution, results, notes, plots, printout."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from damage_cli.render.drawing import image
from damage_cli.render.figures import shown, shown_headline
from damage_cli.render.plot import Plot
from damage_cli.render.ranking import JobFigures, ranked_tables
from damage_cli.render.report import Headline, JobReport, JobResult, PrintOptions
from damage_cli.render.templates import render
from damage_cli.version import __version__
from parser.errors import Message
from solver.runtime import Progress

MAX_PLOTTED_JOBS = 50

_WHY_TWO_LOSSES = "two-loss-figures"  # the code of the remark
_SEVERITIES = ("error", "warning", "note")


def html_page(
    solved: Sequence[JobReport[JobResult]], options: PrintOptions, progress: Progress
) -> str:
    figures = [_figures(number, job) for number, job in enumerate(solved, start=1)]
    jobs: list[dict[str, Any]] = []
    for job, each in zip(solved, figures, strict=True):
        progress("plots", len(jobs), len(solved))
        jobs.append(_job(job, each, options))
    progress("plots", len(jobs), len(solved))
    context = {
        "jobs": jobs,
        "rankings": list(ranked_tables(figures)) if len(solved) > 1 else [],
        "version": __version__,
        "plotted": MAX_PLOTTED_JOBS,
    }
    return render("page.html.j2", options.templates, **context)


class CheckedJob(NamedTuple):
    program: str
    title: str
    messages: Sequence[Message]
    plots: Sequence[Plot]
    listing: str


def model_page(checked: Sequence[CheckedJob]) -> str:
    """The page of `damage check`: each job as it was read, with nothing solved."""
    jobs = [
        job._asdict() | {"plots": [*map(_figure, job.plots if at < MAX_PLOTTED_JOBS else ())]}
        for at, job in enumerate(checked)
    ]
    return render("model.html.j2", {}, jobs=jobs, version=__version__, plotted=MAX_PLOTTED_JOBS)


def _figures(number: int, job: JobReport[JobResult]) -> JobFigures:
    known = {each.key: each for each in job.headlines() if each.value is not None}
    return JobFigures(number, job.program, job.result.title, known, job.finished)


def _job(job: JobReport[JobResult], figures: JobFigures, options: PrintOptions) -> dict[str, Any]:
    losses = _two_losses(figures.headlines)
    remarks = sorted(job.result.remarks, key=lambda each: _SEVERITIES.index(each.severity))
    why = [each for each in remarks if losses and each.code == _WHY_TWO_LOSSES]
    plots = job.plots() if figures.number <= MAX_PLOTTED_JOBS else ()
    return {
        "program": job.program,
        "result": job.result,
        "finished": job.finished,
        "in_range": figures.in_range,
        "brief": job,
        "headlines": [_headline(each) for each in job.page_headlines() if each.value is not None],
        "losses": losses,
        "why_losses_differ": [each.text for each in why],
        "remarks": [each for each in remarks if each not in why],
        "plots": [*map(_figure, plots)],
        "printout": job.printout(options),
    }


def _two_losses(headlines: Mapping[str, Headline]) -> dict[str, str] | None:
    """The 1980 figure for the earthquake and the Hazus figure, where a job has both."""
    old = headlines.get("earthquake_damage") or headlines.get("repair_cost")
    hazus = headlines.get("expected_loss")
    return {"median": shown(old.value), "hazus": shown(hazus.value)} if old and hazus else None


def _headline(headline: Headline) -> dict[str, Any]:
    bounds = [*map(shown, headline.bounds or ())]
    label = headline.label
    if label.startswith("Expected") and "Hazus" not in label:
        label += " (Hazus)"  # it may stand beside the 1980 repair cost
    return headline._asdict() | {
        "label": label,
        "value": shown_headline(headline),
        "bounds": bounds,
    }


def _figure(plot: Plot) -> dict[str, Any]:
    return {"caption": plot.caption, "inches": plot.inches, "image": image(plot)}
