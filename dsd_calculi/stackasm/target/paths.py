"""What can run between a branch and its junction, with the work shared among nested branches."""

from collections.abc import Iterable, Mapping
from typing import cast

from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.points import Mask
from dsd_calculi.stackasm.target.syntax import Call, Code, Point

_Walk = tuple[Mask, int | None]
"""All that lies between some start and some stop, and that stop if a path reaches it."""

# With more, it pays to work out once what runs during a call of each.
_FEW_CALLEES = 8


class Paths:
    def __init__(self, code: Code) -> None:
        self.code = code
        self._walks: dict[int, _Walk] = {}
        self._entire: dict[str, Mask] = {}
        self._during: dict[str, Mask] = {}

    def inner_first(self, junctions: Mapping[Point, int | None]) -> list[Point]:
        """The order in which to ask about branches. Any other gives the same answers, slower."""

        def width(branch: Point) -> int:
            junction = junctions[branch] or len(self.code.bodies[branch[0]])
            ends = branch[1], self.code.branches[branch].target, junction
            return max(ends) - min(ends)

        return sorted(junctions, key=width) if len(junctions) > 1 else list(junctions)

    def between(self, procedure: str, starts: Iterable[int], stop: int | None) -> Mask:
        """The points on paths from `starts` that do not touch `stop`."""
        covered = 0
        for start in starts:
            if start != stop:
                covered |= self._walk(procedure, start, stop)
        return covered

    def _walk(self, procedure: str, start: int, stop: int | None) -> Mask:
        body, offset = self.code.bodies[procedure], self.code.numbering.offsets[procedure]
        barrier = 0 if stop is None else 1 << offset + stop
        covered, end, pending = 0, None, [start]
        while pending:
            address = pending.pop()
            if address == stop:
                end = stop
            elif not covered & (bit := 1 << offset + address):
                earlier = self._walks.get(offset + address)
                if earlier is None or earlier[0] & barrier:
                    covered |= bit
                    pending += graph.successors(body, address)
                else:
                    covered |= earlier[0]
                    if earlier[1] is not None:
                        pending.append(earlier[1])
        self._walks[offset + start] = covered, end
        return covered

    def entire(self, procedure: str) -> Mask:
        """The points that can be reached from its entry."""
        if procedure not in self._entire:
            self._entire[procedure] = self.between(procedure, [1], None)
        return self._entire[procedure]

    def called_from(self, points: Mask) -> Mask:
        """Every point that can run during a call made at one of `points`."""
        if not (calls := points & self.code.exits.calls):
            return 0
        if not self._during and len(self.code.exits.sites) > _FEW_CALLEES:
            for name in self._callees_first():
                self._during[name] = self.entire(name) | self._follow(self.entire(name))
        return self._follow(calls)

    def _follow(self, points: Mask) -> Mask:
        code, called = self.code, 0
        pending = points & code.exits.calls
        while pending:
            name = cast(Call, code.at(code.numbering.first(pending))).procedure
            if name in self._during:
                called |= self._during[name]
                pending &= ~self._during[name]
            elif fresh := self.entire(name) & ~called:
                called |= fresh
                pending |= fresh & code.exits.calls
            pending &= ~code.exits.sites[name]
        return called

    def _callees_first(self) -> list[str]:
        """The procedures that are called, each after those that it calls, but for recursion."""
        code, order, seen = self.code, [], set()
        pending = [(name, False) for name in code.exits.sites]
        while pending:
            name, is_done = pending.pop()
            if is_done:
                order.append(name)
            elif name not in seen:
                seen.add(name)
                calls = code.numbering.points(self.entire(name) & code.exits.calls)
                pending += [(name, True), *[(each, False) for each in graph.callees(code, calls)]]
        return order
