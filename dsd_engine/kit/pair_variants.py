"""What shrinking a pair of states can learn from running it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from dsd_engine.kit.noninterference import Pair, Semantics, trace
from dsd_engine.kit.spots import values_in

_LATEST_START = 8


def _runs(machine: Semantics, toolchain: Any, pair: Pair[Any]) -> list[list[Any]]:
    # The case may be one of a crash.
    with suppress(Exception):
        return [trace(machine, toolchain, each)[0] for each in (pair.left, pair.right)]
    return [[pair.left], [pair.right]]


def later_starts(machine: Semantics, toolchain: Any, pair: Pair[Any]) -> Iterator[Pair[Any]]:
    left, right = _runs(machine, toolchain, pair)
    return map(Pair, left[1:_LATEST_START], right[1:])


def _entries(value: object) -> int:
    return sum(len(each) for each in values_in(value) if isinstance(each, Mapping))


def keeping_written_entries(
    machine: Semantics, toolchain: Any, pair: Pair[Any], variants: Iterable[Pair[Any]]
) -> Iterator[Pair[Any]]:
    """Without an entry that a run writes, its coming into being would pass for the leak."""

    def made(each: Pair[Any]) -> int:
        return _entries([run[-1] for run in _runs(machine, toolchain, each)]) - _entries(each)

    entries, allowed = _entries(pair), max(0, made(pair))
    return (v for v in variants if not entries or _entries(v) == entries or made(v) <= allowed)
