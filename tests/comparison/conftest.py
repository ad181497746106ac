import pytest

import damage_cli as dmg


@pytest.fixture
def against(tmp_path):
    def compare(reference, candidate, **options):
        (tmp_path / "a.out").write_text(reference)
        (tmp_path / "b.out").write_text(candidate)
        return dmg.compare(tmp_path / "a.out", tmp_path / "b.out", **options)

    return compare
