"""Toolchains with one bug each: a premise dropped, a join short of an operand, a rule misread."""

import inspect
from collections.abc import Callable
from dataclasses import replace

from dsd_calculi.talc import published
from dsd_calculi.talc.compiler import Compiler, Frame
from dsd_calculi.talc.source import checker as source_rules
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.checker import SourceChecker
from dsd_calculi.talc.source.interpreter import Aliases, Interpreter
from dsd_calculi.talc.target import checker as target_rules
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.checker import TargetChecker
from dsd_calculi.talc.target.erasure import Eraser
from dsd_calculi.talc.target.machine import Machine
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Catalogue

CATALOGUE = Catalogue(Toolchain)
mutant = CATALOGUE.mutant

_EQUIVALENT = {
    "lower.pointer": (
        "The operand of lower is the word that raise put in the context. It is fixed before the "
        "region begins, so both runs go to the same code whatever level its label has."
    )
}


def _source_without(dropped: str) -> type[SourceChecker]:
    class Faulty(SourceChecker):
        def require(self, premise: str, holds: bool, command: s.Command, message: str) -> None:
            super().require(premise, holds or premise == dropped, command, message)

    return Faulty


def _ignoring_guard_of(form: type) -> type[SourceChecker]:
    class Faulty(SourceChecker):
        def needs_high_pc(self, command: s.Command) -> bool:
            return not isinstance(command, form) and super().needs_high_pc(command)

    return Faulty


def _sum_typed_by(side: str) -> type[SourceChecker]:
    class Faulty(SourceChecker):
        def is_low_sum(self, expression: s.Sum) -> bool:
            return self.is_low(getattr(expression, side))

    return Faulty


def _target_without(dropped: str) -> type[TargetChecker]:
    class Faulty(TargetChecker):
        def require(self, premise: str, holds: bool, explain: Callable[[], str]) -> None:
            super().require(premise, holds or premise == dropped, explain)

    return Faulty


def _join_without(faulty_rule: str, operand: str) -> type[TargetChecker]:
    class Faulty(TargetChecker):
        def join(self, rule: str, **operands: str) -> str:
            if rule == faulty_rule:
                del operands[operand]
            return super().join(rule, **operands)

    return Faulty


def _derive_from_the_rules() -> None:
    add = CATALOGUE.add
    for premise in source_rules.PREMISES:
        add(
            f"drop.{premise}",
            f"The premise {premise} is never asked for.",
            _source_without(premise),
        )
    for rule, form in (("C3", s.If), ("C6", s.While)):
        add(f"drop.{rule}.guard", f"{rule} ignores its guard's level.", _ignoring_guard_of(form))
    for lost, kept in (("left", "right"), ("right", "left")):
        add(f"drop.E4.{lost}", f"E4 ignores the {lost} operand of a sum.", _sum_typed_by(kept))
    for premise in target_rules.PREMISES:
        description, faulty = f"The premise {premise} is never asked for.", _target_without(premise)
        add(f"drop.{premise}", description, faulty, equivalent=_EQUIVALENT.get(premise))
    for rule, operands in target_rules.JOINS.items():
        for operand in operands:
            description = f"What {rule} writes does not take the level of its {operand}."
            add(f"join.{rule}.{operand}", description, _join_without(rule, operand))
    for name, printed in (
        ("arguments", published.ArgumentsAsExpressions),
        ("frames", published.PublicFrames),
        ("pointers", published.ExactPointerLevels),
    ):
        add(f"published.{name}", inspect.getdoc(printed) or name, printed)


_derive_from_the_rules()


@mutant("drop.F1.pc")
class BodiesUnderLowPc(SourceChecker):
    """The body of a high procedure is checked under a low pc."""

    def procedure(self, procedure: s.Procedure) -> s.Procedure:
        return replace(super().procedure(replace(procedure, pc="low")), pc=procedure.pc)


@mutant("compiler.no-raise")
class NoRaise(Compiler):
    """Subsumption compiles to no raise and no lower."""

    def subsumption(self, command: s.Subsumed, start: str, end: str, frame: Frame) -> None:
        self.command(command.command, start, end, frame)


