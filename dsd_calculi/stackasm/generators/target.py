"""Target code that no compiler wrote, grown by splicing fragments in anywhere."""

from collections.abc import Callable, Iterator

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.compiler import Fragment
from dsd_calculi.stackasm.declarations import MAIN, Level
from dsd_calculi.stackasm.generators.source import SYMBOLS
from dsd_calculi.stackasm.generators.states import VALUES, any_registers, cases_of
from dsd_calculi.stackasm.target.editing import inserted, replaced
from dsd_calculi.stackasm.target.syntax import (
    Call,
    Code,
    Compute,
    Goto,
    If,
    Instruction,
    Load,
    Point,
    Push,
    Return,
    Routine,
    Store,
)
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import Choices

_Move = Callable[[Point], Fragment]
"""Makes a fragment to go before a point."""

_UNAIMED = 0
"""The target of a jump that is aimed once its fragment is in place."""


def well_typed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    grower = CodeGrower(choices)
    moves = choices.pick((1, 2, 4, 6, 9))
    return cases_of(choices, grower.grow(moves, lambda code: not toolchain.check(code)))


def well_formed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    return cases_of(choices, CodeGrower(choices).grow(choices.pick((2, 4, 8)), lambda code: True))


class CodeGrower:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.registers = any_registers(choices)
        self.names = [each.name for each in self.registers]
        # Half the programs are about implicit flows: they test secrets, and compute with the rest.
        implicit = choices.chance(0.5)
        self.tested = [r.name for r in self.registers if r.level == Level.H or not implicit]
        self.read = [r.name for r in self.registers if r.level == Level.L or not implicit]
        self.procedures = [MAIN, *(f"f{n + 1}" for n in range(choices.pick((0, 0, 1, 1, 2))))]
        self.recursion_chance = choices.pick((0, 0, 0, 0, 0.2))
        every_move = (
            self.assignment, self.assignment, self.branch, self.branch, self.diamond,
            self.guarded, self.guarded, self.guarded_exit, self.guarded_exit, self.loop,
            self.chosen_value, self.carried_values, self.carried_values, self.stray, self.call,
        )  # fmt: skip
        # Each program leaves out some moves, so that the others meet more often.
        self.moves = [self.assignment, *(move for move in every_move if choices.chance(0.6))]

    def grow(self, moves: int, keeps: Callable[[Code], bool]) -> Code:
        code = self.chain_of_calls()
        for _ in range(moves):
            if keeps(proposal := self.extended(code)):
                code = proposal
        return code

    def chain_of_calls(self) -> Code:
        """Each procedure starts out calling the next, so that none is dead code."""
        calls = [*((Call(name),) for name in self.procedures[1:]), ()]
        pairs = zip(self.procedures, calls, strict=True)
        return Code(self.registers, tuple(Routine(name, (*call, Return())) for name, call in pairs))

    def extended(self, code: Code) -> Code:
        choices = self.choices
        procedure = choices.pick(code.procedures)
        at = procedure.name, 1 + choices.below(len(procedure.body))
        fragment = choices.pick(self.moves)(at)
        code = inserted(code, at, fragment, catches_jumps=choices.chance(0.5))
        for address, each in enumerate(fragment, at[1]):
            if isinstance(each, If | Goto) and each.target == _UNAIMED:
                # Only a loop's own test is likely to end a jump backwards.
                first = 1 if choices.chance(0.06) else address + 1
                target = first + choices.below(len(procedure.body) + len(fragment) - first + 1)
                code = replaced(code, (procedure.name, address), type(each)(target))
        return code

    def assignment(self, at: Point) -> Fragment:
        return [*self.expression(), self.store()]

    def branch(self, at: Point) -> Fragment:
        return [*self.test(), If(_UNAIMED)]

    def diamond(self, at: Point) -> Fragment:
        return self.either(at, self.arm, self.arm)

    def guarded(self, at: Point) -> Fragment:
        test = self.test()
        arm = self.arm((at[0], at[1] + len(test) + 1))
        return [*test, If(at[1] + len(test) + len(arm) + 1), *arm]

    def guarded_exit(self, at: Point) -> Fragment:
        test = self.test()
        leave = Return() if self.choices.chance(0.6) else Goto(_UNAIMED)
        return [*test, If(at[1] + len(test) + 2), leave]

    def loop(self, at: Point) -> Fragment:
        """Counts down, and jumps back to anywhere: into an arm, or into another loop."""
        counter = self.choices.pick(self.names)
        step: Fragment = [Load(counter), Push(1), Compute("-"), Store(counter)]
        back = at[1] - self.choices.below(at[1]) * self.choices.chance(0.6)
        return [*step, Push(0), Load(counter), Compute("<"), If(back)]

    def chosen_value(self, at: Point) -> Fragment:
        return [*self.either(at, self.push, self.push), self.store()]

    def carried_values(self, at: Point) -> Fragment:
        """Operands that wait on the stack while a branch decides what happens to them."""
        choices = self.choices
        count = 1 + choices.below(4)
        before = [*(self.operand() for _ in range(count)), *self.test()]
        arm = [each for _ in range(choices.pick((1, 1, 2))) for each in self.stray(at)]
        after = [self.store() for _ in range(max(1, count - choices.below(3)))]
        return [*before, If(at[1] + len(before) + len(arm) + 1), *arm, *after]

    def push(self, at: Point) -> Fragment:
        return [self.operand()]

    def stray(self, at: Point) -> Fragment:
        """One instruction that changes the height of the stack."""
        match self.choices.below(3):
            case 0:
                return [self.operand()]
            case 1:
                return [self.store()]
        return [Compute(self.choices.pick(SYMBOLS))]

    def call(self, at: Point) -> Fragment:
        """Perhaps with an operand for the callee, perhaps taking one back."""
        choices = self.choices
        later = self.procedures[self.procedures.index(at[0]) + 1 :]
        callees = self.procedures if choices.chance(self.recursion_chance) else later
        if not callees:
            return self.assignment(at)
        passes, takes = choices.pick(((0, 0), (0, 0), (0, 0), (1, 1), (1, 1), (1, 0), (0, 1)))
        before = [Load(choices.pick(self.names))] if passes else []
        after = [self.store()] if takes else []
        return [*before, Call(choices.pick(callees)), *after]

    def arm(self, at: Point) -> Fragment:
        moves = (self.assignment, self.assignment, self.call, self.call, self.stray, self.guarded)
        fragment: Fragment = []
        for _ in range(self.choices.pick((0, 1, 2, 2))):
            fragment += self.choices.pick(moves)((at[0], at[1] + len(fragment)))
        return fragment

    def either(self, at: Point, first: _Move, second: _Move) -> Fragment:
        test = self.test()
        one = first((at[0], at[1] + len(test) + 1))
        other_start = at[1] + len(test) + len(one) + 2
        other = second((at[0], other_start))
        return [*test, If(other_start), *one, Goto(other_start + len(other)), *other]

    def test(self) -> Fragment:
        if self.choices.chance(0.25):
            return self.expression()
        return [Load(self.choices.pick(self.tested))]

    def expression(self) -> Fragment:
        if self.choices.chance(0.35):
            return [self.operand(), self.operand(), Compute(self.choices.pick(SYMBOLS))]
        return [self.operand()]

    def operand(self) -> Instruction:
        if self.choices.chance(0.55):
            return Load(self.choices.pick(self.read))
        return Push(self.choices.pick(VALUES))

    def store(self) -> Instruction:
        return Store(self.choices.pick(self.names))
