import pytest

from tests.frame.decks import KICK


@pytest.fixture
def folder(tmp_path):
    """Holds the record that the portal's deck names."""
    (tmp_path / "kick.dat").write_text(KICK)
    return tmp_path
