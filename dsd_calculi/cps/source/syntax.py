"""The forms that only the source language has (Figure 10)."""

from dataclasses import dataclass

from dsd_calculi.cps.syntax import Binary, Deref, IfZero, Let, Node, Number, Type, Variable
from dsd_engine.plugin import Domain


@dataclass(frozen=True, slots=True)
class Function(Node):
    pc: Domain
    name: str
    parameter: str
    argument: Type
    answer: Type
    body: Node
    label: Domain


@dataclass(frozen=True, slots=True)
class Apply(Node):
    function: Node
    argument: Node


@dataclass(frozen=True, slots=True)
class NewRef(Node):
    content: Type
    value: Node


@dataclass(frozen=True, slots=True)
class Assign(Node):
    reference: Node
    value: Node


RULES: dict[type, str] = {
    Variable: "variable", Number: "number", Function: "function", Binary: "binary",
    Let: "let", IfZero: "if_zero", Apply: "apply", NewRef: "new_ref", Deref: "deref",
    Assign: "assign",
}  # fmt: skip
"""The method for each form of expression, in the checker and in the translator."""
