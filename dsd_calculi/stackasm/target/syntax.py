"""Target programs as plain data. Addresses count from 1."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dsd_calculi.stackasm.declarations import Register
from dsd_calculi.stackasm.target.points import Mask, Numbering
from dsd_calculi.stackasm.target.points import Point as Point
from dsd_calculi.trees import Placed


@dataclass(frozen=True, slots=True)
class Region:
    """reg and jun of one `if`. The junction is an address in the procedure of that `if`."""

    points: Set[Point]
    """A `frozenset` if the region is declared."""
    junction: int | None


Regions = Mapping[Point, Region]


@dataclass(frozen=True, slots=True)
class Push(Placed):
    """`prim n`."""

    value: int


@dataclass(frozen=True, slots=True)
class Compute(Placed):
    """`prim op`."""

    symbol: str


@dataclass(frozen=True, slots=True)
class Load(Placed):
    name: str


@dataclass(frozen=True, slots=True)
class Store(Placed):
    name: str


@dataclass(frozen=True, slots=True)
class If(Placed):
    """A `declared` region takes the place of the computed one, and is checked like it."""

    target: int
    declared: Region | None = None


@dataclass(frozen=True, slots=True)
class Goto(Placed):
    target: int


@dataclass(frozen=True, slots=True)
class Call(Placed):
    procedure: str


@dataclass(frozen=True, slots=True)
class Return(Placed):
    pass


Instruction = Push | Compute | Load | Store | If | Goto | Call | Return
Listing = tuple[Instruction, ...]


@dataclass(frozen=True, slots=True)
class Routine(Placed):
    """A procedure of the target language."""

    name: str
    body: Listing


class Exits(NamedTuple):
    """The points at which control leaves a procedure. `sites` has the calls by callee."""

    returns: Mask
    calls: Mask
    sites: dict[str, Mask]


@dataclass(frozen=True, eq=False)
class Code:
    """A target program. Compared by identity, which makes it a cheap key for caches."""

    registers: tuple[Register, ...]
    procedures: tuple[Routine, ...]

    @cached_property
    def bodies(self) -> dict[str, Listing]:
        return {each.name: each.body for each in self.procedures}

    @cached_property
    def branches(self) -> dict[Point, If]:
        return {
            (procedure.name, address): each
            for procedure in self.procedures
            for address, each in enumerate(procedure.body, 1)
            if type(each) is If
        }

    @cached_property
    def numbering(self) -> Numbering:
        return Numbering(self.bodies)

    @cached_property
    def exits(self) -> Exits:
        sites: dict[str, Mask] = {}
        returns = 0
        for name, offset in self.numbering.offsets.items():
            for number, each in enumerate(self.bodies[name], offset + 1):
                if type(each) is Call:
                    sites[each.procedure] = sites.get(each.procedure, 0) | 1 << number
                elif type(each) is Return:
                    returns |= 1 << number
        return Exits(returns, sum(sites.values()), sites)

    @property
    def declares_regions(self) -> bool:
        return any(each.declared for each in self.branches.values())

    def at(self, point: Point) -> Instruction:
        return self.bodies[point[0]][point[1] - 1]

    def instructions(self) -> Iterator[tuple[Point, Instruction]]:
        for procedure in self.procedures:
            for address, instruction in enumerate(procedure.body, 1):
                yield (procedure.name, address), instruction


def point_text(point: Point) -> str:
    return f"{point[0]}.{point[1]}"
