"""Known bugs: each premise dropped in turn, then labels, subtyping, translation and machines."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from dsd_calculi.cps import published
from dsd_calculi.cps import syntax as s
from dsd_calculi.cps import values as v
from dsd_calculi.cps.interpreter import Environment, Interpreter, Rule
from dsd_calculi.cps.machine import Machine, OpenLinear
from dsd_calculi.cps.premises import Checker
from dsd_calculi.cps.source_checker import Derivation, Scope, SourceChecker, Typing
from dsd_calculi.cps.subtyping import Subtyping
from dsd_calculi.cps.target_checker import Context, TargetChecker
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.translator import Translator
from dsd_engine.plugin import Catalogue, Domain

_CATALOGUE = Catalogue(Toolchain)
mutant = _CATALOGUE.mutant
MUTANTS = _CATALOGUE.mutants

_REDUNDANT = {
    "call.parameter": "The translation needs only that the pc flows to the parameter's label, "
    "which call.argument ensures. It is still well typed, so the source is still secure.",
}

_ONLY_LOWERS = (
    "Labels steer no value, and a lower label passes every check and has every type that a higher "
    "one does. Only semantics preservation bounds labels from below, and translated code "
)


def _without(checker: type[Checker], dropped: str) -> type:
    def fail(self: Checker, premise: str, *details: Any) -> None:
        if premise != dropped:
            checker.fail(self, premise, *details)

    return type(f"Without {dropped}", (checker,), {"fail": fail})


for _checker in (TargetChecker, SourceChecker):
    for _premise, _demand in _checker.premises.items():
        # That premise is part of the statement of subject reduction, and of no typing rule.
        if _premise != "memory":
            _CATALOGUE.add(
                f"drop.{_premise}",
                f"Never checked: {_demand}.",
                _without(_checker, _premise),
                equivalent=_REDUNDANT.get(_premise),
            )

_CATALOGUE.add(
    "published.allocation",
    "TE2 asks only that the pc flows to the join of the two labels.",
    published.AllocatesUnderTheJoin,
)
_CATALOGUE.add(
    "published.recursion",
    "Within its body, a continuation's name has the continuation's label, stamps and all.",
    published.TypesItselfWithItsLabel,
    published.BindsItselfWithItsStamps,
)


@mutant("target.copy-without-pc")
class CopyWithoutPc(TargetChecker):
    """TP1 leaves the pc out of a copied value's type."""

    def copy(self, node: s.Node, context: Context) -> s.Type:
        return self.value(node, context)


@mutant("target.operator-without-right")
class OperatorWithoutRight(TargetChecker):
    """TP2 ignores the label of the right operand."""

    def binary(self, node: s.Binary, context: Context) -> s.Type:
        return super().binary(replace(node, right=node.left), context)


@mutant("target.deref-without-reference")
class DerefWithoutReference(TargetChecker):
    """TP3 ignores the label of the reference."""

    def deref(self, node: s.Deref, context: Context) -> s.Type:
        cell = self.expect("TP3", s.RefType, self.value(node.reference, context), node)
        return s.raised(cell.content, context.pc)


@mutant("target.branch-without-condition")
class BranchWithoutCondition(TargetChecker):
    """TE4 does not raise the pc."""

    def branch_pc(self, pc: Domain, condition: Domain) -> Domain:
        return pc


@mutant("target.branch-without-pc")
class BranchWithoutPc(TargetChecker):
    """TE4 replaces the pc with the condition's label."""

    def branch_pc(self, pc: Domain, condition: Domain) -> Domain:
        return condition


@mutant("target.body-without-pc")
class BodyWithoutPc(TargetChecker):
    """TV5 checks a continuation's body under the least pc."""

    def body_context(
        self, code: s.Continuation, label: Domain, names: Mapping[str, Any]
    ) -> Context:
        return super().body_context(code, label, names)._replace(pc=self.bottom)


@mutant("target.linear-body-without-pc")
class LinearBodyWithoutPc(TargetChecker):
    """TL2 checks a linear continuation's body under the least pc."""

    def linear_context(self, code: s.Linear, names: Mapping[str, Any], top: OpenLinear) -> Context:
        return super().linear_context(code, names, top)._replace(pc=self.bottom)


