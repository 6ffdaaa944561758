"""Runs source programs, typed or not."""

from dsd_calculi.stackasm.declarations import MAIN
from dsd_calculi.stackasm.source.syntax import (
    Assign,
    Block,
    Command,
    Conditional,
    Constant,
    Expression,
    Invoke,
    Operation,
    Program,
    Variable,
    While,
)
from dsd_calculi.stackasm.values import MAX_DEPTH, Memory, Outcome, apply


class Interpreter:
    """Keeps what is left to do in a list, so that recursion in the program is none in Python."""

    def __init__(self, program: Program, memory: Memory, fuel: int) -> None:
        self.procedures = {each.name: each for each in program.procedures}
        self.memory = dict(memory)
        self.fuel = fuel
        self.pending: list[Command] = []

    def run(self) -> Outcome:
        self.schedule(self.procedures[MAIN].body)
        while self.pending:
            match command := self.pending.pop():
                case Assign():
                    self.assign(command)
                case Conditional():
                    self.conditional(command)
                case While():
                    self.loop(command)
                case Invoke():
                    self.call(command)
            if self.fuel < 0:
                return Outcome("out of fuel", self.memory, reason="too many calls and loop turns")
            if len(self.pending) > MAX_DEPTH:
                return Outcome("out of fuel", self.memory, reason="calls nest too deep")
        return Outcome("finished", self.memory)

    def schedule(self, block: Block) -> None:
        self.pending += reversed(block)

    def evaluate(self, expression: Expression) -> int:
        match expression:
            case Variable(name):
                return self.memory[name]
            case Constant(value):
                return value
            case Operation(symbol, left, right):
                return apply(symbol, self.evaluate(left), self.evaluate(right))

    def assign(self, command: Assign) -> None:
        self.memory[command.name] = self.evaluate(command.value)

    def conditional(self, command: Conditional) -> None:
        self.schedule(command.then if self.evaluate(command.test) else command.otherwise)

    def loop(self, command: While) -> None:
        if self.evaluate(command.test):
            self.fuel -= 1
            self.schedule((*command.body, command))

    def call(self, command: Invoke) -> None:
        callee = self.procedures[command.procedure]
        self.fuel -= 1
        self.bind(callee.parameters, command.arguments)
        self.schedule(callee.body)

    def bind(self, parameters: tuple[str, ...], arguments: tuple[Expression, ...]) -> None:
        values = [self.evaluate(argument) for argument in arguments]
        self.memory.update(zip(parameters, values, strict=True))
