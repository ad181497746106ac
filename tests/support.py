"""Paths and optional peers that many tests need."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DECKS = ROOT / "decks"


def shared(name):
    """A file of other people's work, kept beside the project and never in it."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is absent: it is other people's work and is not shipped")
    return path


def opensees():
    """OpenSeesPy with an empty model."""
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError) as error:
        pytest.skip(f"OpenSeesPy cannot be loaded (extra 'peers', and libblas3): {error}")
    ops.wipe()
    return ops


def gfortran():
    return shutil.which("gfortran") or pytest.skip("gfortran is not installed")
