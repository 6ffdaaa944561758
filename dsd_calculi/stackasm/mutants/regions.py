"""Regions computed too small or too large, and a check of regions that skips a part."""

from collections.abc import Iterator

from dsd_calculi.stackasm import published
from dsd_calculi.stackasm.mutants import mutant
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.points import Mask
from dsd_calculi.stackasm.target.region_checker import RegionChecker
from dsd_calculi.stackasm.target.region_finder import RegionFinder
from dsd_calculi.stackasm.target.syntax import Point, Region


@mutant("regions.jump")
class JumpLeftOut(RegionFinder):
    """A region holds only the arm that falls through."""

    def arms(self, branch: Point) -> tuple[int, ...]:
        return super().arms(branch)[:1]


@mutant("regions.fall-through")
class FallThroughLeftOut(RegionFinder):
    """A region holds only the arm that is jumped to."""

    def arms(self, branch: Point) -> tuple[int, ...]:
        return super().arms(branch)[1:]


@mutant("regions.loop-test")
class LoopTestLeftOut(RegionFinder):
    """A region stops short of the test that leads back to its own branch."""

    def own_points(self, branch: Point, junction: int | None) -> Mask:
        own = self.code.numbering.bit(branch)
        return super().own_points(branch, junction) & ~(own | own >> 1)


@mutant("regions.returns")
class ReturnsLeftOut(RegionFinder):
    """A region holds no return of its own procedure."""

    def own_points(self, branch: Point, junction: int | None) -> Mask:
        return super().own_points(branch, junction) & ~self.code.exits.returns


@mutant("regions.callees")
class CalleesLeftOut(RegionFinder):
    """A region does not reach into the procedures that it calls."""

    def called_from(self, points: Mask) -> Mask:
        return 0


@mutant("regions.nested-callees")
class NestedCalleesLeftOut(RegionFinder):
    """A region reaches only one call deep."""

    def called_from(self, points: Mask) -> Mask:
        names = graph.callees(self.code, self.code.numbering.points(points))
        return sum(map(self.paths.entire, set(names)))


@mutant("regions.junction-at-target")
class JunctionAtTarget(RegionFinder):
    """The junction is the later of the two successors."""

    def junction(self, branch: Point) -> int | None:
        return max(self.arms(branch))


@mutant("regions.no-junction")
class NoJunction(RegionFinder):
    """No branch has a junction, so each region runs to the end of its procedure."""

    def junction(self, branch: Point) -> int | None:
        return None


@mutant("region-check.inclusion")
class InclusionUnchecked(RegionChecker):
    """RIP is not checked."""

    def inclusion(self, branch: Point) -> Iterator[str]:
        return iter(())


@mutant("region-check.safety")
class SafetyUnchecked(RegionChecker):
    """SOAP is not checked."""

    def safety(self, branch: Point, region: Region) -> Iterator[str]:
        return iter(())


@mutant("region-check.jump")
class JumpUnchecked(RegionChecker):
    """SOAP is checked only on the arm that falls through."""

    def arms(self, branch: Point) -> tuple[int, ...]:
        return super().arms(branch)[:1]


@mutant("region-check.fall-through")
class FallThroughUnchecked(RegionChecker):
    """SOAP is checked only on the arm that is jumped to."""

    def arms(self, branch: Point) -> tuple[int, ...]:
        return super().arms(branch)[1:]


@mutant("region-check.callees")
class CalleesUnchecked(RegionChecker):
    """SOAP is not checked inside calls."""

    def called_from(self, points: Mask) -> Mask:
        return 0


mutant("published.return-outside-region")(published.ReturnOutsideRegion)
mutant("published.return-skips-junction")(published.ReturnSkipsJunction)
