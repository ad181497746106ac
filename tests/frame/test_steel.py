"""The steel member: its constants by hand, its hinges against springs and OpenSeesPy, its cards."""

import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import damage_cli
from damage_cli import InputError, WideFlange, regular_frame
from solver.frame.analyses import Control, Excitation, Loads, NodalLoad, Pushover, TimeHistory
from solver.frame.elements.contract import Collapse, LoneElement
from solver.frame.elements.steel import GivenHinge, SteelMember
from solver.frame.results import Outcome
from solver.units import Units
from tests.frame.decks import card, edited, read_job
from tests.frame.frames import STORY, G, joint, noise_motion
from tests.frame.running import last
from tests.frame.steel_frames import W24X76, CondensedSteelPeer, imk_bilin, loaded_peer, steel_cards
from tests.support import DECKS, ROOT, opensees

KIPS, NEWTONS = Units("KIP", "IN"), Units("N", "MM")
BEAM = SteelMember(W24X76, KIPS, 288.0)
WELDED = WideFlange(400, 400, 24, 14, 355)

CANTILEVER = """\
*STARTXX
  POST             0 1 1 1
*UNITS
         N        MM
*NODECOORDS
C        1        0.        0.
C        2        0.     4500.
*RESTRAINTS
S 111         1
*ELEMENTGROUP
   21    0    1
    1
    1      400.      400.       24.       14.      355.
    1         1         2              1
*NODALOAD
 DEAD
S       0.  -856544.        0.         2
*GRAV
N     DEAD        1.
*STOP
"""
SECTION = "    1      400.      400.       24.       14.      355."
ELEMENT = "    1         1         2              1"


def post(*changes):
    return read_job(edited(*changes, deck=CANTILEVER), ".")


def member_of(job, number=1):
    return job.model.frame.member(1, number).behaviour


def warnings_of(job):
    return [each.text for each in job.remarks if each.severity == "warning"]


def test_a_beams_constants_by_hand():
    # h/tw = 51.227, b/2tf = 6.610, L/d = 6.025, d = 1.139 x 533 mm, and Fy = 1.068 x 355 MPa.
    to_cap = 0.0865 * 0.23770 * 0.76766 * 1.84157 * 0.91046 * 0.98494
    to_zero = 5.63 * 0.108176 * 0.220711 * 0.96423 * 0.97203
    by_hand = ((141.949 + 55.886) * 55, 1.1, to_cap, to_zero, 0.4)
    assert BEAM.hinges == (pytest.approx(by_hand, rel=5e-5),) * 2


@pytest.mark.parametrize(
    ("share", "reduction", "powers"),
    [(0.1, 0.95, (0.95873, 0.84487, 0.76843)), (0.5, 0.5625, (0.75786, 0.32988, 0.176777))],
)
def test_a_columns_constants_by_hand(share, reduction, powers):
    # A = 24,128, Z = 4,043,264, ry = 103.02, h/tw = 25.143, and Lb/ry = 43.680.
    column = SteelMember(WELDED, NEWTONS, 4500.0, True, gravity_load=share * 24_128 * 355)
    by_hand = (
        4_043_264 * 355 * reduction,
        min(12.5 * 0.52471 * 0.220743 * powers[0], 1.3),
        294 * 0.0041619 * 0.071089 * powers[1],
        90 * 0.075800 * 0.048727 * powers[2],
        0.5 - 0.4 * share,
    )
    assert column.hinges[0] == pytest.approx(by_hand, rel=5e-5)


def test_a_stocky_column_and_a_slender_one_meet_the_limits_of_the_regressions():
    stocky = SteelMember(WideFlange(500, 430, 90, 56, 355), NEWTONS, 4500.0, True)
    assert stocky.hinges[0][1:4] == (1.3, 0.2, 0.3)
    assert SteelMember(W24X76, KIPS, 220.0, True).hinges[0].peak == 1


def test_the_plates_come_near_the_tabulated_shape():
    # AISC's W24x76: A = 22.4, Ix = 2100, Zx = 200 and ry = 1.92. The rest is the fillets.
    assert BEAM.properties[1:5] == pytest.approx((22.4, 2100, 200, 1.92), rel=0.02)


def test_the_hinges_do_not_depend_on_the_units():
    inch, kip = 0.0254, 4.4482216
    sizes = [each * inch for each in (23.9, 8.99, 0.68, 0.44)]
    metric = SteelMember(WideFlange(*sizes, 55 * kip / inch**2), Units("KN", "M"), 288 * inch)
    moment, *others = metric.hinges[0]
    assert (moment / kip / inch, *others) == pytest.approx(BEAM.hinges[0])


