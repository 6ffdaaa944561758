"""The one shrinking step that the kit cannot guess: a register goes from all places at once."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dsd_calculi.tni_register.instructions import Instruction, Register
from dsd_calculi.tni_register.rules import RuleTable
from dsd_calculi.tni_register.state import Atoms, State
from dsd_engine.plugin import Pair


def without_a_register(_: RuleTable, pair: Pair[State]) -> Iterator[Pair[State]]:
    count = min(len(pair.left.registers), len(pair.right.registers))
    for gone in range(count) if count > 1 else ():
        yield Pair(_without(pair.left, gone), _without(pair.right, gone))


def _without(state: State, gone: Register) -> State:
    """Whatever named the register now names a neighbour."""

    def renumbered(register: Register) -> Register:
        return max(0, register - (register >= gone))

    def rest(registers: Atoms) -> Atoms:
        return registers[:gone] + registers[gone + 1 :]

    def rewritten(instruction: Instruction) -> Instruction:
        fields: dict[str, Any] = {n: renumbered(r) for n, r in instruction.registers().items()}
        return replace(instruction, **fields)

    stack = [f._replace(registers=rest(f.registers), into=renumbered(f.into)) for f in state.stack]
    program = tuple(map(rewritten, state.program))
    return state._replace(program=program, registers=rest(state.registers), stack=tuple(stack))
