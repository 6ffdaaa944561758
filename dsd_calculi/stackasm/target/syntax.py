"""Target programs as plain data. Addresses count from 1."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from dsd_calculi.stackasm.declarations import Located, Register

Point = tuple[str, int]
"""A program point, ⟨f, i⟩."""


@dataclass(frozen=True, slots=True)
class Region:
    """reg and jun of one `if`. The junction is an address in the procedure of that `if`."""

    points: frozenset[Point]
    junction: int | None


Regions = Mapping[Point, Region]


@dataclass(frozen=True, slots=True)
class Push(Located):
    """`prim n`."""

    value: int


@dataclass(frozen=True, slots=True)
class Compute(Located):
    """`prim op`."""

    symbol: str


@dataclass(frozen=True, slots=True)
class Load(Located):
    name: str


@dataclass(frozen=True, slots=True)
class Store(Located):
    name: str


@dataclass(frozen=True, slots=True)
class If(Located):
    """A `declared` region takes the place of the computed one, and is checked like it."""

    target: int
    declared: Region | None = None


@dataclass(frozen=True, slots=True)
class Goto(Located):
    target: int


@dataclass(frozen=True, slots=True)
class Call(Located):
    procedure: str


@dataclass(frozen=True, slots=True)
class Return(Located):
    pass


Instruction = Push | Compute | Load | Store | If | Goto | Call | Return
Listing = tuple[Instruction, ...]


@dataclass(frozen=True, slots=True)
class Routine(Located):
    """A procedure of the target language."""

    name: str
    body: Listing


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
        return {point: each for point, each in self.instructions() if isinstance(each, If)}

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
