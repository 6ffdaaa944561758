"""Writes source programs as the parser reads them."""

from dsd_calculi.talc.source import syntax as s


def show_source(program: s.Program, store: s.Store | None = None) -> str:
    lines = [
        f"var {each.name}: {each.level}{f' = {store[each.name]}' if store else ''};"
        for each in program.variables
    ]
    for each in program.procedures:
        parameters = ", ".join(f"{p.name}: {p.level}" for p in each.parameters)
        lines += [f"proc {each.name}<{each.pc}>({parameters}) {{", *_indented(each.body), "}"]
    for command in program.main:
        lines += _command(command)
    return "\n".join(lines) + "\n"


def show_expression(expression: s.Expression) -> str:
    match expression:
        case s.Constant(value):
            return str(value)
        case s.Variable(name):
            return name
        case s.Sum(left, right):
            second = show_expression(right)
            second = f"({second})" if isinstance(right, s.Sum) else second
            return f"{show_expression(left)} + {second}"


def _indented(body: s.Body) -> list[str]:
    return [f"  {line}" for command in body for line in _command(command)]


def _command(command: s.Command) -> list[str]:
    match command:
        case s.Assign(target, value):
            return [f"{target.name} := {show_expression(value)};"]
        case s.If(guard, then, otherwise):
            rest = ["} else {", *_indented(otherwise)] if otherwise else []
            return [f"if {show_expression(guard)} then {{", *_indented(then), *rest, "}"]
        case s.While(guard, body):
            return [f"while {show_expression(guard)} do {{", *_indented(body), "}"]
        case s.Call(procedure, arguments):
            return [f"{procedure}({', '.join(each.name for each in arguments)});"]
        case s.Subsumed(inner):
            return _command(inner)
