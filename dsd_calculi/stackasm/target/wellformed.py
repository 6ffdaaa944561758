"""What target code must satisfy before it has a control-flow graph."""

from collections.abc import Iterator

from dsd_calculi.stackasm.declarations import declaration_errors, policy, unknown_register
from dsd_calculi.stackasm.target.syntax import (
    Call,
    Code,
    Goto,
    If,
    Load,
    Point,
    Return,
    Store,
    point_text,
)
from dsd_engine.plugin import Diagnostic


def target_errors(code: Code) -> Iterator[Diagnostic]:
    yield from declaration_errors(code.registers, code.procedures)
    registers = policy(code.registers)
    for procedure in code.procedures:
        if not procedure.body or not isinstance(procedure.body[-1], Return | Goto):
            place = procedure.body[-1].place if procedure.body else procedure.place
            message = f"control can run off the end of '{procedure.name}'"
            yield Diagnostic(message, place, hints=("end it with 'return' or 'goto'",))
    for procedure in code.procedures:
        for each in procedure.body:
            if type(each) is Load or type(each) is Store:
                if each.name not in registers:
                    yield unknown_register(each.name, each.place)
            elif type(each) is If or type(each) is Goto:
                for point in _points_named(procedure.name, each):
                    if not 1 <= point[1] <= len(code.bodies.get(point[0], ())):
                        yield Diagnostic(f"there is no instruction {point_text(point)}", each.place)
            elif type(each) is Call and each.procedure not in code.bodies:
                yield Diagnostic(f"unknown procedure '{each.procedure}'", each.place)


def _points_named(owner: str, jump: If | Goto) -> list[Point]:
    points = [(owner, jump.target)]
    if isinstance(jump, If) and jump.declared:
        points += sorted(jump.declared.points)
        if jump.declared.junction is not None:
            points.append((owner, jump.declared.junction))
    return points
