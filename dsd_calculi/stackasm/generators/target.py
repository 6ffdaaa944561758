"""Target code that no compiler wrote, grown by splicing fragments in anywhere."""

from collections.abc import Callable, Iterator

from dsd_calculi.generating.arithmetic import Numbers, is_sharp
from dsd_calculi.generating.tuning import program_sizes
from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.compiler import Fragment
from dsd_calculi.stackasm.declarations import MAIN, Level
from dsd_calculi.stackasm.generators.source import SYMBOLS
from dsd_calculi.stackasm.generators.states import any_registers, cases_of
from dsd_calculi.stackasm.generators.tuning import Pairing, Size, Splicing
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
    return grower.cases(grower.grow(grower.sizes[Size.MOVES], lambda c: not toolchain.check(c)))


def well_formed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    grower = CodeGrower(choices)
    return grower.cases(grower.grow(choices.pick(Splicing.UNTYPED_MOVES), lambda code: True))


class CodeGrower:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.sizes = sizes = program_sizes(choices, Size.OF_CODE)
        self.numbers = Numbers(choices, Pairing.VALUES)
        self.registers = any_registers(sizes)
        self.names = [each.name for each in self.registers]
        # Half the programs are about implicit flows: they test secrets, and compute with the rest.
        implicit = choices.chance(Splicing.IMPLICIT)
        self.tested = [r.name for r in self.registers if r.level == Level.H or not implicit]
        self.read = [r.name for r in self.registers if r.level == Level.L or not implicit]
        self.procedures = [MAIN, *(f"f{n + 1}" for n in range(sizes[Size.ROUTINES]))]
        # Recursion enters a procedure with exponentially many stack types, so it stays small.
        self.recursion_chance = 0 if sizes.large else choices.pick(Splicing.RECURSION_CHANCES)
        every_move = [getattr(self, name) for name in Splicing.MOVES]
        # Each program leaves out some moves, so that the others meet more often.
        self.moves = [
            self.assignment,
            *(move for move in every_move if choices.chance(Splicing.HAS_MOVE)),
        ]
        for dimension, move in ((Size.NESTING, self.nest), (Size.STACK, self.carried_values)):
            if dimension in sizes.large:
                self.moves += [move] * (1 + len(self.moves) // 3)

    def cases(self, code: Code) -> Iterator[Case]:
        return cases_of(self.choices, code, self.sizes[Size.TURNS])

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
        code = inserted(code, at, fragment, catches_jumps=choices.chance(Splicing.CATCHES_JUMPS))
        for address, each in enumerate(fragment, at[1]):
            if isinstance(each, If | Goto) and each.target == _UNAIMED:
                # Only a loop's own test is likely to end a jump backwards.
                first = 1 if choices.chance(Splicing.JUMPS_ANYWHERE) else address + 1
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

    def nest(self, at: Point) -> Fragment:
        """Branches within branches, of which most are never taken. Some share a junction."""
        depth = self.sizes[Size.NESTING]
        tests = [self.test() if is_sharp(self.choices, depth) else [Push(0)] for _ in range(depth)]
        start = at[1] + sum(len(test) + 1 for test in tests)
        fragment, ends = self.arm((at[0], start)), []
        for _ in tests:
            ends.append(start + len(fragment))
            if is_sharp(self.choices, depth):
                fragment += self.assignment(at)
        entry = [e for test, end in zip(tests, ends[::-1], strict=True) for e in (*test, If(end))]
        return [*entry, *fragment]

    def padding(self, at: Point) -> Fragment:
        """Instructions that only make the jumps over them long."""
        length = self.sizes.large.get(Size.PADDING, 0)
        if not length or not self.choices.chance(Splicing.USES_LARGE_SIZE):
            return []
        if self.choices.below(2):
            return [Goto(at[1] + n + 1) for n in range(length)]
        name = self.choices.pick(self.tested)
        return [Load(name), Store(name)] * (length // 2)

    def guarded_exit(self, at: Point) -> Fragment:
        test = self.test()
        leave = Return() if self.choices.chance(Splicing.EXIT_RETURNS) else Goto(_UNAIMED)
        return [*test, If(at[1] + len(test) + 2), leave]

    def loop(self, at: Point) -> Fragment:
        """Counts down, and jumps back to anywhere: into an arm, or into another loop."""
        counter = self.choices.pick(self.names)
        step: Fragment = [Load(counter), Push(1), Compute("-"), Store(counter)]
        back = at[1] - self.choices.below(at[1]) * self.choices.chance(Splicing.LOOPS_FURTHER_BACK)
        return [*step, Push(0), Load(counter), Compute("<"), If(back)]

    def chosen_value(self, at: Point) -> Fragment:
        return [*self.either(at, self.push, self.push), self.store()]

    def carried_values(self, at: Point) -> Fragment:
        """Operands that wait on the stack while a branch decides what happens to them."""
        choices = self.choices
        count = self.sizes[Size.STACK]
        is_plain = Size.STACK in self.sizes.large
        before = [self.operand(count if is_plain else 1) for _ in range(count)] + self.test()
        arm = [each for _ in range(choices.pick(Splicing.STRAYS)) for each in self.stray(at)]
        taken = max(1, count - choices.pick(Splicing.LEFT_BEHIND))
        # Few stores among many sums, or the checker would refuse one of them nearly always.
        after: Fragment = [
            Compute("+") if is_plain and not is_sharp(choices, taken) else self.store()
            for _ in range(taken - 1)
        ]
        after.append(self.store())
        if not choices.chance(Splicing.CARRIES_ACROSS_A_CALL):
            return [*before, If(at[1] + len(before) + len(arm) + 1), *arm, *after]
        return [*before, self.store(), *self.call(at), *after]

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
        passes, takes = choices.pick(Splicing.PASSED_AND_TAKEN)
        before = [Load(choices.pick(self.names))] if passes else []
        after = [self.store()] if takes else []
        return [*before, Call(choices.pick(callees)), *after]

    def arm(self, at: Point) -> Fragment:
        fragment = self.padding(at)
        for _ in range(self.choices.pick(Splicing.ARM_LENGTHS)):
            move = getattr(self, self.choices.pick(Splicing.IN_ARMS))
            fragment += move((at[0], at[1] + len(fragment)))
        return fragment

    def either(self, at: Point, first: _Move, second: _Move) -> Fragment:
        test = self.test()
        one = first((at[0], at[1] + len(test) + 1))
        other_start = at[1] + len(test) + len(one) + 2
        other = second((at[0], other_start))
        return [*test, If(other_start), *one, Goto(other_start + len(other)), *other]

    def test(self) -> Fragment:
        if self.choices.chance(Splicing.TESTS_AN_EXPRESSION):
            return self.expression()
        return [Load(self.choices.pick(self.tested))]

    def expression(self) -> Fragment:
        if self.choices.chance(Splicing.OPERATION):
            return [self.operand(), self.operand(), Compute(self.choices.pick(SYMBOLS))]
        return [self.operand()]

    def operand(self, among: int = 1) -> Instruction:
        if is_sharp(self.choices, among) and self.choices.chance(Splicing.LOAD):
            return Load(self.choices.pick(self.read))
        return Push(self.numbers.next())

    def store(self) -> Instruction:
        return Store(self.choices.pick(self.names))
