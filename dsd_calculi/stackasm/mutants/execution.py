"""Slips of order and of address in the compiler, the machine and the interpreter."""

from dataclasses import replace

from dsd_calculi.stackasm.compiler import Compiler, Fragment
from dsd_calculi.stackasm.mutants import mutant
from dsd_calculi.stackasm.source.interpreter import Interpreter
from dsd_calculi.stackasm.source.syntax import (
    Conditional,
    Expression,
    Invoke,
    Operation,
    Procedure,
    While,
)
from dsd_calculi.stackasm.target.machine import Machine
from dsd_calculi.stackasm.target.syntax import Goto, If
from dsd_calculi.stackasm.values import apply


@mutant("compiler.operands")
class OperandsSwapped(Compiler):
    """The right operand is pushed first."""

    def operation(self, operation: Operation) -> Fragment:
        return super().operation(Operation(operation.symbol, operation.right, operation.left))


@mutant("compiler.arms")
class ArmsSwapped(Compiler):
    """The first arm comes first, as in Example 21, although `if` jumps on a true test."""

    def conditional(self, command: Conditional, start: int) -> Fragment:
        swapped = replace(command, then=command.otherwise, otherwise=command.then)
        return super().conditional(swapped, start)


@mutant("compiler.else-falls-through")
class ElseFallsThrough(Compiler):
    """The second arm runs on into the first."""

    def conditional(self, command: Conditional, start: int) -> Fragment:
        fragment = super().conditional(command, start)
        skip = len(fragment) - len(self.sequence(command.then, start)) - 1
        fragment[skip] = Goto(start + skip + 1)
        return fragment


@mutant("compiler.loop-entry")
class BodyBeforeTest(Compiler):
    """A loop is entered at its body."""

    def loop(self, command: While, start: int) -> Fragment:
        return [Goto(start + 1), *super().loop(command, start)[1:]]


@mutant("compiler.loop-back")
class BackToTheGoto(Compiler):
    """A loop jumps back one instruction too far."""

    def loop(self, command: While, start: int) -> Fragment:
        return [*super().loop(command, start)[:-1], If(start)]


@mutant("compiler.parameters")
class ParametersInOrder(Compiler):
    """Parameters are stored from first to last."""

    def parameters(self, procedure: Procedure) -> Fragment:
        return super().parameters(procedure)[::-1]


@mutant("compiler.call")
class CallLeftOut(Compiler):
    """The arguments are pushed, and the call is not made."""

    def call(self, command: Invoke) -> Fragment:
        return super().call(command)[:-1]


@mutant("machine.jumps-on-zero")
class JumpsOnZero(Machine):
    """`if` jumps on zero, as footnote 1 has it."""

    def branch(self, target: int) -> None:
        if self.pop() == 0:
            self.jump(target)


@mutant("machine.if-keeps-test")
class TestNotPopped(Machine):
    """`if` leaves its operand on the stack."""

    def branch(self, target: int) -> None:
        self.stack += self.stack[-1:]
        super().branch(target)


@mutant("machine.store-keeps-value")
class ValueNotPopped(Machine):
    """`store` leaves its operand on the stack."""

    def store(self, name: str) -> None:
        self.stack += self.stack[-1:]
        super().store(name)


@mutant("machine.operands")
class OperandsReversed(Machine):
    """The top of the stack is the left operand."""

    def compute(self, symbol: str) -> None:
        self.stack.append(apply(symbol, self.pop(), self.pop()))


@mutant("machine.return-to-outermost")
class ReturnUnwindsAll(Machine):
    """A return goes back to the outermost caller."""

    def leave(self) -> None:
        del self.callers[1:]
        super().leave()


@mutant("interpreter.arguments")
class ArgumentsBoundOneByOne(Interpreter):
    """An argument sees the parameters before it already assigned."""

    def bind(self, parameters: tuple[str, ...], arguments: tuple[Expression, ...]) -> None:
        for name, argument in zip(parameters, arguments, strict=True):
            self.memory[name] = self.evaluate(argument)


@mutant("interpreter.loop")
class LoopRunsOnce(Interpreter):
    """A loop runs its body at most once."""

    def loop(self, command: While) -> None:
        self.conditional(Conditional(command.test, command.body, ()))
