"""Reaches any part of a program's tree, and replaces it, whether or not the new one fits."""

from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any, NamedTuple

from dsd_core.syntax.program import Program, Slot


class Part(NamedTuple):
    """`role` is such as `Method.locals`, and `way` the attributes and positions that lead here."""

    role: str
    owner: Any
    value: Any
    way: tuple[str | int, ...]


@cache
def _attributes(kind: Any) -> list[str]:
    return [each.name for each in fields(kind) if each.compare] if is_dataclass(kind) else []


def parts_of(program: Program[Any]) -> list[Part]:
    """Outer parts first."""
    found = [Part("Program.classes", program, program.classes, ())]
    for role, _, value, way in found:
        is_list = isinstance(value, tuple)
        for at, node in enumerate(value if is_list else (value,)):
            kind = type(node).__name__
            if type(node) is Slot:
                kind = "field" if role == "Class.fields" else "variable"
            inner = (*way, at) if is_list else way
            for name in _attributes(node.__class__):
                found.append(Part(f"{kind}.{name}", node, getattr(node, name), (*inner, name)))
    return found


def with_part(program: Program[Any], part: Part, value: Any) -> Program[Any]:
    def changed(node: Any, depth: int) -> Any:
        if depth == len(part.way):
            return value
        if isinstance(key := part.way[depth], int):
            return type(node)((*node[:key], changed(node[key], depth + 1), *node[key + 1 :]))
        return replace(node, **{key: changed(getattr(node, key), depth + 1)})

    return Program(changed(program.classes, 0))
