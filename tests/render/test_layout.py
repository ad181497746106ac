"""Tables as a layout asks for them."""

import pytest

from damage_cli.render.fields import field
from damage_cli.render.layout import table
from damage_cli.render.tables import Column, Table

DRIFTS = Table("drifts", [Column("STORY", [2, 1]), Column("DRIFT", [0.125, None], "IN")])


def test_headings_groups_and_units():
    layout = "STORY | I6 | STORY\\NO.\nDRIFT | F8.3 | | PEAK\nSTORY | I4 | - | PEAK\nCOST? | F8.2"
    assert table(layout, DRIFTS, "TITLE").split("\n") == [
        " TITLE",
        "             PEAK",
        "   STORY   DRIFT",
        "     NO.    (IN)",
        "  ------ ------- ---",
        "       2    .125   2",
        "       1       -   1",
        "",
    ]


def test_a_table_can_be_its_rows_alone():
    assert table("STORY | I3\nDRIFT | F6.2", DRIFTS, headings=False) == "   2   .12\n   1     -\n"
    assert table("DRIFT | F8.2", DRIFTS, rule=False, units=False).split() == ["DRIFT", ".12", "-"]


@pytest.mark.parametrize(
    ("descriptor", "scale", "text"),
    [("SIG4", None, "31.42"), ("SIG4", 1000, "31."), ("EXACT", None, "31.416")],
)
def test_formats_that_fit_the_values(descriptor, scale, text):
    source = Table("t", [Column("A", [31.416], scale=scale)])
    assert table(f"A | {descriptor}", source, headings=False).strip() == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(31.416, ".314E+02"), (-9.9999e-5, "-.100E-03"), (0, ".000E+00"), (5e99, ".500+100")],
)
def test_e_with_no_scale_factor(value, text):
    assert field(value, "0PE10.3") == text.rjust(10)
