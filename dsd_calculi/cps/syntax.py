"""Types, declarations, and the forms of term that read alike in both languages."""

from dataclasses import dataclass
from typing import Any, Literal

from dsd_calculi.trees import Placed
from dsd_engine.plugin import Domain, Lattice

OPERATORS = ("+", "-", "*", "<", "==")

Language = Literal["source", "target"]
Initial = int | str | None
"""An initial value: a number, the name of a declared cell, or the unit value."""


@dataclass(frozen=True, slots=True)
class Node(Placed):
    """A type, a term or a declaration."""


@dataclass(frozen=True, slots=True)
class IntType(Node):
    label: Domain


@dataclass(frozen=True, slots=True)
class UnitType(Node):
    label: Domain


class _NestedType(Node):
    """Compared by a loop. A dataclass's `==` recurses through C, which has a small, fixed stack."""

    __slots__ = ()
    label: Domain

    def __eq__(self, other: object) -> bool:
        pending: list[tuple[Any, Any]] = [(self, other)]
        while pending:
            ours, theirs = pending.pop()
            if ours is theirs:
                continue
            if type(ours) is not type(theirs) or ours.label != theirs.label:
                return False
            if type(ours) is RefType:
                pending.append((ours.content, theirs.content))
            elif type(ours) is CodeType:
                if ours.pc != theirs.pc:
                    return False
                pending += (ours.argument, theirs.argument), (ours.answer, theirs.answer)
        return True

    def __hash__(self) -> int:
        return hash((type(self), self.label))


@dataclass(frozen=True, slots=True, eq=False)
class RefType(_NestedType):
    content: "Type"
    label: Domain


@dataclass(frozen=True, slots=True, eq=False)
class CodeType(_NestedType):
    """A source function's type, and equally its translation, [pc](argument, answer → 0) → 0."""

    pc: Domain
    argument: "Type"
    answer: "Type"
    label: Domain


Type = IntType | UnitType | RefType | CodeType


def labelled(type_: Type, label: Domain) -> Type:
    if type_.label is label:
        return type_
    match type_:
        case RefType(content):
            return RefType(content, label)
        case CodeType(pc, argument, answer):
            return CodeType(pc, argument, answer, label)
    return type(type_)(label)


def raised(type_: Type, label: Domain) -> Type:
    """σ ⊔ ℓ"""
    return labelled(type_, type_.label.join(label))


# Both languages. Every binder binds in the field `body`, and nowhere else.


@dataclass(frozen=True, slots=True)
class Variable(Node):
    name: str


@dataclass(frozen=True, slots=True)
class Number(Node):
    value: int
    label: Domain


@dataclass(frozen=True, slots=True)
class Binary(Node):
    operator: str
    left: Node
    right: Node


@dataclass(frozen=True, slots=True)
class Deref(Node):
    reference: Node


@dataclass(frozen=True, slots=True)
class Let(Node):
    name: str
    bound: Node
    body: Node


@dataclass(frozen=True, slots=True)
class IfZero(Node):
    condition: Node
    then: Node
    otherwise: Node


@dataclass(frozen=True, slots=True)
class Input(Node):
    """A free variable of the type, or else a cell that holds it and has a public address."""

    name: str
    type: Type
    initial: Initial
    is_cell: bool


@dataclass(frozen=True, slots=True, eq=False)
class Program:
    """Compared by identity, so that what is worked out about a program can be cached cheaply."""

    language: Language
    lattice: Lattice
    inputs: tuple[Input, ...]
    result: Type
    body: Node

    @property
    def initial_values(self) -> dict[str, Initial]:
        return {each.name: each.initial for each in self.inputs}

    @property
    def input_types(self) -> dict[str, Type]:
        return {
            each.name: RefType(each.type, self.lattice.bottom) if each.is_cell else each.type
            for each in self.inputs
        }
