"""A detailed model built in OpenSeesPy, with its own elements, rigid links and eigensolver."""

import math
from itertools import accumulate, count

from damage_cli import BracePattern
from solver.damage1980.structure import alike_frames


def periods(ops, model, weights, modes, merged=False, system=None):
    """Floor `weights` run from the top, framing included.

    `merged` builds equal frames once, with their moduli multiplied, as the solver does. The tests
    build every frame, and so check that shortcut. `system` names OpenSees's matrix and numbering.
    """
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    builder = _Builder(ops)
    if merged:
        for frame, numbers in alike_frames(model):
            builder.frame(frame, len(numbers) * frame.copies)
    else:
        for frame in model.frames:
            for _ in range(frame.copies):
                builder.frame(frame)
    for level, weight in enumerate(reversed(weights), start=1):
        leader, *others = builder.floors[level]
        ops.mass(leader, weight / 386.4, 0.0, 0.0)
        for node in others:
            ops.equalDOF(leader, node, 1)
    ops.constraints("Transformation")
    if system:
        ops.system(system[0])
        ops.numberer(system[1])
    solver = [] if len(weights) >= 2 * modes else ["-fullGenLapack"]
    return [2 * math.pi / math.sqrt(value) for value in ops.eigen(*solver, modes)]


class _Builder:
    def __init__(self, ops):
        self.ops, self.tags, self.floors, self.transforms = ops, count(1), {}, {}

    def frame(self, frame, copies=1):
        self.joints, self.copies, self.pinned_bases = {}, copies, frame.pinned_bases
        self.xs = list(accumulate((bay.width for bay in frame.bays), initial=0.0))
        self.ys = list(accumulate((story.height for story in frame.stories[::-1]), initial=0.0))
        beams = {section.number: section for section in frame.beam_types}
        columns = {section.number: section for section in frame.column_types}
        for level, story in enumerate(reversed(frame.stories), start=1):
            foot = story.rigid_bottom if level > 1 else 0.0
            for line, number in enumerate(story.columns):
                if number:
                    ends = self.joint(line, level - 1), self.joint(line, level)
                    offsets = (0.0, foot, 0.0, -story.rigid_top)
                    self.member(ends, offsets, story.height, columns[number], frame.column_material)
            pins = {pin.bay - 1: (pin.left, pin.right) for pin in story.pins}
            for at, (number, bay) in enumerate(zip(story.beams, frame.bays, strict=True)):
                if number:
                    ends = self.joint(at, level), self.joint(at + 1, level)
                    offsets = (bay.rigid_left, 0.0, -bay.rigid_right, 0.0)
                    parts = (bay.width, beams[number], frame.beam_material)
                    self.member(ends, offsets, *parts, pins.get(at, (False, False)))
            for brace in story.braces:
                self.brace(brace, level, copies * frame.column_material.modulus)

    def joint(self, line, level):
        if (line, level) not in self.joints:
            tag = self.joints[line, level] = next(self.tags)
            self.ops.node(tag, self.xs[line], self.ys[level])
            if level:
                self.floors.setdefault(level, []).append(tag)
            else:
                self.ops.fix(tag, 1, 1, int(line + 1 not in self.pinned_bases))
        return self.joints[line, level]

    def member(self, ends, offsets, length, section, material, pinned=(False, False)):
        if offsets not in self.transforms:
            self.transforms[offsets] = next(self.tags)
            self.ops.geomTransf("Linear", self.transforms[offsets], "-jntOffset", *offsets)
        clear = length - sum(map(abs, offsets))
        area = section.area * clear / length  # a member stretches over its full length
        modulus, tag = self.copies * material.modulus, next(self.tags)
        if form_factor := getattr(section, "form_factor", 0):
            # Of the elements with shear, this one honours joint offsets. Three points are exact.
            shear = (self.copies * material.shear_modulus, section.area / form_factor / area)
            key = (modulus, area, section.inertia, *shear)
            if key not in self.transforms:
                self.transforms[key] = tag
                self.ops.section("Elastic", tag, *key)
                self.ops.beamIntegration("Lobatto", tag, tag, 3)
            rule = self.with_pins(self.transforms[key], pinned, modulus * section.inertia)
            parts = (self.transforms[offsets], rule)
            self.ops.element("forceBeamColumn", tag, *ends, *parts)
        else:
            parts = (area, modulus, section.inertia, self.transforms[offsets])
            release = ("-release", pinned[0] + 2 * pinned[1]) if any(pinned) else ()
            self.ops.element("elasticBeamColumn", tag, *ends, *parts, *release)

    def with_pins(self, section, pinned, rigidity):
        """An integration rule. A force-based element has no releases, so a pin is one more
        section at its end, 1e9 times as free in bending and rigid otherwise."""
        if not any(pinned):
            return section
        hinge = next(self.tags)
        self.ops.section("Elastic", hinge, 1.0, 1e20, rigidity * 1e-9, 1e20, 1.0)
        points = [(section, 0.0, 1 / 6), (section, 0.5, 2 / 3), (section, 1.0, 1 / 6)]
        points += [(hinge, float(end), 1.0) for end in (0, 1) if pinned[end]]
        columns = [value for column in zip(*points, strict=True) for value in column]
        self.ops.beamIntegration("UserDefined", hinge, len(points), *columns)
        return hinge

    def brace(self, brace, level, modulus):
        material, left, right = next(self.tags), brace.bay - 1, brace.bay
        self.ops.uniaxialMaterial("Elastic", material, modulus)
        diagonals = {
            BracePattern.RISING_RIGHT: [(left, right)],
            BracePattern.RISING_LEFT: [(right, left)],
            BracePattern.CROSSED: [(left, right), (right, left)],
        }
        for foot, top in diagonals[brace.pattern]:
            ends = self.joint(foot, level - 1), self.joint(top, level)
            self.ops.element("Truss", next(self.tags), *ends, brace.area, material)
