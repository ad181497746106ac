"""The same frame in OpenSeesPy, built from its own elements and materials.

A beam-column is two beams in parallel: an elastic one with the hardening share of everything, and
one between elastic-plastic springs. That beam is made stiffer by just what the springs add, so the
two programs solve the same equations. The elastic beam carries all the damping by stiffness.
"""

import math
from itertools import count

import numpy as np

from solver.frame.elements.beam_column import NEVER_YIELDS
from solver.frame.elements.truss import Truss
from solver.frame.model import Direction

SPRING = 30  # times EI / L
FALLBACKS = (("NewtonLineSearch",), ("KrylovNewton",), ("ModifiedNewton", "-initial"))


def add_nodes(ops, frame):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    masses = {node.number: np.zeros(3) for node in frame.nodes}
    for mass in frame.masses:
        masses[mass.node][mass.direction] += mass.mass
    for node in frame.nodes:
        ops.node(node.number, node.x, node.y, "-mass", *masses[node.number].tolist())
        if node.fixed:
            ops.fix(node.number, *(int(way in node.fixed) for way in Direction))
    ops.geomTransf("Linear", 1)
    ops.geomTransf("PDelta", 2)


def add_ground_motion(ops, excitation):
    motion = excitation.motion
    values = (motion.acceleration * excitation.factor).tolist()
    tag = 900 + excitation.direction
    ops.timeSeries("Path", tag, "-dt", motion.dt, "-values", *values)
    ops.pattern("UniformExcitation", tag, excitation.direction + 1, "-accel", tag)


