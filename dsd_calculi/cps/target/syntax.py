"""The forms that only the target language has (Figure 2)."""

from dataclasses import dataclass

from dsd_calculi.cps.syntax import IfZero, Let, Node, Type
from dsd_engine.plugin import Domain

HALT = "halt"


@dataclass(frozen=True, slots=True)
class Unit(Node):
    label: Domain


@dataclass(frozen=True, slots=True)
class Continuation(Node):
    """(λ[pc] name(parameter: argument, linear: answer → 0). body) with a label."""

    pc: Domain
    name: str
    parameter: str
    argument: Type
    linear: str
    answer: Type
    body: Node
    label: Domain


@dataclass(frozen=True, slots=True)
class LinearVariable(Node):
    name: str


@dataclass(frozen=True, slots=True)
class Linear(Node):
    """λ⟨pc⟩(parameter: argument). body"""

    pc: Domain
    parameter: str
    argument: Type
    body: Node


@dataclass(frozen=True, slots=True)
class LetRef(Node):
    name: str
    content: Type
    label: Domain
    value: Node
    body: Node


@dataclass(frozen=True, slots=True)
class Set(Node):
    reference: Node
    value: Node
    body: Node


@dataclass(frozen=True, slots=True)
class LetLinear(Node):
    linear: str
    bound: Node
    body: Node


@dataclass(frozen=True, slots=True)
class Goto(Node):
    target: Node
    argument: Node
    returns_to: Node


@dataclass(frozen=True, slots=True)
class LinearGoto(Node):
    target: Node
    argument: Node


TargetTerm = Let | LetRef | Set | LetLinear | IfZero | Goto | LinearGoto


@dataclass(frozen=True, slots=True, eq=False)
class OpenLinear:
    """A linear variable that stands for no code, of type `argument` → 0. In a run, only `halt`."""

    name: str
    argument: Type


RULES: dict[type, str] = {
    Let: "let", LetRef: "let_ref", Set: "set", LetLinear: "let_linear",
    IfZero: "if_zero", Goto: "goto", LinearGoto: "linear_goto",
}  # fmt: skip
"""The method for each form of term, in the machine and in the checker."""
