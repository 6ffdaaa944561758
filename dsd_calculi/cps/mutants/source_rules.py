"""Bugs in the source checker."""

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.mutants import CATALOGUE, drop_each_premise
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.source.checker import Scope, SourceChecker, Typing

_REDUNDANT = {
    "call.parameter": "The translation needs only that the pc flows to the parameter's label, "
    "which call.argument ensures. It is still well typed, so the source is still secure.",
}


drop_each_premise(SourceChecker, _REDUNDANT)


@CATALOGUE.mutant("source.variable-without-pc")
class VariableWithoutPc(SourceChecker):
    """A variable's type is not raised to the pc."""

    def variable(self, node: s.Variable, scope: Scope) -> Typing:
        return scope.names[node.name], ()


@CATALOGUE.mutant("source.number-without-pc")
class NumberWithoutPc(SourceChecker):
    """A number's type is not raised to the pc."""

    def number(self, node: s.Number, scope: Scope) -> Typing:
        return s.IntType(node.label), ()


@CATALOGUE.mutant("source.operator-without-left")
class OperatorWithoutLeft(SourceChecker):
    """An operation has the type of its right operand."""

    def binary(self, node: s.Binary, scope: Scope) -> Typing:
        _, parts = super().binary(node, scope)
        return parts[1].type, parts


@CATALOGUE.mutant("source.deref-without-reference")
class ReadWithoutReference(SourceChecker):
    """Reading a cell ignores the label of the reference."""

    def deref(self, node: s.Deref, scope: Scope) -> Typing:
        _, parts = super().deref(node, scope)
        cell = self.expect("deref", s.RefType, parts[0].type, node)
        return s.raised(cell.content, scope.pc), parts


@CATALOGUE.mutant("source.branch-without-condition")
class ArmsWithoutCondition(SourceChecker):
    """A conditional does not raise the pc."""

    def branch_scope(self, condition: s.Type, scope: Scope) -> Scope:
        return scope


@CATALOGUE.mutant("source.merge-without-else")
class MergeWithoutElse(SourceChecker):
    """A conditional has the label of its first branch."""

    def merged(self, first: s.Type, second: s.Type, node: s.Node) -> s.Type:
        return s.labelled(super().merged(first, second, node), first.label)


@CATALOGUE.mutant("source.body-under-outer-pc")
class BodyUnderOuterPc(SourceChecker):
    """A function's body is checked under the pc of its definition."""

    def body_scope(self, node: src.Function, scope: Scope) -> Scope:
        return super().body_scope(node, scope)._replace(pc=scope.pc)
