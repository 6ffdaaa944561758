"""One rule misread in the compiler, the interpreter, the machine or the eraser."""

from dataclasses import replace

from dsd_calculi.talc import published
from dsd_calculi.talc.compiler import Compiler, Frame
from dsd_calculi.talc.mutants import mutant
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.interpreter import Aliases, Interpreter
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.erasure import Eraser
from dsd_calculi.talc.target.machine import Machine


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


mutant("published.frames")(published.PublicFrames)