def test_double_curvature_follows_the_backbone():
    element, (moment, peak, to_cap, to_zero, residual) = LoneElement(BEAM, 288), BEAM.hinges[0]
    stiffness = 6 * 29000 * BEAM.properties.inertia / 288
    corners = [(0, 0.5), (0, 1), (to_cap, peak), (to_cap + to_zero / 2, peak / 2), (0.5, residual)]
    for plastic, share in corners:
        rotation = plastic + share * moment / stiffness
        element.attempt(rotation_i=rotation, rotation_j=rotation)
        basic = element.commit()
        assert (basic["moment_i"], basic["moment_j"]) == pytest.approx((share * moment,) * 2)
        assert basic["plastic_j"] == pytest.approx(plastic, abs=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_any_history_keeps_both_hinges_on_the_law_with_the_true_tangent(seed):
    """The law is checked as conditions on the answer, which share nothing with its solution."""
    random = np.random.default_rng(seed)
    given = [
        GivenHinge(random.uniform(3e3, 2e4), 1.2, 0.02, random.uniform(0.01, 0.2), residual)
        for residual in (0.3, 0.1)
    ]
    member = replace(BEAM, given=tuple(given))
    element, (_, near, _, far) = LoneElement(member, 288), member.elastic_stiffness(288)
    rotations, before, turned = np.zeros(2), np.zeros(2), 0

    def bound(hinge, plastic):
        hardening = 1 + (hinge.peak - 1) * plastic / hinge.to_cap
        falling = hinge.peak * (1 - (plastic - hinge.to_cap) / hinge.to_zero)
        return hinge.yield_moment * max(min(hardening, falling), hinge.residual)

    def attempt(at):
        basic = element.attempt(rotation_i=at[0], rotation_j=at[1], fixed_i=900, fixed_j=-900)
        return np.array([basic["moment_i"], basic["moment_j"]])

    for _ in range(300):
        rotations = 0.98 * rotations + random.normal(0, 0.015, 2)
        nudged, moments = attempt(rotations + np.array([1e-9, 0])), attempt(rotations)
        basic = element.commit()
        plastic = np.array([basic["plastic_i"], basic["plastic_j"]])
        elastic = np.array([[near, far], [far, near]]) @ (rotations - plastic) + (900, -900)
        assert moments == pytest.approx(elastic, abs=1e-6)
        tangent = (basic["tangent_ii"], basic["tangent_ij"])
        assert (nudged - moments) / 1e-9 == pytest.approx(tangent, abs=1e-3 * near)
        for hinge, moment, now, turn in zip(
            member.hinges, moments, plastic, plastic - before, strict=True
        ):
            assert -bound(hinge, -now) - 1e-5 <= moment <= bound(hinge, now) + 1e-5
            if sign := np.sign(turn):
                assert moment == pytest.approx(sign * bound(hinge, sign * now), abs=1e-5)
                turned += 1
        before = plastic
    assert turned > 200


def test_a_hinge_with_no_residual_breaks_in_both_directions():
    element = LoneElement(replace(BEAM, given=(GivenHinge(residual=0), GivenHinge())), 288)
    for rotation in (0.3, -0.05):
        element.attempt(rotation_i=rotation)
        assert element.commit()["moment_i"] == pytest.approx(0, abs=1e-6)


def test_it_collapses_at_its_squash_load_and_a_trial_leaves_no_trace():
    element, strain = LoneElement(BEAM, 288), 55 / 29000
    assert element.attempt(elongation=-1.001 * strain * 288)["collapsed"] == Collapse.SQUASHED
    assert element.attempt(elongation=-0.999 * strain * 288)["collapsed"] == 0


def test_cycles_past_the_cap_match_imkbilin():
    ops, element, hinge = opensees(), LoneElement(BEAM, 288), BEAM.hinges[0]
    ops.wipe()
    kind, *constants = imk_bilin(hinge, 6 * 29000 * BEAM.properties.inertia / 288)
    ops.uniaxialMaterial(kind, 1, *constants)
    ops.testUniaxialMaterial(1)
    for rotation in np.interp(
        np.arange(601), range(0, 601, 100), [0, 0.02, -0.03, 0.05, -0.06, 0.08, 0]
    ):
        element.attempt(rotation_i=rotation, rotation_j=rotation)
        ops.setStrain(rotation)
        assert element.commit()["moment_i"] == pytest.approx(ops.getStress(), abs=1e-6 * hinge[0])


@pytest.mark.parametrize("size", [(1, 1), (2, 2), (4, 3)])
def test_a_pushover_matches_opensees_far_past_the_peak(size):
    deck, stories = read_job(steel_cards(*size) + "*STOP\n", ".").model, size[0]
    loads = Loads(tuple(NodalLoad(joint(floor, 0), floor) for floor in range(1, stories + 1)))
    total = 0.1 * stories * STORY
    push = Pushover(loads, total / 400, total, Control(joint(stories, 0)))
    ours = last(replace(deck.frame, collapse_drift=0.3), *deck.analyses, push)
    factors = ours.histories.frame["load_factor"][1:]
    theirs, _ = loaded_peer(opensees(), deck).push(push, [])
    gap = np.abs(factors / theirs - 1).max()
    print(f" falls to {factors[-1] / factors.max():.0%} of the peak; apart by {gap:.2%}")
    assert ours.completed and factors[-1] < 0.8 * factors.max()
    assert gap < 1e-4


@pytest.mark.parametrize(("seed", "peak_g"), [(3, 1.0), (3, 2.0), (4, 1.8)])
def test_a_shaking_past_the_caps_matches_opensees(seed, peak_g):
    """Both programs leave the hinges undamped."""
    deck = read_job(steel_cards(2, 2) + "*STOP\n", ".").model
    motion = noise_motion(seed, peak_g, seconds=5)
    ours = last(deck.frame, *deck.analyses, TimeHistory((Excitation(motion, G),), dt=0.001))
    theirs = loaded_peer(opensees(), deck, CondensedSteelPeer).peak_drift(motion, 1.0, 0.001)
    print(f" {ours.story_drifts.peak.max():.3%} against {theirs:.3%}")
    assert ours.completed and ours.energy.error < 1e-6
    assert ours.groups[1].envelopes["plastic_i"].peak.max() > BEAM.hinges[0].to_cap
    assert ours.story_drifts.peak.max() == pytest.approx(theirs, rel=0.02)


def test_a_column_takes_its_load_from_the_gravity_analysis():
    job = post()
    assert member_of(job) == SteelMember(WELDED, NEWTONS, 4500.0, True, gravity_load=856_544)
    assert not job.remarks


def test_the_gravity_loads_are_those_that_the_run_finds():
    shape = WideFlange(0.4, 0.3, 0.024, 0.0135, 355e3)
    sizes = {"bays": [8, 4, 6], "stories": [3.5, 4], "weights": [700, 1100], "p_delta": False}
    deck = regular_frame(units=("KN", "M"), columns=shape, beams=shape, damping=0, **sizes)
    response = damage_cli.run(deck)[0].response
    loads = [member.behaviour.gravity_load for member in response.frame.groups[0].members]
    assert loads == pytest.approx(-response.analyses[0].groups[0].envelopes["axial_i"].final, 1e-5)


def test_with_no_gravity_a_note_says_so():
    job = post("*GRAV\nN     DEAD        1.\n", "")
    assert member_of(job).hinges[0].yield_moment == 4_043_264 * 355
    assert "have no gravity load" in job.remarks[0].text


def test_dividing_a_member_does_not_change_its_hinges():
    halves = "    1         1         3              1\n    2         3         2              1"
    job = post("*RESTRAINTS", "C        3        0.     1500.\n*RESTRAINTS", ELEMENT, halves)
    assert member_of(job).hinges == member_of(job, 2).hinges == member_of(post()).hinges


def test_any_constant_can_be_overruled():
    cards = [
        card("STEEL_CONTROL", 1, 1, 0, 2),
        SECTION,
        card("STEEL_PROPERTY", 1, 25000, 7.5e8, 4.2e6, 100, 300),
        card("STEEL_HINGE", 1, 1e9, 1.15, 0.03, 0.2, 0),
        card("STEEL_HINGE", 2, to_zero=0.25, unbraced_length=9000),
        card("STEEL_ELEMENT", 1, 1, 2, section=1, hinge_i=1, hinge_j=2, gravity_load=0),
    ]
    member = member_of(post(f"    1\n{SECTION}\n{ELEMENT}", "\n".join(cards)))
    assert member.properties == pytest.approx((200_000, 25000, 7.5e8, 4.2e6, 100, 300))
    assert member.hinges[0] == (1e9, 1.15, 0.03, 0.2, 0)
    to_cap = 294 * (300 / 14) ** -1.7 * 90**-0.7
    assert member.hinges[1] == pytest.approx((4.2e6 * 355, 1.11953, to_cap, 0.25, 0.5), rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "place", "said"),
    [
        ("       24.", "      200.", "13:26-35", "the flanges leave no web"),
        ("       14.", "      400.", "13:36-45", "the web is as wide as the flanges"),
        ("       14.", "      -14.", "13:36-45", "web"),
        ("      355.", "   355000.", "13:46-55", "no steel yields at 3.55e.05 MPa"),
        ("      355.", "      355.      200.", "13:56-65", "no steel has a modulus of 200 MPa"),
        ("    1      400.", "    1        .4", "13:6-15", "0.0004 m deep"),
        ("*UNITS\n         N        MM\n", "", "10:", "expected a .UNITS block"),
        (
            f"    1\n{SECTION}",
            f"    1    1\n{SECTION}\n    1     2.0E6",
            "14:6-15",
            "area does not fit",
        ),
        (ELEMENT, f"{ELEMENT}    0    3", "14:46-50", "there is no STEEL HINGE card 3"),
        (ELEMENT, f"{ELEMENT}{1:20}      100.", "14:61-70", "no account of axial load"),
    ],
)
def test_impossible_input_is_an_error_at_its_card(old, new, place, said):
    with pytest.raises(InputError) as raised:
        post(old, new)
    (message,) = raised.value.messages
    assert message.place.startswith(f"test.dck:{place}") and re.search(said, message.text)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("       14.", "        5.", "h/tw is 70.4, outside .* column's hinges, 3.71 to 57.5"),
        ("     4500.", "     3000.", "Lb/ry is 29.1, outside"),
        ("  -856544.", " -6852352.", "the gravity load over the squash load is 0.8, outside"),
        (ELEMENT, f"{ELEMENT}{1:20}", "b/2tf is 8.33, outside .* beam's hinges, 4 to 8"),
    ],
)
def test_dimensions_outside_the_regressions_get_a_warning(old, new, said):
    assert re.search(said, warnings_of(post(old, new))[0])


