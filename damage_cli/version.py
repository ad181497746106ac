from functools import cache
from pathlib import Path

__version__ = "2.0.0"


@cache
def program_stamp() -> str:
    """The version and a digest of the code and its tables, which tell one build from another."""
    import hashlib

    root, digest = Path(__file__).resolve().parent.parent, hashlib.sha256()
    for package in ("damage_cli", "parser", "solver"):
        for path in sorted((root / package).rglob("*")):
            if path.suffix in (".py", ".lark", ".j2", ".tsv"):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:16]}"
