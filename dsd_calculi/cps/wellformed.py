"""What a program must satisfy before it is typed or run: scopes, and its initial values."""

from collections.abc import Iterator, Mapping

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.trees import binders, parts
from dsd_engine.plugin import Diagnostic

# Source names pass into target code, so the target's keywords are reserved in both.
RESERVED = frozenset((s.HALT, "cont", "deref", "goto", "letlin", "lgoto", "lin", "set", "unit"))


def problems(program: s.Program) -> list[Diagnostic]:
    return [*input_problems(program, program.initial_values), *_scope_problems(program)]


def input_problems(program: s.Program, values: Mapping[str, s.Initial]) -> Iterator[Diagnostic]:
    earlier: dict[str, s.Input] = {}
    for each in program.inputs:
        if each.name in earlier:
            yield Diagnostic(f"'{each.name}' is declared twice", each.place)
        elif each.name in RESERVED:
            yield Diagnostic(f"'{each.name}' is a reserved word", each.place)
        elif needed := _needed(each.type, values[each.name], earlier):
            yield Diagnostic(f"'{each.name}' must start as {needed}", each.place)
        earlier[each.name] = each


def _needed(type_: s.Type, value: s.Initial, earlier: Mapping[str, s.Input]) -> str | None:
    match type_:
        case s.IntType():
            return None if type(value) is int else "a number"
        case s.UnitType():
            return None if value is None else "()"
        case s.RefType(content):
            cell = earlier.get(value) if isinstance(value, str) else None
            fits = cell is not None and cell.is_cell and cell.type == content
            return None if fits else "the name of an earlier cell with exactly this content type"
    return "a number, () or a cell; code is no input, so bind it with 'let'"


def _scope_problems(program: s.Program) -> Iterator[Diagnostic]:
    is_linear = {each.name: False for each in program.inputs}
    if program.language == "target":
        is_linear[s.HALT] = True
    pending = [(program.body, is_linear)]
    while pending:
        node, scope = pending.pop()
        if isinstance(node, s.Variable | s.LinearVariable):
            if node.name not in scope:
                yield Diagnostic(f"'{node.name}' is not defined", node.place)
            elif scope[node.name] and isinstance(node, s.Variable):
                yield Diagnostic(f"'{node.name}' is linear, and cannot be used as data", node.place)
            elif not scope[node.name] and isinstance(node, s.LinearVariable):
                yield Diagnostic(f"'{node.name}' is not a linear continuation", node.place)
        bound = binders(node)
        for name in sorted(RESERVED.intersection(bound.values())):
            yield Diagnostic(f"'{name}' is a reserved word", node.place)
        inner = scope | {name: at == "linear" for at, name in bound.items()} if bound else scope
        for field, part in reversed(parts(node).items()):
            if isinstance(part, s.Node):
                pending.append((part, inner if field == "body" else scope))
