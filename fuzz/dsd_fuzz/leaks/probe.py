"""A bytecode interpreter that notes how each comparison went, counts work, and keeps a deadline."""

import time
from typing import Any, NamedTuple

from dsd_base.lattice import Lattice
from dsd_core.bytecode.interpreter import Action, BytecodeInterpreter
from dsd_core.runtime.outcome import Externals, Outcome
from dsd_core.runtime.state import State
from dsd_core.syntax.instructions import BytecodeProgram

_COMPARISONS = frozenset(["==", "!=", "<", "<=", ">", ">=", "~>"])
_TESTS = _COMPARISONS | {"&&", "||"}
# Work is counted, not timed, so that a seed fixes every choice. A unit is about one instruction.
_WORK_OF_A_RUN = 40
_WORK_OF_A_TURN = 16

Site = tuple[str, int]
"""A method and an address."""


class Comparison(NamedTuple):
    """`gap` is left minus right, if both were numbers."""

    held: bool
    gap: int | None


class OutOfTimeError(Exception):
    pass


class Probe(BytecodeInterpreter):
    def __init__(self, program: BytecodeProgram, externals: Externals, deadline: float) -> None:
        super().__init__(program, externals)
        self.deadline = deadline
        self.work = 0
        self.fuel_used = self.tests = 0
        self.comparisons: dict[Site, Comparison] = {}
        """The last visit to each site in the latest run."""

    def run(self, method: str, state: State, lattice: Lattice, fuel: int) -> Outcome:
        """Raises OutOfTimeError."""
        if time.monotonic() > self.deadline:
            raise OutOfTimeError
        self.comparisons, self.tests = {}, 0
        outcome = super().run(method, state, lattice, fuel)
        self.fuel_used = fuel - self.fuel
        self.work += _WORK_OF_A_RUN + len(self.decode(method)) + _WORK_OF_A_TURN * self.fuel_used
        self.work += sum(map(len, state.heap))
        return outcome

    def burn(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTimeError
        super().burn()

    def bnz(self, target: int) -> int | None:
        self.tests += 1
        return super().bnz(target)

    def prim(self, operator: str) -> None:
        self.work += 3
        super().prim(operator)

    def decode(self, name: str) -> list[tuple[Action, Any]]:
        if name in self.decoded:
            return self.decoded[name]
        actions, after_test = super().decode(name), False
        for address, each in enumerate(self.program.methods[name].body or ()):
            if each.opcode == "prim" and each.operand in _COMPARISONS:
                actions[address] = Probe._compare, (each.operand, (name, address))
            elif each.opcode == "bnz" and not after_test:
                actions[address] = Probe._branch, (each.operand, (name, address))
            after_test = each.opcode == "prim" and each.operand in _TESTS
        return actions

    def _compare(self, operand: tuple[str, Site]) -> None:
        sides = self.stack[-2:]
        self.prim(operand[0])
        left, right = sides
        gap = left - right if type(left) is int and type(right) is int else None
        self.comparisons[operand[1]] = Comparison(self.stack[-1] == 1, gap)

    def _branch(self, operand: tuple[int, Site]) -> int | None:
        if self.stack and type(value := self.stack[-1]) is int:
            self.comparisons[operand[1]] = Comparison(value != 0, value)
        return self.bnz(operand[0])
