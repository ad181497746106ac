"""`damage format` writes UTF-8, and its user goes on giving the old deck's --encoding."""

import pytest

from parser.source import Source
from parser.text import read_text


@pytest.mark.parametrize(("title", "named"), [("CAFÉ, 25 m²", "cp1252"), ("ŁÓDŹ", "cp1250")])
def test_accented_utf8_is_not_garbled_by_a_named_code_page(title, named):
    assert read_text(Source("clean.dck", title.encode(), named)).text == title
    assert read_text(Source("old.dck", title.encode(named), named)).text == title
