"""The one sort key for "simpler"."""

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.source.syntax import Command, Constant, Node, Program, Variable, nodes
from dsd_calculi.stackasm.target.syntax import Code, If, Instruction, Load, Push


def parts(program: Program | Code) -> list[Node | Instruction]:
    if isinstance(program, Code):
        return [instruction for _, instruction in program.instructions()]
    return [node for procedure in program.procedures for node in nodes(procedure.body)]


def size(case: Case) -> tuple[int, ...]:
    program, every_part = case.program, parts(case.program)
    if isinstance(program, Code):
        steps = len(every_part)
        declared = [each.declared for each in program.branches.values() if each.declared]
        detail = sum(1 + len(region.points) for region in declared)
    else:
        steps = sum(isinstance(each, Command) for each in every_part)
        detail = len(every_part) + sum(len(each.parameters) for each in program.procedures)
    return (
        steps,
        len(program.procedures),
        detail,
        sum(isinstance(each, If) for each in every_part),
        len(program.registers),
        sum(isinstance(each, Variable | Load) for each in every_part),
        sum(_magnitude(each.value) for each in every_part if isinstance(each, Constant | Push)),
        sum(map(_magnitude, [*case.left.values(), *case.right.values()])),
    )


def _magnitude(value: int) -> int:
    return 2 * abs(value) + (value < 0)
