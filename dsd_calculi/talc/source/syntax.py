"""Source programs. A sequence is a tuple of commands, and may be empty."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from dsd_calculi.trees import Placed

Level = Literal["low", "high"]
Store = Mapping[str, int]


@dataclass(frozen=True, slots=True)
class Constant:
    value: int


@dataclass(frozen=True, slots=True)
class Variable(Placed):
    name: str


@dataclass(frozen=True, slots=True)
class Sum:
    left: "Expression"
    right: "Expression"


Expression = Constant | Variable | Sum


@dataclass(frozen=True, slots=True)
class Assign(Placed):
    target: Variable
    value: Expression


@dataclass(frozen=True, slots=True)
class If(Placed):
    guard: Expression
    then: "Body"
    otherwise: "Body"


@dataclass(frozen=True, slots=True)
class While(Placed):
    guard: Expression
    body: "Body"


@dataclass(frozen=True, slots=True)
class Call(Placed):
    procedure: str
    arguments: tuple[Variable, ...]


@dataclass(frozen=True, slots=True)
class Subsumed(Placed):
    """A use of rule C4. Only a typing derivation has these; no text does."""

    command: "Command"


Command = Assign | If | While | Call | Subsumed
Body = tuple[Command, ...]


@dataclass(frozen=True, slots=True)
class Declaration(Placed):
    name: str
    level: Level


@dataclass(frozen=True, slots=True)
class Procedure(Placed):
    name: str
    pc: Level
    parameters: tuple[Declaration, ...]
    body: Body


@dataclass(frozen=True, slots=True)
class Program:
    variables: tuple[Declaration, ...]
    procedures: tuple[Procedure, ...]
    main: Body
