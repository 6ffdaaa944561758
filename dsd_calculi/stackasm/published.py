"""The rules as printed, where they differ from the sound ones: SOAP's clause for `return`."""

from collections.abc import Iterator

from dsd_calculi.stackasm.target.region_checker import RegionChecker
from dsd_calculi.stackasm.target.syntax import Point, Region
from dsd_calculi.stackasm.toolchain import Toolchain


class ReturnOutsideRegion(RegionChecker):
    """As published: a return that comes before the junction need not be in the region."""

    def return_inside(self, point: Point, region: Region) -> Iterator[str]:
        return iter(())


class ReturnSkipsJunction(RegionChecker):
    """As published: a procedure may return on one path, and reach the junction on another."""

    def return_before_junction(self, point: Point, region: Region) -> Iterator[str]:
        return iter(())


class PublishedRegionChecker(ReturnOutsideRegion, ReturnSkipsJunction):
    pass


def published() -> Toolchain:
    return Toolchain(region_checker=PublishedRegionChecker)
