"""The crack model and eta from a curve, against hand calculation."""

import math

import pytest

from tests.residual.support import rated, refusal

# Elastic to 100 kN at 2 mm, level to 10 mm, and through 80 kN at 12 mm: Et = 100 + 800 + 180.
CURVE = "*CURVE\nT1\n*POINTS\n0,0\n2,100\n10,100\n14,60\n"


def test_drift_to_cracks_and_back():
    ductile, brittle, back = rated(
        "*CRACK MODEL\nA,DUCTILE,600,1800,.004\nB,BRITTLE,600,1800,.004\nC,DUCTILE,600,1800,,.9\n"
    ).cracks
    assert (ductile.flexural_width, ductile.shear_width) == pytest.approx((0.9, 0.45 * 2**0.5))
    assert (brittle.flexural_width, brittle.shear_width) == pytest.approx((0.6, 1.8 * 2**0.5))
    assert (ductile.damage_class, brittle.damage_class) == (2, 4)
    assert back.drift == pytest.approx(0.004)


def test_the_sums_of_the_cracks_give_back_the_drift():
    (crack,) = rated("*CRACK MODEL\nA,DUCTILE,500,2000,.01,,.6,3,5,30\n").cracks
    sums = f"{3 * crack.flexural_width},{5 * crack.shear_width}"
    (found,) = rated(f"*CRACK SUMS\nA,500,2000,{sums},30\n").drifts
    assert (found.flexural, found.drift) == pytest.approx((0.006, 0.01))
    assert found.shear == pytest.approx(5 * crack.shear_width * math.sin(math.pi / 6) / 2000)


def test_eta_is_the_share_of_the_energy_that_is_left():
    result = rated(CURVE + "*DAMAGED AT\n1,\n6,\n6,6\n6,1\n13,\n")
    (curve,) = result.curves
    assert (curve.ultimate, curve.total, result.R, result.notes) == (12, 1080, None, ())
    expected = [1, 680 / 1080, 580 / 1080, 830 / 1080, 0]
    assert [state.eta for state in curve.excursions] == pytest.approx(expected)


def test_a_curve_that_never_falls_is_noted():
    result = rated(CURVE.replace("14,60\n", ""))
    assert (result.curves[0].total, len(result.notes)) == (900, 1)


@pytest.mark.parametrize(
    ("cards", "complaint"),
    [
        ("*CRACK MODEL\nA,DUCTILE,600,1800\n", "a drift or a crack width"),
        ("*CRACK MODEL\nA,DUCTILE,600,1800,.01,1\n", "not both"),
        (CURVE + "13,50\n", "never turns back"),
        (CURVE + "*DAMAGED AT\n15,\n", "14 or less"),
        (CURVE + "*DAMAGED AT\n5,6\n", "5, or less"),
        ("*CURVE\nT\n*POINTS\n0,5\n1,6\n", "above 0"),
        ("*CURVE\nT\n*POINTS\n5,1\n6,100\n9,100\n*DAMAGED AT\n6,0\n", "more energy"),
    ],
)
def test_faulty_members(cards, complaint):
    assert complaint in refusal(cards).text
