"""A frame's response as JSON."""

from dataclasses import asdict
from typing import Any

from damage_cli.reports.frame.result import kind_of_analysis
from solver.frame.analyses import Pushover, TimeHistory
from solver.frame.model import Direction, Frame, MemberGroup
from solver.frame.results import Envelope, FrameResponse, GroupResponse, ModalResponse, Response
from solver.story_order import top_down
from solver.studies.measures import FloorResponse, floor_response

_NO_MOVEMENT = {"energy_error": 0.0, "nodes": {}}


def frame_json(response: FrameResponse) -> dict[str, Any]:
    analyses = [_analysis(response.frame, each) for each in response.analyses]
    for analysis in response.not_run:
        named = {"kind": kind_of_analysis(analysis), "title": analysis.title}
        analyses.append(named | {"completed": False, "outcome": "not run"} | _NO_MOVEMENT)
    return {
        "periods": response.initial.periods,
        "modes": _modes(response.frame, response.initial),
        "analyses": analyses,
    }


def _analysis(frame: Frame, response: Response | ModalResponse) -> dict[str, Any]:
    keys = {
        "kind": kind_of_analysis(response.analysis),
        "title": response.analysis.title,
        "completed": response.completed,
        "outcome": response.outcome.value,
        "stop": response.stop or None,
    }
    if isinstance(response, Response):
        return keys | _stepped(frame, response)
    return keys | {"periods": response.periods, "modes": _modes(frame, response)} | _NO_MOVEMENT


def _modes(frame: Frame, response: ModalResponse) -> list[dict[str, Any]]:
    return [
        {
            "period": period,
            "damping": 100 * response.damping_ratios[at],
            "participation": dict(zip("xy", response.participation[at].tolist(), strict=True)),
            "mass_ratio": dict(zip("xy", response.mass_ratios[at].tolist(), strict=True)),
            "shape": {
                str(node.number): moved
                for node, moved in zip(frame.nodes, response.shapes[at].tolist(), strict=True)
            },
        }
        for at, period in enumerate(response.periods.tolist())
    ]


def _extremes(envelope: Envelope, prefix: str = "") -> dict[str, float]:
    values = {"max": envelope.highest, "min": envelope.lowest, "final": envelope.final}
    return {prefix + name: float(value) for name, value in values.items()}


def _stepped(frame: Frame, response: Response) -> dict[str, Any]:
    reactions: dict[str, dict[str, float]] = {}
    for at, (node, way) in enumerate(response.supports):
        extremes = _extremes(response.reactions[at], f"{way.name.lower()}_")
        reactions.setdefault(str(node), {}).update(extremes)
    keys = {
        "reached": response.reached,
        "steps": response.steps,
        "iterations": response.iterations,
        "cuts": response.cuts,
        "energy_error": response.energy.error,
        "energy": asdict(response.energy),
        "base_shear": _extremes(response.base_shear),
        "story_drift": top_down(response.story_drifts.peak),
        "nodes": {
            str(node.number): {
                name: value
                for way in Direction
                for name, value in _extremes(
                    response.nodes[at, way], f"{way.name.lower()}_"
                ).items()
            }
            for at, node in enumerate(frame.nodes)
        },
        "reactions": reactions,
        "generalized_displacements": [
            {"title": gauge.title} | _extremes(response.gauges[at])
            for at, gauge in enumerate(frame.gauges)
        ],
        "groups": [_group(*pair) for pair in zip(frame.groups, response.groups, strict=True)],
    }
    if isinstance(response.analysis, TimeHistory):
        keys["dt"] = response.step
        keys |= floor_keys(floor_response(response))
    if isinstance(response.analysis, Pushover) and response.histories:
        curve = response.histories.frame
        keys["curve"] = {name: curve[name] for name in ("load_factor", "base_shear")} | {
            "displacement": curve["position"] if response.analysis.control else None,
            "roof_sway": curve["roof_sway"],
        }
    return keys


def floor_keys(floors: FloorResponse) -> dict[str, Any]:
    return {
        "floor_acceleration": floors.acceleration,
        "floor_velocity": floors.velocity,
        "residual_drift": floors.residual_drift,
        "ground_acceleration": floors.ground_acceleration,
        "ground_velocity": floors.ground_velocity,
    }


def _group(group: MemberGroup, response: GroupResponse) -> dict[str, Any]:
    columns = {f"{name}_accumulated": total for name, total in response.accumulated.items()}
    for name, envelope in response.envelopes.items():
        columns[f"{name}_max"], columns[f"{name}_min"] = envelope.highest, envelope.lowest
        columns[f"{name}_final"] = envelope.final
    rows = zip(*(values.tolist() for values in columns.values()), strict=True)
    return {
        "title": group.title,
        "type": response.element_type,
        "work": response.work,
        "dissipated": response.dissipated,
        "elements": {
            str(member.number): dict(zip(columns, row, strict=True))
            for member, row in zip(group.members, rows, strict=True)
        },
    }
