"""What a reader must know before relying on an incremental dynamic analysis."""

from collections.abc import Iterator

from solver.frame.model import Direction
from solver.frame.results import FrameResponse, Response
from solver.ida.fragility import obstacle_to_fit
from solver.ida.results import IdaFindings, LimitFinding
from solver.remarks import Remark
from solver.studies.remarks import ENOUGH_MOTIONS, NOT_RUN, energy_remarks, start_remarks

_LEAST_SWAYING = 0.1  # of the mass, in a first mode that is the frame's sway


def ida_remarks(findings: IdaFindings | None, response: FrameResponse) -> Iterator[Remark]:
    if findings is None:
        yield NOT_RUN
        return
    yield from start_remarks([e.analysis for e in response.analyses if isinstance(e, Response)])
    yield from _model_remarks(response)
    yield from _run_remarks(findings)
    for limit in findings.limits:
        yield from _fit_remarks(limit, findings.request.largest)
    if any(limit.fragility for limit in findings.limits):
        if len(findings.curves) < ENOUGH_MOTIONS:
            text = f"With fewer than {ENOUGH_MOTIONS} motions, a fragility's beta is poorly known."
            yield Remark("few-motions", "warning", text)
        yield Remark(
            "ida-scatter",
            "note",
            "Beta and the confidence limits are of the scatter among these motions alone. They "
            "leave out doubt about the model, and the spectral shape of the site's rare motions.",
        )


def _model_remarks(response: FrameResponse) -> Iterator[Remark]:
    if not response.frame.can_lose_strength:
        yield Remark(
            "no-strength-loss",
            "warning",
            "No member can lose strength, so the collapse intensity is too high. Give steel its "
            "hinges as springs of type 4, with caps.",
        )
    if not any(group.p_delta for group in response.frame.groups):
        text = "No group has P-delta, so the frame's weight cannot help to bring it down."
        yield Remark("no-p-delta", "warning", text)
    if response.initial.mass_ratios[0, Direction.X] < _LEAST_SWAYING:
        text = "The first mode moves little mass in X, so its period is a poor one for intensity."
        yield Remark("first-mode-not-sway", "warning", text)


def _run_remarks(findings: IdaFindings) -> Iterator[Remark]:
    curves, first = findings.curves, findings.request.first
    if troubled := [each for each in curves if each.unconverged]:
        yield Remark(
            "ida-not-converged",
            "error",
            f"{findings.unconverged} of {findings.runs} runs did not converge, and count neither "
            "as collapse nor as survival: a lower collapse may lie among them. The first is "
            f"{troubled[0].name} at {troubled[0].unconverged[0].intensity:.3g} g.",
        )
    if early := sum(intensity <= first for intensity in findings.collapse.reached):
        yield Remark(
            "collapse-at-first-intensity",
            "warning",
            f"{early} of {len(curves)} motions brought collapse at the first intensity, {first:g} "
            "g, or below. Bisection from 0 can miss a lower collapse: start lower.",
        )
    yield from energy_remarks(t.energy_error for each in curves for t in each.trials if t.completed)


def _fit_remarks(limit: LimitFinding, largest: float) -> Iterator[Remark]:
    name, count, reached = limit.name.capitalize(), len(limit.brackets), len(limit.reached)
    if limit.fragility is None:
        advice = f" The largest intensity was {largest:g} g." * (reached < count)
        text = f"{name} has no fragility: {obstacle_to_fit(limit.brackets)}.{advice}"
        yield Remark("no-fragility", "warning", text)
    elif reached < count:
        text = f"{name}: {count - reached} of {count} motions did not reach it, and are fitted as "
        if limit.fragility.median > largest:
            text += f"lower bounds. The median lies beyond every run: go higher than {largest:g} g."
            yield Remark("median-extrapolated", "warning", text)
        else:
            yield Remark("lower-bounds", "note", text + "lower bounds.")
    if wide := sum(bool(b.reached and b.withstood) and not b.is_resolved for b in limit.brackets):
        yield Remark(
            "not-bisected",
            "warning",
            f"{name}: for {wide} of {count} motions, runs that did not converge kept the search "
            "from coming within 1 %. The intensity given is the upper end of its range.",
        )
