"""Regions computed too small or too large, and a check of regions that skips a part."""

from collections.abc import Iterator

from dsd_calculi.stackasm import published
from dsd_calculi.stackasm.mutants import mutant
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.region_checker import RegionChecker
from dsd_calculi.stackasm.target.region_finder import RegionFinder
from dsd_calculi.stackasm.target.syntax import Point, Region, Return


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

    def addresses(self, branch: Point, junction: int | None) -> list[int]:
        test = (branch[1] - 1, branch[1])
        return [each for each in super().addresses(branch, junction) if each not in test]


@mutant("regions.returns")
class ReturnsLeftOut(RegionFinder):
    """A region holds no return of its own procedure."""

    def addresses(self, branch: Point, junction: int | None) -> list[int]:
        addresses = super().addresses(branch, junction)
        return [a for a in addresses if not isinstance(self.code.at((branch[0], a)), Return)]


@mutant("regions.callees")
class CalleesLeftOut(RegionFinder):
    """A region does not reach into the procedures that it calls."""

    def called_from(self, points: list[Point]) -> list[Point]:
        return []


@mutant("regions.nested-callees")
class NestedCalleesLeftOut(RegionFinder):
    """A region reaches only one call deep."""

    def called_from(self, points: list[Point]) -> list[Point]:
        names = graph.callees(self.code, points)
        return [point for name in names for point in graph.points_of(self.code, name)]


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

    def inclusion(self, region: Region) -> Iterator[str]:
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

    def called_from(self, points: list[Point]) -> list[Point]:
        return []


mutant("published.return-outside-region")(published.ReturnOutsideRegion)
mutant("published.return-skips-junction")(published.ReturnSkipsJunction)
