"""Computes control dependence regions (Section 3.3) from postdominators."""

from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.syntax import Code, Point, Region, Regions


class RegionFinder:
    def __init__(self, code: Code) -> None:
        self.code = code
        self._postdominators: dict[str, dict[int, int]] = {}

    def regions(self) -> Regions:
        branches = self.code.branches
        return {point: each.declared or self.region(point) for point, each in branches.items()}

    def region(self, branch: Point) -> Region:
        junction = self.junction(branch)
        own = [(branch[0], address) for address in self.addresses(branch, junction)]
        return Region(frozenset([*own, *self.called_from(own)]), junction)

    def junction(self, branch: Point) -> int | None:
        name, address = branch
        if name not in self._postdominators:
            self._postdominators[name] = graph.immediate_postdominators(self.code.bodies[name])
        return self._postdominators[name].get(address)

    def arms(self, branch: Point) -> tuple[int, ...]:
        return graph.successors(self.code.bodies[branch[0]], branch[1])

    def addresses(self, branch: Point, junction: int | None) -> list[int]:
        """All that can run before the junction. For a loop, that takes in the test and the `if`."""
        return graph.reachable(self.code.bodies[branch[0]], self.arms(branch), junction)

    def called_from(self, points: list[Point]) -> list[Point]:
        return graph.called_from(self.code, points)
