"""Figure 4 with one premise, or one operand of a join, left out."""

from dsd_calculi.stackasm.declarations import Level
from dsd_calculi.stackasm.mutants import mutant
from dsd_calculi.stackasm.source.checker import SourceChecker
from dsd_calculi.stackasm.source.syntax import Assign, Block, Conditional, Invoke, Procedure, While


@mutant("source.variable.level")
class VariablesAreLow(SourceChecker):
    """Every variable is low."""

    def variable(self, name: str) -> Level:
        return Level.L


@mutant("source.operator.left")
class LeftOperandIgnored(SourceChecker):
    """An operation has the level of its right operand."""

    def operation(self, left: Level, right: Level) -> Level:
        return right


@mutant("source.operator.right")
class RightOperandIgnored(SourceChecker):
    """An operation has the level of its left operand."""

    def operation(self, left: Level, right: Level) -> Level:
        return left


@mutant("source.assign.value")
class ValueUnchecked(SourceChecker):
    """Any value may be assigned to any register."""

    def assigned_value(self, command: Assign) -> None:
        pass


@mutant("source.assign.context")
class ContextUnchecked(SourceChecker):
    """A low register may be assigned under a high test."""

    def assignment_context(self, command: Assign, context: Level) -> None:
        pass


@mutant("source.sequence.rest")
class OnlyFirstInContext(SourceChecker):
    """Only the first command of a block is checked in the block's context."""

    def sequence(self, block: Block, context: Level) -> None:
        super().sequence(block[:1], context)
        super().sequence(block[1:], Level.L)


@mutant("source.if.then")
class ThenIgnoresTest(SourceChecker):
    """The test does not raise the context of the first arm."""

    def conditional(self, command: Conditional, context: Level) -> None:
        self.sequence(command.then, context)
        self.sequence(command.otherwise, max(context, self.level(command.test)))


@mutant("source.if.else")
class ElseIgnoresTest(SourceChecker):
    """The test does not raise the context of the second arm."""

    def conditional(self, command: Conditional, context: Level) -> None:
        self.sequence(command.then, max(context, self.level(command.test)))
        self.sequence(command.otherwise, context)


@mutant("source.if.context")
class ConditionalForgetsContext(SourceChecker):
    """The arms are checked at the level of the test alone."""

    def conditional(self, command: Conditional, context: Level) -> None:
        super().conditional(command, Level.L)


@mutant("source.while.test")
class LoopIgnoresTest(SourceChecker):
    """The test does not raise the context of the body."""

    def loop(self, command: While, context: Level) -> None:
        self.sequence(command.body, context)


@mutant("source.while.context")
class LoopForgetsContext(SourceChecker):
    """The body is checked at the level of the test alone."""

    def loop(self, command: While, context: Level) -> None:
        super().loop(command, Level.L)


@mutant("source.call.parameters")
class ParametersUnchecked(SourceChecker):
    """All parameters are taken to have the level of the first."""

    def parameter_levels(self, command: Invoke, callee: Procedure, level: Level) -> None:
        pass


@mutant("source.call.arguments")
class ArgumentsUnchecked(SourceChecker):
    """Any value may be passed for any parameter."""

    def argument_levels(self, command: Invoke, level: Level) -> None:
        pass


@mutant("source.call.context")
class CallContextUnchecked(SourceChecker):
    """A procedure with low parameters may be called under a high test."""

    def call_context(self, command: Invoke, context: Level, level: Level) -> None:
        pass


@mutant("source.call.body")
class BodyAlwaysLow(SourceChecker):
    """The body of a callee is checked in the low context."""

    def body_level(self, context: Level, level: Level) -> Level:
        return Level.L


@mutant(
    "source.call.body-in-context",
    equivalent="A call is then typed as assignments to the parameters followed by the body, "
    "which is what it does and what it compiles to.",
)
class BodyInCallersContext(SourceChecker):
    """The body of a callee is checked in the caller's context, whatever its parameters."""

    def body_level(self, context: Level, level: Level) -> Level:
        return context


@mutant("source.call.recursion")
class RecursionAssumedTypable(SourceChecker):
    """A recursive call is assumed typable, even a call to main under a high test."""

    def recursion(self, command: Invoke, callee: Procedure, level: Level) -> None:
        self.body(callee, level)
