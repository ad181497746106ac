"""Reads records written inside a test."""

import pytest

from parser.errors import InputError
from parser.records.options import RecordOptions
from parser.records.reader import read_record
from parser.source import Source


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_record(Source("made.txt", data, None), RecordOptions(**options))


def values(content, **options):
    (motion,) = read(content, **options).channels
    return motion.acceleration.tolist()


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read(content, **options)
    (message,) = caught.value.messages
    return message
