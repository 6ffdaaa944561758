"""Small calculi on the kit, as a user would write them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from dsd_harness import plugin


@dataclass(frozen=True)
class Instruction:
    pass


@dataclass(frozen=True)
class Const(Instruction):
    value: int


@dataclass(frozen=True)
class Copy(Instruction):
    """From the secret cell to the accumulator."""


@dataclass(frozen=True)
class Out(Instruction):
    pass


@dataclass(frozen=True)
class Skip(Instruction):
    """Jumps forward if the accumulator is zero."""

    target: int


class Word(NamedTuple):
    value: int
    is_secret: bool


@dataclass(frozen=True)
class State:
    program: tuple[Instruction, ...]
    pc: int
    in_secret: bool
    accumulator: Word
    secret: int
    output: tuple[int, ...]


class Monitor:
    def may_print(self, state):
        return not state.in_secret and not state.accumulator.is_secret

    def taint_of_branch(self, state):
        return state.accumulator.is_secret


class Accumulator(plugin.Machine[Monitor, State]):
    secrets_in = ("pc", "accumulator", "secret")
    checks = ("end-to-end", "lockstep", "single-step")

    def generate(self, choices, monitor):
        length = 1 + choices.below(10)
        forms = [lambda at: Const(choices.below(3)), lambda at: Copy(), lambda at: Out()]
        forms.append(lambda at: Skip(at + 1 + choices.below(length - at)))
        program = tuple(choices.pick(forms)(at) for at in range(length))
        return State(program, 0, False, Word(choices.below(2), choices.chance(0.3)), 1, ())

    def step(self, monitor, state):
        if state.pc >= len(state.program):
            return None
        after = replace(state, pc=state.pc + 1)
        match state.program[state.pc]:
            case Const(value):
                return replace(after, accumulator=Word(value, state.in_secret))
            case Copy():
                return replace(after, accumulator=Word(state.secret, True))
            case Out() if monitor.may_print(state):
                return replace(after, output=(*state.output, state.accumulator.value))
            case Skip(target) if target > state.pc:
                pc = after.pc if state.accumulator.value else target
                in_secret = state.in_secret or monitor.taint_of_branch(state)
                return replace(after, pc=pc, in_secret=in_secret)
        return plugin.Stuck("refused")

    def is_public(self, state):
        return not state.in_secret

    def view(self, state):
        if state.in_secret:
            return state.output
        return state.pc, state.accumulator.is_secret or (state.accumulator.value,), state.output

    def alike_at_end(self, left, right):
        return left.output == right.output


ACCUMULATOR = Accumulator()


@ACCUMULATOR.mutant("prints-secrets")
class PrintsSecrets(Monitor):
    """The accumulator's label is not looked at."""

    def may_print(self, state):
        return not state.in_secret


@ACCUMULATOR.mutant("prints-in-secret")
class PrintsInSecret(Monitor):
    """The context is not looked at."""

    def may_print(self, state):
        return state.in_secret or not state.accumulator.is_secret


@ACCUMULATOR.mutant("branch-keeps-pc")
class BranchKeepsPc(Monitor):
    """A branch on a secret stays public."""

    def taint_of_branch(self, state):
        return False
