"""Registers, and pairs of states for them."""

from collections.abc import Iterator

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import Level, Register
from dsd_calculi.stackasm.source.syntax import Program
from dsd_calculi.stackasm.target.syntax import Code
from dsd_engine.plugin import Choices

# Zero decides a branch, and small numbers end loops soon.
VALUES = (0, 1, 0, 2, 3, 0, 1, -1, 4)
_PAIRS = 5


def any_registers(choices: Choices) -> tuple[Register, ...]:
    low = [Register(f"l{n + 1}", Level.L) for n in range(choices.pick((1, 2, 2, 3)))]
    high = [Register(f"h{n + 1}", Level.H) for n in range(choices.pick((1, 2, 2)))]
    return (*low, *high)


def cases_of(choices: Choices, program: Program | Code) -> Iterator[Case]:
    for _ in range(_PAIRS):
        left = {each.name: choices.pick(VALUES) for each in program.registers}
        right = dict(left)
        for each in program.registers:
            if each.level == Level.H:
                right[each.name] = choices.pick([v for v in VALUES if v != left[each.name]])
        yield Case(program, left, right)