@mutant("source.variable-without-pc")
class VariableWithoutPc(SourceChecker):
    """A variable's type is not raised to the pc."""

    def variable(self, node: s.Variable, scope: Scope) -> Typing:
        return scope.names[node.name], ()


@mutant("source.number-without-pc")
class NumberWithoutPc(SourceChecker):
    """A number's type is not raised to the pc."""

    def number(self, node: s.Number, scope: Scope) -> Typing:
        return s.IntType(node.label), ()


@mutant("source.operator-without-left")
class OperatorWithoutLeft(SourceChecker):
    """An operation has the type of its right operand."""

    def binary(self, node: s.Binary, scope: Scope) -> Typing:
        _, parts = super().binary(node, scope)
        return parts[1].type, parts


@mutant("source.deref-without-reference")
class ReadWithoutReference(SourceChecker):
    """Reading a cell ignores the label of the reference."""

    def deref(self, node: s.Deref, scope: Scope) -> Typing:
        _, parts = super().deref(node, scope)
        cell = self.expect("deref", s.RefType, parts[0].type, node)
        return s.raised(cell.content, scope.pc), parts


@mutant("source.branch-without-condition")
class ArmsWithoutCondition(SourceChecker):
    """A conditional does not raise the pc."""

    def branch_scope(self, condition: s.Type, scope: Scope) -> Scope:
        return scope


@mutant("source.merge-without-else")
class MergeWithoutElse(SourceChecker):
    """A conditional has the label of its first branch."""

    def merged(self, first: s.Type, second: s.Type, node: s.Node) -> s.Type:
        return s.labelled(super().merged(first, second, node), first.label)


@mutant("source.body-under-outer-pc")
class BodyUnderOuterPc(SourceChecker):
    """A function's body is checked under the pc of its definition."""

    def body_scope(self, node: s.Function, scope: Scope) -> Scope:
        return super().body_scope(node, scope)._replace(pc=scope.pc)


@mutant("subtyping.any-label")
class AnyLabel(Subtyping):
    """S3 does not compare labels."""

    def labels(self, lower: s.Type, upper: s.Type) -> bool:
        return True


@mutant("subtyping.labels-by-rank")
class LabelsByRank(Subtyping):
    """S3 takes the lattice for a chain."""

    def labels(self, lower: s.Type, upper: s.Type) -> bool:
        return lower.label.index <= upper.label.index


@mutant("subtyping.covariant-cells")
class CovariantCells(Subtyping):
    """References are covariant in their contents."""

    def contents(self, lower: s.Type, upper: s.Type) -> bool:
        return self.holds(lower, upper)


@mutant("subtyping.contravariant-cells")
class ContravariantCells(Subtyping):
    """References are contravariant in their contents."""

    def contents(self, lower: s.Type, upper: s.Type) -> bool:
        return self.holds(upper, lower)


@mutant("subtyping.covariant-pc")
class CovariantPc(Subtyping):
    """S2 compares the pcs the wrong way round."""

    def pcs(self, lower: s.CodeType, upper: s.CodeType) -> bool:
        return super().pcs(upper, lower)


@mutant("subtyping.covariant-argument")
class CovariantArgument(Subtyping):
    """S2 compares the arguments the wrong way round."""

    def arguments(self, lower: s.Type, upper: s.Type) -> bool:
        return self.holds(lower, upper)


@mutant("subtyping.contravariant-answer")
class ContravariantAnswer(Subtyping):
    """S2 lets code promise a lower answer than it gives."""

    def answers(self, lower: s.Type, upper: s.Type) -> bool:
        return self.holds(upper, lower)


@mutant("translation.swapped-branches")
class SwappedBranches(Translator):
    """The branches of a conditional change places."""

    def if_zero(self, node: s.IfZero, typed: Derivation, top: OpenLinear) -> s.Node:
        condition, then, otherwise = typed.parts
        return super().if_zero(node, typed._replace(parts=(condition, otherwise, then)), top)


