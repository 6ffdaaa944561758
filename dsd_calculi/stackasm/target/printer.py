"""Writes target code as text that reads back."""

from dsd_calculi.stackasm.declarations import register_lines
from dsd_calculi.stackasm.target.syntax import (
    Call,
    Code,
    Compute,
    Goto,
    If,
    Instruction,
    Load,
    Push,
    Region,
    Return,
    Store,
    point_text,
)


def print_target(code: Code) -> str:
    lines = register_lines(code.registers)
    for procedure in code.procedures:
        width = len(str(len(procedure.body)))
        lines += ["", f"proc {procedure.name} {{"]
        for address, instruction in enumerate(procedure.body, 1):
            lines.append(f"  {address:>{width}}: {instruction_text(procedure.name, instruction)};")
        lines.append("}")
    return "\n".join(lines).lstrip() + "\n"


def instruction_text(owner: str, instruction: Instruction) -> str:
    match instruction:
        case Push(operand) | Compute(operand):
            return f"prim {operand}"
        case Load(name):
            return f"load {name}"
        case Store(name):
            return f"store {name}"
        case If(target, declared):
            return f"if {target} {region_text(owner, declared)}" if declared else f"if {target}"
        case Goto(target):
            return f"goto {target}"
        case Call(name):
            return f"call {name}"
        case Return():
            return "return"


def region_text(owner: str, region: Region) -> str:
    own_first = sorted(region.points, key=lambda point: (point[0] != owner, point))
    points = [str(point[1]) if point[0] == owner else point_text(point) for point in own_first]
    junction = "" if region.junction is None else f" junction {region.junction}"
    return f"region {{{', '.join(points)}}}{junction}"
