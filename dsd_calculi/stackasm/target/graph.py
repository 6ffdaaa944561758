"""Control flow inside one procedure, where a call falls through to the next address."""

from collections.abc import Iterable
from heapq import heappop, heappush

from dsd_calculi.stackasm.target.syntax import Call, Code, Goto, If, Listing, Point, Return


def successors(body: Listing, address: int) -> tuple[int, ...]:
    instruction = body[address - 1]
    if type(instruction) is If:
        return address + 1, instruction.target
    if type(instruction) is Goto:
        return (instruction.target,)
    return () if type(instruction) is Return else (address + 1,)


def reachable(body: Listing, starts: Iterable[int], stop: int | None = None) -> list[int]:
    """In order, the addresses on paths from `starts` that do not touch `stop`."""
    seen, pending = set(), list(starts)
    while pending:
        address = pending.pop()
        if address != stop and address not in seen:
            seen.add(address)
            pending += successors(body, address)
    return sorted(seen)


def callees(code: Code, points: Iterable[Point]) -> list[str]:
    return [each.procedure for each in map(code.at, points) if isinstance(each, Call)]


def points_of(code: Code, procedure: str) -> list[Point]:
    """Those that can be reached from its entry."""
    return [(procedure, address) for address in reachable(code.bodies[procedure], [1])]


def called_from(code: Code, points: Iterable[Point]) -> list[Point]:
    """Every point that can run during a call made at one of `points`."""
    found: dict[str, list[Point]] = {}
    pending = callees(code, points)
    while pending:
        if (name := pending.pop()) not in found:
            found[name] = points_of(code, name)
            pending += callees(code, found[name])
    return [point for inside in found.values() for point in inside]


def immediate_postdominators(body: Listing) -> dict[int, int]:
    """The first address that all paths to a `return` share, for each address that has one."""
    # Sets of addresses are bit masks. An address that cannot reach a return keeps them all.
    everything = -1
    masks = dict.fromkeys(range(len(body), 0, -1), everything)
    edges = {address: successors(body, address) for address in masks}
    predecessors: dict[int, list[int]] = {address: [] for address in masks}
    for address, following in edges.items():
        for each in following:
            predecessors[each].append(address)
    # Highest address first: both arms are done before their branch.
    pending = [-address for address, following in edges.items() if not following]
    while pending:
        following = edges[address := -heappop(pending)]
        mask = (masks[following[0]] & masks[following[-1]] if following else 0) | 1 << address
        if mask != masks[address]:
            masks[address] = mask
            for each in predecessors[address]:
                heappush(pending, -each)
    # Long runs of bits have few hashes, so the count is part of the key.
    owners = {(mask.bit_count(), mask): at for at, mask in masks.items() if mask != everything}
    return {
        address: owners[count - 1, mask ^ 1 << address]
        for (count, mask), address in owners.items()
        if count > 1
    }
