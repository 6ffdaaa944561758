"""Runs source programs, typed or not. A unit of fuel pays for one command."""

from collections.abc import Mapping

from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.values import MAX_DEPTH, Status, wrapping_sum

Aliases = Mapping[str, str]
"""The global variable that each parameter stands for."""


class Interpreter:
    """One run. A well-formed program cannot get stuck."""

    def __init__(self, program: s.Program, store: s.Store) -> None:
        self.procedures = {each.name: each for each in program.procedures}
        self.store = dict(store)
        self.pending: list[tuple[s.Command, Aliases]] = []
        self.schedule(program.main, {})

    def run(self, fuel: int) -> Status:
        while self.pending:
            if fuel <= 0 or len(self.pending) > MAX_DEPTH:
                return "out of fuel"
            fuel -= 1
            command, aliases = self.pending.pop()
            match command:
                case s.Assign():
                    self.assign(command, aliases)
                case s.If():
                    self.conditional(command, aliases)
                case s.While():
                    self.loop(command, aliases)
                case s.Call():
                    self.call(command, aliases)
                case s.Subsumed(inner):
                    self.schedule((inner,), aliases)
        return "finished"

    def schedule(self, body: s.Body, aliases: Aliases) -> None:
        self.pending += [(command, aliases) for command in reversed(body)]

    def evaluate(self, expression: s.Expression, aliases: Aliases) -> int:
        match expression:
            case s.Constant(value):
                return value
            case s.Variable(name):
                return self.store[aliases.get(name, name)]
            case s.Sum(left, right):
                return wrapping_sum(self.evaluate(left, aliases), self.evaluate(right, aliases))

    def assign(self, command: s.Assign, aliases: Aliases) -> None:
        name = command.target.name
        self.store[aliases.get(name, name)] = self.evaluate(command.value, aliases)

    def conditional(self, command: s.If, aliases: Aliases) -> None:
        taken = self.evaluate(command.guard, aliases)
        self.schedule(command.then if taken else command.otherwise, aliases)

    def loop(self, command: s.While, aliases: Aliases) -> None:
        if self.evaluate(command.guard, aliases):
            self.schedule((*command.body, command), aliases)

    def call(self, command: s.Call, aliases: Aliases) -> None:
        callee = self.procedures[command.procedure]
        pairs = zip(callee.parameters, command.arguments, strict=True)
        self.schedule(callee.body, {p.name: aliases.get(a.name, a.name) for p, a in pairs})
