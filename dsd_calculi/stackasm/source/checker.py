"""The source type system (Figure 4), with subsumption folded into the other rules."""

from dsd_calculi.stackasm.declarations import MAIN, Level, policy
from dsd_calculi.stackasm.source.syntax import (
    Assign,
    Block,
    Conditional,
    Constant,
    Expression,
    Invoke,
    Operation,
    Procedure,
    Program,
    Variable,
    While,
)
from dsd_engine.plugin import Diagnostic, Place


class SourceChecker:
    """An expression gets its least type. A command is checked to be a `context` cmd."""

    def __init__(self, program: Program) -> None:
        self.policy = policy(program.registers)
        self.procedures = {each.name: each for each in program.procedures}
        self.callers: list[str] = []
        self._checked: set[tuple[str, Level]] = set()
        self._errors: list[Diagnostic] = []

    def check(self) -> list[Diagnostic]:
        """Why the program is rejected; empty if it is accepted."""
        self.body(self.procedures[MAIN], Level.L)
        return list(dict.fromkeys(self._errors))

    def reject(self, premise: str, message: str, place: Place) -> None:
        notes = (f"failing premise: {premise}",)
        self._errors.append(
            Diagnostic(message, place, notes, method=self.callers[-1], premise=premise)
        )

    def level(self, expression: Expression) -> Level:
        match expression:
            case Variable(name):
                return self.variable(name)
            case Constant():
                return Level.L
            case Operation(_, left, right):
                return self.operation(self.level(left), self.level(right))

    def variable(self, name: str) -> Level:
        return self.policy[name]

    def operation(self, left: Level, right: Level) -> Level:
        return max(left, right)

    def sequence(self, block: Block, context: Level) -> None:
        for command in block:
            match command:
                case Assign():
                    self.assigned_value(command)
                    self.assignment_context(command, context)
                case Conditional():
                    self.conditional(command, context)
                case While():
                    self.loop(command, context)
                case Invoke():
                    self.call(command, context)

    def assigned_value(self, command: Assign) -> None:
        if self.level(command.value) > self.policy[command.name]:
            message = f"a high value is assigned to the low register '{command.name}'"
            self.reject("Assign: e : Γ(x)", message, command.place)

    def assignment_context(self, command: Assign, context: Level) -> None:
        if context > self.policy[command.name]:
            message = (
                f"the low register '{command.name}' is assigned under a high test,"
                " or in a procedure with high parameters"
            )
            self.reject("Assign: Γ(x) = τ", message, command.place)

    def conditional(self, command: Conditional, context: Level) -> None:
        inner = max(context, self.level(command.test))
        self.sequence(command.then, inner)
        self.sequence(command.otherwise, inner)

    def loop(self, command: While, context: Level) -> None:
        self.sequence(command.body, max(context, self.level(command.test)))

    def call(self, command: Invoke, context: Level) -> None:
        """App has one level τ for the parameters, the arguments, the body and the call."""
        callee = self.procedures[command.procedure]
        level = self.policy[callee.parameters[0]] if callee.parameters else context
        self.parameter_levels(command, callee, level)
        self.argument_levels(command, level)
        self.call_context(command, context, level)
        if callee.name in self.callers:
            self.recursion(command, callee, level)
        else:
            self.body(callee, self.body_level(context, level))

    def parameter_levels(self, command: Invoke, callee: Procedure, level: Level) -> None:
        if any(self.policy[name] != level for name in callee.parameters):
            message = f"'{callee.name}' has both low and high parameters"
            self.reject("App: Γ(x) = τ", message, command.place)

    def argument_levels(self, command: Invoke, level: Level) -> None:
        if any(self.level(argument) > level for argument in command.arguments):
            message = f"a high value is passed to '{command.procedure}', which has a low parameter"
            self.reject("App: e : τ", message, command.place)

    def call_context(self, command: Invoke, context: Level, level: Level) -> None:
        if context > level:
            message = f"'{command.procedure}' has a low parameter, and is called in a high context"
            self.reject("App: f(e) : τ cmd", message, command.place)

    def recursion(self, command: Invoke, callee: Procedure, level: Level) -> None:
        message = f"the call to '{callee.name}' is recursive, so it has no finite derivation"
        self.reject("App: P : τ cmd", message, command.place)

    def body_level(self, context: Level, level: Level) -> Level:
        return level

    def body(self, procedure: Procedure, context: Level) -> None:
        if (procedure.name, context) not in self._checked:
            self._checked.add((procedure.name, context))
            self.callers.append(procedure.name)
            self.sequence(procedure.body, context)
            self.callers.pop()