def test_a_fall_that_would_snap_back_is_eased_with_a_warning():
    member = replace(BEAM, given=(GivenHinge(to_zero=1e-4),) * 2)
    moment, peak, _, to_zero, _ = member.hinges[0]
    assert peak * moment / to_zero == pytest.approx(0.9 * 2 * 29000 * BEAM.properties.inertia / 288)
    assert "would snap the member back" in member.doubts()["fall"]


def test_a_column_over_its_squash_load_collapses_at_that_load():
    deck = post("  -856544.", "-12848160.", "   21    0    1", "   21    0    0").model
    response = last(deck.frame, *deck.analyses)
    assert response.outcome is Outcome.COLLAPSED and "passed its squash load" in response.stop
    assert response.reached == pytest.approx(1 / 1.5, rel=1e-4)


def test_regular_frame_takes_wide_flanges_beside_other_sections():
    column = WideFlange(0.4, 0.3, 0.024, 0.0135, 355e3, area=0.0198)
    beam = WideFlange(0.5, 0.2, 0.016, 0.0102, 355e3)
    plain = damage_cli.SteelShape(area=0.0073, inertia=1.63e-4, yield_moment=280)
    sizes = {"units": ("KN", "M"), "bays": [6, 6], "stories": [3.5, 4], "weights": 600}
    results = damage_cli.run(regular_frame(columns=column, beams=[plain, beam], **sizes))
    columns, shapes, beams = (g.members[0].behaviour for g in results[0].response.frame.groups)
    assert (columns.section, columns.is_column, beams.section) == (column, True, beam)
    assert not shapes.can_lose_strength
    printout = results.printout()
    assert "HINGES OF GROUP 3" in printout and max(map(len, printout.splitlines())) <= 132
    with pytest.raises(InputError, match="the section is 400 m deep"):
        regular_frame(columns=WELDED, beams=beam, **sizes)


