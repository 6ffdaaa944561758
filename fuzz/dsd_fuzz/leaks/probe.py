"""A bytecode interpreter that notes how each comparison went, counts work, and keeps a deadline."""

import time
from typing import Any, NamedTuple

from dsd_base.lattice import Lattice
from dsd_core.bytecode.interpreter import Action, BytecodeInterpreter
from dsd_core.runtime.outcome import Externals, Outcome
from dsd_core.runtime.state import State
from dsd_core.source.interpreter import Run
from dsd_core.syntax.instructions import BytecodeProgram, Code
from dsd_core.syntax.program import Method, Program
from dsd_fuzz.leaks.long_runs import LongRuns
from dsd_fuzz.leaks.reach import Site
from dsd_oracles.symbolic.terms import OutOfTimeError

_COMPARISONS = frozenset(["==", "!=", "<", "<=", ">", ">=", "~>"])
_TESTS = _COMPARISONS | {"&&", "||"}
# Work is counted, not timed, so that a seed fixes every choice. A unit is about one instruction.
_WORK_OF_A_RUN = 40
_WORK_OF_A_TURN = 16

# Nobody steers by so long a run.
_LONG_RUN = 1_000
_WORK_OF_A_BLOCK = 2


class Comparison(NamedTuple):
    """`gap` is left minus right, if both were numbers."""

    held: bool
    gap: int | None


class Probe(BytecodeInterpreter):
    def __init__(
        self, written: Program[Any], program: BytecodeProgram, externals: Externals, deadline: float
    ) -> None:
        """`program` is the bytecode of what was `written`."""
        super().__init__(program, externals)
        self.deadline = deadline
        self.work = 0
        self.fuel_used = self.tests = 0
        self.comparisons: dict[Site, Comparison] = {}
        """The last visit to each site in the latest run."""
        self.entered: set[Site] = set()
        self.reached: set[Site] = set()
        self.reached_lines: set[int] = set()
        """With `reached`, where finished runs have been."""
        self.long_runs = None
        if written is not program:
            self.long_runs = LongRuns(written, externals, lambda: self.deadline)

    def run(self, method: str, state: State, lattice: Lattice, fuel: int) -> Outcome:
        """Raises OutOfTimeError."""
        if time.monotonic() > self.deadline:
            raise OutOfTimeError
        self.comparisons, self.tests, self.entered = {}, 0, {(method, 0)}
        first = min(fuel, _LONG_RUN) if self.long_runs and not self.watcher else fuel
        outcome = super().run(method, state, lattice, first)
        self.fuel_used = first - self.fuel
        self.work += _WORK_OF_A_RUN + len(self.decode(method)) + _WORK_OF_A_TURN * self.fuel_used
        self.work += sum(map(len, state.heap))
        if self.long_runs and self.fuel < 0 and first < fuel:
            return self._run_long(self.long_runs, method, state, fuel)
        if outcome.state is not None:
            self.reached |= self.entered
        return outcome

    def _run_long(self, runs: LongRuns, method: str, state: State, fuel: int) -> Outcome:
        runs.blocks, runs.nodes, runs.entered = 0, 0, set()
        outcome = runs.run(method, state, self.lattice, fuel)
        self.fuel_used = fuel + 1 if outcome.status == "out of fuel" else min(fuel, runs.blocks)
        self.tests = runs.blocks
        self.work += _WORK_OF_A_BLOCK * runs.blocks + runs.nodes // 2
        if isinstance(outcome.state, Run):
            self.fuel_used = fuel - outcome.state.fuel
            self.reached_lines.update(*runs.entered)
        return outcome

    def burn(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTimeError
        super().burn()

    def dispatch(self, called: str, class_name: str) -> Method[Code]:
        callee = super().dispatch(called, class_name)
        self.entered.add((callee.name, 0))
        # Each method that a call picks is a way of its own, and worth a state that is kept.
        self.comparisons[callee.name, -1] = Comparison(held=True, gap=None)
        return callee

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
            elif each.opcode == "bnz":
                ways = (name, address + 1), (name, each.operand)
                actions[address] = Probe._branch, (ways, None if after_test else (name, address))
            after_test = each.opcode == "prim" and each.operand in _TESTS
        return actions

    def _compare(self, operand: tuple[str, Site]) -> None:
        sides = self.stack[-2:]
        self.prim(operand[0])
        left, right = sides
        gap = left - right if type(left) is int and type(right) is int else None
        self.comparisons[operand[1]] = Comparison(self.stack[-1] == 1, gap)

    def _branch(self, operand: tuple[tuple[Site, Site], Site | None]) -> int | None:
        ways, site = operand
        if site and self.stack and type(value := self.stack[-1]) is int:
            self.comparisons[site] = Comparison(value != 0, value)
        target = self.bnz(ways[1][1])
        self.tests += 1
        self.entered.add(ways[target is not None])
        return target
