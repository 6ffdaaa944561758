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
    for (owner, _), instruction in code.instructions():
        match instruction:
            case Load(name) | Store(name) if name not in registers:
                yield unknown_register(name, instruction.place)
            case Call(name) if name not in code.bodies:
                yield Diagnostic(f"unknown procedure '{name}'", instruction.place)
            case If() | Goto():
                for point in _points_named(owner, instruction):
                    if not 1 <= point[1] <= len(code.bodies.get(point[0], ())):
                        message = f"there is no instruction {point_text(point)}"
                        yield Diagnostic(message, instruction.place)


def _points_named(owner: str, jump: If | Goto) -> list[Point]:
    points = [(owner, jump.target)]
    if isinstance(jump, If) and jump.declared:
        points += sorted(jump.declared.points)
        if jump.declared.junction is not None:
            points.append((owner, jump.declared.junction))
    return points
