"""One interpreter goes wrong, and the other two must show it."""

from collections.abc import Callable
from dataclasses import replace

from dsd_core.bytecode.interpreter import BytecodeInterpreter
from dsd_core.ir.instructions import IrCode
from dsd_core.ir.interpreter import IrInterpreter
from dsd_core.runtime.state import Reference, Slots, Value
from dsd_core.source.interpreter import Evaluate, Run, SourceInterpreter, Step
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method
from dsd_fuzz.mutants.parts import mutant


@mutant("run.source.negative-is-false")
class SourceNeedsPositive(SourceInterpreter):
    """Only a positive number is true, as in the printed Figure 2.3."""

    def condition(self, expression: tree.Expression) -> Callable[[Run], bool]:
        return super().condition(tree.Binary(">", expression, tree.Constant(0)))


@mutant("run.source.loop-runs-once")
class SourceLoopsOnce(SourceInterpreter):
    """A loop's body leads out of the loop."""

    def loop(self, statement: tree.While, following: Step, head: Step | None) -> Step:
        return super().loop(statement, following, following)


@mutant("run.source.short-circuit")
class SourceShortCircuits(SourceInterpreter):
    """`&&` does not evaluate its right side after a zero."""

    def binary(self, expression: tree.Binary) -> Evaluate:
        whole = super().binary(expression)
        if expression.operator != "&&":
            return whole
        left = self.expression(expression.left)
        return lambda run: 0 if left(run) == 0 else whole(run)


@mutant("run.source.result-starts-as-zero")
class SourceResultZero(SourceInterpreter):
    """A callee's ret starts as 0."""

    def bind(self, callee: Method[tree.Statements], this: Value, values: list[Value]) -> Slots:
        return super().bind(callee, this, values) | {"ret": 0}


@mutant("run.source.this-is-callers")
class SourceKeepsThis(SourceInterpreter):
    """A call's receiver is the caller's this."""

    def call(self, statement: tree.Call, following: Step) -> Step:
        return super().call(replace(statement, receiver=tree.Variable("this")), following)


@mutant("run.bytecode.negative-is-false")
class BytecodeNeedsPositive(BytecodeInterpreter):
    """bnz jumps only on a positive number."""

    def bnz(self, target: int) -> int | None:
        if self.stack and isinstance(value := self.stack[-1], int):
            self.stack[-1] = max(value, 0)
        return super().bnz(target)


@mutant("run.bytecode.swap-operands")
class BytecodeSwapsOperands(BytecodeInterpreter):
    """prim takes the top of the stack as its left operand."""

    def prim(self, operator: str) -> None:
        self.stack += reversed(self.take(2))
        super().prim(operator)


@mutant("run.bytecode.pop-keeps-value")
class BytecodePopKeeps(BytecodeInterpreter):
    """pop does nothing."""

    def pop(self, _: None) -> None:
        pass


@mutant("run.bytecode.cjmp-falls-through")
class BytecodeIgnoresCjmp(BytecodeInterpreter):
    """cjmp does nothing, like cpush."""

    def cjmp(self, target: int) -> int | None:
        return None


@mutant("run.bytecode.call-clears-stack")
class BytecodeLosesCallersStack(BytecodeInterpreter):
    """What waited on the caller's stack is null after a call."""

    def leave(self) -> None:
        super().leave()
        self.stack[:-1] = [None] * (len(self.stack) - 1)


@mutant("run.bytecode.reverse-arguments")
class BytecodeReversesArguments(BytecodeInterpreter):
    """Parameters after xdelta are bound last to first."""

    def frame(self, callee: Method[Code], this: Value, values: list[Value]) -> Slots:
        return super().frame(callee, this, [values[0], *reversed(values[1:])])


@mutant("run.bytecode.putf-adds-field")
class BytecodeAddsFields(BytecodeInterpreter):
    """putf adds a field that the object lacks, and is not stuck."""

    def putf(self, name: str) -> None:
        if len(self.stack) >= 2 and isinstance(owner := self.stack[-2], Reference):
            self.state.heap[owner.address].setdefault(name)
        super().putf(name)


@mutant("run.ir.negative-is-false")
class IrNeedsPositive(IrInterpreter):
    """`if` jumps only on a positive number."""

    def is_true(self, condition: tree.Expression) -> bool:
        return super().is_true(tree.Binary(">", condition, tree.Constant(0)))


@mutant("run.ir.top-is-bottom")
class IrConfusesConstants(IrInterpreter):
    """The constant TOP is the least domain."""

    def evaluate(self, expression: tree.Expression) -> Value:
        is_top = isinstance(expression, tree.Constant) and expression.value == "TOP"
        return self.lattice.bottom if is_top else super().evaluate(expression)


@mutant("run.ir.any-first-argument")
class IrSkipsDomainCheck(IrInterpreter):
    """The first argument of new or a call need not be a domain."""

    def arguments(self, expressions: tuple[tree.Expression, ...]) -> list[Value]:
        return [self.evaluate(expression) for expression in expressions]


@mutant("run.ir.callee-inherits-result")
class IrInheritsResult(IrInterpreter):
    """A callee's ret starts as the caller's."""

    def callee_store(self, callee: Method[IrCode], this: Value, values: list[Value]) -> Slots:
        return super().callee_store(callee, this, values) | {"ret": self.state.store["ret"]}
