"""Checks regions, computed or declared, for the two properties that soundness rests on."""

from collections.abc import Iterator
from typing import NamedTuple

from dsd_calculi.stackasm.declarations import MAIN
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.paths import Paths
from dsd_calculi.stackasm.target.points import Mask
from dsd_calculi.stackasm.target.syntax import Code, Point, Region, Regions, point_text
from dsd_engine.plugin import Diagnostic


class _Group(NamedTuple):
    """Neighbouring branches and the union of their regions, which one test can clear together."""

    branches: Mask
    points: Mask
    parts: list["_Group"]


_GROUP_SIZE = 8


def _grouped(groups: list[_Group]) -> list[_Group]:
    while len(groups) > _GROUP_SIZE:
        runs = [groups[at : at + _GROUP_SIZE] for at in range(0, len(groups), _GROUP_SIZE)]
        groups = []
        for run in runs:
            branches = points = 0
            for each in run:
                branches, points = branches | each.branches, points | each.points
            groups.append(_Group(branches, points, run))
    return groups


class RegionChecker:
    """SOAP speaks of runs. It is checked on all paths of the graph, which take in all runs."""

    def __init__(self, code: Code, regions: Regions) -> None:
        self.code = code
        self.regions = regions
        self.paths = Paths(code)
        self._masks = {at: code.numbering.mask(each.points) for at, each in regions.items()}
        self._groups = _grouped(
            [_Group(code.numbering.bit(at), mask, []) for at, mask in self._masks.items()]
        )

    def check(self) -> list[Diagnostic]:
        """The first fault of each region, for each property."""
        order = self.paths.inner_first({at: each.junction for at, each in self.regions.items()})
        unsafe = {at: next(self.safety(at, self.regions[at]), None) for at in order}
        errors = []
        for branch in self.regions:
            for premise, fault in (
                ("SOAP", unsafe[branch]),
                ("RIP", next(self.inclusion(branch), None)),
            ):
                if fault:
                    message = f"the region of {point_text(branch)} {fault}"
                    place, notes = self.code.at(branch).place, (f"failing premise: {premise}",)
                    errors.append(
                        Diagnostic(message, place, notes, method=branch[0], premise=premise)
                    )
        return errors

    def inclusion(self, branch: Point) -> Iterator[str]:
        inside, pending = self._masks[branch], self._groups[::-1]
        while pending:
            branches, points, parts = pending.pop()
            if branches & inside and points | inside != inside:
                pending += reversed(parts)
                if not parts:
                    inner = point_text(self.code.numbering.first(branches))
                    yield f"holds the branch {inner}, and not all of its region"

    def safety(self, branch: Point, region: Region) -> Iterator[str]:
        numbering, outside = self.code.numbering, ~self._masks[branch]
        own = self.paths.between(branch[0], self.arms(branch), region.junction)
        returns = own & self.code.exits.returns
        lacking = (own ^ returns | self.returns_inside(returns)) & outside
        skipping = self.returns_before_junction(returns, branch, region)
        if faults := lacking | skipping:
            if numbering.holds(lacking, point := numbering.first(faults)):
                yield _lacks(point)
            else:
                yield f"has a junction, which the return at {point_text(point)} can skip"
        if lacking := self.called_from(own) & outside:
            called = graph.called_from(self.code, numbering.points(own & self.code.exits.calls))
            yield from (_lacks(point) for point in called if numbering.holds(lacking, point))

    def arms(self, branch: Point) -> tuple[int, ...]:
        return graph.successors(self.code.bodies[branch[0]], branch[1])

    def called_from(self, points: Mask) -> Mask:
        return self.paths.called_from(points)

    def returns_inside(self, returns: Mask) -> Mask:
        """Which of the returns before the junction the region must hold.

        Not in the paper. The rule for `return` sees a high branch only through its region.
        """
        return returns

    def returns_before_junction(self, returns: Mask, branch: Point, region: Region) -> Mask:
        """Which of them are faults wherever they lie.

        Not in the paper. Outside main, the rule for `return` lets a run skip the junction.
        """
        return returns if region.junction is not None and branch[0] != MAIN else 0


def _lacks(point: Point) -> str:
    return f"lacks {point_text(point)}, which can run before any junction"
