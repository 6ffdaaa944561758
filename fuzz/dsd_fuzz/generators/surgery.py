"""Cuts and joins bytecode while keeping its addresses right."""

from collections.abc import Sequence
from typing import Any

from dsd_core.syntax.instructions import JUMPS, WITH_ADDRESS, Code, Instruction, stack_effect
from dsd_core.syntax.program import Program


def splice(code: Code, start: int, stop: int, new: Sequence[Instruction] = ()) -> Code:
    """Replace `code[start:stop]`. Addresses, also those in `new`, are read as of the old code.

    A jump to `start`, or into what is cut, lands at the beginning of what is new.
    """
    growth = len(new) - (stop - start)

    def moved(instruction: Instruction) -> Instruction:
        if instruction.opcode not in WITH_ADDRESS or instruction.operand <= start:
            return instruction
        address = instruction.operand + growth if instruction.operand >= stop else start
        return Instruction(instruction.opcode, address)

    return Code([moved(each) for each in (*code[:start], *new, *code[stop:])])


def with_instruction(code: Code, address: int, instruction: Instruction) -> Code:
    return Code((*code[:address], instruction, *code[address + 1 :]))


def stack_heights(code: Code, program: Program[Any]) -> list[int]:
    """The height before each address and at the exit, reading straight through."""
    heights = [0]
    for instruction in code:
        popped, pushed = stack_effect(instruction, program)
        heights.append(heights[-1] - popped + pushed)
    return heights


def operand_span(heights: list[int], address: int, from_top: int) -> tuple[int, int]:
    """The code that leaves one of the values which wait on the stack at `address`."""
    height = heights[address] - from_top
    stop = max((at for at in range(address + 1) if heights[at] <= height), default=0)
    start = max((at for at in range(stop) if heights[at] < height), default=0)
    return start, stop


def successors(code: Code, address: int) -> list[int]:
    if address >= len(code):
        return []
    instruction = code[address]
    following = [] if instruction.opcode in ("jmp", "cjmp") else [address + 1]
    return [*following, instruction.operand] if instruction.opcode in JUMPS else following