@mutant("translation.right-to-left")
class RightToLeft(Translator):
    """Operands are evaluated from right to left."""

    def evaluation_order(
        self, typed: Derivation, results: list[s.Variable]
    ) -> list[tuple[Derivation, s.Variable]]:
        return super().evaluation_order(typed, results)[::-1]


@mutant("translation.no-coercion")
class NoCoercion(Translator):
    """A call is handed the current linear continuation, whatever its type."""

    def coerced(
        self, typed: Derivation, top: OpenLinear, jump: Callable[[OpenLinear], s.Node]
    ) -> s.Node:
        return jump(top)


@mutant("translation.public-frames")
class PublicFrames(Translator):
    """Every linear continuation restores the least pc."""

    def frame_pc(self, typed: Derivation) -> Domain:
        return self.program.lattice.bottom


@mutant("translation.secret-frames")
class SecretFrames(Translator):
    """A linear continuation restores the label of its argument, and not the pc."""

    def frame_pc(self, typed: Derivation) -> Domain:
        return typed.type.label


@mutant("translation.unlabelled-numbers")
class UnlabelledNumbers(Translator):
    """Numbers lose their labels."""

    def number(self, node: s.Number, typed: Derivation, top: OpenLinear) -> s.Node:
        return self.give(top, replace(node, label=self.program.lattice.bottom))


@mutant("translation.one-temporary")
class OneTemporary(Translator):
    """All temporaries have one name, and capture each other."""

    def temporary(self, typed: Derivation) -> s.Variable:
        return s.Variable("v")


@mutant("machine.swapped-operands")
class SwappedOperands(Machine):
    """P2 takes its operands in the wrong order."""

    def binary(self, node: s.Binary) -> v.Value:
        return super().binary(replace(node, left=node.right, right=node.left))


@mutant("machine.deref-without-reference")
class UnstampedRead(Machine):
    """P3 does not stamp a value with the label of the reference."""

    def deref(self, node: s.Deref) -> v.Value:
        return v.cell_in(self.value(node.reference), node).content.stamped(self.pc)


@mutant("machine.branch-keeps-pc")
class BranchKeepsPc(Machine):
    """E5 and E6 do not raise the pc."""

    def if_zero(self, node: s.IfZero) -> None:
        pc = self.pc
        super().if_zero(node)
        self.pc = pc


@mutant("machine.goto-keeps-pc")
class GotoKeepsPc(Machine):
    """E7 does not raise the pc."""

    def entry_pc(self, code: s.Continuation, label: Domain) -> Domain:
        return self.pc


@mutant("machine.lgoto-keeps-pc")
class LinearGotoKeepsPc(Machine):
    """E8 never lowers the pc."""

    def restored_pc(self, code: s.Linear) -> Domain:
        return self.pc.join(code.pc)


@mutant("machine.lgoto-without-stamp")
class UnstampedReturn(Machine):
    """E8 does not stamp its argument."""

    def returned(self, node: s.Node) -> v.Value:
        return self.value(node)


@mutant("machine.copy-without-stamp", equivalent=_ONLY_LOWERS + "never uses P1.")
class UnstampedCopy(Machine):
    """P1 does not stamp its value."""

    def copy(self, node: s.Node) -> v.Value:
        return self.value(node)


@mutant(
    "machine.goto-without-stamp",
    equivalent=_ONLY_LOWERS + "passes to goto only what an lgoto has just stamped.",
)
class UnstampedArgument(Machine):
    """E7 does not stamp its argument."""

    def call_argument(self, node: s.Node) -> v.Value:
        return self.value(node)


@mutant("interpreter.assignment-gives-old-value")
class AssignmentGivesOldValue(Interpreter):
    """An assignment evaluates to what the cell held before."""

    def assign(self, node: s.Assign, names: Environment, pc: Domain) -> Rule:
        reference = yield node.reference, names, pc
        value = yield node.value, names, pc
        cell = v.cell_in(reference, node)
        old, cell.content = cell.content, value.stamped(reference.label)
        return old
