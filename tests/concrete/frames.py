"""Concrete frames built without a deck, and the same frames in OpenSees. Kips and inches."""

from dataclasses import replace

import numpy as np

from solver.concrete.gravity_loads import with_gravity_loads
from solver.concrete.layout import (
    ConcreteMember,
    concrete_members,
    with_members,
    with_whole_members,
)
from solver.concrete.model import HingeRules
from solver.concrete.run_readouts import frame_failures
from solver.frame import model
from solver.frame.analyses import (
    Control,
    Excitation,
    Gravity,
    Loads,
    NodalLoad,
    Pushover,
    SpanLoad,
    TimeHistory,
    uniform_load,
)
from solver.frame.simulation import analyse
from solver.motion.kanai_tajimi import KanaiTajimi, sample
from tests.concrete.samples import BEAM, COLUMN

G = 386.09
STORY, BAY = 144.0, 240.0
BEAM_LOAD = 0.2


def concrete_frame(
    stories, bays, rules=None, *, p_delta=False, backwards=False, story=STORY, **options
):
    """Group 1 is the columns and group 2 the beams. `backwards` swaps every member's nodes."""
    nodes = {
        (floor, line): model.Node(
            100 * floor + line + 1,
            BAY * line,
            story * floor,
            frozenset(() if floor else model.Direction),
        )
        for floor in range(stories + 1)
        for line in range(bays + 1)
    }
    above = [(floor, line) for floor, line in nodes if floor]
    columns = [(nodes[floor - 1, line], nodes[floor, line]) for floor, line in above]
    beams = [(nodes[floor, line - 1], nodes[floor, line]) for floor, line in above if line]
    column = replace(COLUMN, axial_load=100.0, top_steel=3.0)
    groups = []
    for group, pairs, length, section in ((1, columns, story, column), (2, beams, BAY, BEAM)):
        members = []
        for number, pair in enumerate(pairs, start=1):
            i, j = pair[::-1] if backwards else pair
            sections = (section, section)
            made = ConcreteMember(
                group, number, (i, j), length, sections, rules or HingeRules(), **options
            )
            members.append(model.Member(number, i.number, j.number, made))
        groups.append(model.MemberGroup("", tuple(members), p_delta and group == 1))
    mass = BEAM_LOAD * BAY * bays / (bays + 1) / G
    masses = [model.Mass(nodes[place].number, model.Direction.X, mass, 0.6) for place in above]
    return model.Frame(tuple(nodes.values()), tuple(groups), tuple(masses))


def divided_column(parts, top_held, section):
    """120 high. Every other element is drawn downward."""
    held = [frozenset(model.Direction), *[frozenset()] * (parts - 1), frozenset(top_held)]
    nodes = [model.Node(at + 1, 0.0, 120 * at / parts, each) for at, each in enumerate(held)]
    members = []
    for at in range(parts):
        i, j = nodes[at : at + 2][:: -1 if at % 2 else 1]
        column = ConcreteMember(1, at + 1, (i, j), 120 / parts, (section, section), HingeRules())
        members.append(model.Member(at + 1, i.number, j.number, column))
    frame = model.Frame(tuple(nodes), (model.MemberGroup("", tuple(members)),))
    return with_gravity_loads(with_whole_members(frame), ())


def gravity(frame):
    spans = [
        SpanLoad(2, beam.number, uniform_load(-BEAM_LOAD if beam.is_reversed else BEAM_LOAD, BAY))
        for beam in concrete_members(frame)
        if beam.is_beam
    ]
    return Gravity(Loads(spans=tuple(spans)))


def opensees_nodes(ops, frame):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for node in frame.nodes:
        ops.node(node.number, node.x, node.y)
        if node.fixed:
            ops.fix(node.number, 1, 1, 1)
    for mass in frame.masses:
        ops.mass(mass.node, mass.mass, 0.0, 0.0)
    ops.geomTransf("Linear", 1)
    ops.geomTransf("PDelta", 2)


