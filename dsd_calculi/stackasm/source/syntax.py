"""Source programs as plain data."""

from dataclasses import dataclass

from dsd_calculi.stackasm.declarations import Register
from dsd_calculi.trees import Placed


@dataclass(frozen=True, slots=True)
class Variable(Placed):
    name: str


@dataclass(frozen=True, slots=True)
class Constant:
    value: int


@dataclass(frozen=True, slots=True)
class Operation:
    symbol: str
    left: "Expression"
    right: "Expression"


@dataclass(frozen=True, slots=True)
class Assign(Placed):
    name: str
    value: "Expression"


@dataclass(frozen=True, slots=True)
class Invoke(Placed):
    procedure: str
    arguments: tuple["Expression", ...]


@dataclass(frozen=True, slots=True)
class Conditional(Placed):
    test: "Expression"
    then: "Block"
    otherwise: "Block"


@dataclass(frozen=True, slots=True)
class While(Placed):
    test: "Expression"
    body: "Block"


Expression = Variable | Constant | Operation
Command = Assign | Invoke | Conditional | While
Block = tuple[Command, ...]


@dataclass(frozen=True, slots=True)
class Procedure(Placed):
    """Parameters are registers like any other: a call assigns them, and nothing restores them."""

    name: str
    parameters: tuple[str, ...]
    body: Block


@dataclass(frozen=True, slots=True, eq=False)
class Program:
    """Compared by identity, which makes it a cheap key for caches."""

    registers: tuple[Register, ...]
    procedures: tuple[Procedure, ...]


Node = Command | Expression
