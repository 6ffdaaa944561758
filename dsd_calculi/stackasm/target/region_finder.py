"""Computes control dependence regions (Section 3.3) from postdominators."""

from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.paths import Paths
from dsd_calculi.stackasm.target.points import Mask, Points
from dsd_calculi.stackasm.target.syntax import Code, Point, Region, Regions


class RegionFinder:
    def __init__(self, code: Code) -> None:
        self.code = code
        self.paths = Paths(code)
        self._postdominators: dict[str, dict[int, int]] = {}

    def regions(self) -> Regions:
        if not (branches := self.code.branches):
            return {}
        junctions = {at: self.junction(at) for at, each in branches.items() if not each.declared}
        found = {at: self.region(at, junctions[at]) for at in self.paths.inner_first(junctions)}
        return {at: each.declared or found[at] for at, each in branches.items()}

    def region(self, branch: Point, junction: int | None) -> Region:
        own = self.own_points(branch, junction)
        return Region(Points(self.code.numbering, own | self.called_from(own)), junction)

    def junction(self, branch: Point) -> int | None:
        name, address = branch
        if name not in self._postdominators:
            self._postdominators[name] = graph.immediate_postdominators(self.code.bodies[name])
        return self._postdominators[name].get(address)

    def arms(self, branch: Point) -> tuple[int, ...]:
        return graph.successors(self.code.bodies[branch[0]], branch[1])

    def own_points(self, branch: Point, junction: int | None) -> Mask:
        """All that can run before the junction. For a loop, that takes in the test and the `if`."""
        return self.paths.between(branch[0], self.arms(branch), junction)

    def called_from(self, points: Mask) -> Mask:
        return self.paths.called_from(points)
