"""Compilers that swap operands, miss jump targets or misplace regions."""

from dataclasses import replace

from dsd_base.diagnostics import Place
from dsd_core.bytecode.compiler import Compiler
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Instruction
from dsd_fuzz.mutants.parts import mutant


@mutant("compiler.swap-operands")
class OperandsSwapped(Compiler):
    """An operator's right operand is pushed first."""

    def expression(self, expression: tree.Expression) -> None:
        if isinstance(expression, tree.Binary):
            expression = replace(expression, left=expression.right, right=expression.left)
        super().expression(expression)


@mutant("compiler.swap-write-operands")
class WriteOperandsSwapped(Compiler):
    """A field write pushes its value before its owner."""

    def write(self, statement: tree.Write) -> None:
        super().write(replace(statement, owner=statement.value, value=statement.owner))


def _rest_reversed(arguments: tuple[tree.Expression, ...]) -> tuple[tree.Expression, ...]:
    return (arguments[0], *reversed(arguments[1:]))


@mutant("compiler.reverse-new-arguments")
class FieldsReversed(Compiler):
    """The arguments of new, after the domain, are pushed last to first."""

    def new(self, statement: tree.New) -> None:
        super().new(replace(statement, arguments=_rest_reversed(statement.arguments)))


@mutant("compiler.reverse-call-arguments")
class ArgumentsReversed(Compiler):
    """The arguments of a call, after the domain, are pushed last to first."""

    def call(self, statement: tree.Call) -> None:
        super().call(replace(statement, arguments=_rest_reversed(statement.arguments)))


@mutant("compiler.new-loses-arguments")
class NewWithoutArguments(Compiler):
    """The code of new's arguments is left out, as in the printed Figure 4.3."""

    def new(self, statement: tree.New) -> None:
        super().new(replace(statement, arguments=()))


@mutant("compiler.discard-result")
class ResultDiscarded(Compiler):
    """A call's result is popped, and not stored."""

    def call(self, statement: tree.Call) -> None:
        super().call(statement)
        self.code[-1] = Instruction("pop")


@mutant("compiler.swap-arms")
class ArmsSwapped(Compiler):
    """The branch leads to the else arm."""

    def conditional(self, statement: tree.If) -> None:
        super().conditional(replace(statement, then=statement.otherwise, otherwise=statement.then))


@mutant("compiler.else-falls-into-then")
class ElseRunsOn(Compiler):
    """A non-empty else arm ends without its jump."""

    def close_region(self, opening: int, other_exit: int, place: Place) -> None:
        super().close_region(opening, other_exit, place)
        if self.code[other_exit - 1].opcode != "bnz":
            self.code[other_exit] = Instruction("nop")


@mutant("compiler.no-regions")
class NoRegions(Compiler):
    """Branches end in plain jumps, with no cpush."""

    def close_region(self, opening: int, other_exit: int, place: Place) -> None:
        super().close_region(opening, other_exit, place)
        self.code[opening] = Instruction("nop")
        self.code[other_exit] = self.code[-1] = Instruction("jmp", len(self.code))


@mutant("compiler.region-ends-early")
class RegionEndsEarly(Compiler):
    """cpush announces the address before the confluence point."""

    def close_region(self, opening: int, other_exit: int, place: Place) -> None:
        super().close_region(opening, other_exit, place)
        self.aim(opening, len(self.code) - 1)


@mutant("compiler.loop-runs-once")
class NoRepeat(Compiler):
    """A loop's body is not followed by its test."""

    def repeat(self, statement: tree.While, start: int) -> None:
        pass


@mutant("compiler.loop-skips-first-test")
class DoWhile(Compiler):
    """A loop's body runs once even if its condition is false."""

    def repeat(self, statement: tree.While, start: int) -> None:
        super().repeat(statement, start)
        self.code[start - 2 : start] = [Instruction("pop"), Instruction("jmp", start)]

    def aim(self, address: int, target: int) -> None:
        if self.code[address].operand is None:
            super().aim(address, target)


@mutant("compiler.loop-jumps-to-first-test")
class DirectLoop(Compiler):
    """A loop's body jumps back to the first test, which is right and cannot be typed."""

    def repeat(self, statement: tree.While, start: int) -> None:
        test = Compiler()
        test.expression(statement.condition)
        self.emit("jmp", start - 2 - len(test.code), statement.place)


@mutant("compiler.loop-never-ends")
class EndlessLoop(Compiler):
    """A loop's body jumps back to its own start without a test."""

    def repeat(self, statement: tree.While, start: int) -> None:
        self.emit("jmp", start, statement.place)


@mutant("compiler.fold-negation")
class FoldsTooEagerly(Compiler):
    """`0 - e` is folded to e, as `e - 0` could be."""

    def expression(self, expression: tree.Expression) -> None:
        match expression:
            case tree.Binary("-", tree.Constant(0), operand):
                expression = operand
        super().expression(expression)
