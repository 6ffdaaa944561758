"""Source programs as plain data."""

from collections.abc import Iterator
from dataclasses import dataclass

from dsd_calculi.stackasm.declarations import Located, Register


@dataclass(frozen=True, slots=True)
class Variable(Located):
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
class Assign(Located):
    name: str
    value: "Expression"


@dataclass(frozen=True, slots=True)
class Invoke(Located):
    procedure: str
    arguments: tuple["Expression", ...]


@dataclass(frozen=True, slots=True)
class Conditional(Located):
    test: "Expression"
    then: "Block"
    otherwise: "Block"


@dataclass(frozen=True, slots=True)
class While(Located):
    test: "Expression"
    body: "Block"


Expression = Variable | Constant | Operation
Command = Assign | Invoke | Conditional | While
Block = tuple[Command, ...]


@dataclass(frozen=True, slots=True)
class Procedure(Located):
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


def nodes(block: Block) -> Iterator[Node]:
    """Every command and expression, in the order of the text."""
    pending: list[Node] = list(reversed(block))
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(_children(node))


def _children(node: Node) -> tuple[Node, ...]:
    match node:
        case Operation(_, left, right):
            return left, right
        case Assign(_, value):
            return (value,)
        case Invoke(_, arguments):
            return arguments
        case Conditional(test, then, otherwise):
            return test, *then, *otherwise
        case While(test, body):
            return test, *body
    return ()
