"""What both languages ask of a declared name, and of an input's initial value."""

from collections.abc import Iterator, Mapping

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.trees import binders
from dsd_engine.plugin import Diagnostic

# Source names pass into target code, so the target's keywords are reserved in both.
RESERVED = frozenset((tgt.HALT, "cont", "deref", "goto", "letlin", "lgoto", "lin", "set", "unit"))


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


def binder_problems(node: s.Node) -> Iterator[Diagnostic]:
    for name in sorted(RESERVED.intersection(binders(node).values())):
        yield Diagnostic(f"'{name}' is a reserved word", node.place)
