"""Sorts a campaign's counts into coverage, distributions and breakdowns."""

import math
import re
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from dsd_engine.campaign.record import Record
from dsd_engine.statistics import REASONS_PREFIX, REMARKS, SIZE_PREFIX
from dsd_reports.text import counted

# These count every program or case, and have places of their own on the page.
_ENGINE_GROUPS = frozenset([
    "generator", "no cases", "wasted", "holds", "violated", "inconclusive", "earlier findings",
    REMARKS,
])  # fmt: skip
_INTEGER = re.compile(r"-?[0-9]{1,18}")
_MOST_BINS = 10
# A feature of one program in _RARE shows in a sample this large, with this confidence.
_RARE, _CONFIDENCE = 1000, 0.95
LEAST_SAMPLE = math.ceil(math.log(1 - _CONFIDENCE) / math.log(1 - 1 / _RARE))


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


def why_sample_is_too_small(record: Record) -> str | None:
    """Why it means nothing that some features did not show, if so."""
    sampled = record.statistics.sampled_programs
    if sampled >= LEAST_SAMPLE or not any(each.never for each in coverage(record)):
        return None
    return (
        f"The sample of {counted(sampled, 'program')} is too small to tell which features the"
        f" search misses. It takes {LEAST_SAMPLE:,} to be {_CONFIDENCE:.0%} sure of meeting one"
        f" that 1 program in {_RARE:,} has."
    )


class Reach(NamedTuple):
    """`high` is the size that 99 programs in 100 stay within."""

    dimension: str
    median: int
    high: int
    largest: int


def sizes_reached(record: Record) -> list[Reach]:
    groups = sorted({of for of, _ in record.statistics.counts if of.startswith(SIZE_PREFIX)})
    rows = []
    for group in groups:
        counts = record.statistics.group(group).items()
        if pairs := sorted((int(size), n) for size, n in counts if _INTEGER.fullmatch(size)):
            within = list(accumulate(count for _, count in pairs))
            sizes = [pairs[bisect_left(within, share * within[-1])][0] for share in (0.5, 0.99, 1)]
            rows.append(Reach(group.removeprefix(SIZE_PREFIX), *sizes))
    return rows


def breakdowns(record: Record) -> dict[str, dict[str, int]]:
    """The calculus's other groups. One whose names are all integers is a distribution."""
    shown_elsewhere = (SIZE_PREFIX, REASONS_PREFIX)
    titles = {of for of, _ in record.statistics.counts if not of.startswith(shown_elsewhere)}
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
