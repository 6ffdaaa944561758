"""Checks regions, computed or declared, for the two properties that soundness rests on."""

from collections.abc import Iterator

from dsd_calculi.stackasm.declarations import MAIN
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.syntax import Code, Point, Region, Regions, Return, point_text
from dsd_engine.plugin import Diagnostic


class RegionChecker:
    """SOAP speaks of runs. It is checked on all paths of the graph, which take in all runs."""

    def __init__(self, code: Code, regions: Regions) -> None:
        self.code = code
        self.regions = regions

    def check(self) -> list[Diagnostic]:
        """The first fault of each region, for each property."""
        errors = []
        for branch, region in self.regions.items():
            for premise, faults in (
                ("SOAP", self.safety(branch, region)),
                ("RIP", self.inclusion(region)),
            ):
                if fault := next(faults, None):
                    message = f"the region of {point_text(branch)} {fault}"
                    place, notes = self.code.at(branch).place, (f"failing premise: {premise}",)
                    errors.append(
                        Diagnostic(message, place, notes, method=branch[0], premise=premise)
                    )
        return errors

    def inclusion(self, region: Region) -> Iterator[str]:
        for inner, nested in self.regions.items():
            if inner in region.points and not nested.points <= region.points:
                yield f"holds the branch {point_text(inner)}, and not all of its region"

    def safety(self, branch: Point, region: Region) -> Iterator[str]:
        name = branch[0]
        addresses = graph.reachable(self.code.bodies[name], self.arms(branch), region.junction)
        own = [(name, address) for address in addresses]
        for point in own:
            if isinstance(self.code.at(point), Return):
                yield from self.return_inside(point, region)
                yield from self.return_before_junction(point, region)
            else:
                yield from self.inside(point, region)
        for point in self.called_from(own):
            yield from self.inside(point, region)

    def arms(self, branch: Point) -> tuple[int, ...]:
        return graph.successors(self.code.bodies[branch[0]], branch[1])

    def called_from(self, points: list[Point]) -> list[Point]:
        return graph.called_from(self.code, points)

    def inside(self, point: Point, region: Region) -> Iterator[str]:
        if point not in region.points:
            yield f"lacks {point_text(point)}, which can run before any junction"

    def return_inside(self, point: Point, region: Region) -> Iterator[str]:
        """Not in the paper. The rule for `return` sees a high branch only through its region."""
        return self.inside(point, region)

    def return_before_junction(self, point: Point, region: Region) -> Iterator[str]:
        """Not in the paper. Outside main, the rule for `return` lets a run skip the junction."""
        if region.junction is not None and point[0] != MAIN:
            yield f"has a junction, which the return at {point_text(point)} can skip"
