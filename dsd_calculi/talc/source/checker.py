"""The rules of Figure 1, as an algorithm that uses subsumption only where it must."""

from dataclasses import dataclass, replace

from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.printer import show_expression
from dsd_engine.plugin import Diagnostic

PREMISES = ("C2.pc", "C2.value", "C7.pc", "C7.argument")


@dataclass(frozen=True, slots=True)
class Derivation:
    """`program` has each use of C4 marked. It is complete even if some premises failed."""

    program: s.Program
    errors: tuple[Diagnostic, ...]


class SourceChecker:
    def __init__(self, program: s.Program) -> None:
        self.program = program
        self.procedures = {each.name: each for each in program.procedures}
        self.globals = {each.name: each.level for each in program.variables}
        self.levels = self.globals
        self.errors: list[Diagnostic] = []

    def derive(self) -> Derivation:
        """P1."""
        procedures = tuple(self.procedure(each) for each in self.program.procedures)
        self.levels = self.globals
        main = self.sequence(self.program.main, "low")
        return Derivation(s.Program(self.program.variables, procedures, main), tuple(self.errors))

    def require(self, premise: str, holds: bool, command: s.Command, message: str) -> None:
        if not holds:
            notes = (f"failing premise: {premise}",)
            self.errors.append(Diagnostic(message, command.place, notes, premise=premise))

    def procedure(self, procedure: s.Procedure) -> s.Procedure:
        """F1."""
        self.levels = self.globals | {each.name: each.level for each in procedure.parameters}
        return replace(procedure, body=self.sequence(procedure.body, procedure.pc))

    def is_low(self, expression: s.Expression) -> bool:
        """E2 and E3. By E1 every expression is also high."""
        match expression:
            case s.Constant():
                return True
            case s.Variable(name):
                return self.levels[name] == "low"
            case s.Sum():
                return self.is_low_sum(expression)

    def is_low_sum(self, expression: s.Sum) -> bool:
        """E4."""
        return self.is_low(expression.left) and self.is_low(expression.right)

    def sequence(self, body: s.Body, pc: s.Level) -> s.Body:
        """C5."""
        derived = [self.command(each, pc) for each in body]
        return tuple(derived)

    def command(self, command: s.Command, pc: s.Level) -> s.Command:
        """C4, or else the rule for the command's form."""
        if pc == "low" and self.needs_high_pc(command):
            return s.Subsumed(self.command(command, "high"))
        match command:
            case s.Assign():
                return self.assign(command, pc)
            case s.If():
                return self.conditional(command, pc)
            case s.While():
                return self.loop(command, pc)
            case s.Call():
                return self.call(command, pc)
            case s.Subsumed(inner):
                return self.command(inner, pc)

    def needs_high_pc(self, command: s.Command) -> bool:
        """Whether the first premise of C3, C6 or C7 fails under a low pc."""
        if isinstance(command, s.If | s.While):
            return not self.is_low(command.guard)
        return isinstance(command, s.Call) and self.procedures[command.procedure].pc == "high"

    def assign(self, command: s.Assign, pc: s.Level) -> s.Command:
        """C1 and C2."""
        if self.is_low(command.target):
            what = f"the low variable '{command.target.name}'"
            self.require("C2.pc", pc == "low", command, f"{what} is assigned under a high pc")
            message = f"{what} is assigned the high value '{show_expression(command.value)}'"
            self.require("C2.value", self.is_low(command.value), command, message)
        return command

    def conditional(self, command: s.If, pc: s.Level) -> s.Command:
        """C3."""
        then, otherwise = self.sequence(command.then, pc), self.sequence(command.otherwise, pc)
        return s.If(command.guard, then, otherwise)

    def loop(self, command: s.While, pc: s.Level) -> s.Command:
        """C6."""
        return s.While(command.guard, self.sequence(command.body, pc))

    def call(self, command: s.Call, pc: s.Level) -> s.Command:
        """C7."""
        callee = self.procedures[command.procedure]
        message = f"the {callee.pc} procedure '{callee.name}' is called under a {pc} pc"
        self.require("C7.pc", callee.pc == pc, command, message)
        for argument, parameter in zip(command.arguments, callee.parameters, strict=True):
            message = (
                f"the {self.levels[argument.name]} variable '{argument.name}' is passed by "
                f"reference for the {parameter.level} parameter '{parameter.name}'"
            )
            self.require("C7.argument", self.may_pass(argument, parameter.level), command, message)
        return command

    def may_pass(self, argument: s.Variable, level: s.Level) -> bool:
        """The callee both reads and writes its arguments, so the levels must be equal."""
        return self.levels[argument.name] == level
