"""Sorts a campaign's counts into coverage, distributions and breakdowns."""

import re
from collections import Counter
from dataclasses import dataclass

from dsd_engine.campaign.record import Record

# These count every program or case, and have places of their own on the page.
_ENGINE_GROUPS = frozenset(
    ["generator", "no cases", "wasted", "holds", "violated", "inconclusive", "earlier findings"]
)
_INTEGER = re.compile(r"-?[0-9]{1,18}")
_MOST_BINS = 10


@dataclass(frozen=True, slots=True)
class Coverage:
    """`seen` is most frequent first."""

    title: str
    seen: dict[str, int]
    never: list[str]


def coverage(record: Record) -> list[Coverage]:
    """The groups for which the calculus says what a good run reaches."""
    return [
        Coverage(title, seen, [name for name in names if name not in seen])
        for title, names in record.features.items()
        for seen in [record.statistics.group(title)]
    ]


def breakdowns(record: Record) -> dict[str, dict[str, int]]:
    """The calculus's other groups. One whose names are all integers is a distribution."""
    titles = {group for group, _ in record.statistics.counts}
    groups = {
        title: record.statistics.group(title)
        for title in sorted(titles - _ENGINE_GROUPS - record.features.keys())
    }
    return {
        title: _distribution(counts) if all(map(_INTEGER.fullmatch, counts)) else counts
        for title, counts in groups.items()
        if counts
    }


def _distribution(counts: dict[str, int]) -> dict[str, int]:
    """In bins of one width, in order, with empty ones kept."""
    values = [(int(name), count) for name, count in counts.items()]
    least, most = min(values)[0], max(values)[0]
    # A calculus may round sizes down to tens, and then "0" means 0 to 9.
    step = 10 if most and all(value % 10 == 0 for value, _ in values) else 1
    width = step * ((most - least) // step // _MOST_BINS + 1)
    bins: Counter[int] = Counter()
    for value, count in values:
        bins[value - (value - least) % width] += count
    return {
        str(low) if width == 1 else f"{low} to {low + width - 1}": bins[low]
        for low in range(least, most + 1, width)
    }
