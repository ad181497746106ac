"""The lines of a long text, without a string for each."""

from collections.abc import Iterator

import numpy as np


class Lines:
    """Two million strings would take four times the memory of the text that they come from."""

    def __init__(self, text: str) -> None:
        self._text = text
        one_byte_each = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
        ends = np.flatnonzero(one_byte_each == ord("\n"))
        last = [] if text.endswith("\n") else [len(text)]
        self._starts = (np.concatenate([[-1], ends, np.array(last, int)]) + 1).data

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, row: int) -> str:
        return self._text[self._starts[row] : self._starts[row + 1] - 1]

    def __iter__(self) -> Iterator[str]:
        return map(self.__getitem__, range(len(self)))

    def joined(self, rows: range) -> str:
        return self._text[self._starts[rows.start] : self._starts[rows.stop] - 1]
