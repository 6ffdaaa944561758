"""How large a case is in each way, for reports."""

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.shrinking.size import parts
from dsd_calculi.stackasm.source.syntax import Command, Conditional, Operation, Program, While
from dsd_calculi.stackasm.target.syntax import Goto, If
from dsd_calculi.trees import nesting


def dimensions(case: Case) -> dict[str, int]:
    program = case.program
    sizes = {"registers": len(program.registers), "procedures": len(program.procedures)}
    if isinstance(program, Program):
        blocks, operators = nesting(program, Conditional | While, Operation)
        return sizes | {
            "commands": sum(isinstance(each, Command) for each in parts(program)),
            "parameters": max(len(each.parameters) for each in program.procedures),
            "nesting": blocks,
            "expression depth": operators,
        }
    jumps = [abs(e.target - at[1]) for at, e in program.instructions() if isinstance(e, If | Goto)]
    return sizes | {
        "instructions": len(parts(program)),
        "branches": len(program.branches),
        "jump length": max(jumps, default=0),
    }
