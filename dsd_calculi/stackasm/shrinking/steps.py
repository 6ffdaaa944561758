"""The shrinking steps, from coarse to fine."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations, product

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import Level
from dsd_calculi.stackasm.shrinking.names import Renaming, used_registers
from dsd_calculi.stackasm.shrinking.source import smaller_programs
from dsd_calculi.stackasm.shrinking.target import smaller_code, without_two_instructions
from dsd_calculi.stackasm.source.syntax import Program
from dsd_calculi.stackasm.target.syntax import Code
from dsd_calculi.stackasm.toolchain import Toolchain


def simplify_program(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    program = case.program
    smaller = smaller_programs(program) if isinstance(program, Program) else smaller_code(program)
    return (replace(case, program=each) for each in smaller)


def remove_pairs(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    if isinstance(case.program, Code):
        yield from (replace(case, program=each) for each in without_two_instructions(case.program))


def merge_registers(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    yield _without_unused_registers(case)
    for gone, kept in permutations(used_registers(case.program), 2):
        merged = Renaming({gone: kept}, {}).uses(case.program)
        yield _without_unused_registers(replace(case, program=merged))


def simplify_values(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    for register in case.program.registers:
        name = register.name
        for left, right in product((0, 1, case.left[name]), (0, 1, case.right[name])):
            if left == right or register.level == Level.H:
                yield replace(
                    case, left={**case.left, name: left}, right={**case.right, name: right}
                )


def simplify_under_other_values(toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Code that only sets a register up can go, if the register starts with the right value."""
    for register in case.program.registers:
        name = register.name
        for left, right in ((0, 1), (1, 0)) if register.level == Level.H else ((0, 0), (1, 1)):
            other = replace(case, left={**case.left, name: left}, right={**case.right, name: right})
            if (other.left, other.right) != (case.left, case.right):
                yield from simplify_program(toolchain, other)


def _without_unused_registers(case: Case) -> Case:
    used = used_registers(case.program)
    registers = tuple(each for each in case.program.registers if each.name in used)
    left, right = ({each.name: m[each.name] for each in registers} for m in (case.left, case.right))
    return Case(replace(case.program, registers=registers), left, right, case.fuel)


STEPS = (
    simplify_program,
    remove_pairs,
    merge_registers,
    simplify_values,
    simplify_under_other_values,
)
