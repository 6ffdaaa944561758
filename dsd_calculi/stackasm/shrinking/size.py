"""The one sort key for "simpler"."""

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.source.syntax import Command, Node, Program
from dsd_calculi.stackasm.target.syntax import Code, Instruction
from dsd_calculi.trees import walk
from dsd_engine.plugin import structural_size


def parts(program: Program | Code) -> list[Node | Instruction]:
    if isinstance(program, Code):
        return [instruction for _, instruction in program.instructions()]
    return [node for procedure in program.procedures for node in walk(procedure.body)]


def size(case: Case) -> tuple[int, ...]:
    steps = Instruction if isinstance(case.program, Code) else Command
    return sum(isinstance(each, steps) for each in parts(case.program)), *structural_size(case)
