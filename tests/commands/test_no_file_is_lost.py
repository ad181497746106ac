"""Random sequences of `run` and `batch` in a folder where the user also makes and edits files."""

import random
from collections import Counter
from pathlib import Path

import pytest

from tests.batch.support import SCREENING, design_deck
from tests.damage1980.support import edited, with_record

FOLDERS = [".", "out", "out/in"]
# Names that an output has, or that look like what a batch clears away.
NAMES = [
    *("a.out", "a.json", "a.diff", "b.out", "a.files/notes.txt", "b-1.dck", "b-1.out", "b-2.json"),
    *("summary.csv", "totals.csv", "headlines.csv", "total-response.csv", "notes.txt"),
    *("summary.csv.bak", "a.out.bak", ".download.partial"),
]


class User:
    """Knows the bytes of every file that they made or changed."""

    def __init__(self, seed, designs):
        self.draw, self.designs, self.files = random.Random(seed), designs, {}
        with_record(Path(), 0.02)
        self.recorded, self.record = (Path(n).read_text() for n in ("recorded.dck", "shake.txt"))
        for name in ("recorded.dck", "shake.txt"):
            Path(name).unlink()
        self.write_deck()
        self.write_inventory()

    def save(self, path, text):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        self.files[path] = path.read_bytes()

    def place(self, *names):
        return Path(self.draw.choice(FOLDERS), self.draw.choice(names))

    def visible(self, pattern="*"):
        found = (path for path in sorted(Path().rglob(pattern)) if path.is_file())
        return [path for path in found if not any(part[0] == "." for part in path.parts)]

    def write_deck(self):
        path, kind = self.place("a.dck", "b.dck"), self.draw.random()
        if kind < 0.3:
            record = self.draw.choice(["shake.txt", "a.out", "b.json"])
            self.save(path.with_name(record), self.record)
            self.save(path, self.recorded.replace("shake.txt", record))
        elif kind < 0.7 and self.designs:
            final = self.draw.choice(["notes.txt", "b.dck", "final.dck"])
            self.save(path, f"! {self.draw.random()}\n{design_deck(final)}")
        else:
            self.save(path, edited("empirical", "     20.", f"{self.draw.uniform(15, 30):8.2f}"))

    def write_inventory(self):
        rows = SCREENING.splitlines(keepends=True)[: self.draw.randint(2, 3)]
        height = self.draw.choice(["12", "13", "tall"])
        self.save(Path("stock.csv"), "".join(rows).replace("12.5", height))

    def write_file(self):
        self.save(self.place(*NAMES), f"mine {self.draw.random()}\n")

    def edit(self):
        path = self.draw.choice([each for each in self.visible() if each.name != "stock.csv"])
        self.save(path, path.read_text(encoding="utf-8") + f"! {self.draw.random()}\n")

    def delete(self):
        path = self.draw.choice(self.visible())
        if path.suffix != ".dck" and path.name != "stock.csv":
            path.unlink()
            self.files.pop(path, None)

    def command(self):
        draw, decks = self.draw, self.visible("*.dck") or ["absent.dck"]
        options = ["--jobs", 1, *["--force"] * (draw.random() < 0.2)]
        if draw.random() < 0.35:
            options += draw.choice([[], ["--csv", draw.choice(FOLDERS)]])
            return ["run", draw.choice(decks), "--files", draw.choice(FOLDERS), *options]
        screening = ["stock.csv", "--template", "screening"]
        what = draw.choice([screening, screening, [draw.choice(decks)], [draw.choice(FOLDERS)]])
        if draw.random() < 0.3:
            options += ["--golden", draw.choice(FOLDERS), *draw.choice([[], ["--renew"]])]
        return ["batch", *what, "--out", draw.choice(FOLDERS), *options]

    def find_all_files(self, notes, may_be_renamed):
        """Each is where it was, or else under the name that a note gives."""
        for path, data in list(self.files.items()):
            if path.is_file() and path.read_bytes() == data:
                continue
            assert may_be_renamed, f"{path} is lost"
            (note,) = (line for line in notes if line.startswith(f"{path}: note: the earlier"))
            kept = path.with_name(note.rpartition(" ")[2])
            assert kept.read_bytes() == data
            self.files[kept] = self.files.pop(path)


def play(damage, seed, steps, designs):
    user, statuses = User(seed, designs), Counter()
    changes = [user.write_deck, user.write_inventory, user.write_file, user.edit, user.delete]
    for _ in range(steps):
        for change in user.draw.choices(changes, k=user.draw.randint(0, 2)):
            change()
        command = user.command()
        ran = damage(*command)
        # A final deck that no ledger knows may be an earlier release's, and is kept too.
        may_be_renamed = (
            bool({"--force", "--renew"} & set(command)) or "as the deck asks" in ran.err
        )
        user.find_all_files(ran.err.splitlines(), may_be_renamed)
        statuses[ran.status] += 1
    return statuses


@pytest.mark.parametrize("seed", range(4))
def test_no_file_of_the_users_is_lost(seed, damage):
    statuses = play(damage, seed, 25, designs=False)
    assert statuses[0] >= 3 and statuses[2] >= 1


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 108))
def test_nor_in_longer_sequences_with_designs(seed, damage):
    assert play(damage, seed, 40, designs=seed % 4 == 0)[0] >= 3
