"""The rules as printed, where they differ from the sound ones: SOAP's clause for `return`."""

from dsd_calculi.stackasm.target.points import Mask
from dsd_calculi.stackasm.target.region_checker import RegionChecker
from dsd_calculi.stackasm.target.syntax import Point, Region
from dsd_calculi.stackasm.toolchain import Toolchain


class ReturnOutsideRegion(RegionChecker):
    """As published: a return that comes before the junction need not be in the region."""

    def returns_inside(self, returns: Mask) -> Mask:
        return 0


class ReturnSkipsJunction(RegionChecker):
    """As published: a procedure may return on one path, and reach the junction on another."""

    def returns_before_junction(self, returns: Mask, branch: Point, region: Region) -> Mask:
        return 0


class PublishedRegionChecker(ReturnOutsideRegion, ReturnSkipsJunction):
    pass


def published() -> Toolchain:
    return Toolchain(region_checker=PublishedRegionChecker)
