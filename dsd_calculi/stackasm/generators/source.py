"""Source programs, grown one command at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

from dsd_calculi.generating.arithmetic import Arithmetic, Numbers, is_sharp
from dsd_calculi.generating.tuning import program_sizes
from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import MAIN, Level
from dsd_calculi.stackasm.generators.states import any_registers, cases_of
from dsd_calculi.stackasm.generators.tuning import Pairing, Size, Writing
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
from dsd_engine.plugin import Choices, Dimension

SYMBOLS = (*OPERATORS, "+", "-")


def well_typed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    return _Grower(choices).cases(lambda program: not toolchain.check(program))


def well_formed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    return _Grower(choices).cases(lambda program: True)


class _Grower:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.sizes = sizes = program_sizes(choices, Size.OF_SOURCE)
        self.registers = any_registers(sizes)
        self.names = [each.name for each in self.registers]
        self.numbers = Numbers(choices, Pairing.VALUES)
        self.arithmetic = Arithmetic[Expression](
            choices, SYMBOLS, Operation, self.literal, self.variable
        )
        count = max(sizes[Size.PROCEDURES], Size.PARAMETERS in sizes.large)
        helpers = [Procedure(f"f{number + 1}", self.parameters(), ()) for number in range(count)]
        self.procedures = [Procedure(MAIN, (), ()), *helpers]
        self.depth = choices.pick(Writing.DEPTHS)
        self.recursion_chance = choices.pick(Writing.RECURSION_CHANCES)

    def cases(self, keeps: Callable[[Program], bool]) -> Iterator[Case]:
        choices, procedures = self.choices, self.procedures

        def offer(index: int, command: Command) -> None:
            old = procedures[index]
            procedures[index] = replace(old, body=self.inserted(old.body, command))
            if not keeps(Program(self.registers, tuple(procedures))):
                procedures[index] = old

        if Size.PROCEDURES in self.sizes.large:
            # A chain of calls, or most procedures would be dead code.
            for index, callee in enumerate(procedures[1:]):
                call = self.call(callee, len(procedures))
                offer(index, self.nested(call, 1) if choices.chance(Writing.GUARDS_LINK) else call)
        elif Size.PARAMETERS in self.sizes.large:
            # A long list shows nothing unless it is used.
            for callee in procedures[1:]:
                offer(0, self.nested(self.call(callee), choices.below(2)))
        for _ in range(self.sizes[Size.COMMANDS]):
            index = 0 if choices.chance(Writing.IN_MAIN) else choices.below(len(procedures))
            offer(index, self.nested(self.command(index), self.now_and_then(Size.NESTING)))
        program = Program(self.registers, tuple(procedures))
        return cases_of(choices, program, self.sizes[Size.TURNS])

    def now_and_then(self, dimension: Dimension) -> int:
        size = self.sizes.large.get(dimension, 0)
        return size if size and self.choices.chance(Writing.USES_LARGE_SIZE) else 0

    def parameters(self) -> tuple[str, ...]:
        """A long list is of one level, but for a few. So are those in a long chain of calls."""
        choices, count = self.choices, self.sizes[Size.PARAMETERS]
        if Size.PROCEDURES in self.sizes.large and not choices.chance(Writing.LINK_HAS_PARAMETERS):
            return ()
        if Size.PARAMETERS not in self.sizes.large:
            return tuple(dict.fromkeys(choices.pick(self.names) for _ in range(count)))
        level = choices.pick(tuple(Level))
        names = choices.shuffled(each.name for each in self.registers if each.level == level)[
            :count
        ]
        if choices.chance(Writing.ODD_PARAMETER):
            others = [each.name for each in self.registers if each.level != level]
            names[choices.pick((choices.below(count), count - 1))] = choices.pick(others)
        return tuple(dict.fromkeys(names))

    def nested(self, command: Command, depth: int) -> Command:
        """Under tests of which most are constant, so that runs get to it."""
        for _ in range(depth):
            is_true, is_free = self.choices.below(2), is_sharp(self.choices, depth)
            test = self.expression(0) if is_free else Constant(is_true)
            if is_free and self.choices.chance(Writing.NESTS_IN_A_LOOP):
                command = self.loop((command,))
            else:
                command = Conditional(test, *(((command,), ()) if is_true else ((), (command,))))
        return command

    def relay(self) -> Command:
        """A value that moves on by one register with each turn of a loop."""
        names = self.choices.shuffled(self.names)[: self.sizes[Size.RELAY]]
        return self.loop(tuple(Assign(to, Variable(source)) for to, source in pairwise(names)))

    def inserted(self, block: Block, command: Command) -> Block:
        nested = [n for n, each in enumerate(block) if isinstance(each, Conditional | While)]
        if not nested or self.choices.chance(Writing.AT_THIS_DEPTH):
            at = self.choices.below(len(block) + 1)
            return (*block[:at], command, *block[at:])
        at = self.choices.pick(nested)
        match outer := block[at]:
            case While(test, body):
                outer = While(test, self.inserted(body, command))
            case Conditional(test, then, otherwise) if self.choices.chance(Writing.IN_ELSE_ARM):
                outer = Conditional(test, then, self.inserted(otherwise, command))
            case Conditional(test, then, otherwise):
                outer = Conditional(test, self.inserted(then, command), otherwise)
        return (*block[:at], outer, *block[at + 1 :])

    def command(self, owner: int) -> Command:
        match self.choices.pick(Writing.COMMANDS):
            case "relay":
                return self.relay()
            case "if":
                return Conditional(self.expression(self.depth), self.arm(owner), self.arm(owner))
            case "while":
                return self.loop(self.arm(owner))
        return self.simple_command(owner)

    def arm(self, owner: int) -> Block:
        return (self.simple_command(owner),) if self.choices.chance(Writing.ARM_IS_FILLED) else ()

    def simple_command(self, owner: int) -> Command:
        choices = self.choices
        recursive = choices.chance(self.recursion_chance)
        callees = self.procedures if recursive else self.procedures[owner + 1 :]
        if callees and choices.chance(Writing.CALL):
            return self.call(choices.pick(callees))
        return Assign(choices.pick(self.names), self.expression(self.depth))

    def call(self, callee: Procedure, among: int = 1) -> Invoke:
        """It is one `among` so many that must all be accepted."""
        among *= len(callee.parameters)
        # One register for all the rest reaches each parameter, and is one risk of refusal.
        shares = len(callee.parameters) > 1 and self.choices.chance(Writing.SHARED_ARGUMENT)
        shared = self.variable() if shares else None
        arguments = (
            self.expression(self.depth)
            if is_sharp(self.choices, among)
            else shared or self.literal()
            for _ in callee.parameters
        )
        return Invoke(callee.name, tuple(arguments))

    def loop(self, body: Block) -> While:
        """Mostly one that counts down, since most others never end."""
        if self.choices.chance(Writing.LOOP_ON_ANY_TEST):
            return While(self.expression(self.depth), body)
        counter = Variable(self.choices.pick(self.names))
        step = Assign(counter.name, Operation("-", counter, Constant(1)))
        return While(Operation("<", Constant(0), counter), (*body, step))

    def expression(self, depth: int) -> Expression:
        if self.numbers.are_wide:
            core = self.arithmetic.term(depth + 1)
        else:
            core = self.plain_expression(depth)
        length = self.now_and_then(Size.EXPRESSION)
        return self.arithmetic.buried(core, length) if length else core

    def plain_expression(self, depth: int) -> Expression:
        choices = self.choices
        if depth and choices.chance(Writing.OPERATION):
            left, right = self.plain_expression(depth - 1), self.plain_expression(depth - 1)
            return Operation(choices.pick(SYMBOLS), left, right)
        return self.variable() if choices.chance(Writing.VARIABLE) else self.literal()

    def variable(self) -> Expression:
        return Variable(self.choices.pick(self.names))

    def literal(self) -> Expression:
        return Constant(self.numbers.next())
