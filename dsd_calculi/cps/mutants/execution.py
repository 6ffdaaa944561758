"""Bugs in the translation, the machine and the interpreter."""

from collections.abc import Callable
from dataclasses import replace

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps import values as v
from dsd_calculi.cps.compiler import Translator
from dsd_calculi.cps.mutants import CATALOGUE
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.source.checker import Derivation
from dsd_calculi.cps.source.interpreter import Environment, Interpreter, Rule
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.machine import Machine
from dsd_calculi.cps.target.syntax import OpenLinear
from dsd_engine.plugin import Domain

_ONLY_LOWERS = (
    "Labels steer no value, and a lower label passes every check and has every type that a higher "
    "one does. Only semantics preservation bounds labels from below, and translated code "
)


@CATALOGUE.mutant("translation.swapped-branches")
class SwappedBranches(Translator):
    """The branches of a conditional change places."""

    def if_zero(self, node: s.IfZero, typed: Derivation, top: OpenLinear) -> s.Node:
        condition, then, otherwise = typed.parts
        return super().if_zero(node, typed._replace(parts=(condition, otherwise, then)), top)


@CATALOGUE.mutant("translation.right-to-left")
class RightToLeft(Translator):
    """Operands are evaluated from right to left."""

    def evaluation_order(
        self, typed: Derivation, results: list[s.Variable]
    ) -> list[tuple[Derivation, s.Variable]]:
        return super().evaluation_order(typed, results)[::-1]


@CATALOGUE.mutant("translation.no-coercion")
class NoCoercion(Translator):
    """A call is handed the current linear continuation, whatever its type."""

    def coerced(
        self, typed: Derivation, top: OpenLinear, jump: Callable[[OpenLinear], s.Node]
    ) -> s.Node:
        return jump(top)


@CATALOGUE.mutant("translation.public-frames")
class PublicFrames(Translator):
    """Every linear continuation restores the least pc."""

    def frame_pc(self, typed: Derivation) -> Domain:
        return self.program.lattice.bottom


@CATALOGUE.mutant("translation.secret-frames")
class SecretFrames(Translator):
    """A linear continuation restores the label of its argument, and not the pc."""

    def frame_pc(self, typed: Derivation) -> Domain:
        return typed.type.label


@CATALOGUE.mutant("translation.unlabelled-numbers")
class UnlabelledNumbers(Translator):
    """Numbers lose their labels."""

    def number(self, node: s.Number, typed: Derivation, top: OpenLinear) -> s.Node:
        return self.give(top, replace(node, label=self.program.lattice.bottom))


@CATALOGUE.mutant("translation.one-temporary")
class OneTemporary(Translator):
    """All temporaries have one name, and capture each other."""

    def temporary(self, typed: Derivation) -> s.Variable:
        return s.Variable("v")


@CATALOGUE.mutant("machine.swapped-operands")
class SwappedOperands(Machine):
    """P2 takes its operands in the wrong order."""

    def binary(self, node: s.Binary) -> v.Value:
        return super().binary(replace(node, left=node.right, right=node.left))


@CATALOGUE.mutant("machine.deref-without-reference")
class UnstampedRead(Machine):
    """P3 does not stamp a value with the label of the reference."""

    def deref(self, node: s.Deref) -> v.Value:
        return v.cell_in(self.value(node.reference), node).content.stamped(self.pc)


@CATALOGUE.mutant("machine.branch-keeps-pc")
class BranchKeepsPc(Machine):
    """E5 and E6 do not raise the pc."""

    def if_zero(self, node: s.IfZero) -> None:
        pc = self.pc
        super().if_zero(node)
        self.pc = pc


@CATALOGUE.mutant("machine.goto-keeps-pc")
class GotoKeepsPc(Machine):
    """E7 does not raise the pc."""

    def entry_pc(self, code: tgt.Continuation, label: Domain) -> Domain:
        return self.pc


@CATALOGUE.mutant("machine.lgoto-keeps-pc")
class LinearGotoKeepsPc(Machine):
    """E8 never lowers the pc."""

    def restored_pc(self, code: tgt.Linear) -> Domain:
        return self.pc.join(code.pc)


@CATALOGUE.mutant("machine.lgoto-without-stamp")
class UnstampedReturn(Machine):
    """E8 does not stamp its argument."""

    def returned(self, node: s.Node) -> v.Value:
        return self.value(node)


@CATALOGUE.mutant("machine.copy-without-stamp", equivalent=_ONLY_LOWERS + "never uses P1.")
class UnstampedCopy(Machine):
    """P1 does not stamp its value."""

    def copy(self, node: s.Node) -> v.Value:
        return self.value(node)


@CATALOGUE.mutant(
    "machine.goto-without-stamp",
    equivalent=_ONLY_LOWERS + "passes to goto only what an lgoto has just stamped.",
)
class UnstampedArgument(Machine):
    """E7 does not stamp its argument."""

    def call_argument(self, node: s.Node) -> v.Value:
        return self.value(node)


@CATALOGUE.mutant("interpreter.assignment-gives-old-value")
class AssignmentGivesOldValue(Interpreter):
    """An assignment evaluates to what the cell held before."""

    def assign(self, node: src.Assign, names: Environment, pc: Domain) -> Rule:
        reference = yield node.reference, names, pc
        value = yield node.value, names, pc
        cell = v.cell_in(reference, node)
        old, cell.content = cell.content, value.stamped(reference.label)
        return old
