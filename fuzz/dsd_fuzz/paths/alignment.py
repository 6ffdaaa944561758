"""Lays two runs side by side: in step until a test or call parts them, and after they meet."""

from collections.abc import Iterator
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from dsd_core.syntax.instructions import BytecodeProgram, Code
from dsd_fuzz.generators.surgery import successors
from dsd_fuzz.paths.recording import Event


class Moment(NamedTuple):
    """`parted_at` is the position of the step that went two ways, while the runs are apart."""

    left: Event | None
    right: Event | None
    parted_at: int | None = None


def align(program: BytecodeProgram, left: list[Event], right: list[Event]) -> list[Moment]:
    @cache
    def later(method: str) -> list[int]:
        return _postdominators(program.methods[method].body or Code())

    def apart(events: list[Event], start: int, test: Event) -> list[Event]:
        meeting = later(test.method)[test.address] & ~(1 << test.address)
        for at in range(start, len(events)):
            each = events[at]
            if each.depth < test.depth or (
                each.depth == test.depth and meeting >> each.address & 1
            ):
                return events[start:at]
        return events[start:]

    moments: list[Moment] = []
    ours = theirs = 0
    while ours < len(left) and theirs < len(right):
        one, other = left[ours], right[theirs]
        if (one.kind, one.method, one.address) != (other.kind, other.method, other.address):
            break
        moments.append(Moment(one, other))
        ours, theirs, position = ours + 1, theirs + 1, len(moments) - 1
        if one.way != other.way:
            arms = apart(left, ours, one), apart(right, theirs, one)
            moments += _side_by_side(*arms, position)
            ours, theirs = ours + len(arms[0]), theirs + len(arms[1])
    # One run is stuck, or out of fuel.
    return [*moments, *_side_by_side(left[ours:], right[theirs:], max(0, len(moments) - 1))]


def _side_by_side(left: list[Event], right: list[Event], position: int) -> Iterator[Moment]:
    return (Moment(one, other, position) for one, other in zip_longest(left, right))


def _postdominators(code: Code) -> list[int]:
    """For each address, as a bit set, those that every way from it to the exit passes."""
    passed, is_settled = [*[-1] * len(code), 1 << len(code)], False
    while not is_settled:
        is_settled = True
        for address in reversed(range(len(code))):
            first, *others = [passed[each] for each in successors(code, address)]
            new = (first & others[0] if others else first) | 1 << address
            is_settled &= new == passed[address]
            passed[address] = new
    return passed
