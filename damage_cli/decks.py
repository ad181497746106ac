"""Open a deck of any kind, to change it from Python."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from damage_cli.arguments import checked_path, layout_syntax, opened
from damage_cli.output import refuse_clashes, replacing
from parser.editing.deck import EditableDeck
from parser.errors import InputError, InputTypeError, Message
from parser.source import AnyPath, Source, text_source


class Deck(EditableDeck):
    """The cards of a file. `find`, `add` and `remove` them; then `run` or `write` the deck."""

    def __init__(self, source: Source, layout: AnyPath | None, encoding: str | None) -> None:
        super().__init__(source, layout_syntax(layout, encoding))
        self._layout, self._encoding = Path(layout).resolve() if layout else None, encoding

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, or a pickle for another process, shares no card with this deck."""
        return Deck, (self._current_source(), self._layout, self._encoding)

    def check(self) -> list[Message]:
        """The reader's warnings and notes. Raises InputError for a deck that would not run."""
        return [remark for job in self.parsed().jobs for remark in job.remarks]

    def write(self, path: AnyPath) -> None:
        """Saves it in the encoding that it came in, whole or not at all.

        It may replace the file that it was opened from, but never its layout or a record.
        """
        target = Path(checked_path(path))
        self.parsed(cards_only=True)
        inputs = [str(self._layout)] if self._layout else []
        for name in {card["file"] for card in self.cards if "file" in card.type.by_name}:
            inputs.append(str(target.parent / name))
            with suppress(InputError):
                inputs.append(self.source.beside(name).name)
        for name in {card["folder"] for card in self.cards if "folder" in card.type.by_name}:
            from parser.studies.record_folder import record_paths  # only a frame's deck has one

            with suppress(InputError):
                inputs += record_paths(self.source, name)
        refuse_clashes([target], inputs)
        with replacing(target.resolve()) as file:
            file.write(self._saved.data())
            file.flush()
            os.fsync(file.fileno())

    def __repr__(self) -> str:
        return f"<Deck {self.source.name}: {len(self.cards)} cards>"


def open_deck(path: AnyPath, *, layout: AnyPath | None = None, encoding: str | None = None) -> Deck:
    """Raises InputError if its cards cannot be read."""
    return Deck(opened(path, encoding), layout, encoding)


def parse_deck(
    text: str,
    *,
    folder: AnyPath = ".",
    layout: AnyPath | None = None,
    encoding: str | None = None,
) -> Deck:
    """The files that it names are found in `folder`, and read in `encoding`."""
    if not isinstance(text, str):
        problem = f"expected a deck's text, not a {type(text).__name__}; open_deck takes a path"
        raise InputTypeError(Message("parse_deck", problem))
    if text.strip() and len(text.splitlines()) == 1 and len(text) < 160:
        problem = "the text is one line; expected a whole deck. open_deck takes a path"
        raise InputError(Message("parse_deck", problem, card=text))
    source = text_source(text, folder=Path(checked_path(folder)), encoding=encoding)
    return Deck(source, layout, encoding)
