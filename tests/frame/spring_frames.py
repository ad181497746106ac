"""A steel frame that can lose strength, and its twin in OpenSeesPy. Units are kips and inches.

Elastic beams and columns meet their joints through rotational springs. A leaning column of bars
carries the weight of the gravity framing. `SpringPeer` builds any frame of elastic beams, elastic
bars and springs, one OpenSees element for each of ours.
"""

from dataclasses import replace

from solver.frame.analyses import Gravity, Loads, NodalLoad
from solver.frame.elements.beam_column import BeamColumn
from solver.frame.elements.spring import Cap, Spring, Unloading
from solver.frame.elements.truss import Truss
from solver.frame.model import Frame, Mass, Member, MemberGroup, Node, Slaving
from tests.frame.frames import BAY, FIXED, ROTATION, STEEL, STORY, G, X, Y, joint
from tests.frame.peer import Peer

CAP = Cap(to_cap=0.025, to_zero=0.15, residual=0.3)
JOINT_WEIGHT, LEANING_WEIGHT = 20.0, 60.0
"""On each joint of the frame; and on the leaning column, for each bay of each floor."""
_SPRING_OVER_MEMBER = 10  # its stiffness over 6 EI / L
_CAP_OVER_YIELD = 1.1
_NEVER = 1e3  # an ultimate deformation


def hinge(inertia, length, moment, cap):
    stiffness = _SPRING_OVER_MEMBER * 6 * STEEL * inertia / length
    hardening = (_CAP_OVER_YIELD - 1) * moment / CAP.to_cap / stiffness
    return Spring(ROTATION, stiffness, moment, moment, hardening, Unloading.INELASTIC, cap, cap)


def capped_frame(stories, bays, *, cap=CAP, alpha=0.2, beta=0.002):
    """Groups: columns, beams, springs, the leaning column.
    The joints are `joint(floor, line)`, and the leaning column is line `bays + 1`."""
    nodes = {
        joint(floor, line): Node(
            joint(floor, line), BAY * line, STORY * floor, frozenset() if floor else FIXED
        )
        for floor in range(stories + 1)
        for line in range(bays + 2)
    }
    columns, beams, springs, leaning, slavings, masses = [], [], [], [], [], []

    def sprung(at, spring):
        end = replace(nodes[at], number=10_000 + len(springs), fixed=frozenset())
        nodes[end.number] = end
        slavings.append(Slaving(at, end.number, frozenset({X, Y})))
        springs.append((at, end.number, spring))
        return end.number

    def add(members, start, end, area, inertia, length, moment):
        spring = hinge(inertia, length, moment, cap)
        members.append(
            (sprung(start, spring), sprung(end, spring), BeamColumn(STEEL, area, inertia))
        )

    for floor in range(1, stories + 1):
        size, left = 1 + 0.35 * (stories - floor), joint(floor, 0)
        for line in range(bays + 1):
            column = (20 * size, 900 * size, STORY, 4200 * size**0.8)
            add(columns, joint(floor - 1, line), left + line, *column)
        for line in range(bays):
            add(beams, left + line, left + line + 1, 15 * size, 1100 * size, BAY, 2600 * size**0.8)
        leaning.append((joint(floor - 1, bays + 1), left + bays + 1, Truss(STEEL, 500)))
        slavings.append(Slaving(left + bays, left + bays + 1, frozenset({X})))
        mass = (JOINT_WEIGHT + LEANING_WEIGHT * bays / (bays + 1)) / G
        masses += [Mass(left + line, X, mass, alpha) for line in range(bays + 1)]

    def group(title, members, p_delta, damping):
        numbered = (Member(number, *each) for number, each in enumerate(members, start=1))
        return MemberGroup(title, tuple(numbered), p_delta, damping)

    groups = (
        group("columns", columns, True, beta),
        group("beams", beams, False, beta),
        group("springs", springs, False, 0.0),
        group("leaning column", leaning, True, 0.0),
    )
    return Frame(tuple(nodes.values()), groups, tuple(masses), tuple(slavings))


def capped_gravity(frame):
    """The weights of a `capped_frame`."""
    leaning = {member.node_j for member in frame.groups[3].members}
    bays = min(leaning) % 100 - 2
    joints = [node.number for node in frame.nodes if node.y and node.number < 10_000]
    weights = (LEANING_WEIGHT * bays if at in leaning else JOINT_WEIGHT for at in joints)
    return Gravity(Loads(tuple(NodalLoad(at, y=-w) for at, w in zip(joints, weights, strict=True))))


def capped_push(frame):
    """An inverted triangle on the masses, of unit sum."""
    heights = {mass.node: frame.node(mass.node).y for mass in frame.masses}
    return Loads(tuple(NodalLoad(at, y / sum(heights.values())) for at, y in heights.items()))


def spring_material(spring, material):
    """The same law in OpenSees. `material(kind, *arguments)` makes one, and gives its tag."""
    stiffness, share = spring.stiffness, spring.hardening
    up, down = spring.positive_yield, spring.negative_yield
    if spring.can_lose_strength:
        sides = []
        for strength, cap in ((up, spring.positive_cap), (down, spring.negative_cap)):
            peak = 1 + share * stiffness * cap.to_cap / strength
            sides += [cap.to_cap, cap.to_zero, _NEVER, strength, peak, cap.residual]
        return material("IMKBilin", stiffness, *sides, 0, 0, 0, 1, 1, 1, 1, 1)
    if spring.unloading == Unloading.ELASTIC:
        slopes = (stiffness, share * stiffness)
        return material("ElasticBilin", *slopes, up / stiffness, *slopes, -down / stiffness)
    if spring.unloading == Unloading.WITH_GAP:
        # A gap's sign tells its side, so it cannot be quite 0.
        sides = ((up, 1e-30), (-down, -1e-30))
        parts = [material("ElasticPPGap", stiffness, *side, share, "damage") for side in sides]
    else:
        yielding = material("ElasticPP", (1 - share) * stiffness, up / stiffness, -down / stiffness)
        parts = [yielding, material("Elastic", share * stiffness)]
    return material("Parallel", *parts)


class SpringPeer(Peer):
    """A bar is a beam with next to no bending stiffness, for OpenSees' truss has no P-delta."""

    # IMKBilin gives a secant for its tangent, with which Newton's method converges slowly.
    algorithm, iterations = "KrylovNewton", 100

    def _add(self, member, group):
        made_of, ends = member.behaviour, (member.node_i, member.node_j)
        if isinstance(made_of, Spring):
            law = spring_material(made_of, self._material)
            options = ("-mat", law, "-dir", made_of.direction + 1, "-doRayleigh", 1)
            return self._element("zeroLength", *ends, *options), 1.0
        if isinstance(made_of, Truss):
            section = (made_of.area, made_of.modulus, 1e-7)
            return self._element("elasticBeamColumn", *ends, *section, 1 + group.p_delta), 1.0
        return self._beam(member, group)
