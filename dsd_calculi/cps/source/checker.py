"""The source type system. Each expression gets its least type, whose label is at least the pc."""

from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.premises import Checker, ShapeError
from dsd_calculi.cps.scopes import extended
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.source.printer import SourcePrinter
from dsd_engine.plugin import Domain


class Scope(NamedTuple):
    names: Mapping[str, s.Type]
    pc: Domain

    def binding(self, name: str, type_: s.Type) -> "Scope":
        return Scope(extended(self.names, {name: type_}), self.pc)


class Derivation(NamedTuple):
    """Γ ⊢pc node : type, with the derivations of its subexpressions in order."""

    node: s.Node
    pc: Domain
    type: s.Type
    parts: tuple["Derivation", ...] = ()


Typing = tuple[s.Type, tuple[Derivation, ...]]


class SourceChecker(Checker):
    printer = SourcePrinter
    premises: ClassVar[dict[str, str]] = {
        "fun.body": "a function's body must fit its result type",
        "call.argument": "an argument must fit its parameter",
        "call.effect": "a function's label must flow to its pc",
        "call.parameter": "a function's label must flow to its parameter's label",
        "call.result": "the pc must flow to the label of a call's result",
        "ref.value": "a new cell's value must fit its content type",
        "assign.value": "an assigned value must fit the cell",
        "assign.reference": "a reference's label must flow to the label of what it holds",
        "program.result": "the program must fit its result type",
    }

    def check(self, program: s.Program) -> Derivation | None:
        """Fills `errors`. There is a derivation even so, unless a value is of the wrong kind."""
        try:
            whole = self.derive(program.body, Scope(program.input_types, self.bottom))
        except ShapeError as error:
            self.errors.append(error.diagnostic)
            return None
        self.fits("program.result", whole.type, program.result, program.body)
        return whole

    def derive(self, node: s.Node, scope: Scope) -> Derivation:
        return Derivation(node, scope.pc, *getattr(self, src.RULES[type(node)])(node, scope))

    def variable(self, node: s.Variable, scope: Scope) -> Typing:
        return s.raised(scope.names[node.name], scope.pc), ()

    def number(self, node: s.Number, scope: Scope) -> Typing:
        return s.IntType(node.label.join(scope.pc)), ()

    def function(self, node: src.Function, scope: Scope) -> Typing:
        body = self.derive(node.body, self.body_scope(node, scope))
        self.fits("fun.body", body.type, node.answer, node)
        return s.CodeType(node.pc, node.argument, node.answer, node.label.join(scope.pc)), (body,)

    def body_scope(self, node: src.Function, scope: Scope) -> Scope:
        own = s.CodeType(node.pc, node.argument, node.answer, node.label)
        return Scope(
            extended(scope.names, {node.name: own, node.parameter: node.argument}), node.pc
        )

    def binary(self, node: s.Binary, scope: Scope) -> Typing:
        left, right = self.derive(node.left, scope), self.derive(node.right, scope)
        for operand in (left, right):
            self.expect("operator", s.IntType, operand.type, operand.node)
        return s.IntType(left.type.label.join(right.type.label)), (left, right)

    def let(self, node: s.Let, scope: Scope) -> Typing:
        bound = self.derive(node.bound, scope)
        body = self.derive(node.body, scope.binding(node.name, bound.type))
        return body.type, (bound, body)

    def if_zero(self, node: s.IfZero, scope: Scope) -> Typing:
        condition = self.derive(node.condition, scope)
        self.expect("if", s.IntType, condition.type, node.condition)
        inner = self.branch_scope(condition.type, scope)
        then, otherwise = self.derive(node.then, inner), self.derive(node.otherwise, inner)
        return self.merged(then.type, otherwise.type, node), (condition, then, otherwise)

    def branch_scope(self, condition: s.Type, scope: Scope) -> Scope:
        return Scope(scope.names, scope.pc.join(condition.label))

    def merged(self, first: s.Type, second: s.Type, node: s.Node) -> s.Type:
        for lower, upper in ((first, second), (second, first)):
            if self.subtyping.bases(lower, upper):
                return s.raised(upper, lower.label)
        message = f"the branches have unrelated types, {self.text(first)} and {self.text(second)}"
        raise self.wrong_shape("if", message, node)

    def apply(self, node: src.Apply, scope: Scope) -> Typing:
        function, argument = self.derive(node.function, scope), self.derive(node.argument, scope)
        code = self.expect("call", s.CodeType, function.type, node.function)
        self.fits("call.argument", argument.type, code.argument, node.argument)
        self.flows("call.effect", code.label, code.pc, node)
        self.flows("call.parameter", code.label, code.argument.label, node)
        self.call_result(code, scope, node)
        return code.answer, (function, argument)

    def call_result(self, code: s.CodeType, scope: Scope, node: src.Apply) -> None:
        self.flows("call.result", scope.pc, code.answer.label, node)

    def new_ref(self, node: src.NewRef, scope: Scope) -> Typing:
        value = self.derive(node.value, scope)
        self.fits("ref.value", value.type, node.content, node)
        return s.RefType(node.content, scope.pc), (value,)

    def deref(self, node: s.Deref, scope: Scope) -> Typing:
        reference = self.derive(node.reference, scope)
        cell = self.expect("deref", s.RefType, reference.type, node.reference)
        return s.raised(cell.content, cell.label), (reference,)

    def assign(self, node: src.Assign, scope: Scope) -> Typing:
        reference, value = self.derive(node.reference, scope), self.derive(node.value, scope)
        cell = self.expect("assign", s.RefType, reference.type, node.reference)
        self.fits("assign.value", value.type, cell.content, node)
        self.flows("assign.reference", cell.label, cell.content.label, node)
        return cell.content, (reference, value)
