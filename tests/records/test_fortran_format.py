"""Input under a FORMAT, against gfortran."""

import random
import subprocess

import pytest

from parser.fortran_format import Format, FormatError
from parser.numbers import NumberError
from tests.support import gfortran

READER = """
program reader
  character(200) :: layout, lines(12)
  double precision :: x(12)
  integer :: n, status
  do
    read (*, '(A)', iostat=status) layout
    if (status /= 0) exit
    read (*, *) n
    read (*, '(A)') lines
    read (lines, layout, iostat=status) x(:n)
    if (status /= 0) x = 7d77
    print '(12ES26.17E3)', x(:n)
  end do
end program
"""


def read(layout, lines, count):
    found = []
    for line, card in zip(lines, Format(layout).cards(), strict=False):
        found += [(field, line[field.columns[0] - 1 : field.columns[1]]) for field in card.fields]
    return [field.read(text) for field, text in found[:count]]


@pytest.mark.parametrize(
    ("layout", "line", "expected"),
    [
        ("(3E10.3)", "-1.250E-02-3.500E-02 4.000E-03", [-0.0125, -0.035, 0.004]),
        ("(F4.1,F6.2)", "12.5100.25", [12.5, 100.25]),
        ("(2F6.2)", "    35   35.", [0.35, 35]),
        ("(F10.3)", "     25E-2", [0.00025]),
        ("(3F8.0)", " 2.5d-01   2.5+2   2.5-2", [0.25, 250, 0.025]),
        ("3f4.1", "  1.      2.", [1, 0, 2]),
    ],
)
def test_known_faults_of_readers(layout, line, expected):
    assert read(layout, [line], len(expected)) == expected


@pytest.mark.parametrize("text", ["1_000", "nan", "inf", "1O35", "10 35", "1,5", "1E999"])
def test_what_is_no_number(text):
    with pytest.raises(NumberError):
        read("(F8.0)", [text], 1)


@pytest.mark.parametrize(
    "layout",
    ["", "(8F10)", "(8F10.5", "(8F10.5))", "(0F10.5)", "(8Q10.5)", "(A80)", "(F5.0,(5X))",
     "(99999(99999F1.0))", "(" * 50 + "F5.0" + ")" * 50, "(8F0.5)", "(F5.1F5.1)"],
)  # fmt: skip
def test_unusable_formats_say_what_was_expected(layout):
    with pytest.raises(FormatError, match="expected"):
        Format(layout)


def random_field(rng):
    digits = str(rng.randrange(10 ** rng.randint(1, 4)))
    if rng.random() < 0.6:
        at = rng.randint(0, len(digits))
        digits = f"{digits[:at]}.{digits[at:]}"
    exponent = rng.choice(["", "", "", "E2", "e-03", "D+1", "+2", "-1"])
    text = "" if rng.random() < 0.05 else rng.choice(["", "-", "+"]) + digits + exponent
    blanks = rng.choice(["", "", "BN,", "BZ,"])
    text = text.rjust(12 if "Z" in blanks and exponent else rng.randint(10, 12))
    descriptor = f"{rng.choice(['F', 'E', 'D', 'G', 'ES'])}12.{rng.randint(0, 5)}"
    return f"({blanks}{rng.choice(['', '', '1P', '-2P,'])}{descriptor})", [text.ljust(12)], 1


def random_layout(rng):
    def items(depth):
        for _ in range(rng.randint(0, 2)):
            moves = [f"{rng.randint(1, 3)}X", f"T{rng.randint(1, 9)}", "TR2", "TL1", "1P", "0P"]
            yield rng.choice([*moves, "2F3.1"])
        if depth < 2 and rng.random() < 0.5:
            yield f"{rng.randint(1, 2)}({','.join(items(depth + 1))})"
        yield f"{rng.randint(1, 3)}F{rng.randint(2, 5)}.{rng.randint(0, 2)}"
        if rng.random() < 0.3:
            yield "/,F4.0"

    lines = ["".join(rng.choices("123456789", k=200)) for _ in range(12)]
    return f"({','.join(items(0))})", lines, 12


def test_agrees_with_gfortran(tmp_path):
    (tmp_path / "reader.f90").write_text(READER)
    subprocess.run([gfortran(), "reader.f90", "-o", "reader"], cwd=tmp_path, check=True)
    rng = random.Random(1980)
    cases = [random_field(rng) for _ in range(1500)] + [random_layout(rng) for _ in range(500)]
    deck = "".join(
        f"{layout}\n{count}\n" + "\n".join(lines + [""] * (12 - len(lines))) + "\n"
        for layout, lines, count in cases
    )
    run = subprocess.run(
        tmp_path / "reader", input=deck, capture_output=True, text=True, check=True
    )
    for case, line in zip(cases, run.stdout.splitlines(), strict=True):
        assert read(*case) == [float(word) for word in line.split()], case[0]
