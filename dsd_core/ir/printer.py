"""Prints IR programs, for people: the listing does not read back."""

from collections.abc import Mapping

from dsd_core.ir import instructions as ir
from dsd_core.syntax.printer import show_expression, show_head, show_program
from dsd_core.syntax.program import Method


def show_ir_instruction(instruction: ir.IrInstruction | None) -> str:
    match instruction:
        case ir.Block(assignments):
            return f"block [{'; '.join([show_head(each) for each in assignments])}]"
        case ir.Branch(condition, target):
            return f"if ({show_expression(condition)}) {target}"
        case ir.Jump(target):
            return f"jmp {target}"
        case ir.OpenRegion(target):
            return f"cpush {target}"
        case ir.CloseRegion(target):
            return f"cjmp {target}"
        case None:
            return "unreachable"


def show_ir(program: ir.IrProgram, types: Mapping[str, Mapping[str, str]] | None = None) -> str:
    """`types` gives each method's temporaries their types, where these are known."""

    def body_lines(method: Method[ir.IrCode]) -> list[str]:
        assert method.body is not None
        typed = (types or {}).get(method.name, {})
        return [
            *[f"temp {name} : {security_type};" for name, security_type in typed.items()],
            *[f"{at}: {show_ir_instruction(i)}" for at, i in enumerate(method.body.instructions)],
        ]

    return show_program(program, body_lines)
