"""RIP and SOAP straight from their definitions, with no help from the graph or the checker."""

from dsd_calculi.stackasm.target.syntax import Code, Point, Regions, Return, point_text


def inclusion_fault(regions: Regions) -> str | None:
    for outer, region in regions.items():
        for inner in sorted(region.points & regions.keys()):
            if outside := regions[inner].points - region.points:
                return (
                    f"{point_text(inner)} is in the region of {point_text(outer)},"
                    f" but {point_text(min(outside))} is only in that of {point_text(inner)}"
                )
    return None


class SafetyWatcher:
    """Follows a run. From each `if`, it must stay in the region until the junction or a return."""

    def __init__(self, code: Code, regions: Regions) -> None:
        self.code = code
        self.regions = regions
        self.fault: str | None = None
        self._open: list[tuple[Point, int]] = []

    def __call__(self, point: Point, depth: int) -> None:
        returns = isinstance(self.code.at(point), Return)
        self._open = [
            (branch, its_depth)
            for branch, its_depth in self._open
            if its_depth != depth or not (returns or point[1] == self.regions[branch].junction)
        ]
        for branch, _ in self._open:
            if self.fault is None and point not in self.regions[branch].points:
                self.fault = (
                    f"a run goes from {point_text(branch)} to {point_text(point)},"
                    " outside its region, without passing the junction"
                )
        if point in self.regions and (point, depth) not in self._open:
            self._open.append((point, depth))
