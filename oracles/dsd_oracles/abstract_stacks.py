"""BC2IR's abstract stacks describe the real ones (thesis, 5.7)."""

from collections.abc import Sequence

from dsd_base.lattice import Lattice
from dsd_core.ir.instructions import IrProgram
from dsd_core.runtime.outcome import StuckError, Watcher
from dsd_core.runtime.state import State, Value, show_value
from dsd_core.syntax.tree import Statement
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, violated
from dsd_oracles.case import Case
from dsd_oracles.definitions import value_of
from dsd_oracles.experiment import experiment

# Later turns of a long loop show little that the first ones did not.
_MOST_VISITS = 4000

Visit = tuple[str, int, list[Value] | None]
"""A method, an address, and the stack there; None if it cannot be evaluated."""
_NOT_KEPT: list[Value] = []
"""For a very tall stack. What is wrong in it is still wrong when it has come down again."""


class _RealStacks(Watcher):
    def __init__(self) -> None:
        self.visits: list[Visit] = []

    def at(self, method: str, address: int, state: State, stack: Sequence[Value]) -> None:
        if len(self.visits) < _MOST_VISITS:
            self.visits.append((method, address, list(stack)))


class _AbstractStacks(_RealStacks):
    def __init__(self, program: IrProgram, lattice: Lattice) -> None:
        super().__init__()
        self.stacks = {name: m.body.stacks for name, m in program.methods.items() if m.body}
        self.lattice = lattice
        # What waits on the stack keeps its value until something is assigned.
        self.values: dict[int, Value] = {}

    def after(self, statement: Statement, state: State) -> None:
        self.values.clear()

    before = after

    def at(self, method: str, address: int, state: State, stack: Sequence[Value]) -> None:
        if len(self.visits) >= _MOST_VISITS:
            return
        expressions, values = self.stacks[method][address], self.values
        if expressions is None:
            self.visits.append((method, address, _NOT_KEPT))
            return
        try:
            for each in expressions:
                if id(each) not in values:
                    values[id(each)] = value_of(each, state, self.lattice)
            self.visits.append((method, address, [values[id(each)] for each in expressions]))
        except StuckError:
            self.visits.append((method, address, None))


def abstract_stacks(toolchain: Toolchain, case: Case) -> Verdict:
    """As far as the bytecode gets, the IR visits the same addresses with the same values."""
    build = experiment(toolchain, case).build
    if build.ir is None:
        return SKIPPED
    real, abstract = _RealStacks(), _AbstractStacks(build.ir, case.lattice)
    build.load("bytecode", real).run(case.method, case.left, case.lattice, case.fuel)
    build.load("ir", abstract).run(case.method, case.left, case.lattice, case.fuel)
    for (method, address, stack), described in zip(real.visits, abstract.visits, strict=False):
        if described[:2] != (method, address):
            return violated(f"the bytecode goes to address {address}, and the IR to {described[1]}")
        if described[2] is not _NOT_KEPT and described[2] != stack:
            return violated(
                f"at address {address} of '{method}' the stack is {_shown(stack)},"
                f" but BC2IR describes {_shown(described[2])}"
            )
    return HOLDS


def _shown(stack: list[Value] | None) -> str:
    return "a stuck expression" if stack is None else f"[{', '.join(map(show_value, stack))}]"
