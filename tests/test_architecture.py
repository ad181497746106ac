"""The direction of imports, the size of files, and the public names."""

import ast
import graphlib
import subprocess
import sys

import pytest

import damage_cli
from tests.support import DECKS, ROOT

FORBIDDEN = {"solver": {"parser", "damage_cli", "lark", "jinja2"}, "parser": {"damage_cli"}}

# Released names stay. A new one is added here on purpose.
PUBLIC = """
BeamPin hazus_loss
Bay Brace BracePattern CodeSpectrum Comparison Construction DamageJob DamageResult DetailedModel
Earthquake EmpiricalModel FrameStory GeneralFrame GeneralSection InputError Material OwnCapacity
PressureCoefficients Quality Results SteelFrame SteelSection Story StoryStiffnessModel System
TabulatedSpectrum Terrain Tornado Wind Window assert_printout compare deck_text read run write
Deck RecordChannel Units open_deck parse_deck read_record
ConcreteRectangle SteelShape WideFlange regular_frame drive_member
"""


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.split(".")[0]


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_run_one_way(package):
    files = list((ROOT / package).rglob("*.py"))
    assert files
    assert [path for path in files if FORBIDDEN[package] & set(imported_by(path))] == []


def module_imports():
    """Each module's imports of the others: late ones, those for type checkers, and strings."""
    files = [
        path for package in (*FORBIDDEN, "damage_cli") for path in (ROOT / package).rglob("*.py")
    ]
    names = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in files
    }
    for name, path in names.items():
        yield name, modules_named(path.read_text(encoding="utf-8"), names) - {name}


def modules_named(source, names):
    named = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            named |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            named |= {each if each in names else node.module for each in inner}
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and "." in node.value:
            named.add(node.value)
        elif isinstance(node, ast.JoinedStr) and isinstance(node.values[0], ast.Constant):
            # An f-string that starts with a package's name may name any module in that package.
            start = node.values[0].value
            named |= {each for each in names if "." in start and each.startswith(start)}
    return named & set(names)


@pytest.mark.parametrize(
    "source", ['import_module("a.b")', 'TABLE = {"B": "a.b"}', 'import_module(f"a.{name}")']
)
def test_an_import_through_a_string_is_seen(source):
    assert modules_named(source, ["a", "a.b", "c.d"]) == {"a.b"}


def test_no_import_cycle():
    imports = dict(module_imports())
    assert "parser.cards.reader" in imports["parser.deck"]
    graphlib.TopologicalSorter(imports).prepare()  # its CycleError lists the cycle


def test_the_public_names():
    assert sorted(damage_cli.__all__) == sorted(PUBLIC.split())
    assert all(getattr(damage_cli, name) for name in damage_cli.__all__)


def python(*arguments, folder=ROOT):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


def test_a_damage_run_loads_nothing_heavy():
    ran = python("-X", "importtime", "-m", "damage_cli", "run", DECKS / "bank-of-california.dck")
    loaded = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert ran.returncode == 0 and "numpy" in loaded
    assert not loaded & {"scipy", "numba", "matplotlib", "distributed", "tqdm"}


def test_a_users_own_parser_module_is_named(tmp_path):
    (tmp_path / "parser.py").write_text("")
    ran = python(
        "-c", f"import sys; sys.path.append({str(ROOT)!r}); import damage_cli", folder=tmp_path
    )
    assert "parser.py hides the 'parser' package" in ran.stderr