@pytest.mark.parametrize("seed", range(20))
def test_random_frames_finish_or_collapse_in_balance(seed):
    random = np.random.default_rng(seed)
    stories, bays = random.integers(1, 6), random.integers(1, 4)

    def section(narrowest):
        depth = random.uniform(0.3, 0.8)
        width = depth * random.uniform(narrowest, 1.6 * narrowest)
        flange, web = width / random.uniform(6, 22), depth / random.uniform(15, 65)
        return WideFlange(depth, width, flange, web, 355e3)

    deck = regular_frame(
        units=("KN", "M"),
        bays=random.uniform(4, 10, bays),
        stories=random.uniform(3, 5.5, stories),
        weights=random.uniform(100, 500) * bays,
        columns=[section(0.6) for _ in range(stories)],
        beams=[section(0.3) for _ in range(stories)],
        damping=random.choice([0.0, 2.0, 5.0]),
    )
    model, motion = (
        deck.parsed().jobs[0].model,
        noise_motion(seed, random.uniform(0.5, 2), seconds=5),
    )
    response = last(model.frame, *model.analyses, TimeHistory((Excitation(motion, 9.81),)))
    assert response.outcome in (Outcome.COMPLETED, Outcome.COLLAPSED)
    assert response.energy.error < 1e-5


def test_checking_a_deck_of_steel_columns_does_not_load_numba():
    script = "import sys, damage_cli; damage_cli.read(sys.argv[1]); print('numba' in sys.modules)"
    command = [sys.executable, "-c", script, DECKS / "steel-collapse.dck"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout == "False\n"