class Peer:
    algorithm, iterations = "Newton", 30

    def __init__(self, ops, frame):
        self.ops, self.frame, self.tags = ops, frame, count(100_000)
        self.parts = {}
        add_nodes(ops, frame)
        for slaving in frame.slavings:
            ops.equalDOF(slaving.master, slaving.slave, *(way + 1 for way in slaving.directions))
        dampers = []
        for (number, _), member in frame.members.items():
            group = frame.groups[number - 1]
            element, share = self._add(member, group)
            dampers.append((element, group.damping / share))
        ops.rayleigh(frame.masses[0].damping if frame.masses else 0.0, 0.0, 0.0, 0.0)
        for element, beta in dampers:
            ops.region(next(self.tags), "-eleOnly", element, "-rayleigh", *self._rayleigh(beta))
        self._set_up()

    def _rayleigh(self, beta):
        """The factors on the mass, and on the current, initial and committed stiffness."""
        return 0.0, 0.0, beta, 0.0

    def _set_up(self):
        ops = self.ops
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", 1e-8, self.iterations)
        ops.algorithm(self.algorithm)

    def _new(self, command, kind, *arguments):
        tag = next(self.tags)
        command(kind, tag, *arguments)
        return tag

    def _material(self, *arguments):
        return self._new(self.ops.uniaxialMaterial, *arguments)

    def _element(self, *arguments):
        return self._new(self.ops.element, *arguments)

    def _add(self, member, group):
        """The element that carries the member's damping, and its share of the stiffness."""
        return (self._bar if isinstance(member.behaviour, Truss) else self._beam)(member, group)

    def _bar(self, member, group):
        bar, ends = member.behaviour, (member.node_i, member.node_j)
        modulus, share = bar.modulus, bar.hardening or 1e-6
        stretch, squeeze = bar.tension_yield / modulus, bar.compression_yield / modulus
        if bar.buckles:
            # A bar that goes slack at zero force, with both its axes moved by the buckling point.
            slack = self._material(
                "ElasticPPGap", modulus, modulus * (stretch + squeeze), 0.0, 0.0, "damage"
            )
            soft = self._material("Elastic", modulus * 1e-9)
            laws = [
                self._material("InitStrainMaterial", slack, squeeze),
                self._material("InitStrainMaterial", soft, -squeeze * 1e9),
            ]
        else:
            laws = [self._material("ElasticPP", modulus, stretch, -squeeze)]
        for law in laws:
            self._element("Truss", *ends, bar.area * (1 - share), law)
        elastic = self._material("Elastic", modulus)
        return self._element("Truss", *ends, bar.area * share, elastic, "-doRayleigh", 1), share

    def _beam(self, member, group):
        beam, ends = member.behaviour, (member.node_i, member.node_j)
        length, transformation = self.frame.chord(member).length, 2 if group.p_delta else 1
        share = 1.0 if beam.yield_i is NEVER_YIELDS else beam.hardening or 1e-6
        shear_modulus = beam.modulus / (2 * (1 + beam.poisson))
        if beam.shear_area:
            section = (share * beam.modulus, share * shear_modulus, beam.area, beam.inertia)
            elastic = self._element(
                "ElasticTimoshenkoBeam", *ends, *section, beam.shear_area, transformation
            )
        else:
            section = (beam.area, share * beam.modulus, beam.inertia)
            elastic = self._element("elasticBeamColumn", *ends, *section, transformation)
        self.parts[member] = [(elastic, share)]
        if share < 1:
            modulus = (1 - share) * beam.modulus
            spring = SPRING * modulus * beam.inertia / length
            inner = [
                self._hinge(member.node_i, spring, (1 - share) * beam.yield_i.positive_moment),
                self._hinge(member.node_j, spring, (1 - share) * beam.yield_j.positive_moment),
            ]
            rigidity = beam.modulus * beam.inertia / length**2
            shear = rigidity / (shear_modulus * beam.shear_area) if beam.shear_area else 0.0
            own, carried = 1 / 3 + shear - 1 / SPRING, shear - 1 / 6
            (ii, ij), _ = np.linalg.inv([[own, carried], [carried, own]])
            section = (beam.area, modulus, beam.inertia, ii, ii, ij)
            hinging = self._element("ModElasticBeam2d", *inner, *section, transformation)
            # So much more load turns the stiffer beam's ends as far as the true one's.
            self.parts[member].append((hinging, (1 - share) * 0.5 / (0.5 - 1 / SPRING)))
        return elastic, share

    def _hinge(self, number, stiffness, moment):
        node, twin = self.frame.node(number), next(self.tags)
        self.ops.node(twin, node.x, node.y)
        if node.fixed:
            self.ops.fix(twin, 1, 1, 0)
        elif self.frame.slavings:
            # OpenSees cannot tie a node to one that is itself tied.
            tie = self._material("Elastic", stiffness)
            self._element("zeroLength", number, twin, "-mat", tie, tie, "-dir", 1, 2)
        else:
            self.ops.equalDOF(number, twin, 1, 2)
        law = self._material("ElasticPP", stiffness, moment / stiffness)
        self._element("zeroLength", number, twin, "-mat", law, "-dir", 3)
        return twin

    def _pattern(self, loads):
        ops, tag = self.ops, next(self.tags)
        ops.timeSeries("Linear", tag)
        ops.pattern("Plain", tag, tag)
        for load in loads.nodal:
            ops.load(*load)
        for group, number, ends in loads.spans:
            member = self.frame.member(group, number)
            length = self.frame.chord(member).length
            per_length, shear = 12 * ends.moment_i / length**2, 0.0
            for element, share in self.parts[member]:
                ops.eleLoad("-ele", element, "-type", "-beamUniform", -share * per_length)
                shear += share * per_length * length / 2
            ops.load(member.node_i, 0.0, shear - ends.shear_i, 0.0)
            ops.load(member.node_j, 0.0, shear - ends.shear_j, 0.0)

    def _step(self, *arguments):
        if self.ops.analyze(1, *arguments) == 0:
            return
        self.ops.test("NormDispIncr", 1e-8, 2000)
        for strategy in FALLBACKS:
            self.ops.algorithm(*strategy)
            if self.ops.analyze(1, *arguments) == 0:
                self.ops.algorithm(self.algorithm)
                self.ops.test("NormDispIncr", 1e-8, self.iterations)
                return
        raise AssertionError("OpenSeesPy did not converge")

    def _sways(self, nodes):
        return [self.ops.nodeDisp(node, 1) for node in nodes]

    def gravity(self, analysis):
        self._pattern(analysis.loads)
        self.ops.integrator("LoadControl", 0.1)
        self.ops.analysis("Static")
        for _ in range(10):
            self._step()
        self.ops.loadConst("-time", 0.0)

    def push(self, analysis, nodes):
        """The load factor and the nodes' sways, at each step."""
        self._pattern(analysis.loads)
        if analysis.control:
            self.ops.integrator("DisplacementControl", analysis.control.node, 1, analysis.step)
        else:
            self.ops.integrator("LoadControl", analysis.step)
        rows = []
        for _ in range(round(analysis.total / analysis.step)):
            self._step()
            rows.append([self.ops.getTime(), *self._sways(nodes)])
        return np.array(rows)[:, 0], np.array(rows)[:, 1:]

    def shake(self, analysis, nodes, dt, read=None):
        """The nodes' sways at each step, or what `read` gives of each, such as `nodeAccel`."""
        for excitation in analysis.excitations:
            add_ground_motion(self.ops, excitation)
        self.ops.wipeAnalysis()
        self._set_up()
        self.ops.integrator("Newmark", 0.5, 0.25)
        self.ops.analysis("Transient")
        rows = []
        for _ in range(math.ceil(analysis.end / dt - 1e-6)):
            self._step(dt)
            rows.append([read(node, 1) for node in nodes] if read else self._sways(nodes))
        return np.array(rows)
