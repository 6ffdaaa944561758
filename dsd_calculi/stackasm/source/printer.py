"""Writes source programs as text that reads back."""

from dsd_calculi.stackasm.declarations import register_lines
from dsd_calculi.stackasm.source.syntax import (
    Assign,
    Block,
    Conditional,
    Constant,
    Expression,
    Invoke,
    Operation,
    Program,
    Variable,
    While,
)

_COMPARISON = 0
_PRECEDENCE = {"+": 1, "-": 1, "*": 2}


def print_source(program: Program) -> str:
    lines = register_lines(program.registers)
    for procedure in program.procedures:
        lines += ["", f"proc {procedure.name}({', '.join(procedure.parameters)}) {{"]
        lines += [*_block(procedure.body, "  "), "}"]
    return "\n".join(lines).lstrip() + "\n"


def _block(block: Block, indent: str) -> list[str]:
    lines, inner = [], indent + "  "
    for command in block:
        match command:
            case Assign(name, value):
                lines.append(f"{indent}{name} := {_expression(value)};")
            case Invoke(name, arguments):
                lines.append(f"{indent}{name}({', '.join(map(_expression, arguments))});")
            case Conditional(test, then, otherwise):
                lines += [f"{indent}if {_expression(test)} {{", *_block(then, inner)]
                if otherwise:
                    lines += [f"{indent}}} else {{", *_block(otherwise, inner)]
                lines.append(f"{indent}}}")
            case While(test, body):
                lines += [f"{indent}while {_expression(test)} {{", *_block(body, inner)]
                lines.append(f"{indent}}}")
    return lines


def _expression(expression: Expression, least: int = _COMPARISON) -> str:
    match expression:
        case Variable(name):
            return name
        case Constant(value):
            return str(value)
        case Operation(symbol, left, right):
            own = _PRECEDENCE.get(symbol, _COMPARISON)
            # Arithmetic groups to the left, and comparisons do not group at all.
            text = f"{_expression(left, max(own, 1))} {symbol} {_expression(right, own + 1)}"
            return f"({text})" if own < least else text