def opensees_frame(ops, frame):
    """Force-based members whose integration points make them just what ours are: a hinge section
    at each end, less an elastic one of the same length, and an elastic span."""
    opensees_nodes(ops, frame)
    for tag, member in enumerate(concrete_members(frame), start=1):
        made = member.mechanics()
        points = []
        for sign, curve in zip((1, -1), made.backbones(made.end_i), strict=True):
            corners = (curve.yield_curvature, curve.peak_curvature, curve.residual_curvature)
            for curvature in corners:
                points += [sign * curve.moment(curvature), sign * curvature]
        hinge, elastic = 2 * tag, 2 * tag + 1
        ops.uniaxialMaterial(
            "Hysteretic", hinge, *points, 1, 1, 0, 0, made.rules.unloading_exponent
        )
        ops.uniaxialMaterial("Elastic", elastic, member.axial_stiffness)
        ops.section("Aggregator", hinge, elastic, "P", hinge, "Mz")
        ops.section("Elastic", elastic, 1.0, member.axial_stiffness, made.stiffness)
        share, gauss = made.end_i.hinge_length / made.length, 0.5 / np.sqrt(3)
        places = [0.0, 1.0, 0.0, 1.0, 0.5 - gauss, 0.5 + gauss]
        weights = [share, share, -share, -share, 0.5, 0.5]
        ops.beamIntegration("UserDefined", tag, 6, hinge, hinge, *[elastic] * 4, *places, *weights)
        nodes = [joint.number for joint in member.joints]
        geometry = 2 if frame.groups[member.group - 1].p_delta else 1
        ops.element("forceBeamColumn", tag, *nodes, geometry, tag, "-iter", 50, 1e-12)


def opensees_gravity_then_motion(ops, frame, weight, motion, system="BandGeneral"):
    """Leaves the frame under its weight, and ready for `analyze(steps, dt)`."""
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    tags = {key: tag for tag, key in enumerate(frame.members, start=1)}
    for group, number, ends in weight.loads.spans:
        per_length = 2 * ends.shear_i / frame.chord(frame.member(group, number)).length
        ops.eleLoad("-ele", tags[group, number], "-type", "-beamUniform", -per_length)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(system)
    ops.test("NormDispIncr", 1e-8, 100)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    assert ops.analyze(10) == 0
    ops.loadConst("-time", 0.0)
    ops.wipeAnalysis()
    ops.timeSeries("Path", 2, "-dt", motion.dt, "-values", *motion.acceleration, "-factor", G)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    ops.rayleigh(frame.masses[0].damping, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(system)
    ops.test("NormDispIncr", 1e-8, 100)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")


def random_frame(seed):
    """Up to 6 stories and 4 bays, from well confined to brittle, with and without P-delta and
    stiffness damping. A third have short columns, of 2 to 6 depths."""
    generator = np.random.default_rng(seed)
    pick = generator.uniform
    stories, bays = int(generator.integers(1, 7)), int(generator.integers(1, 5))
    p_delta = pick() < 0.7

    def section(width, depth, top, bottom):
        steel = {"top_steel": top * width * depth, "bottom_steel": bottom * width * depth}
        hoops = {"hoop_ratio": pick(0, 0.14) ** 2, "hoop_spacing": pick(3, 14)}
        return replace(BEAM, width=width, depth=depth, takes_gravity_load=True, **steel, **hoops)

    size, steel = pick(11, 20) + stories, pick(0.004, 0.015)
    column = section(size, size, steel, steel)
    beam = section(pick(12, 18), pick(22, 34), pick(0.008, 0.02), pick(0.004, 0.012))
    story = size * pick(2, 6) if pick() < 1 / 3 else STORY
    frame = concrete_frame(stories, bays, p_delta=p_delta, story=story)
    members = [
        replace(each, sections=(beam, beam) if each.is_beam else (column, column))
        for each in concrete_members(frame)
    ]
    frame = with_members(frame, members)
    damping = generator.choice([0.0, 0.002])
    frame = replace(frame, groups=tuple(replace(each, damping=damping) for each in frame.groups))
    return with_gravity_loads(frame, [gravity(frame)])


def _last_of(frame, analysis):
    response = analyse(frame, [gravity(frame), analysis]).analyses[-1]
    return response, frame_failures(concrete_members(frame), response)


def shaken_at_random(seed):
    peak = np.random.default_rng(seed + 1000).uniform(0.5, 2)
    shaking = (Excitation(sample(KanaiTajimi(peak_g=peak), seed), G),)
    return _last_of(random_frame(seed), TimeHistory(shaking, dt=(0.005, 0.01, 0.02)[seed % 3]))


def pushed_at_random(seed):
    frame = random_frame(seed)
    roof = frame.nodes[-1]
    loads = Loads(tuple(NodalLoad(n.number, n.y) for n in frame.nodes if n.y and not n.x))
    sway = 0.08 * roof.y
    return _last_of(frame, Pushover(loads, sway / (40, 200)[seed % 2], sway, Control(roof.number)))
