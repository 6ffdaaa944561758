"""Control flow inside one procedure, where a call falls through to the next address."""

from collections.abc import Iterable

from dsd_calculi.stackasm.target.syntax import Call, Code, Goto, If, Listing, Point, Return


def successors(body: Listing, address: int) -> tuple[int, ...]:
    match body[address - 1]:
        case If(target):
            return address + 1, target
        case Goto(target):
            return (target,)
        case Return():
            return ()
    return (address + 1,)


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
    changed = True
    while changed:
        changed = False
        for address, following in edges.items():
            mask = masks[following[0]] & masks[following[-1]] if following else 0
            mask |= 1 << address
            if mask != masks[address]:
                masks[address], changed = mask, True
    owners = {mask: address for address, mask in masks.items() if mask != everything}
    strict = {address: mask ^ (1 << address) for mask, address in owners.items()}
    return {address: owners[mask] for address, mask in strict.items() if mask}
