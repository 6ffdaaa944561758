"""Instructions and states. There are two labels: True is secret (H), and False public (L)."""

from dataclasses import dataclass
from typing import NamedTuple


class Atom(NamedTuple):
    value: int
    secret: bool

    def __str__(self) -> str:
        return f"{self.value}@{'H' if self.secret else 'L'}"


class Frame(NamedTuple):
    """What a call leaves on the stack: where to return, and whether with a result."""

    address: int
    has_result: bool
    secret: bool

    def __str__(self) -> str:
        return f"R({self.address},{int(self.has_result)})@{'H' if self.secret else 'L'}"


@dataclass(slots=True)
class Instruction:
    pass


@dataclass(slots=True)
class Noop(Instruction):
    pass


@dataclass(slots=True)
class Halt(Instruction):
    pass


@dataclass(slots=True)
class Push(Instruction):
    atom: Atom


@dataclass(slots=True)
class Pop(Instruction):
    pass


@dataclass(slots=True)
class Add(Instruction):
    pass


@dataclass(slots=True)
class Load(Instruction):
    pass


@dataclass(slots=True)
class Store(Instruction):
    """The address is on top, and the value beneath it."""


@dataclass(slots=True)
class Jump(Instruction):
    pass


@dataclass(slots=True)
class Call(Instruction):
    """The target is on top. The frame goes beneath the arguments."""

    arguments: int
    has_result: bool


@dataclass(slots=True)
class Return(Instruction):
    """The right rules ask the frame whether there is a result, and not this."""

    has_result: bool


Stack = tuple[Atom | Frame, ...]


@dataclass(slots=True)
class State:
    """The top of the stack is its last entry."""

    program: tuple[Instruction, ...]
    pc: Atom
    stack: Stack
    memory: tuple[Atom, ...]
