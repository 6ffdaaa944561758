"""How large a case is in each way, for reports."""

from dsd_calculi.talc.case import Case, SourceCase
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.trees import nesting, walk


def dimensions(case: Case) -> dict[str, int]:
    if isinstance(case, SourceCase):
        procedures = case.program.procedures
        depth, sums = nesting(case.program, s.If | s.While, s.Sum)
        return {
            "variables": len(case.program.variables),
            "procedures": len(procedures),
            "parameters": max((len(each.parameters) for each in procedures), default=0),
            "commands": sum(isinstance(each, s.Command) for each in walk(case.program)),
            "nesting": depth,
            "expression depth": sums,
        }
    program = case.program
    blocks = (program.start, *program.blocks)
    return {
        "levels": len(program.lattice),
        "tuples": len(program.data),
        "tuple width": max((len(each.shape.fields) for each in program.data), default=0),
        "registers": max(len(each.shape.registers) for each in blocks),
        "stack slots": max(len(each.shape.stack.slots) for each in blocks),
        "blocks": len(blocks),
        "instructions": sum(len(each.body) for each in blocks),
    }
