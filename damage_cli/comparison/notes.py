"""Notes may be reworded, but each must stay, and so must its numbers."""

from difflib import SequenceMatcher

from damage_cli.comparison.align import Pairs, equal_pairs, unpaired
from damage_cli.comparison.blocks import Block, Placed, wording
from damage_cli.comparison.outcome import Comparison, TableJudge

_LARGEST_CHOICE = 250_000  # pairs of reworded notes; past it they pair in their order
_LONGEST_ALIGNED = 1000  # words; the numbers of a longer note pair by value and order alone


def pair_notes(reference: list[Block], candidate: list[Block]) -> Pairs:
    """Equal notes, and then the rest by the words that they share."""
    ours, theirs = ([_text(note) for note in notes] for notes in (reference, candidate))
    pairs = equal_pairs(ours, theirs)
    left, right = unpaired(pairs, len(ours), len(theirs))
    if len(left) * len(right) > _LARGEST_CHOICE:
        return pairs + list(zip(left, right, strict=False))
    first, second = ([set(text.split()) for text in texts] for texts in (ours, theirs))
    choices = sorted(
        (-len(first[a] & second[b]) / (len(first[a] | second[b]) or 1), a, b)
        for a in left
        for b in right
    )
    waiting, free = set(left), set(right)
    for _, a, b in choices:
        if a in waiting and b in free:
            pairs.append((a, b))
            waiting.remove(a)
            free.remove(b)
    return pairs


def compare_note(reference: Block, candidate: Block, judge: TableJudge, to: Comparison) -> None:
    ours, theirs = reference.rows[0].cells, candidate.rows[0].cells
    words = wording(_text(reference)), wording(_text(candidate))
    if "".join(words[0]) == "".join(words[1]):
        pairs = [(at, at) for at in range(len(ours))]
    else:
        pairs = _numbers_in_like_words(*words)
        to.notes.append(f"note: the candidate rewords (line {candidate.line}): {_text(candidate)}")
    left, right = unpaired(pairs, len(ours), len(theirs))
    moved = equal_pairs([ours[at].value for at in left], [theirs[at].value for at in right])
    pairs += [(left[a], right[b]) for a, b in moved]
    left, right = unpaired(pairs, len(ours), len(theirs))
    for a, b in sorted([*pairs, *zip(left, right, strict=False)]):
        judge.cell(0, a + 1, Placed(ours[a], reference.line), Placed(theirs[b], candidate.line), "")
    for at in left[len(right) :]:
        if not ours[at].is_masked:
            judge.gap("reference", f"the number {ours[at].text}", reference.line)
    for at in right[len(left) :]:
        if theirs[at].is_failure:
            judge.gap("candidate", theirs[at].text, candidate.line)


def _text(note: Block) -> str:
    return " ".join(note.headings)


def _numbers_in_like_words(ours: tuple[str, ...], theirs: tuple[str, ...]) -> Pairs:
    """Numbers that keep a word beside them. One added elsewhere cannot then stand in for them."""
    if max(len(ours), len(theirs)) > _LONGEST_ALIGNED:
        return []
    return [
        (ours[: a + at].count("#"), theirs[: b + at].count("#"))
        for a, b, size in SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
        for at in range(size)
        if size > 1 and ours[a + at] == "#"
    ]
