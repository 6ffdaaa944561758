"""Samples and parts of a list of edits, which depend on their ids alone."""

from collections import Counter
from collections.abc import Sequence
from hashlib import sha256

from dsd_engine.edits.edit import Edit


def _hash(text: str) -> int:
    return int.from_bytes(sha256(text.encode()).digest()[:8])


def part(edits: Sequence[Edit], number: int, of: int) -> list[Edit]:
    """Parts are numbered from 1. An edit stays in its part whatever else changes."""
    return [each for each in edits if _hash(f"part/{each.id}") % of == number - 1]


def sample(edits: Sequence[Edit], size: int, seed: int, skip: int = 0) -> list[Edit]:
    """A stretch of one order, so a larger sample contains a smaller one.

    An operator with more edits than the average is drawn only as often as an average one.
    """
    counts = Counter(each.change.operator for each in edits)
    average = len(edits) // max(len(counts), 1)

    def position(edit: Edit) -> int:
        return _hash(f"{seed}/{edit.id}") * max(counts[edit.change.operator], average)

    return sorted(edits, key=position)[skip : skip + size]