@mutant("compiler.arms-swapped")
class ArmsSwapped(Compiler):
    """A conditional takes the wrong arm."""

    def conditional(self, command: s.If, start: str, end: str, frame: Frame) -> None:
        super().conditional(s.If(command.guard, command.otherwise, command.then), start, end, frame)


@mutant("compiler.loop-once")
class LoopOnce(Compiler):
    """The body of a loop goes on to the loop's end, and not to its test."""

    def loop(self, command: s.While, start: str, end: str, frame: Frame) -> None:
        self.conditional(s.If(command.guard, command.body, ()), start, end, frame)


@mutant("compiler.register-reused")
class RegisterReused(Compiler):
    """A sum always works in the first registers, and overwrites an enclosing sum's operand."""

    def sum(self, value: s.Sum, number: int, frame: Frame) -> list[t.Instruction]:
        return [*super().sum(value, 1, frame), t.Move(t.Register(f"r{number}"), t.Register("r1"))]


@mutant("compiler.arguments-reversed")
class ArgumentsReversed(Compiler):
    """A call pushes its arguments in the wrong order."""

    def call(self, command: s.Call, start: str, end: str, frame: Frame) -> None:
        super().call(s.Call(command.procedure, command.arguments[::-1]), start, end, frame)


@mutant("compiler.stale-offset")
class StaleOffset(Compiler):
    """A parameter that is passed on is looked for as if the new frame were not there yet."""

    def address(self, name: str, into: t.Register, frame: Frame, pushed: int = 0) -> t.Instruction:
        return super().address(name, into, frame)


@mutant("compiler.frame-kept")
class FrameKept(Compiler):
    """A procedure frees its return pointer, and leaves its arguments on the stack."""

    def epilogue(self, slots: int) -> list[t.Instruction]:
        return super().epilogue(1)


@mutant("compiler.cells-high")
class CellsHigh(Compiler):
    """Every variable gets a high cell, so that the code promises nothing."""

    def cell(self, level: s.Level) -> t.TupleType:
        return super().cell("high")


@mutant("interpreter.parameter-unwritten")
class ParameterUnwritten(Interpreter):
    """An assignment to a parameter does not reach the caller's variable."""

    def assign(self, command: s.Assign, aliases: Aliases) -> None:
        if command.target.name not in aliases:
            super().assign(command, aliases)


@mutant("machine.bnz-inverted")
class BranchInverted(Machine):
    """bnz jumps on zero."""

    def branch(self, it: t.Branch) -> None:
        if not self.integer(it.guard):
            self.enter(it.code)


@mutant("machine.ld-first-field")
class LoadsFirstField(Machine):
    """ld ignores its offset."""

    def load(self, it: t.Load) -> None:
        super().load(replace(it, index=0))


@mutant("machine.st-first-field")
class StoresFirstField(Machine):
    """st ignores its offset."""

    def store(self, it: t.Store) -> None:
        super().store(replace(it, index=0))


@mutant("machine.sfree-one")
class FreesOneSlot(Machine):
    """sfree removes one slot, whatever its operand."""

    def free(self, it: t.Free) -> None:
        super().free(t.Free(1))


@mutant("machine.raise-ignored")
class RaiseIgnored(Machine):
    """raise leaves the context as it is."""

    def raise_context(self, it: t.Raise) -> None:
        pass


@mutant("machine.lower-empties")
class LowerEmpties(Machine):
    """lower goes to the empty context, even from a nested region."""

    def lower_context(self, it: t.Lower) -> None:
        super().lower_context(it)
        self.context = None


@mutant("machine.no-substitution")
class NoSubstitution(Machine):
    """Polymorphic code runs without its type arguments put in."""

    def instantiate(self, block: t.Block) -> tuple[t.Instruction, ...]:
        return block.body


@mutant("eraser.raise-jumps")
class RaiseJumps(Eraser):
    """raise is erased as lower is, to a jump to the postdominator."""

    def instruction(self, instruction: t.Instruction) -> tuple[t.Instruction, ...]:
        if isinstance(instruction, t.Raise):
            instruction = t.Lower(instruction.context.postdominator)
        return super().instruction(instruction)


@mutant("eraser.one-argument")
class OneArgument(Eraser):
    """Only the last type argument of a value is erased."""

    def value(self, value: t.Value) -> t.Value:
        return value.code if isinstance(value, t.Applied) else super().value(value)
