"""Source programs, grown one command at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import MAIN
from dsd_calculi.stackasm.generators.states import VALUES, any_registers, cases_of
from dsd_calculi.stackasm.source.syntax import (
    Assign,
    Block,
    Command,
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
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_calculi.stackasm.values import OPERATORS
from dsd_engine.plugin import Choices

SYMBOLS = (*OPERATORS, "+", "-")


def well_typed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    return cases_of(choices, _Grower(choices).grow(lambda program: not toolchain.check(program)))


def well_formed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    return cases_of(choices, _Grower(choices).grow(lambda program: True))


class _Grower:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.registers = any_registers(choices)
        self.names = [each.name for each in self.registers]
        helpers = [
            Procedure(f"f{number + 1}", self.parameters(), ())
            for number in range(choices.pick((0, 0, 1, 1, 2, 3)))
        ]
        self.procedures = [Procedure(MAIN, (), ()), *helpers]
        self.depth = choices.pick((0, 1, 1, 2))
        self.recursion_chance = choices.pick((0, 0, 0, 0, 0.3))

    def grow(self, keeps: Callable[[Program], bool]) -> Program:
        choices, procedures = self.choices, self.procedures
        for _ in range(choices.pick((2, 4, 6, 9, 14))):
            index = 0 if choices.chance(0.4) else choices.below(len(procedures))
            old = procedures[index]
            procedures[index] = replace(old, body=self.inserted(old.body, self.command(index)))
            if not keeps(Program(self.registers, tuple(procedures))):
                procedures[index] = old
        return Program(self.registers, tuple(procedures))

    def parameters(self) -> tuple[str, ...]:
        count = self.choices.pick((0, 0, 1, 1, 2, 2, 3))
        return tuple(dict.fromkeys(self.choices.pick(self.names) for _ in range(count)))

    def inserted(self, block: Block, command: Command) -> Block:
        nested = [n for n, each in enumerate(block) if isinstance(each, Conditional | While)]
        if not nested or self.choices.chance(0.45):
            at = self.choices.below(len(block) + 1)
            return (*block[:at], command, *block[at:])
        at = self.choices.pick(nested)
        match outer := block[at]:
            case While(test, body):
                outer = While(test, self.inserted(body, command))
            case Conditional(test, then, otherwise) if self.choices.chance(0.5):
                outer = Conditional(test, then, self.inserted(otherwise, command))
            case Conditional(test, then, otherwise):
                outer = Conditional(test, self.inserted(then, command), otherwise)
        return (*block[:at], outer, *block[at + 1 :])

    def command(self, owner: int) -> Command:
        match self.choices.pick(("simple", "simple", "simple", "if", "if", "while")):
            case "if":
                return Conditional(self.expression(self.depth), self.arm(owner), self.arm(owner))
            case "while":
                return self.loop(self.arm(owner))
        return self.simple_command(owner)

    def arm(self, owner: int) -> Block:
        return (self.simple_command(owner),) if self.choices.chance(0.5) else ()

    def simple_command(self, owner: int) -> Command:
        choices = self.choices
        recursive = choices.chance(self.recursion_chance)
        callees = self.procedures if recursive else self.procedures[owner + 1 :]
        if callees and choices.chance(0.45):
            callee = choices.pick(callees)
            return Invoke(
                callee.name, tuple(self.expression(self.depth) for _ in callee.parameters)
            )
        return Assign(choices.pick(self.names), self.expression(self.depth))

    def loop(self, body: Block) -> While:
        """Mostly one that counts down, since most others never end."""
        if self.choices.chance(0.1):
            return While(self.expression(self.depth), body)
        counter = Variable(self.choices.pick(self.names))
        step = Assign(counter.name, Operation("-", counter, Constant(1)))
        return While(Operation("<", Constant(0), counter), (*body, step))

    def expression(self, depth: int) -> Expression:
        choices = self.choices
        if depth and choices.chance(0.5):
            left, right = self.expression(depth - 1), self.expression(depth - 1)
            return Operation(choices.pick(SYMBOLS), left, right)
        if choices.chance(0.7):
            return Variable(choices.pick(self.names))
        return Constant(choices.pick(VALUES))
