"""Long runs of source, on the interpreter that is ten times as fast as the probe."""

import time
from collections.abc import Callable

from dsd_core.runtime.outcome import Externals
from dsd_core.source.interpreter import Run, SourceInterpreter, Step
from dsd_core.syntax import tree
from dsd_core.syntax.program import SourceProgram
from dsd_oracles.symbolic.terms import OutOfTimeError

_CLOCK_EVERY = 256


class LongRuns(SourceInterpreter):
    """Counts the blocks that it enters and their expressions, notes their lines,
    and keeps a deadline."""

    def __init__(
        self, program: SourceProgram, externals: Externals, deadline: Callable[[], float]
    ) -> None:
        super().__init__(program, externals)
        self.deadline = deadline
        self.blocks = self.nodes = 0
        self.entered: set[frozenset[int]] = set()

    def block(self, statements: tree.Statements, following: Step) -> Step:
        first = super().block(statements, following)
        lines = frozenset([each.place.line for each in statements])
        operands = [operand for each in statements for operand in tree.operands_of(each)]
        nodes = sum(1 for _ in tree.walk_expressions(operands))

        def enter(run: Run) -> Step | None:
            self.entered.add(lines)
            self.blocks += 1
            self.nodes += nodes
            if self.blocks % _CLOCK_EVERY == 0 and time.monotonic() > self.deadline():
                raise OutOfTimeError
            return first

        return enter
