"""The work that regions share gives what a plain search of the graph gives."""

from random import Random

import pytest

from dsd_calculi.stackasm.region_oracles import inclusion_fault
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.paths import Paths
from dsd_calculi.stackasm.target.region_checker import RegionChecker
from dsd_calculi.stackasm.target.region_finder import RegionFinder
from dsd_calculi.stackasm.target.syntax import Call, Code, Goto, If, Push, Region, Return, Routine

LENGTH = 12


def tangle(random):
    names = ["main", *(f"f{number}" for number in range(random.choice((1, 3, 20))))]

    def instruction():
        target = random.randint(1, LENGTH)
        kinds = If(target), Push(0), Call(random.choice(names)), Goto(target), Return()
        return random.choices(kinds, (5, 5, 2, 1, 1))[0]

    bodies = [(*(instruction() for _ in range(LENGTH - 1)), Return()) for _ in names]
    return Code((), tuple(map(Routine, names, bodies)))


@pytest.mark.parametrize("seed", range(8))
def test_paths_are_the_same_whatever_was_asked_before(seed):
    code = tangle(random := Random(seed))
    paths, mask = Paths(code), code.numbering.mask
    for _ in range(50):
        name = random.choice(list(code.bodies))
        starts = random.sample(range(1, LENGTH + 1), 2)
        stop = random.choice((None, *range(1, LENGTH + 1)))
        own = [(name, address) for address in graph.reachable(code.bodies[name], starts, stop)]
        assert list(code.numbering.points(paths.between(name, starts, stop))) == own
        assert paths.called_from(mask(own)) == mask(graph.called_from(code, own))


@pytest.mark.parametrize("seed", range(8))
def test_inclusion_is_checked_as_it_is_defined(seed):
    code = tangle(random := Random(seed))
    computed = RegionFinder(code).regions()
    regions = {at: Region(frozenset(each.points), each.junction) for at, each in computed.items()}
    for branch in random.sample(list(regions), 3):
        stray = random.choice(list(regions))
        regions[branch] = Region(regions[branch].points ^ {stray}, regions[branch].junction)
        errors = RegionChecker(code, regions).check()
        assert any(each.premise == "RIP" for each in errors) == bool(inclusion_fault(regions))
