"""Bytecode instructions (thesis, section 4.1.1)."""

from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from dsd_base.diagnostics import NOWHERE, Place
from dsd_core.syntax.program import Program

Opcode = Literal[
    "nop", "push", "pop", "prim", "load", "store", "new",
    "getf", "putf", "call", "bnz", "jmp", "cpush", "cjmp",
]  # fmt: skip

OPCODES: tuple[Opcode, ...] = get_args(Opcode)
JUMPS = frozenset(["bnz", "jmp", "cjmp"])
WITH_ADDRESS = JUMPS | {"cpush"}


@dataclass(frozen=True, slots=True)
class Instruction:
    """The opcode says what the operand is: a constant, operator, name, address or nothing."""

    opcode: Opcode
    operand: Any = None
    place: Place = field(default=NOWHERE, compare=False, repr=False)


class Code(tuple[Instruction, ...]):
    """A bytecode body. The entry is 0 and the exit is its length."""

    __slots__ = ()


BytecodeProgram = Program[Code]

_STACK_EFFECTS = {
    "push": (0, 1), "load": (0, 1), "getf": (1, 1), "prim": (2, 1),
    "pop": (1, 0), "store": (1, 0), "bnz": (1, 0), "putf": (2, 0),
}  # fmt: skip


def stack_effect(instruction: Instruction, program: Program[Any]) -> tuple[int, int]:
    """How many values an instruction pops, and how many it pushes."""
    if instruction.opcode == "new":
        return len(program.layouts[instruction.operand]), 1
    if instruction.opcode == "call":
        return 1 + len(program.methods[instruction.operand].signature.parameters), 1
    return _STACK_EFFECTS.get(instruction.opcode, (0, 0))


def is_bytecode(program: Program[Any]) -> bool:
    return any(isinstance(method.body, Code) for method in program.methods.values())
